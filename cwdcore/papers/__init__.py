"""What the papers printed, beside the same figures computed here."""
