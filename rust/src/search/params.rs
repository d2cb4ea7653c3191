//! Every tuned number of the default engine, with its reason. All were chosen on the benchmark suites.
//! None has a unit: costs are measured in typical legs, and effort in steps.

/// The order of a whole run.
pub mod run {
    /// With no limit from the user: steps = the least of a quadratic and a line in the customers, and a cap.
    /// Small plans converge in quadratic effort, and nobody waits for that on large ones.
    pub const OWN_STEPS_QUADRATIC: [u64; 3] = [20_000, 1000, 40];
    pub const OWN_STEPS_LINEAR: [u64; 2] = [1_000_000, 500];
    pub const OWN_STEPS_MOST: u64 = 10_000_000;
    /// Under window penalties, steps are smaller and take half the time.
    pub const OWN_STEPS_FACTOR_WITH_PENALTIES: u64 = 2;
    /// Under a step limit, the clock has no say before this share of the time, so a generous limit changes nothing.
    pub const CLOCK_IGNORED_SHARE: f64 = 0.1;
    /// So many customers can be timed thoroughly for each second of the limit, and overrun it by about a tenth.
    pub const THOROUGH_CUSTOMERS_A_SECOND: f64 = 60.0;
    /// The first descent makes so many steps a customer, within these bounds: enough to show the size of a good leg.
    pub const DESCENT_STEPS_A_CUSTOMER: u64 = 10;
    pub const LEAST_DESCENT_STEPS: u64 = 200;
    pub const MOST_DESCENT_STEPS: u64 = 30_000;
    /// Its temperature, in legs: nearly greedy.
    pub const DESCENT_TEMPERATURE: f64 = 0.05;
    /// The share of the budget for the warm-up. More is missed by the long run; less leaves a poor early plan.
    pub const WARM_UP_SHARE: f64 = 0.08;
    /// Above this many customers, one long annealing run beats a population.
    pub const MAX_FOR_POPULATION: u64 = 450;
    /// Nor does a population pay with fewer steps than this many times the customers squared.
    pub const POPULATION_STEPS_FACTOR: u64 = 3;
    /// Nor with more customers unserved than this: pooled routes are chosen by cost, not by how much they deliver.
    pub const MAX_UNSERVED_FOR_POPULATION: usize = 10;
    /// With shipments, each first member spends most of its steps on reaching the best plan's fleet. On routes of up to so
    /// many visits, the usual factor holds all the same, since set partitioning finds smaller fleets there.
    pub const POPULATION_STEPS_FACTOR_FOR_SHIPMENTS: u64 = 30;
    pub const SHORT_SHIPMENT_ROUTE: f64 = 18.0;
    /// Such a population gets this share of the budget. One annealing run then shortens the routes more than it would.
    pub const POPULATION_SHARE_FOR_SHIPMENTS: f64 = 0.6;
    /// Where only capacity binds, annealing moves freely and keeps gaining for far longer.
    pub const POPULATION_STEPS_FACTOR_FOR_CAPACITY: u64 = 100;
    /// Routes with several trips each recombine poorly.
    pub const POPULATION_STEPS_FACTOR_WITH_TRIPS: u64 = 15;
    /// Above this many customers, the budget is too thin to spend any on closing routes.
    pub const MAX_FOR_CLOSING_ROUTES: u64 = 2000;
    /// A vehicle that costs more legs than this outweighs any detour, so the fleet is minimised first.
    pub const EXPENSIVE_VEHICLE: f64 = 10.0;
    /// Serving everyone, and then closing routes, may take one in so many of the steps left. Annealing needs the rest.
    pub const SERVING_ALL_DIVISOR: u64 = 4;
    pub const CLOSING_DIVISOR: u64 = 5;
    /// A smaller mixed fleet gets this much annealing to show that it is cheaper.
    pub const TRIAL_STEPS_A_CUSTOMER: u64 = 30;
    /// With more left out than this, the fleet is too small. The search then spends this share on whole orders alone,
    /// and adds parts from so far between cold and hot.
    pub const FEW_UNSERVED: usize = 2;
    pub const WHOLE_ORDERS_SHARE: f64 = 0.9;
    pub const PARTS_HEAT: f64 = 0.3;
    /// Any detour is taken for one more unit delivered, which tangles an incomplete plan. So the last part of the budget
    /// only makes the same deliveries cheaper. Its share is this many times that of the unserved, within these bounds.
    /// A working day gets the least: there, time is what runs out, so the search has kept its routes tidy anyway.
    pub const TIDYING_FACTOR: f64 = 5.0;
    pub const LEAST_TIDYING_SHARE: f64 = 0.15;
    pub const MOST_TIDYING_SHARE: f64 = 0.6;
    /// The share that a large run spares for closing routes at its end, when they are tight enough to show the slack.
    pub const CLOSING_SHARE: f64 = 0.08;
    /// In a week whose days depend on each other, the share that is kept for searching each day by itself.
    pub const EACH_DAY_SHARE: f64 = 0.2;
}

/// Simulated annealing.
pub mod anneal {
    /// Steps between two looks at the clock: reading it costs a few percent of a step.
    pub const BATCH: u64 = 32;
    /// Trial steps that show the size of a typical rise; enough for a median and a decile.
    pub const TRIALS: u64 = 300;
    /// One end of the cooling: a share of some percentile of the rises, held within so many legs in case they mislead.
    pub struct End {
        pub percentile: usize,
        pub share: f64,
        pub least_legs: f64,
        pub most_legs: f64,
    }
    pub const HOT: End = End { percentile: 50, share: 0.2, least_legs: 0.7, most_legs: 4.0 };
    pub const COLD: End = End { percentile: 10, share: 0.07, least_legs: 0.03, most_legs: 0.3 };
    /// Shares give a plan many close variants, which only a colder end tells apart.
    pub const COLD_FACTOR_WITH_SPLITS: f64 = 0.5;
    /// An order can be split in very many ways, so a warm search drifts into splits that save nothing, and they then
    /// stand in the way of better routes. On a working day, each extra visit counts as so many times the temperature.
    pub const SPLIT_TOLL: f64 = 1.5;
    /// Small steps under penalties must pass through dearer plans.
    pub const HOT_FACTOR_WITH_PENALTIES: f64 = 2.0;
    /// A small day's plans differ in their fleets, and members reach different ones only from a hot start.
    pub const HOT_FACTOR_FOR_MEMBERS_ON_A_DAY: f64 = 2.0;
    /// Windows fix the order of a long route, so regrouping takes a hotter start: once more for so many visits, up to a bound.
    pub const VISITS_A_HOT_FACTOR: f64 = 8.0;
    pub const MOST_HOT_FACTOR: f64 = 6.0;
    /// A long run starts with prizes overrated by this factor, which falls to one at this heat. With true prizes a hot plan,
    /// whose detours are long, would drop whole districts for good.
    pub const HOT_PRIZE_FACTOR: f64 = 2.3;
    pub const TRUE_PRIZE_HEAT: f64 = 0.6;
    /// A shipment moves two visits far apart, so its changes are larger at both ends. The start is so many legs, since the rises
    /// of trial steps vary too much with how many of them need another vehicle.
    pub const HOT_LEGS_FOR_SHIPMENTS: f64 = 3.0;
    pub const COLD_FACTOR_FOR_SHIPMENTS: f64 = 1.5;
    /// A ride limit keeps the two visits near each other on their route, so such changes are no larger than usual.
    pub const HOT_LEGS_FOR_RIDES: f64 = 1.0;
    pub const COLD_FACTOR_FOR_RIDES: f64 = 0.8;
    /// A leg counts as at least this share of a visit's cost, for plans whose cost is mostly not driving.
    pub const LEAST_LEG_SHARE: f64 = 0.02;
}

/// How much one step changes.
pub mod step_size {
    #[derive(Clone, Copy)]
    pub struct StepSize {
        /// The most visits in a string, the mean of all removed, and the usual bound on the number of strings.
        pub longest: f64,
        pub mean_removed: f64,
        pub strings: f64,
        /// The chance that strings may be as long as a whole route.
        pub long_string_chance: f64,
        /// 2-opt* in place of a ruin: it keeps long runs intact, which strings cannot, and costs far less.
        pub two_opt_star_chance: f64,
        /// 2-opt* on top of a ruin, whose gaps give it room.
        pub two_opt_star_at_gap_chance: f64,
        /// How many of a customer's neighbours have their routes scanned in most steps.
        pub neighbours: usize,
        /// An ejection takes the place of an expensive insertion if it promises less than this share of that cost.
        /// Zero turns it off: its estimates ignore penalties, and on long routes they take too long.
        pub ejection_share: f64,
    }

    /// The strings are those of Christiaens and Vanden Berghe.
    pub const USUAL: StepSize = StepSize {
        longest: 10.0,
        mean_removed: 10.0,
        strings: 3.0,
        long_string_chance: 0.0,
        two_opt_star_chance: 0.3,
        two_opt_star_at_gap_chance: 0.25,
        neighbours: 15,
        ejection_share: 0.6,
    };
    /// A working day's trips are short and full, so its orders must change places among many of them.
    pub const FOR_A_DAY: StepSize = StepSize {
        longest: 7.0,
        mean_removed: 7.0,
        strings: 6.0,
        two_opt_star_at_gap_chance: 0.1,
        ejection_share: 0.85,
        ..USUAL
    };
    /// A string takes the other ends of its rides with it, so short ones change enough.
    pub const FOR_RIDES: StepSize = StepSize { longest: 4.0, mean_removed: 7.0, strings: 4.0, ..USUAL };

    /// Windows make long routes cross a district at several times of day, and only long strings change which does when.
    pub const FOR_LONG_ROUTES: StepSize =
        StepSize { mean_removed: 14.0, strings: 4.0, long_string_chance: 0.05, ejection_share: 0.0, ..USUAL };
    /// Routes are long from so many visits on, given so many customers. Among fewer, such a step would undo the plan.
    pub const LONG_ROUTE_VISITS: f64 = 25.0;
    pub const LONG_ROUTE_CUSTOMERS: usize = 200;
    /// Under window penalties every insertion is dear, and shifts the best times of all the others.
    pub const SMALL: StepSize = StepSize {
        longest: 5.0,
        mean_removed: 4.0,
        strings: 3.0,
        long_string_chance: 0.0,
        two_opt_star_chance: 0.6,
        two_opt_star_at_gap_chance: 0.1,
        neighbours: 8,
        ejection_share: 0.0,
    };
}

/// Choosing whom to leave out.
pub mod most_prizes {
    /// With more customers, annealing finds as many prizes, and needs those steps for cheaper routes.
    pub const MAX_CUSTOMERS: usize = 20;
    /// Absences are counted once in so many steps, since that looks at every customer.
    pub const COUNTING_INTERVAL: u64 = 8;
}

/// Which operators a step uses.
pub mod step {
    /// Someone who can never be served must not slow down every step, so annealing retries only now and then.
    pub const RETRY_CHANCE: f64 = 0.1;
    /// Where only whole orders count, a retry is quicker, and which of them to serve is the main question.
    pub const RETRY_CHANCE_FOR_WHOLE_ORDERS: f64 = 0.3;
    /// A retry starts at an absent customer, or else makes room anywhere.
    pub const ABSENT_SEED_CHANCE: f64 = 0.5;
    /// Random walks for each sweep over the customers, and their chance at an absent one. Few instances need any.
    pub const WALKS_A_SWEEP: f64 = 0.3;
    pub const WALK_TO_ABSENT_CHANCE: f64 = 0.03;
    /// In place of a ruin, and far cheaper.
    pub const TWO_OPT_CHANCE: f64 = 0.01;
    pub const RESHARE_CHANCE: f64 = 0.1;
    /// On top of a ruin, whose gaps give it the room that it needs.
    pub const RELOAD_CHANGE_CHANCE: f64 = 0.15;
    /// The chances of the steps that change a mixed fleet.
    #[derive(Clone, Copy)]
    pub struct FleetChanges {
        /// On top of a ruin.
        pub type_change_chance: f64,
        /// In place of a ruin. It takes several strings' work, but only where a larger vehicle is idle.
        pub route_merge_chance: f64,
    }
    pub const FLEET_CHANGES: FleetChanges = FleetChanges { type_change_chance: 0.2, route_merge_chance: 0.0 };
    pub const FLEET_CHANGES_ON_A_DAY: FleetChanges = FleetChanges { route_merge_chance: 0.15, ..FLEET_CHANGES };
    /// Another type seldom suits all of a day's trips, and chaining changes types more cheaply.
    pub const FLEET_CHANGES_WITH_TRIPS: FleetChanges =
        FleetChanges { type_change_chance: 0.05, route_merge_chance: 0.02 };
    /// A dear step is finished in case a change of type repays it. Among more types than this, each change saves less,
    /// so ever fewer steps are.
    pub const FEW_TYPES: f64 = 10.0;
    /// Under traffic or rests, a problem of up to so many customers times every insertion. Larger ones do so in a few
    /// steps, which find what the estimates rule out in error.
    pub const MOST_WITHOUT_ESTIMATES: usize = 12;
    pub const TIMED_CHANCE: f64 = 0.01;
    /// A step is timed if its estimate misses by less than the usual error, which is a running mean with this memory.
    pub const ERROR_MEMORY: f64 = 0.99;
    /// Steps in a row at each customer of a sweep. The second finds its rows of distances in the cache.
    pub const SWEEP_STEPS: usize = 2;
}

/// Which customers and routes count as near.
pub mod nearby {
    /// Neighbours listed for each customer: enough for the widest ruin on long routes.
    pub const LISTED: usize = 64;
    /// The most routes of the current step that are scanned for that reason. Only a first plan touches more.
    pub const MAX_TOUCHED: usize = 32;
}

/// String removal.
pub mod string_removal {
    /// In a week with a choice of days, the chance that a ruin keeps to the day of its first customer.
    pub const ONE_DAY_CHANCE: f64 = 0.3;
    /// Routes of one or two visits are still allowed strings that empty them.
    pub const LEAST_LONGEST: f64 = 3.0;
    /// Short routes would need many strings for the mean. But a step across many full routes seldom succeeds, so few try.
    pub const MOST_STRINGS: f64 = 8.0;
    pub const WIDE_CHANCE: f64 = 0.1;
    /// A string may spare a run in its middle, which grows until this chance stops it: a route may pass a place twice.
    pub const SPARING_CHANCE: f64 = 0.5;
    pub const SPARING_END_CHANCE: f64 = 0.02;
    /// The chance that removed customers lose their other visits too, so that a split can close.
    pub const WITHDRAW_CHANCE: f64 = 0.2;
    /// An order spread over more routes than this is never withdrawn whole: the step would be huge.
    pub const MAX_WITHDRAWN: usize = 6;
    /// The most incomplete customers that a step takes on, about as many as it removes.
    pub const MAX_RETRIED: usize = 12;
    /// With too few vehicles, a ruin makes room for only a few whole orders.
    pub const MAX_RETRIED_WHOLE: usize = 4;
    /// A route's trips go in different directions, so most strings stay on one, and each trip may lose its own.
    pub const BY_TRIPS_CHANCE: f64 = 0.8;
    /// Where many vehicles may not serve many customers, a nearby route is often of no use to the seed. Ruining it as well
    /// only gives the step one more way to fail, so most steps pass over it.
    pub const PERMITTED_ROUTES_CHANCE: f64 = 0.8;
}

/// 2-opt* and 2-opt.
pub mod two_opt {
    /// How many of a customer's neighbours have their routes tried. Only distance is compared, so this can be many.
    pub const NEIGHBOURS: usize = 30;
    /// A reversal ends at one of so many nearest customers on the route, or else turns the whole route round.
    pub const NEAREST_MATES: usize = 3;
    pub const MATE_CHANCE: f64 = 0.8;
    /// A run longer than this seldom survives reversal under windows, so it is mostly passed over.
    pub const SHORT_RUN: usize = 3;
    pub const LONG_RUN_SKIP_CHANCE: f64 = 0.8;
}

/// Moving goods between two visits.
pub mod reshare {
    /// A second shared customer passes the same amounts back, which full vehicles need and others do not.
    pub const PASS_BACK_CHANCE: f64 = 0.5;
}

/// Laying a route by a random walk. The chances keep every short walk likely enough to be found.
pub mod random_walk {
    pub const END_CHANCE: f64 = 0.6;
    pub const STRAIGHT_TO_GOAL_CHANCE: f64 = 0.6;
    pub const NEAREST: usize = 8;
    pub const RELOAD_CHANCE: f64 = 0.3;
    pub const BORROW_CHANCE: f64 = 0.5;
    pub const PART_CHANCE: f64 = 0.3;
}

/// Changing a route's vehicle type.
pub mod type_change {
    /// In a week, the chance that the new type may be of any day.
    pub const OTHER_DAY_CHANCE: f64 = 0.3;
    /// Routes trade types even though one is idle, since opening it would also change the fleet's cost.
    pub const TRADE_CHANCE: f64 = 0.3;
    /// A type that may not make more of a route's visits than this would have to rebuild it, which seldom succeeds.
    pub const MAX_BARRED: usize = 2;
    /// A merge takes in a route with up to this many times the room left: the other routes can often take the rest.
    pub const MERGE_OVERFILL: i64 = 2;
}

/// Greedy insertion.
pub mod insert {
    /// More routes are scanned where few of them are of use: with shipments, whose other end must suit them too, and where
    /// vehicles may serve only some customers.
    pub const MANY_NEIGHBOURS: usize = 40;
    /// The latter holds from this share of all pairs of a customer and a type on.
    pub const MUCH_RESTRICTED: f64 = 0.2;
    /// A far route may pass by on its way out, so a few steps scan them all.
    pub const SCAN_ALL_CHANCE: f64 = 0.02;
    /// With more routes than this, ever fewer steps may scan them all, so that a step's mean time stays bounded.
    pub const MANY_ROUTES: usize = 512;
    /// The routes that building a plan may scan in vain, at first and for each further customer.
    /// Without a bound, a fleet that is much too small would take quadratic time.
    pub const FIRST_VAIN_SCANS: usize = 200_000;
    pub const VAIN_SCANS_A_CUSTOMER: usize = 8;
    /// A first plan takes the farthest first, with this much noise so that plans from scratch differ.
    pub const FIRST_PLAN_NOISE: f64 = 0.3;
    /// The chance of overlooking a position: that of SISR.
    pub const BLINK: f64 = 0.01;
    /// Greed alone never pays the first trip out, so some steps force a new route.
    pub const NEW_ROUTE_CHANCE: f64 = 0.02;
    /// The weights of sorting by size, far, near, at random, by narrow window and by early window.
    /// The first four are SISR's.
    pub const SORTING_WEIGHTS: [usize; 6] = [4, 2, 1, 4, 1, 1];
    /// An insertion is expensive if it takes this share of what the step may still cost, and an ejection is then looked for.
    /// Looking more often costs more time than it gains.
    pub const EXPENSIVE_SHARE: f64 = 0.6;
    /// In fleet minimisation, absent customers mostly get the first pick of the room that a ruin has made.
    pub const ABSENT_FIRST_CHANCE: f64 = 0.8;
    /// Required customers and higher ranks mostly go first, so that others do not take their room.
    pub const REQUIRED_FIRST_CHANCE: f64 = 0.8;
    /// Steps that overrate prizes, so that a cluster gets a chance although no single customer pays for the trip.
    pub const INFLATED_PRIZES_CHANCE: f64 = 0.5;
    /// Looking for splits is dear, so its chance grows with the extra visits that a route has.
    #[derive(Clone, Copy)]
    pub struct SplitChance {
        pub least: f64,
        pub an_extra_visit: f64,
    }
    pub const SPLITS: SplitChance = SplitChance { least: 0.1, an_extra_visit: 1.5 };
    /// Each part must then be timed, which is dearer still.
    pub const SPLITS_ON_A_DAY: SplitChance = SplitChance { least: 0.03, an_extra_visit: 0.4 };
    pub const MOST_SPLIT_CHANCE: f64 = 0.9;
    /// Splitting by unit cost is seldom best at once, but it is what empties routes.
    pub const BY_UNIT_COST_CHANCE: f64 = 0.15;
    /// Relays find more, and plain steps are quicker.
    pub const RELAY_CHANCE: f64 = 0.6;
    /// Where shares change fuel or time, the best need not fill a vehicle, so a few steps cut them at random.
    pub const RANDOM_SHARES_CHANCE: f64 = 0.03;
    /// How many of the best parts are tried in combination; the work doubles with each.
    pub const MAX_COMBINED: usize = 7;
    /// The cheapest positions that are tried with relays, and the longest chain: more seldom frees any room.
    pub const MAX_RELAYED: usize = 3;
    pub const MAX_HANDOVERS: usize = 6;
}

/// Customers that must share a route.
pub mod groups {
    /// Gathering the groups of a queue in place takes quadratic time, so a longer one is sorted instead.
    pub const SHORT_QUEUE: usize = 200;
    /// The chance that a step which touches a group removes all of it. It falls for groups above the second number.
    pub const REMOVAL_CHANCE: f64 = 0.7;
    pub const USUAL_SIZE: f64 = 6.0;
    /// The best route for a group's first customer may not suit the others, so some steps choose a nearby one at random.
    pub const RANDOM_ROUTE_CHANCE: f64 = 0.3;
    /// The others keep a group together even where no rule binds it yet, for the sake of those who come after.
    pub const APART_CHANCE: f64 = 0.1;
}

/// Fleet minimisation.
pub mod fleet_min {
    /// After one in so many of its steps, it gives up if more are out than a base and one in so many customers.
    pub const PATIENCE_DIVISOR: u64 = 5;
    pub const HOPELESS_UNSERVED: usize = 2;
    pub const HOPELESS_DIVISOR: usize = 50;
    /// The most absence counters that a step raises, so that its time stays bounded.
    pub const MAX_COUNTED: usize = 256;
    /// The route to close is the shortest, give or take two visits, so that retries differ: a weight and a noise.
    pub const ROUTE_LENGTH_WEIGHT: usize = 4;
    pub const ROUTE_LENGTH_NOISE: usize = 8;
}

/// Reaching a small fleet again from a larger one. Each share is of the whole budget, from its start.
pub mod larger_fleet {
    /// The plan with a spare vehicle is searched until here. Tries to do without it go on until the second share.
    pub const SPARE_VEHICLE_SHARE: f64 = 0.38;
    pub const TRIES_SHARE: f64 = 0.55;
    /// Those searches need neither end of a long run's cooling, only this part of it.
    pub const HEATS: [f64; 2] = [0.75, 0.35];
    /// An absent customer's first price, and the share of that which it gains in a step. With slower growth, tries take too long.
    pub const ABSENCE_LEGS: f64 = 2.0;
    pub const ABSENCE_GROWTH: f64 = 0.001;
    /// The steps that try to fit absent customers in. The others keep the routes short.
    pub const RETRY_CHANCE: f64 = 0.6;
    /// Tries are compared after this much annealing.
    pub const SETTLING_STEPS_A_CUSTOMER: u64 = 25;
}

/// The population.
pub mod genetic {
    /// Members for each root of the steps a customer, within bounds: breadth and depth should grow together.
    pub const BREADTH: f64 = 0.12;
    /// The routes of rides recombine well, and a broader population finds more of the best ones.
    pub const BREADTH_FOR_RIDES: f64 = 0.2;
    pub const LEAST_MEMBERS: usize = 3;
    pub const MOST_MEMBERS: usize = 30;
    /// The share of the budget that initialises them. Recombination gains more than longer first runs.
    pub const INITIAL_SHARE: f64 = 0.25;
    /// A first member needs no more steps a customer than this, however large the budget.
    pub const MAX_INITIAL_STEPS: u64 = 2000;
    /// Where shares can be relayed, some first members are held to the fewest routes, which annealing seldom finds.
    pub const FEWEST_ROUTES_CHANCE: f64 = 0.5;
    /// A first member with a dear vehicle too many is mostly replaced by the best plan. A few stay, for their routes.
    pub const REPLACE_CHANCE: f64 = 0.7;
    /// Children by set partitioning; the others come from crossover, which brings new routes to the pool.
    pub const PARTITION_CHANCE: f64 = 0.6;
    /// Education takes one in so many of a first member's steps, from at least this far between cold and hot.
    pub struct Education {
        pub divisor: u64,
        pub heat: f64,
    }
    /// A partition is already made of good routes, so it needs less of both.
    pub const AFTER_PARTITION: Education = Education { divisor: 7, heat: 0.3 };
    pub const AFTER_CROSSOVER: Education = Education { divisor: 5, heat: 0.6 };
    /// How much hotter education may start, so that some children move further.
    pub const HEAT_SPREAD: f64 = 0.45;
    /// The least share of edges in which members differ. It falls to zero with the budget.
    pub const SPACING: f64 = 0.15;
}

/// Set partitioning.
pub mod set_partition {
    /// Routes are pooled from this far between cold and hot downwards; hotter ones are seldom of use.
    pub const POOLING_HEAT: f64 = 0.75;
    /// Steps that miss by up to this many times that temperature are finished too, for their routes.
    pub const NEAR_MISS: f64 = 2.0;
    /// The most routes, linked by split customers, that are pooled as one column. Larger groups never recur.
    pub const MAX_LINKED: usize = 5;
    /// Beyond the first number of columns, a pass takes longer than a child's education; the best of the second stay.
    pub const MOST_COLUMNS: usize = 20_000;
    pub const KEPT_COLUMNS: usize = 13_333;
    /// The softness for rounding, in cold temperatures: costs closer than that are noise anyway.
    pub const SOFTNESS: f64 = 2.5;
    /// Duals are refined from this many times that softness down, by this factor a time: each start is close to the last.
    pub const RESTART: f64 = 4.0;
    pub const HARDENING: f64 = 0.7;
    /// A weight of exp(−this) counts as zero.
    pub const NEGLIGIBLE: f64 = 14.0;
    /// Passes over the customers at each softness, and after each column that a dive takes. Rounding needs no more.
    pub const SWEEPS: usize = 8;
    pub const DIVE_SWEEPS: usize = 4;
    pub const DIVES: usize = 8;
    /// A dive keeps a column of the best so far with a chance that grows from this with its weight.
    pub const KEEP_BASE: f64 = 0.5;
    /// Weights above the first number get up to this much noise, so that dives differ but never take a poor column.
    pub const LEAST_NOISY_WEIGHT: f64 = 0.02;
    pub const DIVE_NOISE: f64 = 0.5;
    /// Leaving a customer to insertion costs this many softnesses more than its dual.
    pub const UNCOVERED: f64 = 10.0;
}

/// Decomposition into regions.
pub mod decompose {
    /// The usual customers in a region, whose distances then fit the cache, and the most that long routes may raise it to.
    pub const USUAL_REGION_SIZE: usize = 500;
    pub const LARGEST_REGION_SIZE: usize = 1500;
    /// With fewer routes than this, a region's borders cost more than the cache gains.
    pub const REGION_ROUTES: usize = 25;
    /// From this many customers on, even an uncut plan is searched as a region, for its numbering along the routes.
    pub const LEAST_RENUMBERED: usize = 200;
    /// A thread needs so many customers, and a region so many routes, for its moves to matter.
    pub const LEAST_CUSTOMERS: usize = 50;
    pub const LEAST_ROUTES: usize = 3;
    /// A run has about so many rounds, each within these steps a customer: enough to pay for cutting, and to move borders.
    pub const ROUNDS: u64 = 60;
    pub const LEAST_ROUND_STEPS: u64 = 30;
    pub const MOST_ROUND_STEPS: u64 = 200;
    /// In the last rounds, each region ends with its best plan, not its last.
    pub const LAST_ROUNDS: u64 = 3;
    /// The steps that a thread with nothing left to claim adds to its last region, between two looks at the others.
    pub const OVERTIME: u64 = 128;
    /// A plan has frozen if, for one in so many of all steps, it has gained less than the first share and stays within
    /// the second of the best.
    pub const FROZEN_DIVISOR: u64 = 6;
    pub const FROZEN_GAIN: f64 = 1e-4;
    pub const FROZEN_SPREAD: f64 = 1e-3;
    /// To close a route, a region must hold the slack for a whole one: so many customers and routes.
    pub const CLOSING_CUSTOMERS: usize = 200;
    pub const CLOSING_ROUTES: usize = 8;
    /// A closing round's steps a customer, and the one in so many of them that try to close a route.
    pub const CLOSING_STEPS: u64 = 150;
    pub const CLOSING_ATTEMPT_DIVISOR: u64 = 3;
    /// Where none closes, the rest go to a reheat from this many cold temperatures, which cannot undo the plan.
    pub const REHEAT: f64 = 2.0;
}

/// The last pass. It comes after the time limit, so all its work is bounded.
pub mod last_pass {
    /// Serving orders on earlier days may pass a time limit by this share of it, and by so many seconds more.
    pub const MOST_OVERRUN: [f64; 2] = [0.01, 0.1];
    /// In a week, the most tries to serve orders on an earlier day.
    pub const MOST_BROUGHT_FORWARD: usize = 20_000;
    /// The most split orders that are tried, and the most visits that one may have: joining more would be a huge step.
    pub const MOST_TRIED: usize = 2000;
    pub const MOST_JOINED: u64 = 8;
    /// Ruins that look for room to undo a split: for each split order, and within bounds in all.
    pub const RUINS_A_SPLIT: usize = 100;
    pub const LEAST_RUINS: usize = 500;
    pub const MOST_RUINS: usize = 1000;
    /// The other ruins only shuffle equally cheap plans.
    pub const WITHDRAW_CHANCE: f64 = 0.7;
    /// The most pairs of runs at one place that are tried.
    pub const MOST_GATHERED: usize = 3000;
    /// Where roads are missing: the other orders' stops that one order may need, and the stops tried at each gap.
    pub const MOST_THIRD_STOPS: usize = 3;
    pub const WAYS_A_GAP: usize = 5;
    /// The most routes by way of a third stop that are priced. Building one into the plan counts as so many.
    pub const MOST_DETOURS: usize = 20_000;
    pub const DETOUR_WORK: usize = 100;
}

/// The search for even days.
pub mod balance {
    /// The share of the budget that looks for the cheapest plan first.
    pub const CHEAPEST_SHARE: f64 = 0.4;
    /// At first, the search would pay all that it may, or at least this share of the cost, to lose so much of the squares.
    pub const LEAST_PRICE: f64 = 0.01;
    pub const HOPED_GAIN: f64 = 0.1;
    /// Fleets that are tried where a vehicle costs more than a leg, each for this share of what is left.
    pub const MOST_FLEETS: usize = 4;
    pub const FLEET_SHARE: f64 = 0.12;
    /// The share that is left for a cool search around the best plan.
    pub const POLISHING_SHARE: f64 = 0.2;
    /// A run has about so many rounds, of at least so many steps a customer. The weight of evenness changes between them.
    pub const ROUNDS: u64 = 60;
    pub const LEAST_ROUND_STEPS: u64 = 3;
    /// While the run is hotter than this, its plans are dear anyway, and say nothing about the weight.
    pub const STEERING_HEAT: f64 = 0.6;
    /// The factor by which a round raises or lowers the weight, and how far that may stray from its first value.
    pub const STEERING: f64 = 1.25;
    pub const WEIGHT_RANGE: f64 = 100.0;
}

/// Searching with a margin. Each share is of the whole budget, from its start.
pub mod margin {
    /// A first look at whether everyone can have the margin.
    pub const TRIAL_SHARE: f64 = 0.03;
    /// If not, the search with narrowed windows goes on until here.
    pub const NARROWED_SHARE: f64 = 0.2;
    /// One with a price on the margin then runs until here.
    pub const PRICED_SHARE: f64 = 0.4;
    /// If orders are still left out, one with no margin follows.
    pub const PLAIN_SHARE: f64 = 0.65;
    /// If that serves more, the price wins back what margins it can.
    pub const PRICED_AGAIN_SHARE: f64 = 0.8;
    /// That price, for a whole margin, in routes of the mean cost.
    pub const ROUTES_A_MARGIN: f64 = 10.0;
}

/// Chaining trips into days.
pub mod chain {
    /// Annealing chains its trips anew after so many steps a customer, and no more often than the second number of steps.
    pub const INTERVAL_A_CUSTOMER: u64 = 20;
    pub const LEAST_INTERVAL: u64 = 500;
    /// Chaining then makes one step for so many of those, unless they are too few to pay for pricing the trips.
    pub const STEPS_DIVISOR: u64 = 3;
    pub const LEAST_STEPS: u64 = 10;
    /// Its temperatures, from hot to cold. Trips mostly cost the same on any vehicle, so the changes are small.
    pub const LEGS: [f64; 2] = [0.25, 0.05];
    /// What a full day earns while chaining, as a share of the least fixed cost.
    pub const FULL_DAY_BONUS: f64 = 0.75;
    /// The days that a step takes trips from, and those that it tries for each trip, so that its time stays bounded.
    pub const MOST_RUINED_DAYS: usize = 4;
    pub const MOST_SCANNED_DAYS: usize = 64;
}

/// Planning trips before days.
pub mod single_trips {
    /// The share of the budget for the trips. The rest fits them to one another in whole days.
    pub const TRIPS_FIRST_SHARE: f64 = 0.33;
    /// The temperatures of those two runs, from hot to cold. A hotter start of the second would lose the fleet again.
    pub const TRIPS_LEGS: [f64; 2] = [0.9, 0.1];
    pub const DAYS_LEGS: [f64; 2] = [0.55, 0.05];
    /// The share of a day's length that its trips fill, in a good plan.
    pub const USABLE_SHARE: f64 = 0.92;
    /// The share of a day's fixed cost that is charged by the trip. The rest is charged by time, which mostly runs out first.
    pub const TRIP_SHARE: f64 = 0.15;
    /// The steps that chain the trips into days for the first time.
    pub const CHAINING_STEPS_A_TRIP: u64 = 30;
    /// The share of a population's first members that are planned so, and the heat from which their days are annealed.
    /// The others bring other fleets.
    pub const MEMBER_CHANCE: f64 = 0.6;
    pub const MEMBER_HEAT: f64 = 0.72;
}

/// Choosing days and vehicles in a week.
pub mod days {
    /// The chance that a step removes whole series, and that it then does so with each one that it has touched.
    pub const REMOVAL_STEP_CHANCE: f64 = 0.4;
    pub const REMOVAL_CHANCE: f64 = 0.6;
    /// A series that needs one vehicle tries all of so few, and all of so many if it must be served at any cost.
    pub const FEW_INDIVIDUALS: u32 = 4;
    pub const MOST_INDIVIDUALS: u32 = 64;
    /// Otherwise it tries so many from nearby, the first of which are those of the routes that the step has changed.
    pub const NEAR_INDIVIDUALS: usize = 7;
    pub const TOUCHED_INDIVIDUALS: usize = 2;
}

/// A first plan for a week in which many customers keep their vehicle.
pub mod regulars {
    /// So few need no such plan.
    pub const FEW_REGULARS: usize = 5;
    /// The share of the budget for a plain run. It also shows whether the whole has so many steps, as settling needs.
    pub const PLAIN_SHARE: f64 = 0.04;
    pub const LEAST_STEPS_A_NODE: f64 = 100.0;
    /// The share of what is left after settling in which its last stray visits must be mended.
    pub const REPAIRING_SHARE: f64 = 0.2;
    /// Settling's share of the budget, and the share of that for planning the week without the rule.
    pub const SETTLING_SHARE: f64 = 0.7;
    pub const FREE_SHARE: f64 = 0.2;
    /// The rest is spent in so many rounds. Each begins with so many tries a route to exchange routes between vehicles.
    pub const ROUNDS: usize = 30;
    pub const EXCHANGES_A_ROUTE: u64 = 100;
    /// The temperatures of those tries, in pairs of visits that come to share a vehicle.
    pub const EXCHANGE_HEAT: [f64; 2] = [1.0, 0.1];
    /// Over the rounds, the temperature falls between so many legs, and the price of a stray visit rises between so many.
    pub const LEGS: [f64; 2] = [0.8, 0.25];
    pub const PRICE_LEGS: [f64; 2] = [1.0, 25.0];
}
