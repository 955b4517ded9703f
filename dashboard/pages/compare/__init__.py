"""Which design? Methods side by side, and the parameters that tune them."""
