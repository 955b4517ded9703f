"""The field card: one printed page with a design's rule, look-up tables and tally sheet."""
