use std::f64::consts::TAU;

use super::super::evidence::Evidence;
use super::*;
use crate::dsp::Rows;
use crate::testing::fixture;

/// As `training/reference.py` makes it.
fn sweeps_and_notes() -> Vec<f32> {
    let sample = |sample: u32| {
        let (stroke, time_s) = (sample / 5400, f64::from(sample % 5400) / f64::from(SAMPLE_RATE_HZ));
        let hz = 110.0 * (f64::from(stroke * 7 % 31) / 12.0).exp2();
        let sweep = (1200.0 * (-50.0 * time_s).exp()).sin() * (-20.0 * time_s).exp() * f64::from(1 - stroke % 2);
        (0.4 * sweep + 0.2 * (TAU * hz * time_s).sin() * (-6.0 * time_s).exp()) as f32
    };
    (0..9 * SAMPLE_RATE_HZ as u32).map(sample).collect()
}

#[test]
fn it_says_what_the_trained_model_said() {
    let trained: Vec<Vec<f32>> = serde_json::from_slice(&std::fs::read(fixture("beat-network.json")).unwrap()).unwrap();
    let evidence = signal(sweeps_and_notes()).shared::<Evidence>();
    let said: Vec<&[f32]> = evidence.0.row_slices().step_by(13).collect();
    assert_eq!(said.len(), trained.len());
    let errors =
        said.iter().zip(&trained).flat_map(|(said, trained)| said.iter().zip(trained).map(|(a, b)| (a - b).abs()));
    // The weights are kept in half precision, and the logits reach 15.
    let largest = errors.fold(0.0, f32::max);
    assert!(largest < 0.05, "{largest}");
}
