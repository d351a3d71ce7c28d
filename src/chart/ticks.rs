//! Round numbers along an axis.

use crate::inspect::{Scale, Unit};
use crate::units;

pub struct Tick {
    pub value: f64,
    pub text: String,
}

const CLOCK_STEPS_S: [f64; 12] = [5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 900.0, 1800.0, 3600.0, 7200.0];

fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}

/// No more than about `most`.
pub fn ticks(scale: &Scale, most: f32) -> Vec<Tick> {
    let least = (scale.length() / f64::from(most.max(1.5))).max(1e-9);
    let step = match &scale.unit {
        Unit::Clock if least > 2.0 => CLOCK_STEPS_S.into_iter().find(|&step| step >= least).unwrap_or(21_600.0),
        Unit::Names(_) => least.ceil(),
        _ => round_step(least),
    };
    let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let tick = |multiple: i64| {
        let value = multiple as f64 * step;
        let text = match &scale.unit {
            Unit::Clock => units::precise_clock(value, decimals),
            Unit::Names(_) => scale.read(value),
            _ => format!("{value:.decimals$}").replace('-', "−"),
        };
        Tick { value, text }
    };
    ((scale.span.start / step - 1e-6).ceil() as i64..=(scale.span.end / step + 1e-6).floor() as i64).map(tick).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_in_their_own_unit() {
        let texts = |scale: Scale| ticks(&scale, 4.0).into_iter().map(|tick| tick.text).collect::<Vec<_>>();
        assert_eq!(texts(Scale::clock(0.0..200.0)), ["0:00", "1:00", "2:00", "3:00"]);
        assert_eq!(texts(Scale::clock(61.05..61.42)), ["1:01.1", "1:01.2", "1:01.3", "1:01.4"]);
        assert_eq!(texts(Scale::plain("y", "y", -1.2..2.6)), ["−1", "0", "1", "2"]);
    }
}
