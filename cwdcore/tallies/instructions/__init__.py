"""What a crew is told: an exact test, what to measure, and what a tallied stem adds."""

from cwdcore.tallies.instructions import logs, trees  # noqa: F401
from cwdcore.tallies.instructions.base import Instructions, Measure, Setup, instructions

__all__ = ["Instructions", "Measure", "Setup", "instructions"]
