"""Prints a checksum of the routes and the cost of some fixed-seed plans, which must be the same on every platform."""

import hashlib
import sys
import warnings
from pathlib import Path

import sdvrp_rs as sd

ROOT = Path(__file__).parent.parent
sys.path.append(str(ROOT / "benches"))

from day_generator import day  # noqa: E402

warnings.simplefilter("ignore", sd.InputWarning)
whole_model = sd.read(ROOT / "tests" / "cases" / "whole-model-4.json")
runs = {
    **{name: (sd.read(ROOT / "examples" / f"{name}.xlsx"), {}) for name in ("pharmacy", "parcel-hub", "wholesaler")},
    **{kind: (day(kind, 60, 1), {}) for kind in ("trips", "breaks", "all")},
    "two threads": (day("bulk", 150, 1), {"threads": 2}),
    "hgvnsa": (whole_model, {"algorithm": "hgvnsa", "iterations": 20}),
}
for name, (instance, settings) in runs.items():
    plan = sd.solve(instance, **{"iterations": 5000, "seed": 1, "threads": 1} | settings)
    routes = [[(visit.customer, visit.delivery, visit.pickup) for visit in route.visits] for route in plan.routes]
    print(name, hashlib.sha256(ascii(routes).encode()).hexdigest()[:12], f"{plan.cost.total:.4f}")
