//! The rides in a vehicle's log.

use super::{Log, Logged, Report};
use crate::problem::{Activity, Problem};
use crate::rules::time::Call;
use crate::rules::time::rides::{self, Ride};

impl Log {
    /// Those that have a limit. Goods that are still on board ride until the log ends.
    pub fn rides(&self, problem: &Problem) -> Vec<Ride> {
        // Any depot will do for a reload, whose own may be gone from the problem.
        let at_depot = Call::new(Activity::reload(0), 0.0, 0.0);
        let call = |logged: &Logged| match logged.is_reload {
            true => at_depot,
            false => {
                Call { waives_ride: logged.is_reported(Report::has_failed), ..Call::new(logged.activity, 0.0, 0.0) }
            }
        };
        let mut found = Vec::new();
        if problem.uses.rides {
            rides::list(problem, None, self.activities.iter().map(call).chain([at_depot]), &mut found);
        }
        found
    }

    /// How long one of them lasts.
    pub fn duration_of(&self, ride: &Ride) -> f64 {
        self.activities.get(ride.to - 1).map_or(self.end, |logged| logged.start) - self.leave_before(ride.from)
    }
}
