"""The pure-Python twin of the core: route evaluation and HG-VNSA.

It is a readable account of the rules, an oracle for tests, and the baseline for speed. With the
same seed, `solve` gives the same plan as `sdvrp_rs.solve(algorithm="hgvnsa")`, and every other
function matches its namesake in `sdvrp_rs.hgvnsa`.
"""

from .._solvers.pieces import Pieces
from . import _kernels
from ._evaluate import Evaluation, evaluate
from ._evolve import solve

_pieces = Pieces(_kernels)
decode = _pieces.decode
fitness = _pieces.fitness
satisfaction = _pieces.satisfaction
window_penalty = _pieces.window_penalty
leg_fuel = _pieces.leg_fuel
tdpm = _pieces.tdpm
spacetime_distance = _pieces.spacetime_distance
relocate = _pieces.relocate
swap = _pieces.swap
two_opt = _pieces.two_opt
sample = _pieces.sample
si = _pieces.si
sr = _pieces.sr

__all__ = [
    "Evaluation",
    "decode",
    "evaluate",
    "fitness",
    "leg_fuel",
    "relocate",
    "sample",
    "satisfaction",
    "si",
    "solve",
    "spacetime_distance",
    "sr",
    "swap",
    "tdpm",
    "two_opt",
    "window_penalty",
]
