"""A whole VROOM problem, as an instance."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..._base.findings import Remedy
from ..._base.limits import MAX_MATRIX_NODES
from ..._model import fields as f
from ..._model.lost_shipments import with_other_ends
from ..._model.records import Costs, Customer, Depot, Rules, VehicleType
from ..._model.travel import Matrix
from ..._model.vroom import METRES_A_KM, Kind, Options, Place, Source
from ..draft import Draft
from .fleet import Group, measures_of, read_fleet
from .legs import Legs, Places
from .options import read_options
from .tasks import Order, read_tasks
from .values import ALWAYS, Entry
from .vehicle_types import kind_of, vehicle_type

_NO_START = "no start"


def from_vroom(content: Any, name: str, roads: Any) -> Draft:
    problem = Entry(content, "the problem")
    options, measures = read_options(problem), measures_of(problem)
    if options.wants_geometry and roads is None:
        raise InputError("options.g asks for geometry, which needs ", Remedy("roads"))
    orders = _orders(problem, measures)
    timed_types = {name for order in orders.values() for name in (*order.service_per_type, *order.setup_per_type)}
    groups = read_fleet(problem, len(measures), orders, timed_types, options.is_plan_mode)
    depot_ids = _depot_ids(groups)
    stops = {depot: place for place, depot in depot_ids.items()}
    stops |= {stop: order.task.place for stop, order in orders.items()}

    places = Places(stops, orders, problem, roads)
    legs = _legs(places, groups, options)
    has_distances = all(own.metres is not None for own in legs.values())
    lengths, addresses = _lengths(places, legs, has_distances, any(order.has_setup for order in orders.values()))

    prices_shown_times = options.is_plan_mode or _has_windows_or_breaks(orders, groups)
    kinds = {
        group.id: kind_of(group, legs[group.traits.profile].costs is not None, prices_shown_times) for group in groups
    }
    fleet = [vehicle_type(group, kinds[group.id].tariff, depot_ids, measures, has_distances) for group in groups]
    coordinates = _coordinates(stops, has_distances)
    depots = [Depot(depot, **coordinates[depot]) for depot in depot_ids.values()]
    task_worth = _above_any_cost(fleet, legs, lengths, list(orders.values()))
    customers = [
        _customer(order, groups, coordinates[stop], _skip_cost(order, len(orders), task_worth))
        for stop, order in orders.items()
    ]
    source = Source(
        tasks={stop: order.task for stop, order in orders.items()},
        kinds=kinds,
        measures=measures,
        has_distances=has_distances,
        options=options,
        true_km={
            profile: own.metres / METRES_A_KM
            for profile, own in legs.items()
            if own.costs is not None and own.metres is not None
        },
        addresses=addresses,
        off_the_map=with_other_ends(places.off_the_map(list(legs)), customers),
        records=(tuple(depots), tuple(fleet), tuple(customers), Costs(), Rules(split=False)),
        beyond_our_model=_beyond_our_model(fleet, kinds, options, bool(addresses)),
    )
    matrices = {profile: {"duration": own.seconds, "distance": lengths[profile]} for profile, own in legs.items()}
    common = next(iter(matrices))
    return Draft(
        name=name,
        depots=depots,
        customers=customers,
        vehicle_types=[f.as_fields(kind) for kind in fleet],
        rules={"split": False},
        travel=matrices[common] | {"profiles": matrices | {common: {}}},
        roads=places.network,
        vroom=source,
    )


def _orders(problem: Entry, measures: list[str]) -> dict[str, Order]:
    """By customer id."""
    if (count := len(problem.listed("jobs")) + 2 * len(problem.listed("shipments"))) > MAX_MATRIX_NODES:
        raise InputError(f"there are {count} tasks; the limit is {MAX_MATRIX_NODES}")
    if not count:
        raise InputError("there are no jobs and no shipments")
    orders: dict[str, Order] = {}
    for order in read_tasks(problem, measures):
        if orders.setdefault(order.fields["id"], order) is not order:
            raise InputError(f"{order.fields['id']} is there twice; each needs its own id")
    return orders


def _depot_ids(groups: list[Group]) -> dict[Place | None, str]:
    """Each place where vehicles start or end, named after the first that does."""
    depots: dict[Place | None, str] = {}
    for name, traits, _ in groups:
        depots.setdefault(traits.start, f"start of {name}" if traits.start else _NO_START)
        if traits.end:
            depots.setdefault(traits.end, f"end of {name}")
    return depots


def _legs(places: Places, groups: list[Group], options: Options) -> dict[str, Legs]:
    """By profile."""
    fleet = [group.traits for group in groups]
    profiles = list(dict.fromkeys(traits.profile for traits in fleet))
    pays_by_distance = any(traits.tariff.per_km and not places.has_costs(traits.profile) for traits in fleet)
    limits_distance = any(traits.max_distance is not None for traits in fleet)
    legs = places.legs(profiles, pays_by_distance or limits_distance or options.wants_geometry)
    if options.wants_geometry:
        for profile in profiles:
            places.on_roads(profile)
    return legs


def _lengths(
    places: Places, legs: Mapping[str, Legs], has_distances: bool, has_setups: bool
) -> tuple[dict[str, Matrix], dict[str, int]]:
    """The instance's distances by profile; and each stop's address, if those cannot show where a setup is spared."""
    lengths = {profile: own.lengths(has_distances) for profile, own in legs.items()}
    if not has_setups:
        return lengths, {}
    showing = {}
    for profile, own in lengths.items():
        if (adjusted := places.showing_setups(own)) is None:
            return lengths, places.addresses()
        showing[profile] = adjusted
    return showing, {}


def _has_windows_or_breaks(orders: Mapping[str, Order], groups: list[Group]) -> bool:
    has_shifts = any(group.traits.shift != ALWAYS or group.traits.break_rules for group in groups)
    return has_shifts or any(order.windows not in ((), (ALWAYS,)) for order in orders.values())


def _coordinates(stops: Mapping[str, Place | None], has_distances: bool) -> dict[str, dict[str, Any]]:
    """For maps. Public files also have locations that are not on the globe."""
    points = [place.location for place in stops.values() if place and place.location]
    if len(points) < sum(map(bool, stops.values())):
        return {stop: {} for stop in stops}
    is_on_earth = has_distances and all(abs(lon) <= 180 and abs(lat) <= 90 for lon, lat in points)
    names = ("lon", "lat") if is_on_earth else ("x", "y")
    return {stop: dict(zip(names, (at and at.location) or points[0], strict=True)) for stop, at in stops.items()}


def _above_any_cost(
    fleet: Sequence[VehicleType], legs: Mapping[str, Legs], lengths: Mapping[str, Matrix], orders: Sequence[Order]
) -> float:
    """No plan has more legs than tasks and routes together, and none costs more than the longest."""

    def longest(matrix: Matrix) -> float:
        return float(matrix.max(where=np.isfinite(matrix), initial=0))

    longest_legs = {profile: (longest(lengths[profile]), longest(own.seconds)) for profile, own in legs.items()}

    def leg_cost(kind: VehicleType) -> float:
        length, seconds = longest_legs[kind.profile or ""]
        return kind.distance_cost * length + kind.driving_cost * seconds / kind.speed_factor

    routes = min(sum(kind.count or 0 for kind in fleet), len(orders))
    driving = (len(orders) + routes) * max(map(leg_cost, fleet))
    serving = max(kind.service_cost for kind in fleet) * sum(order.longest_stay for order in orders)
    return float(np.ceil(driving + serving + routes * max(kind.fixed_cost for kind in fleet)) + 1)


def _skip_cost(order: Order, tasks: int, task_worth: float) -> float | None:
    """VROOM's order of merit is the sum of priorities, then the number of tasks, and then the cost."""
    worth = (order.task.priority * (tasks + 1) + 1) * task_worth
    return {"job": worth, "pickup": 2 * worth}.get(order.task.type)


def _customer(order: Order, groups: list[Group], coordinates: dict[str, Any], skip_cost: float | None) -> Customer:
    def by_own_type(times: Mapping[str, int]) -> dict[str, int] | None:
        return {name: times[traits.type] for name, traits, _ in groups if traits.type in times} if times else None

    by_type: dict[str, Any] = {
        "service_time_by_type": by_own_type(order.service_per_type),
        "setup_time_by_type": by_own_type(order.setup_per_type),
    }
    return Customer(**order.fields, **coordinates, **by_type, skip_cost=skip_cost)


def _beyond_our_model(
    fleet: list[VehicleType], kinds: Mapping[str, Kind], options: Options, has_addresses: bool
) -> str | None:
    if options.is_plan_mode:
        return "VROOM's plan mode"
    if has_addresses:
        return "setups beside a matrix with other values than 0 on its diagonal"
    for own in fleet:
        if kinds[own.id].vehicles[0].breaks and not own.breaks:
            return f"breaks that have several windows or could overlap, for {own.id}"
        if kinds[own.id].max_true_km is not None:
            return f"a max_distance beside a costs matrix, for {own.id}"
    return None
