//! The bridge from ndarray to the vector kernels, which take plain slices.
//!
//! Shapes are written `(rows, columns)`. The values of a row must be adjacent, as they are in any array made here and
//! in any view of a range of its rows and columns. ndarray's own `dot` is not used, since its last bits depend on the
//! instruction set.

use std::ops::Range;

use ndarray::{Array2, ArrayRef2, ArrayView1, Zip, s};

use super::{kernels, stats};

const ADJACENT: &str = "the values lie row after row";

/// Rows of one length, as `(rows, columns)`.
pub fn stack_rows<Row: AsRef<[f32]>>(rows: impl IntoIterator<Item = Row>) -> Array2<f32> {
    let (rows, mut values, mut shape) = (rows.into_iter(), Vec::new(), (0, 0));
    let (least_count, _) = rows.size_hint();
    for row in rows {
        if values.is_empty() {
            values.reserve_exact(least_count * row.as_ref().len());
        }
        values.extend_from_slice(row.as_ref());
        shape = (shape.0 + 1, row.as_ref().len());
    }
    Array2::from_shape_vec(shape, values).expect("the rows have one length")
}

/// Values that lie row after row, as `(rows, columns)`.
pub fn in_rows_of(values: Vec<f32>, columns: usize) -> Array2<f32> {
    Array2::from_shape_vec((values.len() / columns, columns), values).expect("the values fill whole rows")
}

pub trait Rows {
    fn row_slice(&self, row: usize) -> &[f32];
    fn row_slice_mut(&mut self, row: usize) -> &mut [f32];
    fn row_slices(&self) -> impl ExactSizeIterator<Item = &[f32]> + Clone;
    fn row_slices_mut(&mut self) -> impl Iterator<Item = &mut [f32]>;

    /// All of an array, row after row. A view of some of its columns has no such slice.
    fn values(&self) -> &[f32];
    fn values_mut(&mut self) -> &mut [f32];

    /// `(columns, rows)`, copied so that its own rows are slices again.
    fn transposed(&self) -> Array2<f32>;

    /// One value for each column.
    fn sum_of_rows(&self, rows: Range<usize>) -> Vec<f32>;
    fn mean_of_rows(&self) -> Vec<f32>;
    fn median_of_rows(&self) -> Vec<f32>;

    /// `(rows, ⌈columns / run⌉)`: each run of columns averaged into one.
    fn pooled_columns(&self, run: usize) -> Array2<f32>;

    /// Scales each column to unit length, or leaves it as good as zero.
    fn normalise_columns(&mut self);

    /// The sum of the rows, each times its weight.
    fn mixed_by(&self, weights: &[f32]) -> Vec<f32>;

    /// The matrix product of `(n, k)` and `(k, m)`, as `(n, m)`.
    fn times(&self, other: &Array2<f32>) -> Array2<f32>;
}

impl Rows for ArrayRef2<f32> {
    #[inline]
    fn row_slice(&self, row: usize) -> &[f32] {
        self.row(row).to_slice().expect(ADJACENT)
    }

    #[inline]
    fn row_slice_mut(&mut self, row: usize) -> &mut [f32] {
        self.row_mut(row).into_slice().expect(ADJACENT)
    }

    fn row_slices(&self) -> impl ExactSizeIterator<Item = &[f32]> + Clone {
        self.outer_iter().map(|row| row.to_slice().expect(ADJACENT))
    }

    fn row_slices_mut(&mut self) -> impl Iterator<Item = &mut [f32]> {
        self.outer_iter_mut().map(|row| row.into_slice().expect(ADJACENT))
    }

    #[inline]
    fn values(&self) -> &[f32] {
        self.as_slice().expect(ADJACENT)
    }

    #[inline]
    fn values_mut(&mut self) -> &mut [f32] {
        self.as_slice_mut().expect(ADJACENT)
    }

    fn transposed(&self) -> Array2<f32> {
        let mut transposed = Array2::zeros((self.ncols(), self.nrows()));
        transposed.assign(&self.t());
        transposed
    }

    fn sum_of_rows(&self, rows: Range<usize>) -> Vec<f32> {
        let mut sum = vec![0.0; self.ncols()];
        self.slice(s![rows, ..]).row_slices().for_each(|row| kernels::add_scaled(&mut sum, row, 1.0));
        sum
    }

    fn mean_of_rows(&self) -> Vec<f32> {
        self.sum_of_rows(0..self.nrows()).iter().map(|sum| sum / self.nrows().max(1) as f32).collect()
    }

    fn median_of_rows(&self) -> Vec<f32> {
        self.transposed().row_slices_mut().map(stats::median).collect()
    }

    fn pooled_columns(&self, run: usize) -> Array2<f32> {
        let mut pooled = Array2::zeros((self.nrows(), self.ncols().div_ceil(run)));
        for (means, row) in pooled.row_slices_mut().zip(self.row_slices()) {
            means.iter_mut().zip(row.chunks(run)).for_each(|(mean, values)| *mean = stats::mean(values));
        }
        pooled
    }

    fn normalise_columns(&mut self) {
        let mut squares = vec![1e-18; self.ncols()];
        for row in self.row_slices() {
            squares.iter_mut().zip(row).for_each(|(sum, value)| *sum += value * value);
        }
        let scales = ArrayView1::from(&squares).mapv(|sum: f32| sum.sqrt().recip());
        Zip::from(self.view_mut()).and_broadcast(&scales).for_each(|value, scale| *value *= scale);
    }

    fn mixed_by(&self, weights: &[f32]) -> Vec<f32> {
        assert_eq!(weights.len(), self.nrows(), "each row needs a weight");
        let mut sum = vec![0.0; self.ncols()];
        kernels::weighted_sum_of_rows(weights, self.values(), self.ncols(), &mut sum);
        sum
    }

    fn times(&self, other: &Array2<f32>) -> Array2<f32> {
        assert_eq!(self.ncols(), other.nrows(), "inner dimensions differ");
        let mut product = Array2::zeros((self.nrows(), other.ncols()));
        for (weights, out) in self.row_slices().zip(product.row_slices_mut()) {
            kernels::weighted_sum_of_rows(weights, other.values(), other.ncols(), out);
        }
        product
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn a_view_of_some_columns_gives_what_its_copy_gives() {
        let whole = array![[9.0, 1.0, 2.0, 6.0], [9.0, 3.0, 4.0, 8.0], [9.0, 8.0, 0.0, 1.0]];
        let view = whole.slice(s![.., 1..]);
        assert_eq!(view.row_slice(1), [3.0, 4.0, 8.0]);
        assert_eq!(view.sum_of_rows(1..3), [11.0, 4.0, 9.0]);
        assert_eq!(view.median_of_rows(), [3.0, 2.0, 6.0]);
        assert_eq!(view.pooled_columns(2), array![[1.5, 6.0], [3.5, 8.0], [4.0, 1.0]]);
        assert_eq!(view.transposed().values(), [1.0, 3.0, 8.0, 2.0, 4.0, 0.0, 6.0, 8.0, 1.0]);
        assert_eq!(view.times(&array![[1.0], [0.0], [-1.0]]), array![[-5.0], [-5.0], [7.0]]);
    }
}
