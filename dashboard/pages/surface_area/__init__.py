"""The Surface area page: what the bark's slant adds, and what K means as an angle gauge."""
