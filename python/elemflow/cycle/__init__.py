"""The life cycle of an element in a country: arrays and tables in and out."""
