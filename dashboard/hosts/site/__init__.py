"""The app as static files. `build` writes them, and `inside` runs in the browser's worker."""
