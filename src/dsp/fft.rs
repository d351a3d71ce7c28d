//! Fourier transforms of whole series, with their plans kept.

use std::sync::{Arc, LazyLock};

use multiversion::multiversion;
use parking_lot::Mutex;
use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};
use rustfft::{FftDirection, FftPlanner};

// A planner keeps its plans, and each file is analysed on a new thread.
static COMPLEX_PLANNER: LazyLock<Mutex<FftPlanner<f32>>> = LazyLock::new(|| Mutex::new(FftPlanner::new()));
static PLANNER: LazyLock<Mutex<RealFftPlanner<f32>>> = LazyLock::new(Mutex::default);

pub fn complex_plan(size: usize, direction: FftDirection) -> Arc<dyn rustfft::Fft<f32>> {
    COMPLEX_PLANNER.lock().plan_fft(size, direction)
}

/// A real FFT of one size with its buffers.
pub struct Fft {
    plan: Arc<dyn RealToComplex<f32>>,
    input: Vec<f32>,
    output: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Fft {
    pub fn new(size: usize) -> Self {
        let plan = PLANNER.lock().plan_fft_forward(size);
        Self { input: plan.make_input_vec(), output: plan.make_output_vec(), scratch: plan.make_scratch_vec(), plan }
    }

    /// The spectrum of `values`, padded with zeros to the FFT's size.
    pub fn spectrum(&mut self, values: &[f32]) -> &[Complex32] {
        self.input[..values.len()].copy_from_slice(values);
        self.run(values.len())
    }

    pub fn windowed_spectrum(&mut self, values: &[f32], window: &[f32]) -> &[Complex32] {
        multiply(values, window, &mut self.input);
        self.run(values.len().min(window.len()))
    }

    fn run(&mut self, filled: usize) -> &[Complex32] {
        self.input[filled..].fill(0.0);
        let done = self.plan.process_with_scratch(&mut self.input, &mut self.output, &mut self.scratch);
        done.expect("the buffers come from the plan");
        &self.output
    }
}

/// The series of even length whose spectrum this is.
pub fn inverse(spectrum: &mut [Complex32]) -> Vec<f32> {
    let size = 2 * (spectrum.len() - 1);
    let plan = PLANNER.lock().plan_fft_inverse(size);
    let mut values = plan.make_output_vec();
    spectrum[0].im = 0.0;
    spectrum[size / 2].im = 0.0;
    plan.process(spectrum, &mut values).expect("the end bins are real");
    super::stats::scale(&mut values, (size as f32).recip());
    values
}

#[multiversion(targets = "simd")]
fn multiply(a: &[f32], b: &[f32], out: &mut [f32]) {
    for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
        *out = a * b;
    }
}
