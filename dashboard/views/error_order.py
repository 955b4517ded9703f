"""A crew's errors, in the order in which controls and tables list them."""

ORDER = (
    "diameter_error",
    "distance_error",
    "tape_to_bark",
    "sunken_reading",
    "forget_cosine",
    "forget_branches",
)
SIZED = ORDER[:2]
"""The errors that have a size, and are not just made or not."""
