"""The main loop of HG-VNSA: sampling, offspring and survival."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace

from .._model.instance import Instance
from .._model.units import model_of
from .._plan.pricing import priced
from .._plan.records import Plan
from .._plan.resolve import require_instance
from .._solvers.run import Run
from .._solvers.settings import HGVNSA, require_paper_model
from ._decode import decode
from ._fleet import Attempt
from ._individual import Individual, Pricer
from ._population import first_chromosomes, sample, schedules, spacetime
from ._problem import Problem
from ._random import Random
from ._shake import Shake
from ._vns import Partners, descend

_FLEET_SHAKES_A_MEMBER = 2


def solve(instance: Instance, settings: HGVNSA | None = None, *, seed: int = 0, iterations: int | None = None) -> Plan:
    """Runs HG-VNSA in pure Python, for `max_gen` generations or at most `iterations`."""
    run, settings = Run(iterations=iterations, seed=seed), settings or HGVNSA()
    require_instance(instance)
    require_paper_model(instance)
    model = model_of(instance)
    pricer, random = Pricer(Problem(model), settings), Random(run.seed)
    distances = spacetime(pricer.problem, settings)
    nearest = {i: sorted(row, key=lambda j: min(distances[i][j], distances[j][i])) for i, row in distances.items()}
    chromosomes = first_chromosomes(pricer.problem, settings, distances, random)
    size, attempt = settings.pop_size, Attempt()
    population = _survivors([replace(decode(pricer, c), founder=k) for k, c in enumerate(chromosomes)], size, size)
    generations = settings.max_gen if run.iterations is None else min(settings.max_gen, run.iterations)
    for generation in range(1, generations + 1 if len(nearest) > 1 else 0):
        tries, reach = schedules(settings, generation, len(nearest))
        partners = Partners({customer: others[:reach] for customer, others in nearest.items()}, tries)
        parents = [population[index] for index in sample([individual.fitness for individual in population])]
        children = [_child(parent, partners, Random(next(random.stream))) for parent in parents]
        if found := attempt.pursue(population[0], _FLEET_SHAKES_A_MEMBER * size, partners, random):
            children.append(found)
        # Children come first, so that they win ties.
        population = _survivors(children + population, size, math.ceil(size * math.sqrt(generation / settings.max_gen)))
    plan = priced(
        instance, model, [(0, activities, pricer.departure(activities)) for activities in population[0].routes]
    )
    return replace(plan, algorithm="hgvnsa", iterations=generations)


def _child(parent: Individual, partners: Partners, random: Random) -> Individual:
    child = parent.copy()
    Shake(child, random).make(random.pick(child.pricer.problem.model.customers), partners)
    descend(child, partners, random)
    return child


def _survivors(population: list[Individual], size: int, family: int) -> list[Individual]:
    """The best, in order. Those that only repeat another's cost, or exceed a founder's `family`, come last."""
    kept, others, kin, last = [], [], Counter[int](), -math.inf
    for individual in sorted(population, key=lambda individual: (individual.shortfall, individual.cost)):
        if kin[individual.founder] < family and abs(individual.cost - last) > 1e-9 * individual.cost:
            kin[individual.founder] += 1
            last = individual.cost
            kept.append(individual)
        else:
            others.append(individual)
    return (kept + others)[:size]
