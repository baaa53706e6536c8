"""Okabe and Ito's palette, which readers with any common colour blindness can tell apart."""

BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
VERMILION = "#D55E00"
YELLOW = "#F0E442"
INK = "#3B4652"
GREY = "#A3ABB3"

SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, INK, YELLOW, GREY)
