//! Figures that set tracks against each other.

use ndarray::Array2;

use super::plot::{Drawing, FigureError, Plot, Slot};
use super::{Figure, Image, Levels, Line, Palette, Role, Scale, Subject};
use crate::analysis::NamedArray;
use crate::dsp::{Rows, dtw, stats};
use crate::methods::antonopoulos::{self, Signature};

pub const WARPING: Plot = Plot {
    title: "Signature warping",
    source: antonopoulos::SOURCE,
    about: "How one signature is stretched to fit the other: a straight path means one metre, and its slope compares the tempi.",
    slot: Slot::PairOfCurves,
    drawing: Drawing::OfFeatures(|curves| {
        let both = [curves.own, curves.overlay.ok_or(FigureError::NeedsSecondTrack)?.subject];
        Ok(warping(both, [both[0].first_array::<Signature>()?, both[1].first_array::<Signature>()?]))
    }),
};

/// The best path between two signatures, over the differences that it sums.
fn warping(subjects: [&Subject; 2], signatures: [NamedArray; 2]) -> Figure {
    let [x, y] = [0, 1].map(|side| Scale {
        label: format!("lag in {}, s", subjects[side].name),
        ..Scale::of_cells(signatures[side].columns, signatures[side].values.ncols())
    });
    let [a, b] = signatures.each_ref().map(|signature| signature.values.row_slice(0));
    let points =
        dtw::path(a, b).into_iter().map(|[i, j]| [x.cell_centre(i, a.len()), y.cell_centre(j, b.len())]).collect();
    let values = Array2::from_shape_fn((b.len(), a.len()), |(j, i)| (a[i] - b[j]).abs());
    let levels =
        Levels::Between { faintest: 0.0, strongest: stats::quantile(&mut values.values().to_vec(), 0.95).max(1e-6) };
    let image = Image { values, label: "difference".into(), levels, palette: Palette::Magma };
    let lines = vec![Line { name: "path".into(), role: Role::Other, points }];
    let figure = Figure::new(WARPING.title, &format!("{} and {}", subjects[0].name, subjects[1].name), x, y);
    Figure { image: Some(image), lines, ..figure }
        .with("method", WARPING.source)
        .with("analysed", subjects.map(Subject::analysed).join("; "))
        .with("mean cost", format!("{:.5}", dtw::mean_cost(a, b)))
}

/// `distances` is `(names, names)`.
pub fn distance_matrix(names: &[String], distances: Array2<f32>) -> Figure {
    let numbered = (1..).zip(names).map(|(number, name)| format!("{number}. {name}")).collect();
    let tracks = Scale::named("track", "track", numbered);
    let mut apart: Vec<f32> = distances.values().iter().copied().filter(|&distance| distance > 0.0).collect();
    let [strongest, faintest] = [0.0, 0.9].map(|share| stats::quantile(&mut apart, share));
    let levels = Levels::Between { faintest: faintest.max(1e-6), strongest: 0.8 * strongest };
    let image = Image { values: distances, label: "distance".into(), levels, palette: Palette::default() };
    Figure {
        image: Some(image),
        ..Figure::new("Distance matrix", &format!("{} tracks", names.len()), tracks.clone(), tracks)
    }
}
