"""An instance in the solver's own units: nodes are indices, amounts are whole ticks, defaults are filled in."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import repeat

from .. import _core
from .._base.errors import InputError, quote
from . import fields as f
from .conversion import Names, at_address, node_for, node_for_depot, ticks_of, under_vroom_rules, vehicle_for
from .core_records import INF, Calendar, Node, Terms, Vehicle
from .instance import Instance, stops_of
from .orders import Orders, orders_of
from .records import capacity_of, was_not_found
from .travel import Matrix, Travel
from .vroom import Source

_MAX_TICKS = 1 << 61
_FINEST_PLACE = 12
_FINEST_SPLIT_PLACE = 6
_TICKS_A_PIECE = 2e7


@dataclass(frozen=True)
class Model:
    """See rust/src/problem/mod.rs. `scale` is the number of ticks in one unit of goods."""

    nodes: list[Node]
    depots: int
    terms: list[Terms]
    vehicles: list[Vehicle]
    places: list[tuple[float, float]]
    on_sphere: bool
    travel: Travel
    profiles: list[Travel]
    visit_cost: float
    unpreferred_cost: float
    handling_time: float
    split_unit: int
    split_by: tuple[int, float] | None
    waits_by_choice: bool
    day_count: int
    scale: int
    node_of: dict[str, int]
    orders: Orders
    skills: list[str]
    measures: list[str]
    true_distances: Sequence[Matrix | None] = ()
    """For each profile whose distances are costs."""

    @cached_property
    def core(self) -> _core.Problem:
        return _core.Problem(self)

    @cached_property
    def vehicle_loads(self) -> list[float]:
        """For each customer, how many trips its order fills, of the largest vehicles that may serve it.

        That is at most the visits that it allows, and the trips that those vehicles have.
        """

        @cache
        def fleet_for(skills: tuple[int, ...], allowed: tuple[bool, ...] | None) -> tuple[int, list[float], int]:
            able = [
                v
                for v, may in zip(self.vehicles, allowed or repeat(True), strict=False)
                if may and v.available and {*skills} <= {*v.skills}
            ]
            holds = [max(sizes) or INF for sizes in zip(*(vehicle.extra_capacity for vehicle in able), strict=True)]
            return max([1, *(v.capacity for v in able)]), holds, sum(v.available * v.max_trips for v in able)

        limits = []
        for terms in self.terms:
            capacity, holds, trips = fleet_for(terms.skills, terms.allowed_vehicles)
            bulks = (max(extra.delivery, extra.pickup) / most for extra, most in zip(terms.extra, holds, strict=False))
            limits.append((capacity, max(bulks, default=0), trips))
        nodes = ((node, *limits[node.terms]) for node in self.nodes[self.depots :])
        return [
            min(max(max(node[:2]) / capacity, bulk), node.max_visits, trips) for node, capacity, bulk, trips in nodes
        ]

    @property
    def fleet_size(self) -> int:
        """In trips."""
        return sum(vehicle.available * vehicle.max_trips for vehicle in self.vehicles)

    @property
    def customers(self) -> range:
        return range(self.depots, len(self.nodes))

    def calendar_of(self, node: int) -> Calendar:
        return self.terms[self.nodes[node].terms].calendar

    def ticks(self, amount: float) -> int:
        return ticks_of(amount, self.scale)


def model_of(instance: Instance, amounts: Iterable[float] = ()) -> Model:
    """The instance's model, with ticks fine enough for the further `amounts` too."""
    known = vars(instance)
    if "_model" not in known:
        known["_model"] = _compile(instance, [])
    model: Model = known["_model"]
    extra = list(set(amounts))
    is_coarse = _decimal_places(extra) > round(math.log10(model.scale))
    return _compile(instance, extra) if is_coarse else model


def vroom_model_of(instance: Instance, source: Source) -> Model:
    """The model under the rules of the instance's VROOM problem, even if those have been set aside for planning."""
    model = model_of(instance)
    return model if source.is_in_force else _with_vroom_rules(model, instance, source)


def _with_vroom_rules(model: Model, instance: Instance, source: Source) -> Model:
    kinds = [source.kinds[kind.id] for kind in instance.vehicle_types]
    nodes, terms = model.nodes, {own: number for number, own in enumerate(model.terms)}
    if source.addresses:
        addresses = (source.addresses[stop] for stop in model.node_of)
        nodes = [at_address(node, address, terms, model.terms) for node, address in zip(nodes, addresses, strict=True)]
    return replace(
        model,
        nodes=nodes,
        terms=list(terms),
        vehicles=list(map(under_vroom_rules, model.vehicles, kinds)),
        true_distances=[source.true_km.get(profile) for profile in Names.of(instance).profiles],
    )


def _decimal_places(amounts: Iterable[float]) -> int:
    """The finest place that the amounts use. Noise such as that in 0.1 + 0.2 does not count."""
    places = 0
    for amount in set(amounts):
        while places < _FINEST_PLACE and abs(round(amount, places) - amount) > 1e-13 + 1e-15 * amount:
            places += 1
    return places


def _places_for_pieces(instance: Instance) -> int:
    """Six, or more where a piece is so light that rounding its weight would show in the load of a full vehicle."""
    measure, unit = instance.rules.split_by or "", instance.rules.split_unit or 1
    orders = (pair for c in instance.customers for pair in ((c.delivery, c.extra_delivery), (c.pickup, c.extra_pickup)))
    lightest = min(
        (amount * unit / extra[measure] for amount, extra in orders if amount and extra.get(measure)), default=1
    )
    return min(max(math.ceil(math.log10(_TICKS_A_PIECE / lightest)), _FINEST_SPLIT_PLACE), _FINEST_PLACE)


def _day_count(instance: Instance) -> int:
    """One day counts as a horizon where it has a rule that only a horizon's search knows."""
    has_limited_hours = any(vehicle.max_total_duration is not None for vehicle in instance.vehicle_types)
    return len(instance.days) or int(has_limited_hours or any(customer.same_vehicle for customer in instance.customers))


def _compile(instance: Instance, extra: list[float]) -> Model:
    rules, stops = instance.rules, stops_of(instance)
    amounts = [amount for customer in instance.customers for amount in (customer.delivery, customer.pickup)]
    amounts += [capacity_of(vehicle) for vehicle in instance.vehicle_types]
    own_places = _decimal_places(amounts)
    places = max(own_places, _decimal_places([rules.split_unit or 0, *extra]))
    places = max(places, _places_for_pieces(instance)) if rules.split_by else places
    total = math.fsum(amounts) + (rules.split_unit or 0)
    while places > _FINEST_SPLIT_PLACE + 1 and total * 10**places > _MAX_TICKS:
        places -= 1
    if total * 10**places > _MAX_TICKS:
        raise InputError(f"amounts total {quote(total)} with {places} decimal places: too many digits to add exactly")
    scale = 10**places
    unit = rules.split_unit or 10.0 ** -min(own_places, _FINEST_SPLIT_PLACE)
    on_sphere = stops[0].lat is not None
    # The search groups stops by their places, and one at lat 0 and lon 0 would distort those groups.
    placed = [stops[0] if was_not_found(stop) else stop for stop in stops]
    names, terms = Names.of(instance), {Terms(): 0}
    customers = [node_for(instance, customer, scale, names, terms) for customer in instance.customers]
    profiles = [instance.travel.profiles[name] for name in names.profiles]
    model = Model(
        nodes=[node_for_depot(depot) for depot in instance.depots] + customers,
        depots=len(instance.depots),
        terms=list(terms),
        vehicles=[vehicle_for(instance, vehicle, scale, names) for vehicle in instance.vehicle_types],
        places=[(stop.lat or 0, stop.lon or 0) if on_sphere else (stop.x or 0, stop.y or 0) for stop in placed],
        on_sphere=on_sphere,
        travel=instance.travel,
        profiles=[replace(instance.travel, profiles={}, **f.as_fields(profile)) for profile in profiles],
        visit_cost=instance.costs.visit,
        unpreferred_cost=instance.costs.unpreferred,
        handling_time=1 / (rules.handling_rate * scale) if rules.handling_rate else 0.0,
        split_unit=max(ticks_of(unit, scale), 1),
        split_by=(names.measures.index(rules.split_by), rules.split_unit or 1.0) if rules.split_by else None,
        waits_by_choice=rules.waiting == "optimal",
        day_count=_day_count(instance),
        scale=scale,
        node_of=names.node_of,
        orders=orders_of(instance.customers, (node[:2] for node in customers)),
        skills=list(names.skills),
        measures=names.measures,
    )
    source = instance._vroom
    return _with_vroom_rules(model, instance, source) if source and source.is_in_force else model
