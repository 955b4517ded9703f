"""Building a field tally."""
