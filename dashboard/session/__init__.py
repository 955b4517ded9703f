"""One visitor: from their events to a state, and from that to frames. It knows no connection."""
