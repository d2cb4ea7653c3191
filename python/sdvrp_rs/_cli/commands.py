"""The commands that work on one instance."""

from __future__ import annotations

import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from .. import _examples
from .._base import atomic
from .._base.errors import InputError, located, warn
from .._base.text import printable
from .._model.instance import Instance
from .._model.slips import likely_slips
from .._plan.check import check as check_plan
from .._plan.records import Plan
from .._readers import read, read_plan
from .._solvers.compare import compare as compare_freedoms
from .._solvers.solve import solve as solve_instance
from .._writers import check_output
from . import options
from .terminal import Status, progress_line, say


@click.command()
@click.argument("file")
@options.output_option
@options.limit_options
@options.seed_option
@options.algorithm_options
@click.option("--initial", metavar="PLAN", help="An earlier plan to go on from; it is repaired if need be.")
@click.option("--now", metavar="TIME", help='With --initial: keeps what has begun by then, like 11:00 or "Tue 11:00".')
@click.option("--change-cost", type=float, metavar="X", help="With --initial: the cost of moving a customer.")
@click.option("--down", multiple=True, metavar="TYPE/NUMBER", help="With --now: a vehicle that is down; repeatable.")
@click.option(
    "--balance", type=float, metavar="PERCENT", help="Evens out the working days, for at most so much more cost."
)
@click.option("--margin", metavar="MINUTES", help="Starts each visit so long before its window closes, if it can.")
@options.quiet_option
@options.model_options
def solve(
    file: str,
    output: tuple[str, ...],
    time_limit: float | None,
    iterations: int | None,
    threads: int | None,
    seed: int,
    algorithm: str,
    param: tuple[str, ...],
    initial: str | None,
    now: str | None,
    change_cost: float | None,
    down: tuple[str, ...],
    balance: float | None,
    margin: str | None,
    quiet: bool,
    **model: Any,
) -> Status:
    """Finds a plan for FILE: a spreadsheet, a table, instance JSON, VROOM's JSON or a benchmark file."""
    began, method = time.perf_counter(), options.algorithm_of(algorithm, param)
    instance = read(file, **model)
    _check_outputs(output, instance, [file, model["matrix"], model["duration_matrix"]])
    if time_limit is not None and time_limit > 0:
        # Preparing a region's roads can take minutes, which must not leave the search with none.
        began += instance._roads.seconds if instance._roads else 0
        time_limit = max(time_limit - (time.perf_counter() - began), 0)
    try:
        with progress_line(not quiet) as on_progress:
            plan = solve_instance(
                instance,
                time_limit=time_limit,
                iterations=iterations,
                seed=seed,
                threads=threads,
                algorithm=method,
                initial=initial,
                now=now,
                change_cost=change_cost,
                down=down,
                balance=balance,
                margin=margin,
                on_progress=on_progress,
            )
        status = Status.OK if plan.feasible else Status.UNSERVED if plan.unserved else Status.BROKEN_RULES
    except KeyboardInterrupt as interrupt:
        if not hasattr(interrupt, "plan"):
            raise
        plan, status = interrupt.plan, Status.INTERRUPTED
        say("interrupted: this is the best plan so far")
    if quiet and output:
        for entry in plan.unserved:
            say(f"unserved: {entry.customer}: {entry.reason}")
        for violation in (violation for violation in plan.violations if violation.rule != "unserved"):
            say(f"broken rule: {violation.message}")
    return _deliver(plan, output, prints=not (quiet and output)) or status


@click.command()
@click.argument("file")
@click.argument("plan")
@click.option("--retime", is_flag=True, help="Keeps the order and departures, and lets delays accumulate.")
@options.output_option
@options.quiet_option
@options.model_options
def check(file: str, plan: str, retime: bool, output: tuple[str, ...], quiet: bool, **model: Any) -> Status:
    """Prices PLAN (.json, .sol or a stop list) afresh for FILE, and names each rule that it breaks."""
    instance = read(file, **model)
    _check_outputs(output, instance, [file, model["matrix"], model["duration_matrix"]])
    _warn_of_slips(instance)
    stated = read_plan(plan)
    with located(plan):
        checked = check_plan(instance, stated, retime=retime)
    return _deliver(checked, output, prints=not (quiet and output)) or (
        Status.OK if checked.feasible else Status.BROKEN_RULES
    )


@click.command()
@click.argument("file")
@click.argument("plan")
@click.option("--now", metavar="TIME", help="Ends the day then. By default, all stops with no report count as done.")
@click.option("--for", "next_date", metavar="DATE", help="The date for orders that have one; by default the next day.")
@click.option("--output", "-o", multiple=True, metavar="FILE", help="Writes the orders as .csv or .xlsx; repeatable.")
@click.option("--actuals", metavar="FILE", help="Writes planned against actual as .csv or .xlsx.")
@options.quiet_option
@options.model_options
def leftovers(
    file: str,
    plan: str,
    now: str | None,
    next_date: str | None,
    output: tuple[str, ...],
    actuals: str | None,
    quiet: bool,
    **model: Any,
) -> None:
    """Ends the day of PLAN: lists the orders of FILE that remain, and compares the plan with what was reported."""
    from .._writers.leftovers import check_table_path
    from .._writers.leftovers import leftovers as find_leftovers

    for path in filter(None, (*output, actuals)):
        check_table_path(path)
        if Path(path).exists() and any(Path(own).exists() and Path(path).samefile(own) for own in (file, plan)):
            raise InputError(f"{path}: it is an input, and would be overwritten")
    found = find_leftovers(file, plan, now=now, next_date=next_date, **model)
    for path in output:
        found.write(path)
    if actuals:
        found.write_actuals(actuals)
    if not (quiet and (output or actuals)):
        click.echo(found)


@click.command()
@click.argument("file")
@click.option("--output", "-o", metavar="FILE", help="Writes the mapping as .toml or .json, for --mapping to take.")
@options.model_options
def inspect(file: str, output: str | None, **model: Any) -> None:
    """Shows how each column of the table FILE is read, and why."""
    from .._readers.inspection import inspect as inspect_table

    if output and Path(output).suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".ods"):
        raise InputError(f"{output}: a mapping is no table; name it like mapping.toml or mapping.json")
    found = inspect_table(file, model, as_json=(output or "").lower().endswith(".json"))
    click.echo(found.description)
    for problem in found.problems:
        click.echo(printable(f"To settle: {problem}"))
    if output:
        if Path(output).is_file() and Path(output).read_bytes() != found.mapping.encode():
            kept = atomic.free_name(Path(output), "old")
            atomic.write(kept, Path(output).read_bytes())
            say(f"warning: {output} may have held your corrections, so it is kept as {kept}")
        atomic.write(output, found.mapping)
        click.echo(f"Wrote {output}. Correct it if need be, and pass it as --mapping.")


@click.command()
@click.argument("file")
@click.argument("out")
@options.model_options
def convert(file: str, out: str, **model: Any) -> None:
    """Writes FILE, with the options applied, as instance JSON (.json) or as a MILP for other solvers (.lp, .mps).

    A table of addresses can also be written as .xlsx or .csv, with the place that --roads gives for each.
    Any table can be written as an order book (.orders.json), which keeps all its days.
    """
    if out.lower().endswith(".orders.json"):
        from .._readers.order_book import read_orders

        read_orders(file, **model).write(out)
        return
    if (suffix := Path(out).suffix.lower()) in (".csv", ".xlsx"):
        from .._writers.placed_table import placed_table

        if Path(out).exists():
            raise InputError(f"{out}: it exists already, and may hold your corrections; choose another name")
        atomic.write(out, placed_table(file, model, suffix))
        return
    instance = read(file, **model)
    _warn_of_slips(instance)
    if suffix in (".lp", ".mps"):
        from .._solvers.exact import write_milp

        write_milp(instance, out)
    else:
        instance.write(out)


@click.command()
@click.argument("file", required=False)
@click.option("--kind", type=click.Choice(_examples.KINDS), help="Which example; the pharmacy round by default.")
@click.option("--output", "-o", metavar="FILE", help="The same as FILE.")
@click.option("--force", is_flag=True, help="Replaces the file if it exists.")
def example(file: str | None, kind: str | None, output: str | None, force: bool) -> None:
    """Writes a workbook, orders.xlsx by default, that is ready to solve and to edit."""
    if file in _examples.KINDS:
        file, kind = None, file
    path = Path(file or output or "orders.xlsx")
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the example is a workbook, so its name must end in .xlsx")
    if path.exists() and not force:
        raise InputError(f"{path}: it exists already, and may hold your edits; pass --force to replace it")
    atomic.write(path, _examples.workbook(kind or _examples.KINDS[0]))
    click.echo(f"Wrote {path}. Next: sdvrp solve {path} --output plan.html")


@click.command()
@click.argument("file")
@options.limit_options
@options.seed_option
@options.quiet_option
@options.model_options
def compare(
    file: str,
    time_limit: float | None,
    iterations: int | None,
    threads: int | None,
    seed: int,
    quiet: bool,
    **model: Any,
) -> Status:
    """Shows what splitting, fuzzy windows and free departures each save on FILE. The time limit is for all runs."""
    instance = read(file, **model)
    with progress_line(not quiet) as on_progress:
        comparison = compare_freedoms(
            instance, time_limit=time_limit, iterations=iterations, seed=seed, threads=threads, on_progress=on_progress
        )
    click.echo(comparison)
    return Status.OK if comparison.plan.feasible else Status.UNSERVED


def _warn_of_slips(instance: Instance) -> None:
    for slip in likely_slips(instance):
        warn(slip)


def _check_outputs(outputs: Sequence[str], instance: Instance, inputs: Sequence[str | None]) -> None:
    for path in outputs:
        check_output(path, instance)
        if Path(path).exists() and any(source and Path(path).samefile(source) for source in inputs):
            raise InputError(f"{path}: it is an input, and the plan would overwrite it")


def _deliver(plan: Plan, outputs: Sequence[str], prints: bool) -> Status | None:
    """Writes each file that it can before it prints, so neither a full disk nor a closed pipe loses the plan."""
    failure = None
    for path in outputs:
        try:
            try:
                plan.write(path)
            except atomic.HeldOpenError as error:
                plan.write(other := atomic.free_name(Path(path), "new"))
                say(f"warning: {error} The plan is in {other} instead.")
        except InputError as error:
            say(f"error: {error}")
            failure = Status.BAD_INPUT
    if prints or failure:
        click.echo(plan)
    return failure
