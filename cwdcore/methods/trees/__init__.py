"""The methods that sample standing trees."""
