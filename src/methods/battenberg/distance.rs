//! The two distances that rest on the tempo-similarity matrix S.

use std::marker::PhantomData;
use std::sync::LazyLock;

use multiversion::multiversion;
use nalgebra::DMatrix;

use super::{BeatSpectra, POINTS, Spectra};
use crate::dsp::kernels::{self, LANES, load};
use crate::dsp::{Rows, stats};
use crate::methods::Balance;
use crate::methods::metric::{Metric, measure_each};

/// The just noticeable difference of tempo.
const NOTICEABLE_RATIO: f64 = 1.08;
/// Room for whole vectors, and beyond them for the widest diagonal of S.
const PADDED: usize = POINTS.next_multiple_of(LANES) + LANES;
const DIAGONALS: usize = 14;

type Padded = [f32; PADDED];

fn padded(values: impl IntoIterator<Item = f32>) -> Padded {
    let mut values = values.into_iter();
    std::array::from_fn(|_| values.next().unwrap_or(0.0))
}

/// A symmetric matrix by its diagonals, those off the main one doubled.
struct Banded([Padded; DIAGONALS]);

impl Banded {
    fn new(matrix: &DMatrix<f64>) -> Self {
        Self(std::array::from_fn(|offset| {
            padded((offset..POINTS).map(|row| matrix[(row, row - offset)] as f32 * if offset == 0 { 1.0 } else { 2.0 }))
        }))
    }
}

/// xᵀMx.
#[multiversion(targets = "simd")]
fn quadratic_form(matrix: &Banded, x: &Padded) -> f32 {
    let mut sums = [0.0; LANES];
    for start in (0..POINTS).step_by(LANES) {
        let mut products = [0.0; LANES];
        for (offset, diagonal) in matrix.0.iter().enumerate() {
            let (entries, later) = (load::<LANES>(diagonal, start), load::<LANES>(x, start + offset));
            for lane in 0..LANES {
                products[lane] += entries[lane] * later[lane];
            }
        }
        for lane in 0..LANES {
            sums[lane] += products[lane] * x[start + lane];
        }
    }
    kernels::fold_lanes(std::hint::black_box(sums), |a, b| a + b)
}

struct Transform {
    similarity: Banded,
    /// S ∘ S⁻¹, element by element.
    with_inverse: Banded,
    row_sums: Vec<f32>,
}

static TRANSFORM: LazyLock<Transform> = LazyLock::new(|| {
    let similarity = DMatrix::from_fn(POINTS, POINTS, |i, j| {
        (1.0 - ((i + 1) as f64 / (j + 1) as f64).ln().abs() / NOTICEABLE_RATIO.ln()).max(0.0)
    });
    let inverse = similarity.clone().cholesky().expect("a triangle is the autocorrelation of a box").inverse();
    Transform {
        similarity: Banded::new(&similarity),
        with_inverse: Banded::new(&similarity.component_mul(&inverse)),
        row_sums: similarity.row_iter().map(|row| row.sum() as f32).collect(),
    }
});

/// (x − y)ᵀS(x − y) between mean beat spectra.
pub struct TempoSimilarity;

impl Metric for TempoSimilarity {
    type Feature = BeatSpectra;
    type Model = Padded;
    type Sketch = Padded;

    fn fit(_sample: &[BeatSpectra]) -> Self {
        Self
    }

    fn model(&self, feature: BeatSpectra, _packed: Option<&[u8]>) -> Padded {
        padded(feature.0.mean())
    }

    fn distance(&self, a: &Padded, b: &Padded, _balance: Balance) -> f32 {
        quadratic_form(&TRANSFORM.similarity, &std::array::from_fn(|lag| a[lag] - b[lag])).max(0.0)
    }

    fn sketch(&self, model: &Padded) -> Padded {
        *model
    }

    fn rough_distances(&self, query: &Padded, balance: Balance, sketches: &[&Padded]) -> Vec<f32> {
        measure_each(sketches, |sketch| self.distance(query, sketch, balance))
    }
}

struct Component<Values> {
    weight: f32,
    /// ln(weight) less the sum of ln(deviation).
    log_height: f32,
    mean: Values,
    deviation: Values,
    inverse_deviation: Values,
}

/// KL(f‖g) ≈ Σ αᵢ · min over j of [KL(fᵢ‖gⱼ) + ln(αᵢ/βⱼ)]. `spread` is twice the KL less its logarithms and constant.
fn goldberger<V>(f: &[Component<V>], g: &[Component<V>], spread: impl Fn(&Component<V>, &Component<V>) -> f32) -> f32 {
    let nearest = |a: &Component<V>| {
        g.iter().map(|b| 0.5 * (spread(a, b) - POINTS as f32) + (a.log_height - b.log_height)).fold(f32::MAX, f32::min)
    };
    f.iter().map(|a| a.weight * nearest(a)).sum()
}

/// With Σ′ = Σ^½ S⁻¹ Σ^½, z = (μ₁ − μ₂)/σ₂ and r = σ₁/σ₂, this is zᵀSz + rᵀ(S ∘ S⁻¹)r.
fn spread(a: &Component<Padded>, b: &Component<Padded>) -> f32 {
    let z = std::array::from_fn(|lag| (a.mean[lag] - b.mean[lag]) * b.inverse_deviation[lag]);
    let r = std::array::from_fn(|lag| a.deviation[lag] * b.inverse_deviation[lag]);
    quadratic_form(&TRANSFORM.similarity, &z) + quadratic_form(&TRANSFORM.with_inverse, &r)
}

pub struct Mixture {
    components: Vec<Component<Padded>>,
    from_itself: f32,
}

/// A sketch pools lags over about the width of S's triangles, which then leaves S as good as diagonal.
const POOLS: usize = 2 * LANES;
type Pooled = [f32; POOLS];

fn pool_edge(pool: usize) -> usize {
    let share = pool as f32 / POOLS as f32;
    (POINTS as f32 * (0.25 * share + 0.75 * share * share)).round() as usize
}

pub struct Sketch(Vec<Component<Pooled>>);

pub struct Goldberger<F>(PhantomData<F>);

impl<F: Spectra> Metric for Goldberger<F> {
    type Feature = F;
    type Model = Mixture;
    type Sketch = Sketch;

    fn fit(_sample: &[F]) -> Self {
        Self(PhantomData)
    }

    fn model(&self, feature: F, _packed: Option<&[u8]>) -> Mixture {
        let clusters = feature.clusters();
        let (means, deviations) =
            (clusters.means.to_rows_of(POINTS), clusters.variances.to_rows_of(POINTS).mapv_into(f32::sqrt));
        let logs = deviations.mapv(kernels::ln);
        let component = |(index, &weight): (usize, &f32)| Component {
            weight,
            log_height: weight.max(1e-9).ln() - kernels::sum(logs.row_slice(index)),
            mean: padded(means.row_slice(index).iter().copied()),
            deviation: padded(deviations.row_slice(index).iter().copied()),
            inverse_deviation: padded(deviations.row_slice(index).iter().map(|deviation| deviation.recip())),
        };
        let components: Vec<_> = clusters.weights.iter().enumerate().map(component).collect();
        Mixture { from_itself: goldberger(&components, &components, spread), components }
    }

    fn distance(&self, a: &Mixture, b: &Mixture, _balance: Balance) -> f32 {
        let across =
            goldberger(&a.components, &b.components, spread) + goldberger(&b.components, &a.components, spread);
        (across - (a.from_itself + b.from_itself)).max(0.0)
    }

    fn sketch(&self, model: &Mixture) -> Sketch {
        let pooled =
            |values: &Padded| std::array::from_fn(|pool| stats::mean(&values[pool_edge(pool)..pool_edge(pool + 1)]));
        let component = |full: &Component<Padded>| Component {
            weight: full.weight,
            log_height: full.log_height,
            mean: pooled(&full.mean),
            deviation: pooled(&full.deviation),
            inverse_deviation: pooled(&full.inverse_deviation),
        };
        Sketch(model.components.iter().map(component).collect())
    }

    fn rough_distances(&self, query: &Mixture, _balance: Balance, sketches: &[&Sketch]) -> Vec<f32> {
        let query = self.sketch(query);
        let lags: [_; POOLS] = std::array::from_fn(|pool| pool_edge(pool)..pool_edge(pool + 1));
        let sizes = lags.clone().map(|lags| lags.len() as f32);
        let gains = lags.map(|lags| kernels::sum(&TRANSFORM.row_sums[lags]));
        let spread = move |a: &Component<Pooled>, b: &Component<Pooled>| {
            let terms: Pooled = std::array::from_fn(|pool| {
                let spread =
                    gains[pool] * (a.mean[pool] - b.mean[pool]).powi(2) + sizes[pool] * a.deviation[pool].powi(2);
                spread * b.inverse_deviation[pool].powi(2)
            });
            kernels::sum_pairs(&terms, &terms, |term, _| term)
        };
        measure_each(sketches, |sketch| {
            goldberger(&query.0, &sketch.0, spread) + goldberger(&sketch.0, &query.0, spread)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Feature;
    use crate::testing::{drums, signal};

    #[test]
    fn the_rows_of_s_times_its_inverse_sum_to_one() {
        assert!((quadratic_form(&TRANSFORM.with_inverse, &padded([1.0; POINTS])) - POINTS as f32).abs() < 0.01);
    }

    #[test]
    fn one_gaussian_from_another_matches_the_divergence_of_the_full_matrices() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut draw = |low: f32| (0..POINTS).map(|_| low + random.f32()).collect::<Vec<_>>();
        let [mean_a, mean_b, deviation_a, deviation_b] = [draw(0.0), draw(0.0), draw(0.5), draw(0.5)];
        let component = |mean: &[f32], deviation: &[f32]| Component {
            weight: 1.0,
            log_height: -deviation.iter().map(|value| value.ln()).sum::<f32>(),
            mean: padded(mean.to_vec()),
            deviation: padded(deviation.to_vec()),
            inverse_deviation: padded(deviation.iter().map(|value| value.recip())),
        };
        let fast = goldberger(&[component(&mean_a, &deviation_a)], &[component(&mean_b, &deviation_b)], spread);

        let s =
            DMatrix::from_fn(POINTS, POINTS, |i, j| (1.0 - ((i + 1) as f64 / (j + 1) as f64).log(1.08).abs()).max(0.0));
        let inverse = s.try_inverse().unwrap();
        let covariance = |d: &[f32]| DMatrix::from_fn(POINTS, POINTS, |i, j| f64::from(d[i] * d[j]) * inverse[(i, j)]);
        let (a, b) = (covariance(&deviation_a).cholesky().unwrap(), covariance(&deviation_b).cholesky().unwrap());
        let gap = DMatrix::from_fn(POINTS, 1, |i, _| f64::from(mean_a[i] - mean_b[i]));
        let terms = b.solve(&covariance(&deviation_a)).trace() + gap.dot(&b.solve(&gap)) - POINTS as f64;
        let full = 0.5 * (terms + b.ln_determinant() - a.ln_determinant());
        assert!((f64::from(fast) / full - 1.0).abs() < 1e-3, "{fast} against {full}");
    }

    /// The poster's experiment: one rock beat against itself at ever faster tempi.
    #[test]
    fn the_distance_grows_smoothly_with_the_tempo_gap_where_the_euclidean_one_does_not() {
        let model = |bpm| TempoSimilarity.model(BeatSpectra::extract(&signal(drums("k.h.s.h.", bpm, 16.0))), None);
        let reference = model(120.0);
        let others: Vec<Padded> = (1..=10).map(|step| model(120.0 + step as f32)).collect();
        let gaps: Vec<f32> = (1..=10).map(|step| step as f32).collect();
        let tempo: Vec<f32> =
            others.iter().map(|other| TempoSimilarity.distance(&reference, other, Balance::default())).collect();
        let euclidean: Vec<f32> = others.iter().map(|other| kernels::squared_distance(&reference, other)).collect();
        let rises = |distances: &[f32]| distances.windows(2).all(|pair| pair[1] > pair[0]);
        assert!(rises(&tempo) && !rises(&euclidean), "{tempo:?} {euclidean:?}");
        assert!(stats::correlation(&gaps, &tempo) > 0.95 && stats::correlation(&gaps, &euclidean) < 0.8);
    }
}
