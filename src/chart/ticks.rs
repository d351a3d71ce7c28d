//! Round numbers along an axis.

use egui::{Color32, Painter, Vec2};

use super::{elided, regular};
use crate::dsp::filterbank;
use crate::inspect::{Scale, Span, Unit};
use crate::units;

pub const TICK_SIZE: f32 = 11.0;
/// In points, of a name along the vertical axis.
pub const LONGEST_NAME: f32 = 130.0;
const ROUND_HZ: [f32; 6] = [200.0, 500.0, 1000.0, 2000.0, 4000.0, 8000.0];
const CLOCK_STEPS_S: [f64; 12] = [5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 900.0, 1800.0, 3600.0, 7200.0];

fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}

/// For the part `span` of a scale.
pub struct Ticks<'a> {
    scale: &'a Scale,
    span: Span,
    step: f64,
    spells_names: bool,
}

impl<'a> Ticks<'a> {
    /// Across and upright. Two axes of time have one step.
    pub fn of_plot([x, y]: [&'a Scale; 2], [x_span, y_span]: [&Span; 2], size: Vec2) -> [Self; 2] {
        let both = [Self::across(x, x_span, size.x), Self::upright(y, y_span, size.y)];
        let step = both[0].step.max(both[1].step);
        let are_alike = x.key == y.key && !matches!(x.unit, Unit::Names(_));
        let stepped = [(x, x_span), (y, y_span)].map(|(scale, span)| Self {
            scale,
            span: span.clone(),
            step,
            spells_names: false,
        });
        if are_alike && stepped.iter().all(|ticks| ticks.values().count() > 1) { stepped } else { both }
    }

    /// Names are spelt out up the side, so their numbers will do here.
    fn across(scale: &'a Scale, span: &Span, width: f32) -> Self {
        let spacing = if matches!(scale.unit, Unit::Names(_)) { 20.0 } else { 48.0 };
        Self::at_most(width / spacing, scale, span)
    }

    pub fn upright(scale: &'a Scale, span: &Span, height: f32) -> Self {
        let spacing = if matches!(scale.unit, Unit::Names(_)) { 12.0 } else { 30.0 };
        Self { spells_names: true, ..Self::at_most(height / spacing, scale, span) }
    }

    /// More if one alone would show, since that gives no scale.
    fn at_most(count: f32, scale: &'a Scale, span: &Span) -> Self {
        let usual = Self::spaced(count.max(1.5), scale, span);
        if usual.values().count() < 2 { Self::spaced(2.0 * count.max(1.5), scale, span) } else { usual }
    }

    fn spaced(count: f32, scale: &'a Scale, span: &Span) -> Self {
        let least = ((span.end - span.start) / f64::from(count)).max(1e-9);
        let step = match &scale.unit {
            Unit::Clock if least > 2.0 => CLOCK_STEPS_S.into_iter().find(|&step| step >= least).unwrap_or(21_600.0),
            Unit::Names(_) => least.ceil(),
            Unit::Counted(_) => round_step(least),
            _ if matches!(scale.key, "bar" | "beat") => round_step(least.max(1.0)),
            _ => round_step(least),
        };
        Self { scale, span: span.clone(), step, spells_names: false }
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        let [first, last] = [self.span.start, self.span.end].map(|end| end / self.step);
        let multiples = (first - 1e-6).ceil() as i64..=(last + 1e-6).floor() as i64;
        let mut values: Vec<f64> = multiples.map(|multiple| multiple as f64 * self.step).collect();
        if self.scale.unit == Unit::Mel {
            values = ROUND_HZ
                .into_iter()
                .map(|hz| filterbank::mel_from_hz(hz).into())
                .filter(|mel| self.span.contains(mel))
                .collect();
            values.dedup_by(|mel, last| *mel - *last < 0.45 * self.step);
        }
        values.into_iter()
    }

    pub fn text(&self, value: f64) -> String {
        let decimals = (-self.step.log10() - 1e-9).ceil().max(0.0) as usize;
        match &self.scale.unit {
            Unit::Clock => units::precise_clock(value, decimals),
            Unit::Mel => format!("{:.0}", filterbank::hz_from_mel(value as f32)),
            Unit::Names(_) if self.spells_names => self.scale.read(value),
            _ => format!("{value:.decimals$}").replace('-', "−"),
        }
    }

    /// The room that they need to the left of a vertical axis.
    pub fn margin(&self, painter: &Painter) -> f32 {
        let width =
            |value| elided(painter, &self.text(value), regular(TICK_SIZE), Color32::PLACEHOLDER, LONGEST_NAME).size().x;
        self.values().map(width).fold(12.0, f32::max) + 8.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_in_their_own_unit() {
        let texts = |scale: Scale| {
            let ticks = Ticks::at_most(4.0, &scale, &scale.span);
            ticks.values().map(|value| ticks.text(value)).collect::<Vec<_>>()
        };
        assert_eq!(texts(Scale::clock(0.0..200.0)), ["0:00", "1:00", "2:00", "3:00"]);
        assert_eq!(texts(Scale::clock(61.05..61.42)), ["1:01.1", "1:01.2", "1:01.3", "1:01.4"]);
        assert_eq!(texts(Scale::plain("y", "y", -1.2..2.6)), ["−1", "0", "1", "2"]);
        assert_eq!(texts(Scale::plain("y", "y", -45.0..45.0)), ["−40", "−20", "0", "20", "40"]);
    }
}
