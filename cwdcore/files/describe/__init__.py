"""Describing a table: the role of each column, as its header, an inventory or the user gives it."""
