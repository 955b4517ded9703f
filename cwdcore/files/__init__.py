"""Reading people's tables, and writing results that other programs can read."""
