//! Which part of a plot is in view, within its limits.

use crate::inspect::Span;
use crate::span::length;

/// Each pair is for the horizontal and the vertical axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Limits {
    pub whole: [Span; 2],
    pub least_lengths: [f64; 2],
    /// Whether both axes always show the same share of their whole, as a map's must.
    pub keeps_shape: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Zoom {
    limits: Limits,
    /// None for an axis that is shown whole, and stays so when its limits change.
    shown: [Option<Span>; 2],
}

impl Limits {
    /// Allows each axis to be magnified this many times.
    pub fn magnifying(whole: [Span; 2], most: f64) -> Self {
        Self { least_lengths: whole.each_ref().map(|span| length(span) / most), whole, keeps_shape: false }
    }
}

impl Default for Zoom {
    fn default() -> Self {
        Self { limits: Limits::magnifying([0.0..1.0, 0.0..1.0], 1.0), shown: [None, None] }
    }
}

impl Zoom {
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn set_limits(&mut self, limits: Limits) {
        if self.limits != limits {
            self.limits = limits;
            self.show(self.spans());
        }
    }

    pub fn spans(&self) -> [Span; 2] {
        [0, 1].map(|axis| self.shown[axis].as_ref().unwrap_or(&self.limits.whole[axis]).clone())
    }

    /// Each span is resized about its middle, and then moved, as far as the limits need.
    pub fn show(&mut self, spans: [Span; 2]) {
        let Limits { whole, least_lengths, keeps_shape } = &self.limits;
        let shares = [0, 1].map(|axis| length(&spans[axis]).max(least_lengths[axis]) / length(&whole[axis]));
        self.shown = [0, 1].map(|axis| {
            let share = if *keeps_shape { shares[0].max(shares[1]) } else { shares[axis] };
            let (span, whole) = (&spans[axis], &whole[axis]);
            let wanted = share * length(whole);
            let start = (span.start + (length(span) - wanted) / 2.0).min(whole.end - wanted).max(whole.start);
            (share < 1.0 - 1e-9).then_some(start..start + wanted)
        });
    }

    pub fn is_zoomed(&self) -> bool {
        self.shown.iter().any(Option::is_some)
    }

    pub fn reset(&mut self) {
        self.shown = [None, None];
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]
        #[test]
        fn whatever_is_asked_for_the_view_stays_within_its_limits(ends: [i8; 4], keeps_shape: bool) {
            let whole = [0.0..100.0, -20.0..30.0];
            let mut zoom = Zoom::default();
            zoom.set_limits(Limits { keeps_shape, ..Limits::magnifying(whole.clone(), 10.0) });
            zoom.show([ends[0].into()..ends[1].into(), ends[2].into()..ends[3].into()]);
            let spans = zoom.spans();
            for (span, whole) in spans.iter().zip(&whole) {
                prop_assert!(span.start >= whole.start && span.end <= whole.end + 1e-9);
                prop_assert!(length(span) >= length(whole) / 10.0 - 1e-9);
            }
            prop_assert!(!keeps_shape || (length(&spans[0]) - 2.0 * length(&spans[1])).abs() < 1e-9);
        }
    }

    #[test]
    fn only_an_axis_that_is_shown_whole_follows_new_limits() {
        let mut zoom = Zoom::default();
        zoom.set_limits(Limits::magnifying([0.0..8.0, 0.0..1.0], 10.0));
        zoom.show([2.0..4.0, 0.0..1.0]);
        zoom.set_limits(Limits::magnifying([0.0..8.0, 0.0..3.0], 10.0));
        assert_eq!(zoom.spans(), [2.0..4.0, 0.0..3.0]);
    }
}
