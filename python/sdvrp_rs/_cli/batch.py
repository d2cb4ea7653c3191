"""`sdvrp batch`: many files and seeds, with plans in one folder, skipping what is already done."""

from __future__ import annotations

import glob
import hashlib
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import click

from .._base import atomic
from .._base.errors import InputError, quote
from .._base.text import counted, figure, printable
from .._model.instance import Instance, instance_json
from .._plan.records import Plan
from .._readers import read, read_plan
from .._solvers.cluster import connected
from .._solvers.many import checked_settings, run_jobs, seeds_of
from .._writers import check_output, view
from . import options
from .terminal import Status, say

_STAMPS = ".done"


@click.command()
@click.argument("files", nargs=-1, required=True)
@click.option(
    "--output",
    "--output-dir",
    "-o",
    "folder",
    default="plans",
    metavar="FOLDER",
    help="Where plans go; 'plans' by default.",
)
@click.option(
    "--format",
    "formats",
    multiple=True,
    metavar="EXTENSION",
    help="A format to write beside JSON, such as html; repeatable.",
)
@click.option("--seeds", default="1", metavar="N|A,B,...", help="How many seeds, counting from 0, or a list of them.")
@click.option(
    "--scheduler", metavar="ADDRESS", help="Runs on the Dask cluster with this scheduler, not on this machine."
)
@options.limit_options
@options.algorithm_options
@options.quiet_option
@options.model_options
def batch(
    files: tuple[str, ...],
    folder: str,
    formats: tuple[str, ...],
    seeds: str,
    scheduler: str | None,
    time_limit: float | None,
    iterations: int | None,
    threads: int | None,
    algorithm: str,
    param: tuple[str, ...],
    quiet: bool,
    **model: Any,
) -> Status:
    """Solves each of FILES with each seed. Run again, it skips the plans whose input and options are unchanged."""
    method, chosen = options.algorithm_of(algorithm, param), _parse_seeds(seeds)
    settings = checked_settings(
        {"time_limit": time_limit, "iterations": iterations, "threads": threads, "algorithm": method}
    )
    files = _expanded(files)
    store = _Store(Path(folder), files, formats, repr(settings))
    jobs, outcomes = [], Counter[str]()
    for file in dict.fromkeys(files):
        try:
            instance = read(file, **model)
            store.admit(file, instance, chosen)
        except InputError as error:
            say(f"error: {error}")
            outcomes["failed"] += len(chosen)
            continue
        done = {seed: plan for seed in chosen if (plan := store.finished(file, seed))}
        for seed, plan in done.items():
            click.echo(_line(file, seed, plan) + " (skipped: done before)")
            outcomes.update(["skipped", *["incomplete"] * (not plan.feasible)])
        jobs.append((file, instance, [seed for seed in chosen if seed not in done]))
    total, shows_bar = sum(len(job[2]) for job in jobs), not quiet and sys.stderr.isatty()
    with (
        connected(scheduler) as executor,
        click.progressbar(length=total, show_pos=True, hidden=not shows_bar, file=sys.stderr) as bar,
    ):
        for result in run_jobs(jobs, executor, settings):
            click.echo("\r\033[K" * shows_bar, err=True, nl=False)
            try:
                if result.plan is None:
                    raise InputError(
                        f"{result.key}, seed {result.seed}: {str(result.error) or type(result.error).__name__}"
                    )
                store.save(result.key, result.seed, result.plan)
                click.echo(_line(result.key, result.seed, result.plan))
                outcomes.update(["solved", *["incomplete"] * (not result.plan.feasible)])
            except InputError as error:
                say(f"error: {error}")
                outcomes["failed"] += 1
            bar.update(1)
    if not quiet:
        say(
            ", ".join(f"{outcomes[name]} {name}" for name in ("solved", "skipped", "failed"))
            + f"; plans are in {folder}"
        )
    return Status.BAD_INPUT if outcomes["failed"] else Status.UNSERVED if outcomes["incomplete"] else Status.OK


def _expanded(files: tuple[str, ...]) -> tuple[str, ...]:
    """Windows shells leave patterns such as *.xlsx to the program. Excel's lock files, ~$NAME, match them too."""
    found = (
        [file] if Path(file).exists() else sorted(glob.glob(file, recursive=True)) or [file]  # noqa: PTH207
        for file in files
    )
    return tuple(name for names in found for name in names if not Path(name).name.startswith("~$"))


def _line(file: str, seed: int, plan: Plan) -> str:
    return printable(
        f"{file}, seed {seed}: cost {figure(plan.cost.total, 4)}, "
        f"{counted(len(plan.routes), 'route')}, {view.status(plan)}"
    )


def _parse_seeds(text: str) -> list[int]:
    try:
        numbers = [int(part) for part in text.rstrip(",").split(",")]
    except ValueError:
        raise InputError(f"--seeds takes a count such as 5 or a list such as 1,2,3, not {quote(text)}") from None
    return seeds_of(numbers if "," in text else numbers[0])


class _Store:
    """The folder of plans. A stamp beside each records the instance and settings that made it."""

    def __init__(self, folder: Path, files: tuple[str, ...], formats: tuple[str, ...], settings: str) -> None:
        try:
            (folder / _STAMPS).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot make this folder: {error.strerror}") from None
        self._folder, self._settings = folder, settings
        self._extensions = list(dict.fromkeys(["json", *(name.lstrip(".").lower() for name in formats)]))
        self._stems = Counter(Path(file).stem.casefold() for file in set(files))
        self._fingerprints: dict[str, str] = {}

    def admit(self, file: str, instance: Instance, seeds: list[int]) -> None:
        for path in self._paths(file, seeds[0]):
            check_output(path, instance)
        self._fingerprints[file] = _digest(instance_json(instance) + self._settings + repr(self._extensions))

    def finished(self, file: str, seed: int) -> Plan | None:
        paths = self._paths(file, seed)
        try:
            is_done = self._stamp(paths[0]).read_text() == self._fingerprints[file] and all(map(Path.exists, paths))
            return read_plan(paths[0]) if is_done else None
        except (OSError, ValueError):
            return None

    def save(self, file: str, seed: int, plan: Plan) -> None:
        # The stamp is void until every file is in place, so a crash between them causes a rerun.
        paths = self._paths(file, seed)
        atomic.write(self._stamp(paths[0]), "")
        for path in paths:
            plan.write(path)
        atomic.write(self._stamp(paths[0]), self._fingerprints[file])

    def _paths(self, file: str, seed: int) -> list[Path]:
        stem = Path(file).stem
        if self._stems[stem.casefold()] > 1:
            stem += "-" + _digest(file)[:6]
        return [self._folder / f"{stem}-seed{seed}.{extension}" for extension in self._extensions]

    def _stamp(self, plan_path: Path) -> Path:
        return self._folder / _STAMPS / plan_path.stem


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
