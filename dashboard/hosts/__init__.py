"""The places where a visit runs. A host only carries events and frames, and runs jobs."""
