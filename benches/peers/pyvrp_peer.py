"""PyVRP. Preferred windows are hard for it, and `minimise_fleet` goes first where vehicles outweigh distance.

Its penalties for lateness and overload start at half of `max_penalty` and fall slowly, so by default a short run
hardly crosses an infeasible plan. Tuned, the units of time, load and cost are of one size, the penalties start low and
adapt fast, and where every customer is optional it starts from the empty plan.

Several windows are a group of clients of which one is served, and a visit that a type may not make has huge legs in
that type's profile. A depot's service time would delay the first trip too, so reloads use a copy of each depot.
It has no breaks, so a break in the middle of its window is cut out of the clock for all vehicles.
"""

from __future__ import annotations

import math
import time
from typing import NamedTuple

import numpy as np
import pyvrp
import sdvrp_rs as sd
from pyvrp.stop import MaxRuntime
from sdvrp_rs._model.core_records import Activity

from .shared import Flattened

_NEVER = np.iinfo(np.int64).max
_BARRED = 100
_FLEET_SHARE = 0.4
_TUNED = pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(solutions_between_updates=100, max_penalty=100))


def solve(instance: sd.Instance, seconds: float, seed: int, setup: str) -> sd.Plan | None:
    flat, is_tuned = Flattened.of(instance), setup == "tuned"
    (data, clients), params = _problem(flat, is_tuned), _TUNED if is_tuned else pyvrp.SolveParams()
    began, vehicles = time.perf_counter(), flat.model.vehicles
    if len(vehicles) == 1 and vehicles[0].fixed_cost > 5 * flat.rate(0) * flat.distance.max():
        fleet = pyvrp.minimise_fleet(data, MaxRuntime(seconds * _FLEET_SHARE), seed, params)
        data = data.replace(vehicle_types=[fleet])
    is_all_optional = all(flat.order(piece).skip_cost < math.inf for piece in flat.pieces)
    start = pyvrp.Solution(data, []) if is_tuned and is_all_optional else None
    stop = MaxRuntime(seconds - (time.perf_counter() - began))
    best = pyvrp.solve(data, stop, seed, collect_stats=False, params=params, initial_solution=start).best
    if not best.is_feasible():
        return None
    shipments = flat.shipments()

    def call(stop: pyvrp.ScheduledActivity) -> Activity:
        if stop.is_depot():
            return data.depot(stop.idx).location, 0, 0
        return flat.pieces[clients[stop.idx] if stop.is_client() else shipments[stop.idx][stop.is_delivery()]]

    return flat.plan((route.vehicle_type(), map(call, route)) for route in best.routes())


def _problem(flat: Flattened, is_tuned: bool) -> tuple[pyvrp.ProblemData, list[int]]:
    """The data, and the index of each client's piece."""
    model, sample = flat.model, flat.duration[:200]
    # The coarsest scale that is exact, or else 10,000. Times round so that no plan of its own is late.
    exact = (
        scale
        for scale in (1, 10)
        if all(np.allclose(m[:200] * scale, np.round(m[:200] * scale), 0, 1e-7) for m in (flat.distance, sample))
    )
    scale = max(next(exact, 10_000), 10 if model.handling_time else 1)
    rates = [flat.rate(kind) for kind in range(len(model.vehicles))]
    # With one rate, costs are counted in distance; several are whole numbers in the data.
    money = scale / rates[0] if len(set(rates)) == 1 else scale

    leg_cost = flat.distance[:200].mean() * money * max(rates)
    order_size = np.mean([max(piece[1:]) for piece in flat.pieces])
    if is_tuned:
        # Whole factors keep every number exact. A mean leg then costs about what it lasts, and what an order weighs.
        finer = max(round(order_size / leg_cost), 1)
        length, money, leg_cost = scale * finer, money * finer, leg_cost * finer
        tick, load = scale * max(round(leg_cost / (sample.mean() * scale)), 1), max(round(leg_cost / order_size), 1)
        # A cost of time must stay a whole number a tick.
        tick = length if any(vehicle.time_cost for vehicle in model.vehicles) else tick
    else:
        # A unit of excess load is worth about a unit of distance, as the default penalties expect.
        length, tick, load = scale, scale, max(round(leg_cost / 100 / order_size), 1)

    units = Units(money, length, tick, load)
    clients, owners, groups = _clients(flat, units)
    depots = [pyvrp.Depot(at) for at in range(model.depots)]
    if _has_trips(flat):
        reload_time, homes = units.up(model.vehicles[0].reload_time), enumerate(model.nodes[: model.depots])
        depots += [pyvrp.Depot(at, *units.window(flat, node.first, node.last), reload_time) for at, node in homes]
    profiles = [
        (v.pace, tuple(flat.may_serve(kind, piece) for piece in flat.pieces)) for kind, v in enumerate(model.vehicles)
    ]
    distinct, distances, durations = list(dict.fromkeys(profiles)), [], []
    for pace, may_serve in distinct:
        distance, barred = (
            np.round(flat.distance * length).astype(np.int64),
            model.depots + np.flatnonzero(np.logical_not(may_serve)),
        )
        distance[:, barred] = distance[barred, :] = _BARRED * distance.max()
        np.fill_diagonal(distance, 0)
        distances.append(distance)
        durations.append(np.ceil(flat.duration * pace * tick - 1e-6).astype(np.int64))
    types = [_vehicle_type(flat, kind, units, distinct.index(profile)) for kind, profile in enumerate(profiles)]
    places = [*model.places[: model.depots], *(model.places[piece[0]] for piece in flat.pieces)]
    locations = [pyvrp.Location(*place) for place in places]
    shipments = [_shipment(flat, units, ends) for ends in flat.shipments()]
    return pyvrp.ProblemData(locations, clients, depots, types, distances, durations, groups, shipments), owners


class Units(NamedTuple):
    """PyVRP's whole numbers, for each of ours."""

    money: float
    length: int
    tick: int
    load: int

    def up(self, time: float) -> int:
        return math.ceil(max(time, 0) * self.tick - 1e-6)

    def down(self, limit: float, unit: int | None = None) -> int:
        return math.floor(limit * (unit or self.tick) + 1e-6) if limit < math.inf else _NEVER

    def window(self, flat: Flattened, opens: float, closes: float) -> tuple[int, int]:
        """On a clock with the breaks cut out."""
        for ready, due, duration in reversed(flat.model.vehicles[0].breaks):
            cut = (ready + due) / 2
            opens = opens if opens < cut else max(opens - duration, cut)
            closes = closes if closes < cut else closes - duration if closes >= cut + duration else cut - 1 / self.tick
        return self.up(min(opens, closes)), self.down(closes)

    def loads(self, amounts: list[float]) -> list[int]:
        return [math.ceil(amount * self.load - 1e-6) for amount in amounts]


def _has_trips(flat: Flattened) -> bool:
    return any(vehicle.max_trips > 1 for vehicle in flat.model.vehicles)


def _clients(flat: Flattened, units: Units) -> tuple[list[pyvrp.Client], list[int], list[pyvrp.ClientGroup]]:
    clients, owners, groups = [], [], []
    for index, piece in enumerate(flat.pieces):
        order, location = flat.order(piece), flat.model.depots + index
        if order.sends_to is not None or order.receives_from is not None:
            continue
        windows = [(w.ready, w.due) for w in flat.model.terms[order.terms].windows] or [
            _reachable_window(flat, location)
        ]
        group = len(groups) if len(windows) > 1 else None
        groups += [pyvrp.ClientGroup(range(len(clients), len(clients) + len(windows)))] * (group is not None)
        for window in windows:
            owners.append(index)
            clients.append(
                pyvrp.Client(
                    location,
                    *(units.loads(flat.loads(piece, kind)) for kind in (0, 1)),
                    units.up(flat.stay(piece)),
                    *units.window(flat, *window),
                    release_time=units.window(flat, order.release, math.inf)[0],
                    prize=0 if order.skip_cost == math.inf else round(order.skip_cost * units.money),
                    required=order.skip_cost == math.inf and group is None,
                    group=group,
                )
            )
    return clients, owners, groups


def _shipment(flat: Flattened, units: Units, ends: tuple[int, int]) -> pyvrp.Shipment:
    pieces = [flat.pieces[end] for end in ends]
    times = [(*units.window(flat, flat.order(p).ready, flat.order(p).due), units.up(flat.stay(p))) for p in pieces]
    return pyvrp.Shipment(
        *(flat.model.depots + end for end in ends), *times[0], *times[1], units.loads(flat.loads(pieces[0], 1))
    )


def _vehicle_type(flat: Flattened, kind: int, units: Units, profile: int) -> pyvrp.VehicleType:
    vehicle = flat.model.vehicles[kind]
    opens, closes = units.window(flat, vehicle.depart_from, vehicle.end_by)
    return pyvrp.VehicleType(
        num_available=min(vehicle.available, len(flat.pieces)),
        capacity=[min(units.down(most, units.load), 1 << 40) for most in (vehicle.capacity, *vehicle.extra_capacity)],
        start_depot=vehicle.start,
        end_depot=vehicle.end,
        fixed_cost=round(vehicle.fixed_cost * units.money),
        unit_distance_cost=round(flat.rate(kind) * units.money / units.length),
        unit_duration_cost=round(vehicle.time_cost * units.money / units.tick),
        tw_early=opens,
        tw_late=closes,
        shift_duration=units.down(vehicle.max_duration - sum(pause.duration for pause in vehicle.breaks)),
        max_distance=units.down(vehicle.max_distance, units.length),
        profile=profile,
        reload_depots=[flat.model.depots + at for at in vehicle.reload_depots] if vehicle.max_trips > 1 else [],
        max_reloads=vehicle.max_trips - 1,
    )


def _reachable_window(flat: Flattened, location: int) -> tuple[float, float]:
    """The preferred window; the acceptable one if even a route of its own could not keep that."""
    piece, vehicle = flat.pieces[location - flat.model.depots], flat.model.vehicles[0]
    order = flat.order(piece)
    is_late = vehicle.depart_from + flat.duration[vehicle.start, location] > order.due
    is_stranded = order.ready + flat.stay(piece) + flat.duration[location, vehicle.end] > vehicle.end_by
    return order.first if is_stranded else order.ready, order.last if is_late else order.due
