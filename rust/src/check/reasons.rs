//! Why a customer is not served. A reason counts as proven only if it holds for every possible plan.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::groups::GroupExplainer;
use super::reach::{Measure, Reach};
use crate::problem::{Activity, Amounts, Days, Load, Node, Problem, Shipment, Traffic, Vehicle, VroomRules, max, min};
use crate::record::{Log, Logged, Report};
use crate::rules::compatibility::{self, Objection};
use crate::rules::load::{self, Room};
use crate::rules::time::Call;
use crate::rules::{days, goods_kinds, limits, splitting, time};

/// One fact of a reason, by the name that the Python layer has words for, with the numbers that those take.
#[derive(Clone, Debug, PartialEq)]
pub struct Cause(pub &'static str, pub Vec<f64>);

/// What keeps a customer from being served.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reason {
    /// Facts that hold for the whole fleet, each explaining the one before.
    pub causes: Vec<Cause>,
    /// Or else, a different one for each vehicle type.
    pub by_type: Vec<(usize, Cause)>,
    /// The other end of its shipment, if the facts are about that.
    pub about: Option<usize>,
    /// Whether it holds for every plan, not only for those that drive there directly.
    pub is_proven: bool,
}

fn cause(name: &'static str, numbers: &[f64]) -> Cause {
    Cause(name, numbers.to_vec())
}

/// Fails with a cause if `is_so`.
fn unless(is_so: bool, name: &'static str, numbers: &[f64]) -> Result<(), Cause> {
    if is_so { Err(cause(name, numbers)) } else { Ok(()) }
}

/// Reasons for the customers of one problem.
pub(super) struct Explainer<'a> {
    problem: &'a Problem,
    reach: Reach<'a>,
    shortage: Option<Option<Reason>>,
    now: Option<f64>,
    today: usize,
    /// The receivers whose goods are on a vehicle that is down.
    stranded: Vec<usize>,
    /// By customer, what a report says of its last visit that moved too little.
    reported: HashMap<usize, Cause>,
    /// The problem without its traffic, once that is needed.
    calm: OnceCell<Problem>,
    groups: GroupExplainer<'a>,
}

impl<'a> Explainer<'a> {
    pub fn new(problem: &'a Problem, logs: &'a [Log], now: Option<f64>, today: usize) -> Self {
        let down = || logs.iter().filter(|log| log.who.is_down);
        let senders = down().flat_map(Log::visits).filter(|visit| !visit.is_reported(Report::has_failed));
        let stranded = senders.filter_map(|visit| visit.receiver).collect();
        let reported = logs
            .iter()
            .flat_map(|log| log.visits().filter_map(|visit| reported_shortfall(visit, log.who.day)))
            .collect();
        // A vehicle that has left the fleet may have carried what the rest cannot.
        let shortage = down().next().map(|_| None);
        Self {
            problem,
            reach: Reach::new(problem),
            shortage,
            now,
            today,
            stranded,
            reported,
            calm: OnceCell::new(),
            groups: GroupExplainer::new(problem, logs),
        }
    }

    /// Why a customer is left short, if there is more to it than the search's choice. It is `served` on some days, and
    /// has so many `visits` when it gets too little.
    pub fn explain(&mut self, customer: usize, visits: usize, served: Days, is_skipped: bool) -> Option<Reason> {
        let node = &self.problem.nodes[customer];
        for about in [None, node.shipment.partner()] {
            if let Some(cause) = self.reported.get(&about.unwrap_or(customer)) {
                return Some(Reason { causes: vec![cause.clone()], about, is_proven: true, ..Reason::default() });
            }
        }
        let of_the_day = || {
            unless(self.stranded.contains(&customer), "on board", &[])?;
            let Some(now) = self.now else { return Ok(()) };
            let (is_closed, days) = (self.problem.tolerance.exceeds(now, node.window.last), self.days_of(customer));
            unless(is_closed && days.last() == Some(self.today), "closed", &[now])?;
            if self.problem.day_count > 0 && visits == 0 {
                let (calendar, past) = (self.problem.calendar_of(customer), served & Days::before(self.today + 1));
                let open = days & Days::since(self.today + usize::from(is_closed));
                unless(
                    past.len() + days::rest_of(calendar, past, open).0.frequency < calendar.frequency,
                    "days are past",
                    &[],
                )?;
            }
            unless(!splitting::allows_another_visit(node, visits), "no visit left", &[node.max_visits as f64])
        };
        match of_the_day() {
            Err(cause) => Some(Reason { causes: vec![cause], is_proven: true, ..Reason::default() }),
            Ok(()) => self
                .obstacle(customer)
                .or_else(|| self.group_obstacle(customer, is_skipped))
                .or_else(|| if is_skipped { None } else { self.fleet_shortage() }),
        }
    }

    /// The days that a customer allows. A problem of one day has just that.
    fn days_of(&self, customer: usize) -> Days {
        let allowed = self.problem.nodes[customer].days & Days::before(self.problem.day_count.max(1));
        days::usable(self.problem.calendar_of(customer), allowed)
    }

    /// What keeps a customer from being served in full, even with the whole fleet to itself.
    fn obstacle(&mut self, customer: usize) -> Option<Reason> {
        self.own_obstacle(customer).or_else(|| {
            let partner = self.problem.nodes[customer].shipment.partner()?;
            Some(Reason { about: Some(partner), ..self.own_obstacle(partner)? })
        })
    }

    /// What its group, or that of the other end of its shipment, keeps it from.
    fn group_obstacle(&mut self, customer: usize, is_skipped: bool) -> Option<Reason> {
        let ends = [Some(customer), self.problem.nodes[customer].shipment.partner()];
        let (end, found) =
            ends.into_iter().flatten().find_map(|end| Some((end, self.groups.explain(end, is_skipped)?)))?;
        let is_predecessor = self.problem.groups.predecessors(end).contains(&found.other);
        let is_lost = self.reported.contains_key(&found.other)
            || self.obstacle(found.other).is_some_and(|reason| reason.is_proven);
        Some(Reason {
            causes: vec![cause(found.name, &[found.other as f64])],
            about: (end != customer).then_some(end),
            is_proven: is_predecessor && (found.holds_in_any_plan || is_lost),
            ..Reason::default()
        })
    }

    fn own_obstacle(&mut self, customer: usize) -> Option<Reason> {
        if let Err(cause) = ends_go_together(self.problem, customer) {
            return Some(Reason { causes: vec![cause], is_proven: true, ..Reason::default() });
        }
        let (problem, order) = (self.problem, self.problem.nodes[customer].order());
        let (mut able, mut unable, mut is_sure) = (Vec::new(), Vec::new(), true);
        let (days, calendar, mut covered) = (self.days_of(customer), problem.calendar_of(customer), Days::NONE);
        for vehicle in problem.vehicles.iter().filter(|vehicle| vehicle.count > 0) {
            if let Err(cause) = unless(!vehicle.days.meets(days), "off on its days", &[])
                .and_then(|()| may_call(problem, vehicle, customer))
            {
                unable.push((vehicle.number, cause));
                continue;
            }
            let room = self.room(vehicle, customer);
            if let Some(cause) =
                room.as_ref().ok().and_then(|_| rule_in_the_way(problem, &self.calm, vehicle, customer))
            {
                // Elsewhere, a detour or another stop before it might help.
                is_sure &= problem.roads(vehicle).is_straight() && problem.waits_by_choice && !problem.uses.releases;
                is_sure &= !problem.uses.varying_stays
                    && !(problem.uses.hours() && (vehicle.rest.is_some() || vehicle.counts_driving()));
                // Another depot, or a visit for each kind, might keep a ride short.
                is_sure &= !has_ride_limit(problem, customer)
                    || (problem.depots == 1 && problem.nodes[customer].max_visits == 1);
                unable.push((vehicle.number, cause));
                continue;
            }
            match room {
                Ok(room) if room.takes(order) => {
                    covered |= vehicle.days & days;
                    if days::rest_of(calendar, Days::NONE, covered).0.frequency == calendar.frequency {
                        return None;
                    }
                    able.push((vehicle, room));
                }
                Ok(room) => {
                    is_sure &= problem.handling_time == 0.0 || self.reach.is_sure(vehicle);
                    able.push((vehicle, room));
                }
                Err(cause) => {
                    is_sure &= self.reach.is_sure(vehicle);
                    unable.push((vehicle.number, cause));
                }
            }
        }
        let reason = Reason { is_proven: is_sure, ..Reason::default() };
        let able_days = able.iter().fold(Days::NONE, |own, (vehicle, _)| own | (vehicle.days & days));
        Some(match unable.first() {
            _ if !able.is_empty()
                && days::rest_of(calendar, Days::NONE, able_days).0.frequency < calendar.frequency =>
            {
                Reason { causes: vec![cause("too few days", &[calendar.frequency as f64])], ..reason }
            }
            _ if !covered.is_empty() => return None,
            _ if !able.is_empty() => Reason { causes: too_much(problem, customer, &able, days)?, ..reason },
            None => Reason { causes: vec![cause("no vehicles", &[])], ..reason },
            Some((_, first)) if unable.iter().all(|(_, other)| other == first) => {
                Reason { causes: vec![first.clone()], ..reason }
            }
            Some(_) => Reason { by_type: unable, ..reason },
        })
    }

    /// The most that a vehicle can move in one visit, or why it cannot get there and back.
    fn room(&mut self, vehicle: &Vehicle, customer: usize) -> Result<Room, Cause> {
        let (problem, node, tolerance) =
            (self.problem, &self.problem.nodes[customer], self.problem.tolerance.lenient());
        let mut least = |depot, is_inbound, measure| self.reach.least(vehicle, depot, is_inbound, measure, customer);
        let (out, back) = (least(vehicle.start, false, Measure::Distance), least(vehicle.end, true, Measure::Distance));
        unless(out.is_infinite(), "no road to it", &[])?;
        unless(back.is_infinite(), "no road from it", &[])?;
        let is_too_far = limits::distance_tolerance(vehicle).lenient().exceeds(out + back, vehicle.max_distance);
        unless(is_too_far, "too far", &[out + back, vehicle.max_distance])?;
        let (mut arrival, last) = (least(vehicle.start, false, Measure::Arrival), node.window.last);
        unless(arrival.is_infinite(), "roads closed", &[])?;
        unless(tolerance.exceeds(arrival, last), "too late", &[arrival, last])?;
        if node.release.is_finite() {
            let may_start_with_it = !tolerance.exceeds(node.release, vehicle.depart_by);
            let reloads = vehicle.reload_depots.iter().copied().filter(|_| vehicle.max_trips > 1);
            let depots = reloads.chain(may_start_with_it.then_some(vehicle.start));
            let way = depots.map(|depot| least(depot, false, Measure::Duration)).fold(f64::INFINITY, min);
            unless(way.is_infinite(), "released after departure", &[node.release, vehicle.depart_by])?;
            arrival = max(arrival, node.release + way);
            unless(tolerance.exceeds(arrival, last), "released too late", &[node.release, arrival, last])?;
        }
        if let Shipment::ReceivesFrom(sender) = node.shipment
            && problem.roads(vehicle).is_straight()
        {
            let (roads, sent) = (problem.roads(vehicle), &problem.nodes[sender]);
            let start = max(vehicle.depart_from + roads.paces(vehicle.start, sender).least(), sent.window.first);
            arrival =
                max(arrival, start + time::stay(problem, sender, sent.pickup) + roads.paces(sender, customer).least());
            unless(tolerance.exceeds(arrival, last), "sent too late", &[arrival, last])?;
        }
        if node.max_ride.is_finite() {
            let reloads = || vehicle.reload_depots.iter().copied().filter(|_| vehicle.max_trips > 1);
            let mut shortest = |own: usize, is_inbound| {
                reloads().chain([own]).map(|depot| least(depot, is_inbound, Measure::Duration)).fold(f64::INFINITY, min)
            };
            let (roads, mut ride) = (problem.roads(vehicle), 0.0);
            if let Shipment::SendsTo(receiver) = node.shipment {
                ride = if roads.is_straight() { roads.paces(customer, receiver).least() } else { 0.0 };
            } else {
                if node.delivery > 0 {
                    ride = shortest(vehicle.start, false);
                }
                if node.pickup > 0 {
                    ride = max(ride, shortest(vehicle.end, true));
                }
            }
            unless(tolerance.exceeds(ride, node.max_ride), "ride too long", &[ride, node.max_ride])?;
        }
        let (out, back) = (least(vehicle.start, false, Measure::Duration), least(vehicle.end, true, Measure::Duration));
        let end = max(arrival, time::window_at(problem, customer, arrival, tolerance).first) + node.service + back;
        unless(tolerance.exceeds(end, vehicle.end_by), "ends too late", &[end, vehicle.end_by])?;
        let duration = max(out, node.window.first - vehicle.depart_by) + node.service + back;
        unless(tolerance.exceeds(duration, vehicle.max_duration), "too long", &[duration, vehicle.max_duration])?;
        unless(
            tolerance.exceeds(duration, vehicle.max_total_duration),
            "too long for the week",
            &[duration, vehicle.max_total_duration],
        )?;
        let spare = min(vehicle.end_by - end, vehicle.max_duration - duration) + tolerance.slack();
        let amounts = load::room_when_empty(problem, vehicle, customer).unwrap_or_default();
        Ok(Room { amounts, total: time::handled_in(problem, spare) })
    }

    /// That someone must go short is proven; which customer does is the search's choice.
    fn fleet_shortage(&mut self) -> Option<Reason> {
        if self.shortage.is_none() {
            self.shortage = Some(self.find_shortage());
        }
        self.shortage.clone().flatten()
    }

    fn find_shortage(&mut self) -> Option<Reason> {
        let problem = self.problem;
        let in_all = |of: &dyn Fn(&Vehicle) -> f64| {
            let days = |v: &Vehicle| (v.days & Days::before(problem.day_count.max(1))).len() as f64;
            problem.vehicles.iter().filter(|v| v.count > 0).map(|v| of(v) * v.count as f64 * days(v)).sum::<f64>()
        };
        let (room, stops) =
            (in_all(&|vehicle| load::daily_capacity(vehicle) as f64), in_all(&|vehicle| vehicle.max_stops as f64));
        let shortage = |customers: &[usize]| {
            let each_time = |&customer: &usize| std::iter::repeat_n(customer, problem.calendar_of(customer).frequency);
            let customers: Vec<_> = customers.iter().flat_map(each_time).collect();
            let Amounts { delivery, pickup } = load::through_depots(problem, customers.iter().copied());
            let name = if problem.uses.trips { "fleet carries on all trips" } else { "fleet carries" };
            unless(delivery as f64 > room, name, &[room, delivery as f64, 0.0])?;
            unless(pickup as f64 > room, name, &[room, pickup as f64, 1.0])?;
            unless(customers.len() as f64 > stops, "fleet stops", &[stops, customers.len() as f64])
        };
        let mut required: Vec<_> =
            problem.customers().filter(|&customer| problem.nodes[customer].is_required()).collect();
        shortage(&required).err()?;
        required.retain(|&customer| self.obstacle(customer).is_none());
        Some(Reason { causes: vec![shortage(&required).err()?], is_proven: true, ..Reason::default() })
    }
}

/// The customer of a visit that moved too little, and the cause that says so.
fn reported_shortfall(visit: &Logged, day: usize) -> Option<(usize, Cause)> {
    let report = visit.report.as_deref().filter(|report| report.is_short())?;
    let name = match (report.has_failed(), report.is_retried) {
        (true, false) => "failed",
        (true, true) => "failed, no retry",
        (false, false) => "partial",
        (false, true) => "partial, no retry",
    };
    Some((visit.activity.node, cause(name, &[visit.leave, day as f64])))
}

/// Whether the two ends of a customer's shipment may be on one trip, in their order.
fn ends_go_together(problem: &Problem, customer: usize) -> Result<(), Cause> {
    let (sender, receiver) = match problem.nodes[customer].shipment {
        Shipment::None => return Ok(()),
        Shipment::SendsTo(receiver) => (customer, receiver),
        Shipment::ReceivesFrom(sender) => (sender, customer),
    };
    let phases = [sender, receiver].map(|end| f64::from(problem.relations_of(end).phase));
    unless(phases[0] > phases[1], "ends out of phase", &phases)?;
    unless(goods_kinds::are_incompatible(problem, sender, receiver), "ends incompatible", &[])
}

/// Whether a customer or its shipment has one.
fn has_ride_limit(problem: &Problem, customer: usize) -> bool {
    let mut ends = std::iter::once(customer).chain(problem.nodes[customer].shipment.partner());
    ends.any(|end| problem.nodes[end].max_ride.is_finite())
}

/// Whether a vehicle may call at all, wherever the customer is.
fn may_call(problem: &Problem, vehicle: &Vehicle, customer: usize) -> Result<(), Cause> {
    unless(!time::can_leave(problem, vehicle), "never leaves", &[vehicle.depart_from, vehicle.depart_by])?;
    let partner = problem.nodes[customer].shipment.partner();
    let objection = |node| compatibility::objection(problem, vehicle, node);
    match objection(customer).or_else(|| objection(partner?)) {
        Some(Objection::LacksSkill(skill)) => return Err(cause("lacks skill", &[skill as f64])),
        Some(Objection::NotAllowed) => return Err(cause("not allowed", &[])),
        None => {}
    }
    unless(!limits::may_make_stops(vehicle, 1 + partner.iter().len()), "too few stops", &[vehicle.max_stops as f64])?;
    too_bulky(problem, vehicle, customer, least_visit(problem, &problem.nodes[customer])).map_or(Ok(()), Err)
}

/// The rule without which a vehicle could make the least visit to a customer, if it cannot as it is.
fn rule_in_the_way(problem: &Problem, calm: &OnceCell<Problem>, vehicle: &Vehicle, customer: usize) -> Option<Cause> {
    let node = &problem.nodes[customer];
    // Without these, the bounds on a lone visit have said it all.
    let has_limits = !vehicle.breaks.is_empty()
        || problem.uses.hours()
        || vehicle.max_driving.is_finite()
        || vehicle.vroom.is_some();
    let has_extra_stay = node.setup > 0.0 || !problem.terms_of(customer).stays.is_empty();
    let has_ride_limit = has_ride_limit(problem, customer);
    if !has_limits && !node.has_gaps && !has_ride_limit && !has_extra_stay && node.shipment == Shipment::None {
        return None;
    }
    let visits = match node.shipment {
        Shipment::None if has_ride_limit => vec![Activity::new(customer, least_visit(problem, node))],
        Shipment::None if node.max_visits > 1 => vec![Activity::new(customer, Amounts::ZERO)],
        Shipment::None => vec![problem.whole(customer)],
        Shipment::SendsTo(receiver) => vec![problem.whole(customer), problem.whole(receiver)],
        Shipment::ReceivesFrom(sender) => vec![problem.whole(sender), problem.whole(customer)],
    };
    let distance = visits.iter().map(|visit| visit.node).chain([vehicle.end]).scan(vehicle.start, |here, there| {
        Some(problem.roads(vehicle).distance(std::mem::replace(here, there), there))
    });
    let distance: f64 = distance.sum();
    let is_valid_in = |problem: &Problem, vehicle: &Vehicle| {
        let calls = time::calls(problem, vehicle, &visits);
        limits::may_drive(vehicle, distance)
            && time::Timer::default().least_cost(problem, vehicle, calls, f64::INFINITY).is_some()
    };
    let is_valid = |vehicle: &Vehicle| is_valid_in(problem, vehicle);
    // A later trip may leave after the latest departure.
    let depart_by = if vehicle.max_trips > 1 { f64::INFINITY } else { vehicle.depart_by };
    let own = || Vehicle { depart_by, ..vehicle.clone() };
    if distance.is_infinite() || is_valid(&own()) {
        return None;
    }
    let is_valid_with_any_ride = || {
        let vehicle = own();
        let calls = time::calls(problem, &vehicle, &visits).map(|call| Call { waives_ride: true, ..call });
        limits::may_drive(&vehicle, distance)
            && time::Timer::default().least_cost(problem, &vehicle, calls, f64::INFINITY).is_some()
    };
    if has_ride_limit && is_valid_with_any_ride() {
        return Some(cause("blocked by max_ride", &[]));
    }
    let without_traffic = || {
        let mut calm = problem.clone();
        calm.profiles.iter_mut().chain([&mut calm.travel]).for_each(|travel| travel.traffic = Traffic::default());
        calm.prepared()
    };
    if problem.uses.traffic && is_valid_in(calm.get_or_init(without_traffic), &own()) {
        return Some(cause("blocked by traffic", &[]));
    }
    let with_vroom = |change: fn(&VroomRules) -> VroomRules| vehicle.vroom.as_deref().map(|rules| change(rules).into());
    let unbroken = with_vroom(|rules| VroomRules { breaks: Vec::new(), ..*rules });
    let unbounded = with_vroom(|rules| VroomRules { max_true_distance: f64::INFINITY, ..rules.clone() });
    let lifted = [
        ("blocked by rest", Vehicle { rest: None, ..own() }),
        ("blocked by max_driving", Vehicle { max_driving: f64::INFINITY, ..own() }),
        ("blocked by break", Vehicle { breaks: Vec::new(), vroom: unbroken, ..own() }),
        ("blocked by max_duration", Vehicle { max_duration: f64::INFINITY, ..own() }),
        ("blocked by max_distance", Vehicle { max_distance: f64::INFINITY, vroom: unbounded, ..own() }),
        ("blocked by end", Vehicle { end_by: f64::INFINITY, ..own() }),
    ];
    match lifted.iter().find(|(_, vehicle)| is_valid(vehicle)) {
        Some((name, _)) => Some(cause(name, &[])),
        // A sender leaves that to its receiver, whose bounds may say more.
        None if matches!(node.shipment, Shipment::SendsTo(_)) => None,
        None => Some(cause("blocked by several", &[])),
    }
}

/// Of each kind, what some visit must move at once.
fn least_visit(problem: &Problem, node: &Node) -> Amounts {
    if node.max_visits == 1 { node.order() } else { node.order().min(splitting::one_unit(problem, node)) }
}

/// The further measure, if any, in which `amounts` of an order do not fit an empty vehicle.
fn too_bulky(problem: &Problem, vehicle: &Vehicle, customer: usize, amounts: Amounts) -> Option<Cause> {
    problem.terms_of(customer).extra.iter().enumerate().find_map(|(measure, (delivery, pickup))| {
        let room = load::room_in(problem, vehicle, measure, customer, (0.0, 0.0), amounts);
        let size = max(delivery.of(amounts.delivery), pickup.of(amounts.pickup));
        (room != Some(amounts)).then(|| cause("too bulky", &[size, measure as f64, vehicle.extra_capacity[measure]]))
    })
}

/// Why an order that no vehicle takes at once cannot be split among the `able` ones, each with its room for a visit.
fn too_much(problem: &Problem, customer: usize, able: &[(&Vehicle, Room)], days: Days) -> Option<Vec<Cause>> {
    let (node, calendar) = (&problem.nodes[customer], problem.calendar_of(customer));
    // What the able vehicles have together, given what each has: on the best of the order's days, or on all of them.
    let in_fleet = |of: &dyn Fn(&Vehicle, &Room) -> f64| {
        let on_day = |day: usize| {
            let working = able.iter().filter(|(vehicle, _)| vehicle.days.contains(day));
            match calendar.same_vehicle {
                true => working.map(|(vehicle, room)| of(vehicle, room)).fold(0.0, max),
                false => working.map(|(vehicle, room)| of(vehicle, room) * vehicle.count as f64).sum(),
            }
        };
        if calendar.is_split_over_days { days.iter().map(on_day).sum() } else { days.iter().map(on_day).fold(0.0, max) }
    };
    let units = splitting::one_unit(problem, node);
    let (order, total) = (node.order(), node.order().total());
    let handled = able.iter().map(|(_, room)| room.total).max()?.min(total);
    if handled < splitting::least_part(node) {
        return Some(vec![cause("no time to handle", &[handled as f64])]);
    }
    let needs = [false, true].map(|is_pickup| {
        let of = |amounts: Amounts| if is_pickup { amounts.pickup } else { amounts.delivery };
        let (amount, most) = (of(order), able.iter().map(|(_, room)| of(room.amounts)).max().unwrap_or(0));
        let daily = in_fleet(&|vehicle, room| of(room.amounts) as f64 * vehicle.max_trips as f64);
        (visits_to_move(amount, most, of(units)), amount, !is_pickup, most, daily as Load)
    });
    let (by_size, amount, is_delivery, most, daily) = needs[0].max(needs[1]);
    if by_size == Load::MAX {
        let unit = if is_delivery { units.delivery } else { units.pickup };
        return Some(vec![cause("unit too large", &[unit as f64, most as f64])]);
    }
    let by_time = ceiling(total, handled);
    let needed = by_size.max(by_time);
    let size = if able.iter().all(|(vehicle, _)| vehicle.capacity <= most) { "its size" } else { "its bulk" };
    let why = if by_size >= by_time {
        cause(size, &[f64::from(!is_delivery), amount as f64, most as f64])
    } else {
        cause("its handling", &[total as f64, handled as f64])
    };
    let trips = in_fleet(&|vehicle, _| vehicle.max_trips as f64) as usize;
    Some(if !splitting::allows_another_visit(node, needed as usize - 1) {
        vec![cause("too many visits", &[needed as f64, node.max_visits as f64]), why]
    } else if needed > 1 && needed.saturating_mul(node.min_split) > total {
        vec![cause("parts too small", &[needed as f64, node.min_split as f64]), why]
    } else if calendar.same_vehicle && needed as usize > trips {
        vec![cause("too much for one vehicle", &[needed as f64, trips as f64]), why]
    } else if problem.uses.trips && needed as usize > trips {
        vec![cause("too few trips", &[needed as f64, trips as f64]), why]
    } else if daily < amount {
        vec![cause("able fleet carries", &[daily as f64, amount as f64])]
    } else if needed as usize > trips {
        vec![cause("too few vehicles", &[needed as f64, trips as f64]), why]
    } else {
        return None;
    })
}

/// The fewest visits of at most `most` that move `amount` in whole units; `Load::MAX` if none can.
fn visits_to_move(amount: Load, most: Load, unit: Load) -> Load {
    if amount <= most {
        1
    } else if most < unit {
        Load::MAX
    } else {
        // One visit may take the odd remainder on top of its whole units.
        ceiling(amount - amount % unit, most / unit * unit).max(ceiling(amount, most))
    }
}

fn ceiling(dividend: Load, divisor: Load) -> Load {
    (dividend as u64).div_ceil(divisor as u64) as Load
}
