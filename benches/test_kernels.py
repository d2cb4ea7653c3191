"""Rust against the pure-Python reference, kernel by kernel: `pytest benches`. The ratios are printed last."""

import signal
import time
from statistics import fmean

import numpy as np
import pytest
import sdvrp_rs as sd
from sdvrp_rs import _core, hgvnsa, reference
from sdvrp_rs._model.units import model_of
from sdvrp_rs.reference import _kernels
from synthetic import whole_model

INSTANCE = whole_model(100)
MODEL = model_of(INSTANCE)
SETTINGS = sd.HGVNSA()
RANDOM = np.random.default_rng(1)
CHROMOSOME = RANDOM.permutation(MODEL.customers).tolist()
STARTS, LENGTHS, LOADS = RANDOM.uniform(0, 240, (3, 100_000))
PAIRS = RANDOM.integers(1, 101, 40_000).astype(np.uintp)

kernels = pytest.mark.parametrize("side", [_core, _kernels], ids=["rust", "python"])
pieces = pytest.mark.parametrize("side", [hgvnsa, reference], ids=["rust", "python"])


@kernels
@pytest.mark.benchmark(group="decoding")
def test_decoding(benchmark, side):
    routes, _ = benchmark(side.decode, side.Problem(MODEL), SETTINGS, CHROMOSOME)
    assert {call[0] for calls, _ in routes for call in calls} == set(CHROMOSOME)


@pieces
@pytest.mark.benchmark(group="fitness")
def test_fitness(benchmark, side):
    ids = [str(node) for node in CHROMOSOME]
    assert 1 / benchmark(side.fitness, INSTANCE, ids) == pytest.approx(hgvnsa.decode(INSTANCE, ids).cost.total)


@pieces
@pytest.mark.benchmark(group="window cost")
def test_window_cost(benchmark, side):
    penalties = benchmark(side.window_penalty, STARTS, 100, 130, 2, 3)
    assert penalties == pytest.approx(2 * np.maximum(100 - STARTS, 0) + 3 * np.maximum(STARTS - 130, 0))


@pieces
@pytest.mark.benchmark(group="fuel")
def test_fuel(benchmark, side):
    assert benchmark(side.leg_fuel, LENGTHS, LOADS, 240, 0.15, 0.23) == pytest.approx((0.15 + LOADS / 3000) * LENGTHS)


@kernels
@pytest.mark.parametrize("move", ["0-1 exchange", "1-1 exchange", "2-opt"])
def test_move(benchmark, side, move):
    """20,000 random tries, each drafted, priced, and kept if it improves."""
    benchmark.group, kind = move, ["0-1 exchange", "1-1 exchange", "2-opt"].index(move)
    decoded, fitness = _core.decode(MODEL.core, SETTINGS, CHROMOSOME)
    assert (
        benchmark(side.try_moves, side.Problem(MODEL), SETTINGS, [calls for calls, _ in decoded], kind, PAIRS)
        < 1 / fitness
    )


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
@pytest.mark.benchmark(group="whole run")
def test_whole_run(benchmark):
    """The smallest run in the paper's ranges, once by the reference.

    A shared machine's speed can drift by half within that half minute. So the reference is paused
    every second for one run of the core, and both meet the same conditions.
    """
    settings, plans, seconds = sd.HGVNSA(max_gen=100, pop_size=20), [], []

    def run_core(*_):
        began = time.perf_counter()
        plans.append(sd.solve(INSTANCE, algorithm=settings, seed=1, threads=1))
        seconds.append(time.perf_counter() - began)
        signal.setitimer(signal.ITIMER_REAL, 1)

    def run_both():
        began, handler = time.perf_counter(), signal.signal(signal.SIGALRM, run_core)
        try:
            run_core()
            plan = reference.solve(INSTANCE, settings, seed=1)
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, handler)
        benchmark.extra_info.update(rust=fmean(seconds), python=time.perf_counter() - began - sum(seconds))
        return plan

    expected = benchmark.pedantic(run_both, rounds=1)
    assert plans == [expected] * len(seconds)
