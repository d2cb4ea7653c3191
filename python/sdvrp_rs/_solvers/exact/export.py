"""The arc formulation as a file for other solvers."""

from __future__ import annotations

import math
import os
import tempfile
from pathlib import Path

from ..._base import atomic
from ..._base.errors import InputError, warn
from ..._model.instance import Instance
from ..._model.units import model_of
from ..run import Run
from .arcs import ArcModel
from .proof import first_plan
from .relaxation import Relaxation


def write(instance: Instance, path: str | os.PathLike[str]) -> None:
    suffix = Path(path).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"{os.fspath(path)}: a MILP is written as .lp or .mps")
    atomic.check_writable(path)
    model, (plan, start) = model_of(instance), first_plan(instance, Run(threads=1), None)
    fleet, beyond = Relaxation(model, plan.cost.total if plan.feasible else math.inf, lambda: None).fleet(start)
    if beyond < math.inf:
        warn(f"the model has {sum(fleet)} vehicles; a plan with more may be cheaper, down to {max(beyond, 0):g}")
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, f"model{suffix}")
        ArcModel(model, fleet).program.highs.writeModel(str(draft))
        atomic.write(path, draft.read_bytes())
