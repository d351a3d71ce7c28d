use std::ops::Range;

use super::kernels;

/// A dense matrix whose rows are plain slices, so that vector kernels can take them as they are.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    height: usize,
    width: usize,
    values: Vec<f32>,
}

impl Matrix {
    pub fn zeros(height: usize, width: usize) -> Self {
        Self { height, width, values: vec![0.0; height * width] }
    }

    pub fn from_fn(height: usize, width: usize, mut value: impl FnMut(usize, usize) -> f32) -> Self {
        let mut matrix = Self::zeros(height, width);
        for (row, cells) in matrix.rows_mut().enumerate() {
            cells.iter_mut().enumerate().for_each(|(column, cell)| *cell = value(row, column));
        }
        matrix
    }

    pub fn from_rows<Row: AsRef<[f32]>>(rows: impl IntoIterator<Item = Row>) -> Self {
        let mut matrix = Self::default();
        for row in rows {
            let row = row.as_ref();
            assert!(matrix.height == 0 || matrix.width == row.len(), "rows differ in length");
            matrix.width = row.len();
            matrix.height += 1;
            matrix.values.extend_from_slice(row);
        }
        matrix
    }

    /// Rows of `width` from values that lie row after row.
    pub fn from_values(values: Vec<f32>, width: usize) -> Self {
        Self { height: values.len() / width, width, values }
    }

    pub fn into_values(self) -> Vec<f32> {
        self.values
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn values(&self) -> &[f32] {
        &self.values
    }

    pub fn values_mut(&mut self) -> &mut [f32] {
        &mut self.values
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[f32] {
        &self.values[row * self.width..][..self.width]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        &mut self.values[row * self.width..][..self.width]
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f32]> + Clone {
        (0..self.height).map(|row| self.row(row))
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut [f32]> {
        self.values.chunks_exact_mut(self.width.max(1))
    }

    pub fn column(&self, column: usize) -> Vec<f32> {
        self.rows().map(|row| row[column]).collect()
    }

    pub fn columns(&self, columns: Range<usize>) -> Self {
        Self::from_rows(self.rows().map(|row| &row[columns.clone()]))
    }

    pub fn every_nth_column(&self, step: usize) -> Self {
        Self::from_fn(self.height, self.width.div_ceil(step), |row, column| self.row(row)[column * step])
    }

    /// Averages each run of `run` columns into one.
    pub fn pooled_columns(&self, run: usize) -> Self {
        Self::from_rows(self.rows().map(|row| row.chunks(run).map(super::stats::mean).collect::<Vec<_>>()))
    }

    /// Scales each column to unit length, or leaves it as good as zero.
    pub fn with_unit_columns(mut self) -> Self {
        let mut squares = vec![1e-18; self.width];
        for row in self.rows() {
            squares.iter_mut().zip(row).for_each(|(sum, value)| *sum += value * value);
        }
        let scales: Vec<f32> = squares.iter().map(|sum| sum.sqrt().recip()).collect();
        for row in self.rows_mut() {
            row.iter_mut().zip(&scales).for_each(|(value, scale)| *value *= scale);
        }
        self
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.width, self.height, |row, column| self.row(column)[row])
    }

    pub fn sum_of_rows(&self, rows: Range<usize>) -> Vec<f32> {
        let mut sum = vec![0.0; self.width];
        rows.for_each(|row| kernels::add_scaled(&mut sum, self.row(row), 1.0));
        sum
    }

    pub fn mean_of_rows(&self) -> Vec<f32> {
        self.sum_of_rows(0..self.height).iter().map(|sum| sum / self.height.max(1) as f32).collect()
    }

    pub fn median_of_rows(&self) -> Vec<f32> {
        (0..self.width).map(|column| super::stats::median(&mut self.column(column))).collect()
    }

    pub fn map(mut self, function: impl Fn(f32) -> f32) -> Self {
        self.values.iter_mut().for_each(|value| *value = function(*value));
        self
    }

    /// The matrix product `self × other`.
    pub fn times(&self, other: &Self) -> Self {
        assert_eq!(self.width, other.height, "inner dimensions differ");
        let mut product = Self::zeros(self.height, other.width);
        for (weights, out) in self.rows().zip(product.rows_mut()) {
            kernels::weighted_sum_of_rows(weights, &other.values, other.width, out);
        }
        product
    }
}

impl std::ops::Index<[usize; 2]> for Matrix {
    type Output = f32;

    #[inline]
    fn index(&self, [row, column]: [usize; 2]) -> &f32 {
        &self.row(row)[column]
    }
}

impl std::ops::IndexMut<[usize; 2]> for Matrix {
    #[inline]
    fn index_mut(&mut self, [row, column]: [usize; 2]) -> &mut f32 {
        &mut self.row_mut(row)[column]
    }
}
