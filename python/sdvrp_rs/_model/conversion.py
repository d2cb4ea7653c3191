"""One record of an instance, in the solver's own units."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from . import core_records as core
from .core_records import ALL_DAYS, INF, UNLIMITED, Calendar, ExtraOrder, Node, Relations, Terms, Vehicle
from .day_checks import measures_of
from .instance import Instance, stops_of
from .records import Customer, Depot, VehicleType, Window, acceptable_window, capacity_of, fuzzy_window, windows_of
from .relation_checks import paired_kinds
from .vroom import Kind
from .week_checks import allowed_days, usable_patterns

_NO_RELATIONS = Relations()


class Names(NamedTuple):
    """What the core knows by number."""

    node_of: dict[str, int]
    skills: dict[str, int]
    measures: list[str]
    profiles: list[str]
    senders: dict[str, Customer]
    """By the id of the receiver."""
    receivers: dict[str, Customer]
    """By the id of the sender."""
    relations: dict[str, Relations]
    """By the id of each customer that has any."""

    @classmethod
    def of(cls, instance: Instance) -> Names:
        customers, fleet = instance.customers, instance.vehicle_types
        records: list[Customer | VehicleType] = [*customers, *fleet]
        skills = dict.fromkeys(name for record in records for name in record.skills)
        senders = {customer.deliver_to: customer for customer in customers if customer.deliver_to}
        return cls(
            node_of={stop.id: node for node, stop in enumerate(stops_of(instance))},
            skills={name: index for index, name in enumerate(skills)},
            measures=measures_of(customers, fleet),
            profiles=list(dict.fromkeys(vehicle.profile for vehicle in fleet if vehicle.profile)),
            senders=senders,
            receivers={senders[customer.id].id: customer for customer in customers if customer.id in senders},
            relations=_relations(instance),
        )


def _relations(instance: Instance) -> dict[str, Relations]:
    bits = {kind: 1 << index for index, kind in enumerate(paired_kinds(instance.rules))}
    excluded = dict.fromkeys(bits, 0)
    for one, other in instance.rules.incompatible:
        excluded[one] |= bits[other]
        excluded[other] |= bits[one]
    predecessors = dict.fromkeys(name for customer in instance.customers for name in customer.after_orders)
    numbers = {name: number for number, name in enumerate(predecessors)}
    routes: dict[str, int] = {}
    return {
        own.id: Relations(
            phase=own.phase,
            kind=bits.get(own.goods_kind or "", 0),
            incompatible_kinds=excluded.get(own.goods_kind or "", 0),
            same_route=routes.setdefault(own.same_route, len(routes)) if own.same_route else None,
            order_number=numbers.get(own.id),
            after_orders=tuple(numbers[name] for name in own.after_orders),
        )
        for own in instance.customers
        if own.phase or own.same_route or own.after_orders or own.goods_kind in bits or own.id in numbers
    }


def ticks_of(amount: float, scale: int) -> int:
    # An amount finer than a tick rounds down, so that three thirds still fit in one.
    scaled = amount * scale
    nearest = round(scaled)
    return nearest if abs(nearest - scaled) <= 0.1 + 1e-15 * scaled else math.floor(scaled)


def _limit(*values: float | None) -> float:
    return min((value for value in values if value is not None), default=INF)


def _window(window: Window | Customer, min_satisfaction: float) -> core.Window:
    earliest, _, _, latest = fuzzy_window(window)
    return core.Window(earliest, *acceptable_window(window, min_satisfaction), latest)


def node_for_depot(depot: Depot) -> Node:
    return Node(first=depot.open, last=_limit(depot.close))


def node_for(instance: Instance, customer: Customer, scale: int, names: Names, terms: dict[Terms, int]) -> Node:
    """Adds the customer's terms to `terms`, unless another has the same."""
    delivery, pickup = ticks_of(customer.delivery, scale), ticks_of(customer.pickup, scale)
    windows = [_window(window, instance.rules.min_satisfaction) for window in windows_of(customer)]
    stays = _stays(instance, customer)
    names_vehicles = customer.allowed_vehicles is not None or customer.preferred_vehicles is not None
    is_related = customer.id in names.relations
    has_terms = customer.skills or names_vehicles or customer.windows or names.measures or stays or is_related
    own = _terms(instance, customer, (delivery, pickup), windows, names)._replace(stays=stays) if has_terms else None
    sender = names.senders.get(customer.id)
    # An amount that the main measure does not show cannot be shared out by it.
    has_flat_amount = own and any(
        (order.delivery and not delivery) or (order.pickup and not pickup) for order in own.extra
    )
    measure = instance.rules.split_by
    has_no_pieces = measure and not (customer.extra_delivery.get(measure) or customer.extra_pickup.get(measure))
    may_split = delivery + pickup and not (sender or customer.deliver_to or has_flat_amount or has_no_pieces)
    partner = sender or names.receivers.get(customer.id, customer)
    first, last = windows[0], windows[-1]
    max_visits = (customer.max_visits or (UNLIMITED if instance.rules.split else 1)) if may_split else 1
    days = ALL_DAYS
    if instance.days or customer.same_vehicle:
        days, calendar = _days_and_calendar(instance, sender or customer, customer if sender else partner, max_visits)
        own = (own or Terms())._replace(calendar=calendar)
    return Node(
        delivery=delivery,
        pickup=pickup,
        earliest=first.earliest,
        first=first.first,
        ready=first.ready,
        due=last.due,
        last=last.last,
        latest=last.latest,
        service=min(stay.service for stay in stays) if stays else customer.service_time,
        early=instance.costs.early if customer.early_cost is None else customer.early_cost,
        late=instance.costs.late if customer.late_cost is None else customer.late_cost,
        min_split=min(math.ceil(customer.min_split * scale * (1 - 1e-15)), delivery + pickup),
        max_visits=max_visits,
        days=days,
        skip_cost=INF if (sender or customer).skip_cost is None else customer.skip_cost or 0.0,
        terms=terms.setdefault(own, len(terms)) if own else 0,
        release=-INF if customer.release is None else customer.release,
        sends_to=names.node_of[customer.deliver_to] if customer.deliver_to else None,
        setup=customer.setup_time,
        max_ride=INF if customer.max_ride is None else customer.max_ride,
        # The ends of a shipment are served together or not at all, so a priority on either one counts for both.
        rank=max((end.priority for end in (customer, partner) if end.priority), default=0),
        receives_from=names.node_of[sender.id] if sender else None,
    )


def _as_bits(names: Iterable[str], days: Sequence[str]) -> int:
    return sum(1 << days.index(name) for name in names)


def _days_and_calendar(instance: Instance, first: Customer, last: Customer, max_visits: int) -> tuple[int, Calendar]:
    """For the `first` and the `last` end of a shipment, or else for one customer that is both."""
    days = instance.days
    allowed = allowed_days(days, first, last)
    calendar = Calendar(
        frequency=int(first.frequency),
        days_apart=first.days_apart,
        patterns=tuple(sorted({_as_bits(pattern, days) for pattern in usable_patterns(first, allowed, days)})),
        same_vehicle=first.same_vehicle or last.same_vehicle,
        is_split_over_days=instance.rules.split_days and first.frequency == 1 and not first.patterns and max_visits > 1,
    )
    return _as_bits(allowed, days) if days else ALL_DAYS, calendar


def _stays(instance: Instance, customer: Customer) -> tuple[core.Stay, ...]:
    """For each vehicle type, if any has times of its own."""
    services, setups = customer.service_time_by_type, customer.setup_time_by_type
    if not services and not setups:
        return ()
    return tuple(
        core.Stay(services.get(kind.id, customer.service_time), setups.get(kind.id, customer.setup_time))
        for kind in instance.vehicle_types
    )


def _terms(
    instance: Instance, customer: Customer, ticks: tuple[int, int], windows: list[core.Window], names: Names
) -> Terms:
    def by_type(ids: tuple[str, ...] | None) -> tuple[bool, ...] | None:
        return None if ids is None else tuple(kind.id in ids for kind in instance.vehicle_types)

    delivery, pickup = customer.extra_delivery, customer.extra_pickup
    measures = names.measures if delivery or pickup else []
    return Terms(
        skills=tuple(names.skills[name] for name in customer.skills),
        allowed_vehicles=by_type(customer.allowed_vehicles),
        preferred_vehicles=by_type(customer.preferred_vehicles),
        relations=names.relations.get(customer.id, _NO_RELATIONS),
        windows=tuple(windows) if len(windows) > 1 else (),
        extra=tuple(
            ExtraOrder(delivery.get(name, 0.0), ticks[0], pickup.get(name, 0.0), ticks[1]) for name in measures
        ),
    )


def vehicle_for(instance: Instance, vehicle: VehicleType, scale: int, names: Names) -> Vehicle:
    node_of, price, capacity = names.node_of, instance.costs.fuel_price, ticks_of(capacity_of(vehicle), scale)
    start = node_of[vehicle.depot] if vehicle.depot else 0
    end, home = node_of[vehicle.end_depot] if vehicle.end_depot else start, instance.depots[start]
    fuel_full = vehicle.fuel_empty if vehicle.fuel_full is None else vehicle.fuel_full
    reload_depots = (
        (start,) if vehicle.reload_depots is None else tuple(map(node_of.__getitem__, vehicle.reload_depots))
    )
    converted: dict[str, Any] = {
        "capacity": capacity,
        "available": UNLIMITED if vehicle.count is None else vehicle.count,
        "fuel_cost": price * vehicle.fuel_empty,
        "load_cost": price * (fuel_full - vehicle.fuel_empty) / max(capacity, 1),
        "start": start,
        "end": end if vehicle.returns else len(node_of),
        "depart_from": home.open if vehicle.shift_start is None else max(home.open, vehicle.shift_start),
        "depart_by": _limit(vehicle.latest_departure, home.close),
        "end_by": _limit(vehicle.shift_end, instance.depots[end].close if vehicle.returns else None),
        "skills": tuple(names.skills[name] for name in vehicle.skills),
        "extra_capacity": tuple(vehicle.extra_capacity.get(name, INF) for name in names.measures),
        "max_trips": vehicle.max_trips if reload_depots else 1,
        "reload_depots": reload_depots,
        "breaks": tuple(core.Break(rule.ready, rule.due, rule.duration) for rule in vehicle.breaks),
        "rest": (rest := vehicle.rest)
        and core.Rest(rest.duration, _limit(rest.after_driving), _limit(rest.after_working)),
        "profile": names.profiles.index(vehicle.profile) if vehicle.profile else None,
        "pace": 1 / vehicle.speed_factor,
        "vroom": None,
        "days": ALL_DAYS if vehicle.days is None else _as_bits(vehicle.days, instance.days),
    }
    # The other fields pass as they are. Where one is not set, the core's default stands for "no limit".
    same = {name: getattr(vehicle, name) for name in Vehicle._fields if name not in converted}
    return Vehicle(**converted, **{name: value for name, value in same.items() if value is not None})


def under_vroom_rules(vehicle: Vehicle, kind: Kind) -> Vehicle:
    breaks = tuple(core.RequiredBreak(each.duration, each.windows) for each in kind.vehicles[0].breaks)
    return vehicle._replace(breaks=(), vroom=core.VroomRules(breaks, _limit(kind.max_true_km)))


def at_address(node: Node, address: int, terms: dict[Terms, int], listed: list[Terms]) -> Node:
    """`listed` has the `terms` by their numbers, as they were before any had an address."""
    return node._replace(terms=terms.setdefault(listed[node.terms]._replace(address=address), len(terms)))
