"""Locks that tell whether any is held, since a job must not be paused while it holds one.

With one thread, a redraw that asked for that lock would wait for ever.
"""


class CountedLock:
    """Stands in for `threading.Lock` where there is one thread."""

    held = 0

    def __init__(self) -> None:
        self._locked = False

    def acquire(self, blocking: bool = True, timeout: float = -1) -> bool:
        """Take the lock, if it is free."""
        if self._locked:
            if blocking:
                raise RuntimeError("This lock is held, and no other thread can release it.")
            return False
        CountedLock.held += 1
        self._locked = True
        return True

    def release(self) -> None:
        """Give the lock back."""
        self._locked = False
        CountedLock.held -= 1

    def locked(self) -> bool:
        """Whether it is held."""
        return self._locked

    __enter__ = acquire
    _at_fork_reinit = __init__

    def __exit__(self, *error: object) -> None:
        self.release()
