"""One module per source. Each has a list `LAYOUTS`, which the registry finds by itself."""
