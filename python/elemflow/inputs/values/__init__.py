"""The numbers, codes, units, countries and elements that a cell's text can stand for."""
