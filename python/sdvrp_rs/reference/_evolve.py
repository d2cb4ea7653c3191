"""The main loop of HG-VNSA, and the variable neighbourhood search that makes its offspring."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from itertools import islice

from .._model.instance import Instance
from .._model.units import model_of
from .._plan.check import require_instance
from .._plan.records import Plan
from .._solvers.settings import HGVNSA, require_paper_model
from .._solvers.solve import Run, plan_of
from ._decode import decode, place_leftovers
from ._individual import Individual, Pricer
from ._moves import MOVES, try_move
from ._population import first_chromosomes, sample, schedules, spacetime
from ._problem import Problem
from ._random import Random


def solve(instance: Instance, settings: HGVNSA | None = None, *, seed: int = 0, iterations: int | None = None) -> Plan:
    """Runs HG-VNSA in pure Python, for `max_gen` generations or at most `iterations`."""
    run, settings = Run(iterations=iterations, seed=seed), settings or HGVNSA()
    require_instance(instance)
    require_paper_model(instance)
    model = model_of(instance)
    pricer, random = Pricer(Problem(model), settings), Random(run.seed)
    distances = spacetime(pricer.problem, settings)
    nearest = {node: sorted(row, key=row.__getitem__) for node, row in distances.items()}
    population = [decode(pricer, order) for order in first_chromosomes(pricer.problem, settings, distances, random)]
    best = _fittest(population)
    generations = settings.max_gen if run.iterations is None else min(settings.max_gen, run.iterations)
    for generation in range(1, generations + 1):
        tries, reach = schedules(settings, generation, len(nearest))
        parents = [population[index] for index in sample([individual.fitness for individual in population])]
        population = [_offspring(parent, nearest, tries, reach, Random(next(random.stream))) for parent in parents]
        if (leader := _fittest(population)).beats(best):
            best = leader
        else:
            weakest = reduce(lambda a, b: b if population[a].beats(population[b]) else a, range(len(population)))
            population[weakest] = best
    plan = plan_of(instance, model, [(0, calls, pricer.departure(calls)) for calls in best.routes])
    return replace(plan, algorithm="hgvnsa", iterations=generations)


def _fittest(population: list[Individual]) -> Individual:
    return reduce(lambda best, other: other if other.beats(best) else best, population)


def _offspring(parent: Individual, nearest: dict[int, list[int]], tries: int, reach: int, random: Random) -> Individual:
    """Gives each neighbourhood `tries` random pairs, and returns to the first after any improvement."""
    if len(nearest) < 2:
        return parent
    child = _shaken(parent, random) if parent.is_stalled else parent.copy()
    child.is_stalled = True
    customers, places, reach, move = list(nearest), child.places, min(reach, len(nearest) - 1), 0
    while move in MOVES:
        has_improved = False
        # One draw gives both customers, and which visit of each.
        for bits in islice(random.stream, tries):
            i = customers[(bits >> 40) * len(customers) >> 24]
            of_i, of_j = places[i], places[nearest[i][(bits >> 16 & 0xFFFFFF) * reach >> 24]]
            if of_i and of_j:
                a, b = of_i[(bits >> 8 & 0xFF) * len(of_i) >> 8], of_j[(bits & 0xFF) * len(of_j) >> 8]
                has_improved |= try_move(child, move, a, b)
        child.is_stalled &= not has_improved
        move = 0 if has_improved else move + 1
    place_leftovers(child)
    return child


def _shaken(parent: Individual, random: Random) -> Individual:
    """Reads the routes back as a chromosome, moves one random customer, and decodes it afresh."""
    unplaced = [node for node, _, _ in parent.leftovers if not parent.places[node]]
    order = list(dict.fromkeys(unplaced + [node for calls in parent.routes for node, _, _ in calls]))
    moved = order.pop(random.below(len(order)))
    order.insert(random.below(len(order) + 1), moved)
    return decode(parent.pricer, order)
