"""Gives small random problems with every field of VROOM's JSON to a real server's /vroom and to pyvroom.

Each is solved, and then checked in plan mode with random steps. It exits with 1 if we refuse one, if an answer has a
fault, or if VROOM's is better by more than rounding.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from common import print_table

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from serving import Server
from vroom_answers import faults_of, merit, missed_seconds, step_figures
from vroom_fields import any_problem, in_plan_mode
from vroom_problems import for_pyvroom, solved_by_vroom, with_distinct_ids

FAILURES = ("refused", "has a fault", "worse", "plan mode: refused", "plan mode: misses more")


def when_solving(server: Server, seed: int, most_tasks: int, scratch: Path) -> Iterator[str]:
    problem = any_problem(seed, most_tasks)
    ours = server.post("/vroom", problem).json()
    if ours["code"]:
        yield "refused"
        return
    if faults_of(problem, ours):
        yield "has a fault"
    theirs = solved_by_vroom(with_distinct_ids(problem), scratch)
    our_merit, their_merit = merit(problem, ours), merit(with_distinct_ids(problem), theirs)
    yield "as good" if our_merit == their_merit else "better" if our_merit < their_merit else "worse"
    excess = ours["summary"]["cost"] - theirs["summary"]["cost"]
    if our_merit[:2] == their_merit[:2] and our_merit <= their_merit and excess > 0:
        yield f"of those, stated as {excess} dearer by rounding"


def in_plan_mode_too(server: Server, seed: int, most_tasks: int, scratch: Path) -> Iterator[str]:
    problem = in_plan_mode(any_problem(seed, most_tasks), seed)
    ours = server.post("/vroom", problem).json()
    try:
        theirs = for_pyvroom(problem, scratch).check().to_dict()
    except Exception:  # Its exceptions have no public name.
        yield "plan mode: both refuse the forced starts" if ours["code"] else "plan mode: only VROOM refuses"
        return
    if ours["code"]:
        yield "plan mode: refused"
    elif step_figures(ours) == step_figures(theirs):
        yield "plan mode: the same figures"
    elif missed_seconds(ours) == missed_seconds(theirs):
        yield "plan mode: other times that miss as much"
    else:
        yield "plan mode: misses less" if missed_seconds(ours) < missed_seconds(theirs) else "plan mode: misses more"


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--problems", type=int, default=3000)
    arguments.add_argument("--first-seed", type=int, default=20_000)
    arguments.add_argument("--most-tasks", type=int, default=12)
    given, seeds_by_outcome = arguments.parse_args(), defaultdict(list)
    with tempfile.TemporaryDirectory() as name, Server(Path(name) / "data", "--log-level", "warning") as server:
        for seed in range(given.first_seed, given.first_seed + given.problems):
            for compare in (when_solving, in_plan_mode_too):
                for outcome in compare(server, seed, given.most_tasks, Path(name) / "problem.json"):
                    seeds_by_outcome[outcome].append(seed)
    rows = [(outcome, len(seeds), seeds[:5]) for outcome, seeds in sorted(seeds_by_outcome.items())]
    print_table(["Our answer", "Problems", "First seeds"], rows)
    sys.exit(any(outcome in seeds_by_outcome for outcome in FAILURES))


if __name__ == "__main__":
    main()
