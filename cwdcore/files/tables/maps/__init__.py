"""Getting a table from a map file: its attributes, and where its points and lines are."""
