//! Pricing a position where a stay depends on the stop before or the vehicle, or a drive on the hour, or where drivers rest.

use super::delta_cost::{Fit, Site};
use super::insertion::Target;
use super::scan::Scan;
use crate::problem::{Activity, max, min};
use crate::rules::load::Room;
use crate::rules::time::{self, Shortest};
use crate::solution::{loading, timing};

impl Scan<'_> {
    /// As [`Self::consider`].
    #[inline(never)]
    pub fn consider_varying<const TIMING: u8, const LOADING: u8>(
        &mut self,
        target: Target,
        site: &Site,
        rivals: usize,
    ) {
        let (problem, &Site { route, position, distances, .. }) = (self.context.problem, site);
        let (before, after) = (&route.stops[position - 1], &route.stops[position]);
        let next_stay = |from, length| time::extra_stay(problem, site.vehicle, from, after.node, length);
        let spared_setup = next_stay(before.node, after.leg) - next_stay(self.customer, distances.1);
        let is_timed = problem.uses.hours() && !self.drafts.is_estimating;
        // The profiles know nothing of a changed setup. Nor must an estimate keep a lone order from being served.
        let needs_draft = spared_setup != 0.0 || (is_timed && (route.is_empty() || self.context.is_tiny));
        let Some(fit) = self.fit_varying::<LOADING>(site, max(spared_setup, 0.0), !needs_draft) else { return };
        self.file(target, position, fit.room, site.cost - route.timing_cost, rivals, |scan, amounts, limit| {
            if !needs_draft && !is_timed {
                return scan.delta_cost::<TIMING, LOADING>(site, &fit, amounts, limit);
            } else if !needs_draft {
                scan.delta_cost::<{ timing::DURATIONS }, LOADING>(site, &fit, amounts, limit)?;
            } else if scan.random.chance(scan.blink) {
                return None;
            }
            scan.drafts.rise(&scan.context.in_use, route, &[(position, Activity::new(scan.customer, amounts))], limit)
        });
    }

    /// What fits at a position, where the next stop may start `later` than it now must.
    #[inline(always)]
    fn fit_varying<const LOADING: u8>(&self, site: &Site, later: f64, trusts_profiles: bool) -> Option<Fit> {
        let (problem, node, &Site { route, vehicle, position, distances, .. }) =
            (self.context.problem, self.node, site);
        let (before, after, tolerance) =
            (&route.stops[position - 1], &route.stops[position], problem.tolerance.strict());
        let roads = problem.roads(vehicle);
        let extra_stay = time::extra_stay(problem, vehicle, before.node, self.customer, distances.0);
        let mut leave = before.leave;
        if LOADING == loading::TRIPS && node.release.is_finite() {
            let trip = route.trip_after(position - 1);
            leave = match problem.uses.traffic {
                true => max(leave, node.release),
                false => time::leave_after_release(problem, vehicle, &route.stops, &trip, position - 1, node.release)?,
            };
        }
        let inbound = roads.paces(before.node, self.customer);
        let mut drives = (inbound.drive(leave), 0.0);
        let start = time::open_from(problem, node, time::start(node, leave + drives.0, tolerance)?);
        let (outbound, done) = (roads.paces(self.customer, after.node), start + node.service + extra_stay);
        drives.1 = outbound.drive(done);
        if tolerance.exceeds(done + drives.1, after.latest + later) || (drives.0 + drives.1).is_infinite() {
            return None;
        }
        let amounts = self.room_for_goods::<LOADING>(site)?;
        let start_by = outbound.leave_by(after.latest + later) - node.service - extra_stay;
        let (mut spare, mut shortest) = (start_by - start, Shortest::default());
        if problem.uses.traffic && !route.is_empty() {
            let expected = route.hours.leaves[position - 1];
            if expected > leave {
                drives.0 = inbound.drive(expected);
                drives.1 = outbound.drive(min(max(expected + drives.0, start), start_by) + node.service + extra_stay);
            }
        }
        if self.context.in_use.tracks_duration {
            shortest = route.duration.with_visit(position, node, (drives.0, extra_stay + drives.1), (start, start_by));
            if trusts_profiles {
                let driving = route.driving + drives.0 + drives.1 - after.drive;
                if !time::may_last(vehicle, shortest.with(0.0), tolerance)
                    || !time::may_drive_for(vehicle, driving, tolerance)
                {
                    return None;
                }
            }
            if trusts_profiles || shortest.stretched < vehicle.max_duration {
                spare = min(spare, vehicle.max_duration - shortest.stretched);
            }
        }
        let total = time::handled_in(problem, spare + tolerance.slack());
        Some(Fit { room: Room { amounts, total }, drives, extra_stay, shortest })
    }
}
