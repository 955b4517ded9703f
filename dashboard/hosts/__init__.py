"""The places where a session runs. A host only carries events and frames, and runs jobs."""
