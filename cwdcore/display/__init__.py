"""How results show themselves: as a line, in a notebook, and as pandas and xarray objects."""
