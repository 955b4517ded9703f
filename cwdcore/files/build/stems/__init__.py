"""Building logs and trees."""
