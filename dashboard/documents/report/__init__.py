"""The report of `cwdlab reproduce`: one HTML file that needs no network, and its figures."""
