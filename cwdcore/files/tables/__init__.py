"""Getting a table: from a file's bytes to rows of text under one header."""
