//! The leading eigenvectors of a symmetric matrix.

use nalgebra::DMatrix;

use super::stats;

pub struct Pair {
    pub value: f32,
    /// Of unit length, with the sign that makes its first entry positive.
    pub vector: Vec<f32>,
}

/// At most `count`, the largest value first. `entry` is asked only for the lower triangle.
pub fn leading(size: usize, count: usize, entry: impl Fn(usize, usize) -> f64) -> Vec<Pair> {
    let eigen = DMatrix::from_fn(size, size, |a, b| if b <= a { entry(a, b) } else { 0.0 }).symmetric_eigen();
    let pairs = eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter()).map(|(&value, vector)| Pair {
        value: value as f32,
        vector: vector.iter().map(|part| (part * vector[0].signum()) as f32).collect(),
    });
    let mut pairs: Vec<Pair> = pairs.collect();
    stats::sort_by_number(&mut pairs, |pair| -pair.value);
    pairs.truncate(count);
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_worked_example() {
        let pairs = leading(2, 1, |a, b| if a == b { 2.0 } else { -1.0 });
        assert!(pairs.len() == 1 && (pairs[0].value - 3.0).abs() < 1e-6);
        assert!((pairs[0].vector[0] - 0.5f32.sqrt()).abs() < 1e-6 && pairs[0].vector[1] < 0.0);
    }
}
