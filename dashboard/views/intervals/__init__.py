"""The views of samples and plans."""
