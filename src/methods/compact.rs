//! Small forms of arrays, for the store and for memory.

use half::f16;
use half::slice::HalfFloatSliceExt;
use ndarray::Array2;
use serde::{Deserialize, Serialize};

use crate::dsp::{in_rows_of, kernels, sliding, stats};

fn largest_magnitude(values: &[f32]) -> f32 {
    // The bits of numbers that are not negative order as the numbers do, and a maximum of integers vectorises.
    f32::from_bits(values.iter().map(|value| value.abs().to_bits() as i32).fold(0, i32::max) as u32).max(1e-20)
}

/// Bytes as one block rather than one by one, which is some thirty times faster to read.
mod block {
    use serde::{Deserialize, Deserializer, Serializer, de};

    pub fn serialize<T: bytemuck::Pod, S: Serializer>(values: &[T], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(bytemuck::cast_slice(values))
    }

    pub fn deserialize<'de, T: bytemuck::Pod, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<T>, D::Error> {
        let bytes = <&[u8]>::deserialize(deserializer)?;
        let mut values = vec![T::zeroed(); bytes.len() / size_of::<T>()];
        let target: &mut [u8] = bytemuck::cast_slice_mut(&mut values);
        if target.len() != bytes.len() {
            return Err(de::Error::custom("a partial value"));
        }
        target.copy_from_slice(bytes);
        Ok(values)
    }
}

/// Three significant digits for each value, in two bytes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HalfFloats {
    scale: f32,
    #[serde(with = "block")]
    values: Vec<f16>,
}

impl HalfFloats {
    pub fn new(values: &[f32]) -> Self {
        // Near the top of the format's range, which leaves the most room for small values.
        let scale = largest_magnitude(values) / 32_768.0;
        Self { scale, values: values.iter().map(|value| f16::from_f32(value / scale)).collect() }
    }

    pub fn to_vec(&self) -> Vec<f32> {
        let mut values = self.values.to_f32_vec();
        stats::scale(&mut values, self.scale);
        values
    }

    /// `(rows, columns)`.
    pub fn to_rows_of(&self, columns: usize) -> Array2<f32> {
        in_rows_of(self.to_vec(), columns)
    }
}

/// Values that are not negative, in one byte each. The byte holds the square root, which keeps the small ones apart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Magnitudes {
    scale: f32,
    #[serde(with = "block")]
    roots: Vec<u8>,
}

impl Magnitudes {
    pub fn new(values: &[f32]) -> Self {
        let scale = largest_magnitude(values) / 255.0 / 255.0;
        Self { scale, roots: values.iter().map(|value| ((value / scale).sqrt() + 0.5) as u8).collect() }
    }

    pub fn to_vec(&self) -> Vec<f32> {
        self.roots.iter().map(|&root| f32::from(root).powi(2) * self.scale).collect()
    }

    /// `(rows, columns)`.
    pub fn to_rows_of(&self, columns: usize) -> Array2<f32> {
        in_rows_of(self.to_vec(), columns)
    }
}

/// Each value to within a 250th of the largest, in one byte.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bytes {
    pub scale: f32,
    #[serde(with = "block")]
    pub values: Vec<i8>,
}

impl Bytes {
    pub fn new(values: &[f32]) -> Self {
        Self::up_to(127.0, values)
    }

    /// With fewer levels, of which this is the highest.
    pub fn up_to(largest_byte: f32, values: &[f32]) -> Self {
        let scale = largest_magnitude(values) / largest_byte;
        Self { scale, values: kernels::rounded_bytes(values, scale.recip()) }
    }

    pub fn to_vec(&self) -> Vec<f32> {
        self.values.iter().map(|&value| f32::from(value) * self.scale).collect()
    }

    /// `(rows, columns)`.
    pub fn to_rows_of(&self, columns: usize) -> Array2<f32> {
        in_rows_of(self.to_vec(), columns)
    }

    /// In steps of this share of its RMS, so that it deflates well. It keeps its length.
    pub fn coarsened(&self, step_share: f32) -> Self {
        let values = self.to_vec();
        let rms = stats::rms(&values);
        let values = kernels::rounded_bytes(&values, (step_share * rms).max(self.scale).recip());
        let squares = kernels::dot_bytes(&values, &values).max(1) as f32;
        Self { scale: rms * (values.len() as f32 / squares).sqrt(), values }
    }

    /// Makes each value its change from the one so far before it, which is of use only until it is
    /// [added up](Self::add_up).
    pub fn take_changes(&mut self, stride: usize) {
        for place in (stride..self.values.len()).rev() {
            self.values[place] = self.values[place].wrapping_sub(self.values[place - stride]);
        }
    }

    pub fn add_up(&mut self, stride: usize) {
        for place in stride..self.values.len() {
            self.values[place] = self.values[place].wrapping_add(self.values[place - stride]);
        }
    }

    pub fn dot(&self, other: &Self) -> f32 {
        kernels::dot_bytes(&self.values, &other.values) as f32 * (self.scale * other.scale)
    }

    /// The sums of `self[i + shift] · other[i]`, for shifts a step apart with none in the middle.
    pub fn shifted_dots<const COUNT: usize>(&self, other: &Self, step: usize) -> [f32; COUNT] {
        let mut products = [0; COUNT];
        sliding::shifted_products(&self.values, &other.values, step, &mut products);
        products.map(|product| product as f32 * (self.scale * other.scale))
    }

    /// The greatest product with `other` as this one is turned all the way round, in at most eight steps.
    pub fn best_turned_dot(&self, other: &Self, steps: usize) -> f32 {
        let products = &mut [0; 8][..steps];
        sliding::turned_products(&self.values, &other.values, self.values.len() / steps, products);
        products.iter().copied().max().unwrap_or(0) as f32 * (self.scale * other.scale)
    }
}
