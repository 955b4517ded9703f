"""What a boundary of 200 corners adds to a redraw: python -m tests.benchmarks.bench_boundary"""

import statistics
import time

import numpy as np

from cwdcore.survey.boundary import written
from dashboard.session.session import Session

MOVES = 60


def ragged(corners=200):
    """A wavy outline that fills the standard hectare's square."""
    turn = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    radius = 1 + 0.12 * np.sin(5 * turn) + 0.03 * np.sin(37 * turn)
    ring = (radius * [np.cos(turn), np.sin(turn)]).T
    return (100 * (ring - ring.min(axis=0)) / np.ptp(ring, axis=0)).round(2)


def redraw(query, event):
    """The median processor time of a redraw in a drag, in ms."""
    session, times = Session(query), []
    for move in range(MOVES):
        start = time.process_time()
        session.handle([{**event(move), "dragging": True}])
        session.window()
        times.append(1000 * (time.process_time() - start))
        assert not [text for kind, text in session.messages if kind == "error"]
    return statistics.median(times)


def main():
    ring = ragged()

    def slider(move):
        return {"set": {"k": 40 + move / 2}}

    def corner(move):
        return {"act": "corner", "with": [0, ring[0, 0] + (move + 1) / 10, ring[0, 1]]}

    print(f"{'edge, margin 0':<14}{'rectangle':>10}{'K dragged':>11}{'corner dragged':>16}")
    for edge in ("buffer", "none", "walkthrough", "weights"):
        plain = {"edge": edge, "margin": "0"}
        bounded = {**plain, "boundary": written([ring])}
        base = redraw(plain, slider)
        added = [redraw(bounded, event) - base for event in (slider, corner)]
        print(f"{edge:<14}{base:>7.1f} ms{added[0]:>+8.1f} ms{added[1]:>+13.1f} ms")


if __name__ == "__main__":
    main()
