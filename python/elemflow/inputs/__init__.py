"""Recognising and reading the files of a data folder. Each source is one file in `sources`."""
