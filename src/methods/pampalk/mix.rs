//! The whole 2005 measure: four distances, each over its deviation in the library, in fixed shares.

use serde::{Deserialize, Serialize};

use super::fluctuation::{self, FluctuationPattern};
use super::spectral::{Centres, CentresSketch, Clusters};
use crate::analysis::{Axis, Feature, NamedArray, Signal};
use crate::dsp::{Rows, kernels, stack_rows, stats};
use crate::methods::Balance;
use crate::methods::compact::Bytes;
use crate::methods::metric::{Metric, measure_each};

/// Spectral, fluctuation pattern, Focus and Gravity.
const SHARES: [f32; 4] = [0.65, 0.15, 0.05, 0.15];
/// The deviations on mixed popular music, for a library too small to have its own.
const USUAL_DEVIATIONS: [f32; 4] = [20.0, 1500.0, 0.05, 1.0];
const LEAST_SAMPLE: usize = 4;
const LARGEST_SAMPLE: usize = 100;

#[derive(Clone, Serialize, Deserialize)]
pub struct TimbreAndFluctuation {
    clusters: Clusters,
    pattern: FluctuationPattern,
}

impl Feature for TimbreAndFluctuation {
    const KEY: &'static str = "pampalk-2005";
    const VERSION: u32 = 2;
    const OLDEST_USABLE_VERSION: u32 = 1;
    const IS_WORTH_UPDATING: bool = false;

    fn extract(signal: &Signal) -> Self {
        Self { clusters: Clusters::by_k_means(signal), pattern: FluctuationPattern::extract(signal) }
    }

    fn describe(&self) -> Vec<NamedArray> {
        let pattern = self.pattern.values();
        let single = |key, value| NamedArray::curve(key, &[value], Axis::numbered("value", "value"));
        let summaries =
            [single("focus", fluctuation::focus(&pattern)), single("gravity", fluctuation::gravity(&pattern))];
        [self.clusters.arrays(), self.pattern.describe(), summaries.into()].concat()
    }
}

pub struct Parts<Spectral, Pattern> {
    centres: Spectral,
    pattern: Pattern,
    focus: f32,
    gravity: f32,
}

type Model = Parts<Centres, Vec<f32>>;

impl Model {
    fn new(feature: &TimbreAndFluctuation) -> Self {
        let pattern = feature.pattern.values();
        let (focus, gravity) = (fluctuation::focus(&pattern), fluctuation::gravity(&pattern));
        Self { centres: Centres::new(feature.clusters.mixture()), pattern, focus, gravity }
    }

    fn distances(&self, other: &Self) -> [f32; 4] {
        [
            self.centres.distance(&other.centres),
            kernels::squared_distance(&self.pattern, &other.pattern).sqrt(),
            (self.focus - other.focus).abs(),
            (self.gravity - other.gravity).abs(),
        ]
    }
}

pub struct Mix {
    weights: [f32; 4],
}

impl Metric for Mix {
    type Feature = TimbreAndFluctuation;
    type Model = Model;
    type Sketch = Parts<CentresSketch, Bytes>;

    fn fit(sample: &[TimbreAndFluctuation]) -> Self {
        let models: Vec<Model> = sample.iter().take(LARGEST_SAMPLE).map(Model::new).collect();
        let pairs = models.iter().enumerate().flat_map(|(index, a)| models[..index].iter().map(|b| a.distances(b)));
        let distances = stack_rows(pairs).transposed();
        let deviation = |part: usize| match models.len() {
            LEAST_SAMPLE.. => stats::deviation(distances.row_slice(part)).max(0.01 * USUAL_DEVIATIONS[part]),
            _ => USUAL_DEVIATIONS[part],
        };
        Self { weights: std::array::from_fn(|part| SHARES[part] / deviation(part)) }
    }

    fn model(&self, feature: TimbreAndFluctuation, _packed: Option<&[u8]>) -> Model {
        Model::new(&feature)
    }

    fn distance(&self, a: &Model, b: &Model, _balance: Balance) -> f32 {
        kernels::dot(&self.weights, &a.distances(b))
    }

    fn sketch(&self, model: &Model) -> Self::Sketch {
        Parts {
            centres: model.centres.sketch(),
            pattern: Bytes::new(&model.pattern),
            focus: model.focus,
            gravity: model.gravity,
        }
    }

    fn rough_distances(&self, query: &Model, balance: Balance, sketches: &[&Self::Sketch]) -> Vec<f32> {
        let expanded = |Parts { centres, pattern, focus, gravity }: &Self::Sketch| Model {
            centres: centres.expand(),
            pattern: pattern.to_vec(),
            focus: *focus,
            gravity: *gravity,
        };
        let query = expanded(&self.sketch(query));
        measure_each(sketches, |sketch| self.distance(&query, &expanded(sketch), balance))
    }
}
