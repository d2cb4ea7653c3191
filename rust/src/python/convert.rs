//! Python records to Rust structs, and routes both ways.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::hgvnsa::{Departure, Settings};
use crate::problem::{
    Activity, Break, Calendar, Days, ExtraLoad, Goods, Load, Node, Problem, Relations, RequiredBreak, Rest, Rounding,
    Shipment, Stay, Surcharge, Terms, Thoroughness, Vehicle, VroomRules, Window,
};

/// An activity as the paper's method and its twin exchange it: node, delivery, pickup.
pub type PyVisit = (usize, Load, Load);

/// Builds a struct from the attributes of the same names.
macro_rules! from_attributes {
    ($source:expr, $name:ident { $($field:ident),* } $(, $other:ident: $value:expr)*) => {
        $name { $($field: $source.getattr(pyo3::intern!($source.py(), stringify!($field)))?.extract()?,)* $($other: $value,)* }
    };
}

pub(super) use from_attributes;

fn window(source: &Bound<'_, PyAny>) -> PyResult<Window> {
    Ok(from_attributes!(source, Window { earliest, first, ready, due, last, latest }))
}

/// Converts each item of the list that is an attribute of `source`.
pub fn list<T>(
    source: &Bound<'_, PyAny>,
    name: &str,
    convert: impl Fn(&Bound<'_, PyAny>) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    source.getattr(name)?.try_iter()?.map(|item| convert(&item?)).collect()
}

pub fn node(source: &Bound<'_, PyAny>) -> PyResult<Node> {
    let end = |name| source.getattr(name)?.extract::<Option<usize>>();
    let (receiver, sender) =
        (end(pyo3::intern!(source.py(), "sends_to"))?, end(pyo3::intern!(source.py(), "receives_from"))?);
    Ok(
        from_attributes!(source, Node { delivery, pickup, service, setup, early, late, min_split, max_visits, skip_cost, release, max_ride, terms, rank },
            window: window(source)?,
            goods: Goods::Unbound, days: days(source)?, occurrence: None, own_vehicle: None, is_locked: false,
            is_all_or_nothing: false,
            tier: 0,
            barred: 0,
            has_gaps: false,
            shipment: receiver.map(Shipment::SendsTo).or(sender.map(Shipment::ReceivesFrom)).unwrap_or(Shipment::None)
        ),
    )
}

pub fn terms(source: &Bound<'_, PyAny>) -> PyResult<Terms> {
    let extra = |order: &Bound<'_, PyAny>| {
        let load = |amount, ticks| {
            PyResult::Ok(ExtraLoad::new(order.getattr(amount)?.extract()?, order.getattr(ticks)?.extract()?))
        };
        Ok((load("delivery", "delivery_ticks")?, load("pickup", "pickup_ticks")?))
    };
    Ok(from_attributes!(source, Terms { skills, allowed_vehicles, preferred_vehicles, address },
        relations: relations(&source.getattr("relations")?)?,
        earlier_vehicles: Vec::new(),
        calendar: calendar(&source.getattr("calendar")?)?,
        windows: list(source, "windows", window)?,
        stays: list(source, "stays", |stay| Ok(from_attributes!(stay, Stay { service, setup })))?,
        extra: list(source, "extra", extra)?
    ))
}

fn relations(source: &Bound<'_, PyAny>) -> PyResult<Relations> {
    Ok(
        from_attributes!(source, Relations { phase, kind, incompatible_kinds, same_route, order_number, after_orders }, served_predecessors: Vec::new()),
    )
}

fn days(source: &Bound<'_, PyAny>) -> PyResult<Days> {
    Ok(Days(source.getattr(pyo3::intern!(source.py(), "days"))?.extract()?))
}

fn calendar(source: &Bound<'_, PyAny>) -> PyResult<Calendar> {
    Ok(from_attributes!(source, Calendar { frequency, days_apart, same_vehicle, is_split_over_days },
        patterns: list(source, "patterns", |days| Ok(Days(days.extract()?)))?,
        delay_cost: 0.0
    ))
}

pub fn vehicle(source: &Bound<'_, PyAny>) -> PyResult<Vehicle> {
    Ok(from_attributes!(source, Vehicle {
            capacity, extra_capacity, fixed_cost, distance_cost, fuel_cost, load_cost, time_cost, start, end,
            depart_from, depart_by, end_by, max_duration, max_distance, max_stops, max_trips, reload_time,
            reload_depots, skills, profile, pace, driving_cost, service_cost, max_driving, max_total_duration
        },
        number: 0,
        kind: 0,
        days: days(source)?,
        individual: None,
        count: source.getattr("available")?.extract()?,
        breaks: list(source, "breaks", |rule| Ok(from_attributes!(rule, Break { ready, due, duration })))?,
        surcharge: surcharge(source)?,
        rest: optional(source.getattr("rest")?, |rule| Ok(from_attributes!(rule, Rest { duration, after_driving, after_working })))?,
        vroom: optional(source.getattr("vroom")?, vroom_rules)?.map(Into::into),
        state: None,
        thoroughness: Thoroughness::BySize
    ))
}

fn vroom_rules(source: &Bound<'_, PyAny>) -> PyResult<VroomRules> {
    Ok(from_attributes!(source, VroomRules { max_true_distance }, breaks: list(source, "breaks", required_break)?))
}

pub fn required_break(source: &Bound<'_, PyAny>) -> PyResult<RequiredBreak> {
    Ok(from_attributes!(source, RequiredBreak { duration, windows }))
}

/// Of a vehicle, or of its rates.
pub fn surcharge(source: &Bound<'_, PyAny>) -> PyResult<Surcharge> {
    let overtime_after = source.getattr("overtime_after")?.extract::<Option<f64>>()?.unwrap_or(f64::INFINITY);
    Ok(from_attributes!(source, Surcharge { overtime_cost }, overtime_after: overtime_after, squared: 0.0))
}

pub fn optional<T>(
    source: Bound<'_, PyAny>,
    convert: impl Fn(&Bound<'_, PyAny>) -> PyResult<T>,
) -> PyResult<Option<T>> {
    if source.is_none() { Ok(None) } else { convert(&source).map(Some) }
}

pub fn settings(source: &Bound<'_, PyAny>) -> PyResult<Settings> {
    let number = |name: &str| source.getattr(name)?.extract::<f64>();
    let departure = match source.getattr("departure")?.extract::<String>()?.as_str() {
        "tdpm" => Departure::Tdpm,
        "exact" => Departure::Exact,
        _ => Departure::Opening,
    };
    Ok(from_attributes!(source, Settings { max_gen, pop_size, w, split, chaotic, adaptive },
        departure: departure,
        epsilon: [number("epsilon1")?, number("epsilon2")?],
        beta: [number("beta1")?, number("beta2")?],
        a: [number("a1")?, number("a2")?],
        alpha: [number("alpha1")?, number("alpha2")?, number("alpha3")?]
    ))
}

pub fn rounding(name: &str) -> Rounding {
    match name {
        "nearest" => Rounding::Nearest,
        "dimacs" => Rounding::Dimacs,
        _ => Rounding::None,
    }
}

pub fn visits(problem: &Problem, source: &[PyVisit]) -> PyResult<Vec<Activity>> {
    source
        .iter()
        .map(|&(node, delivery, pickup)| Ok(Activity { node: customer(problem, node)?, delivery, pickup }))
        .collect()
}

pub fn customer(problem: &Problem, node: usize) -> PyResult<usize> {
    problem
        .customers()
        .contains(&node)
        .then_some(node)
        .ok_or_else(|| PyValueError::new_err(format!("node {node} is not a customer")))
}

pub fn to_python(visits: &[Activity]) -> Vec<PyVisit> {
    visits.iter().map(|visit| (visit.node, visit.delivery, visit.pickup)).collect()
}
