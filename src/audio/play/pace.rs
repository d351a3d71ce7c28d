//! How fast a passage is played at each moment.

/// Both times are from the start of the passage.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub heard_s: f64,
    pub source_s: f64,
}

/// Straight lines between moments, and a steady speed after the last.
#[derive(Clone, Debug, PartialEq)]
pub struct Pace {
    /// In rising order, from zero.
    moments: Vec<Moment>,
    last_speed: f64,
}

impl Default for Pace {
    fn default() -> Self {
        Self::new(Vec::new(), 1.0)
    }
}

impl Pace {
    /// `moments` come after the start, in rising order.
    pub fn new(mut moments: Vec<Moment>, last_speed: f64) -> Self {
        moments.insert(0, Moment::default());
        Self { moments, last_speed }
    }

    /// The last moment that `is_past`, and the speed after it.
    fn leg(&self, is_past: impl Fn(&Moment) -> bool) -> (Moment, f64) {
        let next = self.moments.partition_point(is_past).max(1);
        let from = self.moments[next - 1];
        (
            from,
            self.moments
                .get(next)
                .map_or(self.last_speed, |to| (to.source_s - from.source_s) / (to.heard_s - from.heard_s)),
        )
    }

    pub fn source_s(&self, heard_s: f64) -> f64 {
        let (from, speed) = self.leg(|moment| moment.heard_s <= heard_s);
        from.source_s + (heard_s - from.heard_s) * speed
    }

    pub fn heard_s(&self, source_s: f64) -> f64 {
        let (from, speed) = self.leg(|moment| moment.source_s <= source_s);
        from.heard_s + (source_s - from.source_s) / speed
    }

    /// When it comes to its own speed for good, if it does.
    pub(super) fn settled_s(&self) -> Option<f64> {
        self.moments.last().filter(|_| self.last_speed == 1.0).map(|moment| moment.heard_s)
    }
}
