"""Everything that a link holds, and the list of pages that it can name."""
