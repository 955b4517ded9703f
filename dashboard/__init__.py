"""The cwdlab app and command line."""
