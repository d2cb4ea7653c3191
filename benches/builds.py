"""Solving with a given build of the package. Two builds cannot share a process, so each run gets its own."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from subprocess import check_output
from typing import Any, NamedTuple

OWN = Path(__file__).parent.parent / "python"
"""The folder of this checkout's build."""

_SCRIPT = """
import json, sys, time, warnings
build, path, reading, solving = json.loads(sys.argv[1])
sys.path.insert(0, build)
import sdvrp_rs as sd
warnings.simplefilter("ignore")
instance = sd.read(path, **reading)
began, processor = time.perf_counter(), time.process_time()
plan = sd.solve(instance, **{"threads": 1} | solving)
seconds, speed = time.perf_counter() - began, plan.iterations / (time.process_time() - processor)
print(json.dumps([plan.cost.total, len(instance.customers) - len(plan.unserved), plan.feasible, seconds, speed]))
"""


class Job(NamedTuple):
    build: Path
    """The folder that holds the build's sdvrp_rs."""
    path: Path
    reading: Mapping[str, Any]
    """Options of `read`."""
    solving: Mapping[str, Any]
    """Options of `solve`, which uses one thread unless they say otherwise."""


class Run(NamedTuple):
    cost: float
    served: int
    is_complete: bool
    seconds: float
    speed: float
    """Steps a second of processor time."""


def run(job: Job) -> Run:
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    output = check_output([sys.executable, "-c", _SCRIPT, json.dumps(job, default=str)], env=environment)
    return Run(*json.loads(output))
