//! A family of timings of the route so far, between two extremes. Every figure is linear from the one to the other.

/// One timing, at the present point of the route.
#[derive(Clone, Copy, Default)]
pub struct State {
    pub clock: f64,
    pub departure: f64,
    pub penalties: f64,
    /// The time at the wheel, in all and since the last rest.
    pub driving: f64,
    pub stint: f64,
    /// When the last rest ended.
    pub rested_at: f64,
    /// The share of the leg that is still to drive.
    pub left: f64,
    /// From 0 to 1, where it lies in the family of its label's last decision.
    pub along: f64,
}

impl State {
    /// The timing that is a `share` of the way to `other`.
    #[inline(always)]
    pub fn towards(&self, other: &Self, share: f64) -> Self {
        let mix = |own: f64, other: f64| own + share * (other - own);
        Self {
            clock: mix(self.clock, other.clock),
            departure: mix(self.departure, other.departure),
            penalties: mix(self.penalties, other.penalties),
            driving: mix(self.driving, other.driving),
            stint: mix(self.stint, other.stint),
            rested_at: mix(self.rested_at, other.rested_at),
            left: mix(self.left, other.left),
            along: mix(self.along, other.along),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Label {
    pub ends: [State; 2],
    /// How many of the route's breaks are behind it, or not owed.
    pub breaks: u32,
    /// Its last decision, if those are recorded.
    pub decision: u32,
    /// The rests on this leg, and whether one of them was not yet due.
    pub rests: u32,
    pub has_rested_early: bool,
}

impl Label {
    #[inline(always)]
    pub fn with_ends(&self, ends: [State; 2]) -> Self {
        Self { ends, ..*self }
    }

    #[inline(always)]
    pub fn map(&self, change: impl Fn(&State) -> State) -> Self {
        self.with_ends([change(&self.ends[0]), change(&self.ends[1])])
    }

    /// The same timings, after waiting until `time`.
    #[inline(always)]
    pub fn until(&self, time: impl Fn(&State) -> f64) -> Self {
        self.map(|state| State { clock: time(state), ..*state })
    }

    /// For each of its extremes, the family that leads from there to the same extreme of `other`.
    #[inline(always)]
    pub fn rungs_to(&self, other: &Self) -> impl Iterator<Item = Self> + use<> {
        let is_one = self.ends[0].clock == self.ends[1].clock && self.ends[0].departure == self.ends[1].departure;
        let rungs = [0, 1].map(|end| self.with_ends([self.ends[end], other.ends[end]]));
        rungs.into_iter().take(if is_one { 1 } else { 2 }).filter(|rung| rung.ends[0].clock < rung.ends[1].clock)
    }

    /// The timings whose `excess` over some limit is at most zero, give or take the `slack`.
    #[inline(always)]
    pub fn within(&self, slack: f64, excess: impl Fn(&State) -> f64) -> Option<Self> {
        let excesses = [excess(&self.ends[0]), excess(&self.ends[1])];
        match excesses.map(|excess| excess <= slack) {
            [true, true] => Some(*self),
            [false, false] => None,
            [is_first_in, _] => {
                let (inner, outer) = (usize::from(!is_first_in), usize::from(is_first_in));
                let share = (excesses[inner] / (excesses[inner] - excesses[outer])).max(0.0);
                Some(self.with_ends([self.ends[inner], self.ends[inner].towards(&self.ends[outer], share)]))
            }
        }
    }

    /// The others. Both parts hold the timing that is just at the limit.
    #[inline(always)]
    pub fn beyond(&self, slack: f64, excess: impl Fn(&State) -> f64) -> Option<Self> {
        let is_some = excess(&self.ends[0]) > slack || excess(&self.ends[1]) > slack;
        if is_some { self.within(0.0, |state| -excess(state)) } else { None }
    }

    /// Both parts, where nothing jumps at the limit, so that a part which only touches it is not needed.
    #[inline(always)]
    pub fn cut(&self, slack: f64, excess: impl Fn(&State) -> f64) -> [Option<Self>; 2] {
        let (first, second) = (excess(&self.ends[0]), excess(&self.ends[1]));
        if first <= slack && second <= slack {
            [Some(*self), None]
        } else if first >= -slack && second >= -slack {
            [None, Some(*self)]
        } else {
            let middle = self.ends[0].towards(&self.ends[1], first / (first - second));
            let parts = [self.ends[0], self.ends[1]].map(|end| Some(self.with_ends([end, middle])));
            if first < 0.0 { parts } else { [parts[1], parts[0]] }
        }
    }
}
