"""Understanding a table: from its columns to logs, trees or a tally."""
