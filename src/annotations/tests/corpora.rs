//! Made-up files in the layouts of the published corpora.

use super::*;

fn read(format: Format, text: &str) -> Annotations {
    format.parse(text.as_bytes(), 30.0).unwrap_or_else(|fault| panic!("{fault}: {text}")).annotations
}

#[test]
fn beats_read_alike_in_every_layout() {
    for (format, text) in [
        (Format::Beats, "0.5\t2\n1.25\t1\n2\t2\n2.75\t1\n"),
        (Format::Beats, "# by ear\r\n1.25 2.1\r\n\r\n0.5 1.2\r\n2 2.2\r\n2.75 3.1"),
        (Format::Beats, "#time beat\n0.5 2.0\n1.25 1.0\n2.0 2.0\n2.75 1.0"),
        (Format::Beats, "0.5,\"1.2\"\r1.25,\"2.1\"\r2.0,\"2.2\"\r2.75,\"3.1\""),
        (Format::Beats, "0,5;2\n1,25;1\n2;2\n2,75;1"),
        (Format::Audacity, "0.5\t2\t1\n1.25\t1\t2\n2.0\t2\t2\n2.75\t1\t3\n"),
        (Format::Audacity, "0.5\t2.0\t1.0\t\n1.25\t1.0\t2.0\t\n2.0\t2.0\t2.0\t\n2.75\t1.0\t3.0\t\n"),
        (Format::SonicVisualiser, "t;beat\n0.500;2\n1.250;1\n2.000;2\n2.750;1\n"),
    ] {
        let beats: Vec<_> = read(format, text).beats.iter().map(|beat| (beat.time_s, beat.position)).collect();
        assert_eq!(beats, [(0.5, Some(2)), (1.25, Some(1)), (2.0, Some(2)), (2.75, Some(1))], "{text}");
    }
    assert_eq!(read(Format::Beats, "0.5\n1.0").beats, [0.5, 1.0].map(|time_s| OwnBeat::new(time_s, None)));
    assert!(Format::Beats.parse(b"0.5\n\nNaN", 30.0).unwrap_err().to_string().starts_with("line 3"));
}

#[test]
fn asap_gives_beats_bars_and_the_metre() {
    let beats = read(Format::Audacity, "0.5\t0.5\tb,,-2\n1\t1\tdb,3/4\n2\t2\tbR\n3\t3\tb\n4\t4\tdb\n").beats;
    assert_eq!(beats.iter().map(|beat| beat.position).collect::<Vec<_>>(), [None, Some(1), Some(2), Some(3), Some(1)]);
    assert_eq!(beats[1].metre, "3/4".parse().ok());
}

#[test]
fn sections_read_alike_in_every_layout() {
    let level = |time: f64, length: f64, label: &str, level: u8| {
        format!(
            r#"{{"time":{time},"duration":{length},"value":{{"label":"{label}","level":{level}}},"confidence":NaN}}"#
        )
    };
    let levels = [level(0.0, 4.5, "intro", 0), level(4.5, 20.5, "NaN", 0), level(0.0, 2.0, "a", 1)].join(",");
    let jams = format!(r#"{{"annotations":[{{"namespace":"multi_segment","data":[{levels}]}}]}}"#);
    for (format, text) in [
        (Format::Audacity, "0.000000000\tintro\n4.500000000\tNaN\n25.000000000\tEnd"),
        (Format::Audacity, "0.0 intro\n4.5 NaN\n25.0 end\n"),
        (Format::Lab, "0.000\t4.500\t\tintro\n4.500\t25.000\t\tNaN\n"),
        (Format::Audacity, "0.0\t1\t4.5\tintro\n4.5\t1\t20.5\tNaN\n"),
        (Format::Jams, &jams),
    ] {
        assert_eq!(read(format, text).sections, sections(&[(0.0, 4.5, "intro"), (4.5, 25.0, "NaN")]), "{text}");
    }
    assert_eq!(read(Format::Jams, &jams).subsections, sections(&[(0.0, 2.0, "a")]));
    for text in ["0.000000000,1,4.500000000\n4.500000000,2,20.500000000\n", "0.0,1,4.5,\n4.5,2,20.5,\n"] {
        let spans: Vec<_> = read(Format::SonicVisualiser, text).sections.into_iter().map(|each| each.span_s).collect();
        assert_eq!(spans, [0.0..4.5, 4.5..25.0], "{text}");
    }
}
