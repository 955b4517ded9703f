"""What a method declares about its crew: how it decides, what it measures, and what it is told."""

from cwdcore.methods.field.formula import symbol
from cwdcore.methods.field.instructions import Condition, Measurement
from cwdcore.methods.field.log_cards import whole_log_card
from cwdcore.methods.field.selection import Reading, Selection
from cwdcore.methods.field.stem_protocols import AtCut, WholeLog, WholeTree
from cwdcore.methods.field.symbols import Symbol
from cwdcore.methods.field.tree_cards import whole_tree_card

__all__ = [
    "AtCut",
    "Condition",
    "Measurement",
    "Reading",
    "Selection",
    "Symbol",
    "WholeLog",
    "WholeTree",
    "symbol",
    "whole_log_card",
    "whole_tree_card",
]
