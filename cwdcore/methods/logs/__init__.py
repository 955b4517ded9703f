"""The methods that sample logs."""
