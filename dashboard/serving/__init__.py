"""One visitor: their events, their window, and the bridge to their browser."""
