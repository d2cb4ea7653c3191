"""`solve`: arguments in, a search in the core, a priced plan out."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Literal, get_args

from .. import _core
from .._base.clock import Time, option_minutes
from .._base.errors import InputError, quote, quote_some, suggestion, warn
from .._base.limits import MAX_ROUTES, MAX_VISITS_A_CUSTOMER
from .._base.text import counted
from .._model import fields as f
from .._model.instance import Instance, by_own_rules
from .._model.slips import likely_slips
from .._model.units import model_of
from .._plan.clocks import now_of, on_one_clock
from .._plan.records import Plan, PlanSource, Progress, as_plan
from .._plan.resolve import require_instance
from .._plan.words import Words
from .refusals import refuse
from .run import Run, run_core
from .search import search, vetted_request
from .settings import HGVNSA, require_paper_model
from .vroom_steps import in_plan_mode, starting_plan, timed_by_vroom_rules

AlgorithmName = Literal["auto", "hgvnsa", "exact"]
Algorithm = AlgorithmName | HGVNSA
ALGORITHMS = get_args(AlgorithmName)


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    algorithm: Algorithm = "auto",
    initial: PlanSource | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    now: Time | None = None,
    change_cost: float | None = None,
    down: Iterable[str] | str = (),
    balance: float | None = None,
    margin: Time | None = None,
) -> Plan:
    """Finds a cheap plan, or the best partial one if some demand cannot be served.

    Args:
        time_limit: Wall seconds for the whole call. With no limit at all, the search stops by itself.
        iterations: Steps of the default engine, or generations of HG-VNSA.
        seed: The same seed, iterations and threads give the same plan.
        threads: By default, the cores that the process may use.
        algorithm: "auto", "hgvnsa", "exact", or an `HGVNSA` object.
        initial: An earlier plan to go on from, or its file, dict or records. It is repaired if need be.
        on_progress: Called with a `Progress` about ten times a second, and at the end.
        now: With `initial`, the time of day or a datetime: what has begun by then stays, and so do the goods on board.
            With days, it names its day too, like "Tue 11:00", and the earlier ones are past.
        change_cost: With `initial`, what the search counts for giving a customer to another vehicle or day.
        down: With `now`, the vehicles that are out of service from then on, each as "TYPE/NUMBER".
        balance: The percentage by which the plan may cost more than the cheapest found, for more even working days.
        margin: How long before its acceptable window closes each visit is to start. By default, that of `initial`.

    Raises:
        KeyboardInterrupt: On Ctrl-C, with the best plan so far as its `plan` attribute.
    """
    run = Run(time_limit, iterations, seed, threads, on_progress, time.perf_counter(), balance)
    require_algorithm(algorithm)
    if algorithm != "auto":
        asked = {"balance": balance is not None, "margin": bool(margin)}
        refuse("the exact solver" if algorithm == "exact" else "HG-VNSA", [name for name in asked if asked[name]])
    vet(instance)
    if (now is not None or change_cost is not None) and (initial is None or algorithm != "auto"):
        raise InputError("now and change_cost need an initial plan, and the algorithm 'auto'")
    down = list(down) if isinstance(down, Iterable) and not isinstance(down, str) else [down] if down else []
    if down and now is None:
        raise InputError("down needs an initial plan, and now: the time from which the vehicle is down")
    if initial is not None:
        instance, initial = on_one_clock(instance, as_plan(initial), now)
        margin = initial.margin if margin is None and algorithm == "auto" else margin
    run = replace(run, margin=_margin_of(instance, margin or 0))
    if algorithm == "auto" and initial is None and instance._vroom and instance._vroom.options.is_plan_mode:
        plan = in_plan_mode(instance, run)
    elif algorithm == "auto":
        initial = initial or starting_plan(instance)
        searched, purpose = instance, "a margin" if run.margin else "balance"
        if now is not None or balance is not None or run.margin:
            searched = by_own_rules(instance, purpose if now is None else "planning again during the day")
        moment = None if now is None or initial is None else now_of(instance, initial, now)
        plan = search(searched, run, initial, moment, f.not_negative("change_cost", change_cost or 0), down)
        if now is None and searched is not instance:
            plan = timed_by_vroom_rules(instance, plan, purpose)
        if short := plan.short_of_margin:
            warn(f"{counted(len(short), 'order')} cannot have the whole margin: {quote_some(short)}")
    elif algorithm == "exact":
        from .exact import prove

        plan = prove(instance, run, initial)
    else:
        if initial is not None:
            raise InputError("HG-VNSA builds its own first population; to go on from a plan, use the algorithm 'auto'")
        require_paper_model(instance)
        settings = algorithm if isinstance(algorithm, HGVNSA) else HGVNSA()
        plan = run_core(Words(instance, model_of(instance)), run, "hgvnsa", _core.hgvnsa, settings)
    if on_progress:
        try:
            on_progress(Progress(plan.seconds, plan.iterations, plan.cost.total, len(plan.unserved)))
        except BaseException as error:
            # As with one that is raised during the search.
            error.plan = plan  # type: ignore[attr-defined]
            raise
    return plan


def vet_search(
    instance: Instance,
    initial: Plan | None = None,
    now: Time | None = None,
    change_cost: float | None = None,
    down: Iterable[str] = (),
) -> None:
    """Refuses what the default engine would refuse of these arguments of `solve`, and builds no plan."""
    vet(instance)
    if initial is None:
        return
    instance, initial = on_one_clock(instance, initial, now)
    if now is not None:
        instance = by_own_rules(instance, "planning again during the day")
    moment = None if now is None else now_of(instance, initial, now)
    vetted_request(instance, initial, moment, change_cost or 0, down)


def _margin_of(instance: Instance, margin: Time) -> float:
    minutes, is_clock = option_minutes(margin)
    if is_clock and instance._vroom:
        raise InputError(f"VROOM's times are in seconds, so margin is a plain number of seconds, not {quote(margin)}")
    return float(f.not_negative("margin", margin if minutes is None or isinstance(margin, bool) else minutes))


def require_algorithm(algorithm: object) -> None:
    if not isinstance(algorithm, HGVNSA) and algorithm not in ALGORITHMS:
        raise InputError(f"unknown algorithm {quote(algorithm)}{suggestion(algorithm, ALGORITHMS)}")


def vet(instance: Instance) -> None:
    """Refuses what no search should start on, and warns of likely slips."""
    require_instance(instance)
    _require_sane_size(instance)
    for slip in likely_slips(instance):
        warn(slip)


def _require_sane_size(instance: Instance) -> None:
    """Refuses orders that would take thousands of vehicles: almost surely a slip of units."""
    model = model_of(instance)
    fleet, loads = model.fleet_size, model.vehicle_loads
    hint = "are amounts and capacities in the same unit?"
    if min(sum(loads), fleet) > MAX_ROUTES:
        raise InputError(f"the orders fill {sum(loads):.0f} vehicles; the limit is {MAX_ROUTES}: {hint}")
    for customer, needed in zip(instance.customers, loads, strict=True):
        if min(needed, fleet) > MAX_VISITS_A_CUSTOMER:
            message = f"its order fills {needed:.0f} vehicles; the limit is {MAX_VISITS_A_CUSTOMER}: {hint}"
            raise f.fault(customer, "customer", message)
