mod in_bars;
mod performances;

use super::*;
use crate::audio::Clip;
use crate::testing::{Folder, drums, song, tone};

fn clip(folder: &Folder, name: &str, samples: &[f32]) -> Clip {
    Clip::new(folder.write_wav(name, samples), 0.0..samples.len() as f64 / 22_050.0)
}

fn matrix(tracks: [&Structure; 2], settings: Settings, x_s: Span, y_s: Span) -> Figure {
    Similarity { tracks, settings }.figure(&Region { x: x_s, y: y_s, cells: 200 }, &mut Details::default()).unwrap()
}

#[test]
fn a_repeat_is_nearest_at_its_lag_under_every_setting() {
    let folder = Folder::new();
    let half = [song(1, "k.h.s.h.", 120.0, 5.0), song(2, "k..s.s", 140.0, 5.0)].concat();
    let structure = Structure::read("twice", &clip(&folder, "a.wav", &half.repeat(2)), &|_| true).unwrap().unwrap();
    for features in Features::ALL {
        for (distance, enhances_paths, is_time_lag) in
            [(Distance::Euclidean, false, false), (Distance::Cosine, true, false), (Distance::Euclidean, true, true)]
        {
            let settings = Settings { features, distance, enhances_paths, is_time_lag, ..Settings::default() };
            let figure = matrix([&structure; 2], settings, structure.whole(), structure.whole());
            let at_lag = |lag_s: f64| -> f32 {
                let cell = |x: f64| figure.value_at([x, if is_time_lag { lag_s } else { x + lag_s }]).unwrap();
                (20..30).map(|tenth| cell(f64::from(tenth) / 10.0)).sum()
            };
            assert!(at_lag(0.0) < 1e-3 && at_lag(10.0) < 0.7 * at_lag(5.2), "{settings:?}");
        }
    }
}

#[test]
fn silence_at_the_ends_sets_neither_the_colours_nor_the_scale_of_novelty() {
    let folder = Folder::new();
    let music = [song(1, "k.h.s.h.", 120.0, 15.0), song(2, "k..s.s", 140.0, 15.0)].concat();
    let [plain, padded] = [0, 220_500].map(|silence| {
        let samples = [vec![0.0; silence / 2], music.clone(), vec![0.0; silence]].concat();
        let track =
            Structure::read("a", &clip(&folder, &format!("{silence}.wav"), &samples), &|_| true).unwrap().unwrap();
        let image = matrix([&track; 2], Settings::default(), track.whole(), track.whole()).image.unwrap();
        let Levels::Between { faintest, .. } = image.levels else { panic!("it has one scale") };
        let along = Along { track: &track, measure: Measure::Seconds, places: track.whole() };
        [faintest.into(), along.novelty(Features::Timbre).y.span.end]
    });
    assert!(
        plain.iter().zip(padded).all(|(plain, padded)| (0.7..1.4).contains(&(padded / plain))),
        "{plain:?} {padded:?}"
    );
}

#[test]
fn a_long_track_is_pooled_but_still_zooms_to_single_frames() {
    let folder = Folder::new();
    let long = [tone(300.0, 1.0).repeat(790), tone(900.0, 10.0)].concat();
    let structure = Structure::read("long", &clip(&folder, "a.wav", &long), &|_| true).unwrap().unwrap();
    assert!(structure.waveform().column_s > 1.5 * FRAME_S);
    let close = matrix([&structure; 2], Settings::default(), 789.0..791.0, 789.0..791.0);
    let values = &close.image.as_ref().unwrap().values;
    assert!((close.x.length() / values.ncols() as f64 - FRAME_S).abs() < 1e-9);
    assert!(close.value_at([789.2, 789.93]).unwrap() < 0.1 * close.value_at([789.2, 790.07]).unwrap());
    assert!(
        matrix([&structure; 2], Settings::default(), structure.whole(), structure.whole())
            .image
            .unwrap()
            .values
            .ncols()
            < 300
    );
}

#[test]
fn every_feature_is_drawn_with_units_and_a_read_out() {
    let folder = Folder::new();
    let [own, other] = [120.0, 126.0].map(|bpm| {
        Subject::track("=SUM(A1)", clip(&folder, &format!("{bpm}.wav"), &drums("k.h.s.h.", bpm, 12.0)), Vec::new())
    });
    for view in View::ALL.iter().filter(|view| view.is_of_features()) {
        let figure = view.of_features(&own, Some(Overlay { subject: &other, tempo_ratio: None })).unwrap();
        let middle = [&figure.x, &figure.y].map(|scale| scale.span.start + scale.length() / 2.0);
        assert!(figure.read_out(middle).is_some_and(|text| !text.contains("NaN")), "{view:?}");
        assert!(!figure.x.label.is_empty() && !figure.y.label.is_empty() && !figure.parameters.is_empty(), "{view:?}");
        let table = String::from_utf8(to_csv(&figure)).unwrap();
        assert!(table.contains("'=SUM(A1)") && !table.contains(",=") && !table.contains(",\"="), "{view:?}");
    }
}

#[test]
fn a_passage_has_its_own_peaks_and_an_overlay_can_be_brought_to_the_same_tempo() {
    let folder = Folder::new();
    let clip = clip(&folder, "a.wav", &[100.0, 115.0].map(|bpm| drums("k...", bpm, 12.0)).concat());
    let [slow, fast] = [0.0..12.0, 12.0..24.0].map(|span_s| Subject::passage("passage", clip.clone(), span_s));
    let peak_bpm = |line: &Line| {
        line.points
            .iter()
            .filter(|point| (80.0..130.0).contains(&point[0]))
            .max_by(|a, b| a[1].total_cmp(&b[1]))
            .unwrap()[0]
    };
    for (tempo_ratio, expected) in [(None, 115.0), (Some(1.15), 100.0)] {
        let figure = View::Periodicity.of_features(&slow, Some(Overlay { subject: &fast, tempo_ratio })).unwrap();
        assert!(
            (peak_bpm(&figure.lines[0]) - 100.0).abs() < 1.5 && (peak_bpm(&figure.lines[1]) - expected).abs() < 1.5
        );
        assert!(figure.marks.iter().any(|mark| mark.text == "100 BPM · 0.60 s"), "{:?}", figure.marks);
    }
}
