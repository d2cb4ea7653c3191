"""Prices a data folder's published .sol files, which must equal the best known, and our records, which must beat it."""

from __future__ import annotations

import math
import sys
from pathlib import Path

import sdvrp_rs as sd
from common import Case, cases, parser, print_table

RECORDS = Path(__file__).parent / "records"
_ROUNDING = 1e-3


def cost(case: Case, path: Path) -> float:
    """Infinite if the plan is not valid."""
    plan = sd.check(case.read(), sd.read_plan(path))
    return plan.cost.total if plan.feasible else math.inf


def main() -> int:
    data, rows = parser(__doc__).parse_args().data, []
    for case in cases(data, "large", "huge", "long", "cvrp", "fleet", "trips", "skills"):
        priced = cost(case, case.path.with_suffix(".sol"))
        rows.append([case.path.stem, case.best_known, priced, "equal", abs(priced - case.best_known) < _ROUNDING])
    for path in sorted(RECORDS.glob("*/*.sol")):
        (case,) = (case for case in cases(data, path.parent.name) if case.path.stem == path.stem)
        priced = cost(case, path)
        rows.append([path.stem, case.best_known, priced, "cheaper", priced < case.best_known - _ROUNDING])
    texts = (
        [name, best, f"{priced:.3f}", claim, "yes" if holds else "NO"] for name, best, priced, claim, holds in rows
    )
    print_table(["file", "best known", "priced", "must be valid and", "is so"], texts)
    return not all(row[-1] for row in rows)


if __name__ == "__main__":
    sys.exit(main())
