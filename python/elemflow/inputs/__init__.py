"""Recognising and reading the files of a data folder.

`formats` turns bytes into rows of text, `values` turns text into numbers, codes and units, and
`tables` joins both under a header. `sources` declares each publisher's and user's layouts with
these, and `landing` reads a whole folder. `download` fetches the public files.
"""
