//! 2-opt* (Potvin and Rousseau, 1995): two routes exchange their tails. It keeps long runs of visits intact.

use crate::problem::{Activity, Amounts};
use crate::rules::{Stop, compatibility, load, shipments, splitting};
use crate::search::nearby::SlotSet;
use crate::search::operator::{Operator, Step};
use crate::search::params::two_opt::NEIGHBOURS;
use crate::solution::{PricedRoute, loading, timing};

/// The best exchange of the tail before or after the seed with that of a nearby route.
#[derive(Default)]
pub struct TwoOptStar {
    others: SlotSet,
    drafts: [Vec<Activity>; 2],
}

/// The best exchange at one of the ruin's gaps, among the ruined routes, which now have room for it.
#[derive(Default)]
pub struct TwoOptStarAtGap(TwoOptStar);

impl Operator for TwoOptStar {
    fn apply(&mut self, step: &mut Step) -> bool {
        let (slot, position) = step.random_visit(step.seed);
        let cut = position + step.random.below(2);
        self.others.list_routes_near(step.context, step.solution, step.seed, Some(NEIGHBOURS));
        self.exchange_best(step, slot, cut, step.allowance);
        true
    }
}

impl Operator for TwoOptStarAtGap {
    fn apply(&mut self, step: &mut Step) -> bool {
        if step.gaps.len() < 2 {
            return false;
        }
        let (slot, cut) = step.random.pick(step.gaps);
        self.0.others.clear();
        step.gaps.iter().for_each(|gap| _ = self.0.others.insert(gap.0));
        let route = step.solution.route(slot);
        !route.is_empty() && self.0.exchange_best(step, slot, cut.min(route.len() + 1), f64::INFINITY)
    }
}

/// Two routes, cut before these positions.
#[derive(Clone, Copy)]
struct Exchange {
    slots: [usize; 2],
    cuts: [usize; 2],
    /// Whether head joins head and tail joins tail, one of each driven backwards.
    is_reversed: bool,
}

/// What the trip at a cut moves before it and in all, and the shipments on board there.
#[derive(Clone, Copy)]
struct Cut {
    before: Amounts,
    trip: Amounts,
    on_board: i32,
}

impl Cut {
    fn at_start(route: &PricedRoute) -> Self {
        Self { before: Amounts::ZERO, trip: route.trip_after(0).totals, on_board: 0 }
    }

    /// Moves the cut past the stop at `position`.
    #[inline(always)]
    fn pass<const TRIPS: bool>(&mut self, step: &Step, route: &PricedRoute, position: usize, stop: &Stop) {
        let problem = step.context.problem;
        if TRIPS && problem.is_depot(stop.node) {
            (self.before, self.trip) = (Amounts::ZERO, route.trip_after(position).totals);
        } else if TRIPS && shipments::change_on_board(problem, stop.node) != 0 {
            self.on_board += shipments::change_on_board(problem, stop.node);
        } else {
            self.before += stop.amounts;
        }
    }
}

impl TwoOptStar {
    fn exchange_best(&mut self, step: &mut Step, slot: usize, cut: usize, allowance: f64) -> bool {
        let best = if step.context.in_use.loading == loading::TRIPS {
            self.best::<true>(step, slot, cut, allowance)
        } else {
            self.best::<false>(step, slot, cut, allowance)
        };
        best.map(|exchange| self.exchange(step, exchange)).is_some()
    }

    /// Compares by distance alone; the exact cost decides later whether the step stays.
    fn best<const TRIPS: bool>(&self, step: &Step, slot: usize, cut: usize, allowance: f64) -> Option<Exchange> {
        let (context, problem, a) = (step.context, step.context.problem, step.solution.route(slot));
        let (a_head, a_tail, mut a_cut) = (&a.stops[cut - 1], &a.stops[cut], Cut::at_start(a));
        a.stops[..cut].iter().enumerate().for_each(|(position, stop)| a_cut.pass::<TRIPS>(step, a, position, stop));
        if a_cut.on_board != 0 {
            return None;
        }
        let (a_vehicle, roads) = (&problem.vehicles[a.vehicle], problem.roads(&problem.vehicles[a.vehicle]));
        let (from_head, into_tail) = (roads.around(a_head.node), roads.around(a_tail.node));
        let (has_windows, may_reverse) = (context.in_use.timing != timing::NONE, context.is_reversible);
        let (mut best, mut least) = (None, allowance / a.rate.max(f64::MIN_POSITIVE));
        for &other in self.others.slots.iter().filter(|&&other| other != slot && !step.solution.route(other).is_empty())
        {
            let b = step.solution.route(other);
            let (b_vehicle, mut b_cut) = (&problem.vehicles[b.vehicle], Cut::at_start(b));
            let (mut first_cut, is_same_type) = (0, a.vehicle == b.vehicle);
            if !is_same_type && (problem.uses.restrictions || problem.uses.days) {
                // Each tail must suit the other's vehicle, so the cut comes after what does not.
                let is_barred = |vehicle, stop: &Stop| {
                    !compatibility::allows(problem, vehicle, stop.node)
                        || (problem.uses.days
                            && !problem.is_depot(stop.node)
                            && !step.solution.leeway_if_moved(stop.node).admits(vehicle))
                };
                if a.inner()[cut - 1..].iter().any(|stop| is_barred(b_vehicle, stop)) {
                    continue;
                }
                first_cut = b.inner().iter().rposition(|stop| is_barred(a_vehicle, stop)).map_or(0, |last| last + 1);
            }
            for (index, pair) in b.stops.windows(2).enumerate() {
                let (b_head, b_tail) = (&pair[0], &pair[1]);
                b_cut.pass::<TRIPS>(step, b, index, b_head);
                if index < first_cut || (TRIPS && b_cut.on_board != 0) {
                    continue;
                }
                // Times rise along a route, so only a run of its legs lies at the time of the cut.
                if has_windows && !may_reverse {
                    if problem.tolerance.exceeds(b_head.leave, a_tail.latest) {
                        break;
                    } else if problem.tolerance.exceeds(a_head.leave, b_tail.latest) {
                        continue;
                    }
                }
                let both_fit = |in_a: Amounts| {
                    load::fits(a_vehicle, in_a.bulk()) && load::fits(b_vehicle, (a_cut.trip + b_cut.trip - in_a).bulk())
                };
                let mut consider = |rise: f64, is_reversed: bool| {
                    if rise - a_tail.leg - b_tail.leg < least {
                        least = rise - a_tail.leg - b_tail.leg;
                        best = Some(Exchange { slots: [slot, other], cuts: [cut, index + 1], is_reversed });
                    }
                };
                let is_idle = is_same_type && ((cut == 1 && index == 0) || (cut > a.len() && index == b.len()));
                if !is_idle && both_fit(a_cut.before + b_cut.trip - b_cut.before) {
                    let (first, second) = (from_head.leg_to(b_tail.node), into_tail.leg_from(b_head.node));
                    let is_in_time = |head: &Stop, drive: f64, tail: &Stop| {
                        let drive = if problem.uses.traffic {
                            roads.paces(head.node, tail.node).drive(head.leave)
                        } else {
                            drive
                        };
                        !problem.tolerance.exceeds(head.leave + drive, tail.latest)
                    };
                    if !has_windows || (is_in_time(a_head, first.1, b_tail) && is_in_time(b_head, second.1, a_tail)) {
                        consider(first.0 + second.0, false);
                    }
                }
                let is_idle = (cut == 1 && index == b.len()) || (cut > a.len() && index == 0);
                if may_reverse && a_vehicle.days == b_vehicle.days && !is_idle && both_fit(a_cut.before + b_cut.before)
                {
                    consider(from_head.leg_to(b_head.node).0 + into_tail.leg_to(b_tail.node).0, true);
                }
            }
        }
        best
    }

    fn exchange(&mut self, step: &mut Step, Exchange { slots, cuts, is_reversed }: Exchange) {
        let [(a_head, a_tail), (b_head, b_tail)] =
            [0, 1].map(|side| step.solution.route(slots[side]).inner().split_at(cuts[side] - 1));
        let [first, second] = &mut self.drafts;
        first.clear();
        second.clear();
        if is_reversed {
            first.extend(a_head.iter().chain(b_head.iter().rev()).map(Stop::activity));
            second.extend(a_tail.iter().rev().chain(b_tail).map(Stop::activity));
        } else {
            first.extend(a_head.iter().chain(b_tail).map(Stop::activity));
            second.extend(b_head.iter().chain(a_tail).map(Stop::activity));
        }
        for ((draft, slot), cut) in self.drafts.iter_mut().zip(slots).zip(cuts) {
            if step.context.can_split {
                splitting::merge_repeats(step.context.problem.depots, draft);
            }
            step.solution.assign(slot, step.solution.route(slot).vehicle, draft, cut);
        }
    }
}
