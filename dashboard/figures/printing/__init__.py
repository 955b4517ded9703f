"""What matplotlib draws around a HoloViews plot. Importing any of it needs matplotlib."""
