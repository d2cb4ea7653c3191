"""The pieces of the paper's method, one call each, on the Rust core. docs/hgvnsa.md shows them at work.

To run the whole method, pass `algorithm="hgvnsa"` or an `HGVNSA` object to `sdvrp_rs.solve`.
"""

from . import _core
from ._solvers.pieces import Pieces

_pieces = Pieces(_core)
decode, fitness, tdpm, spacetime_distance = _pieces.decode, _pieces.fitness, _pieces.tdpm, _pieces.spacetime_distance
satisfaction, window_penalty, leg_fuel = _pieces.satisfaction, _pieces.window_penalty, _pieces.leg_fuel
relocate, swap, two_opt = _pieces.relocate, _pieces.swap, _pieces.two_opt
sample, si, sr = _pieces.sample, _pieces.si, _pieces.sr

__all__ = [
    "decode",
    "fitness",
    "leg_fuel",
    "relocate",
    "sample",
    "satisfaction",
    "si",
    "spacetime_distance",
    "sr",
    "swap",
    "tdpm",
    "two_opt",
    "window_penalty",
]
