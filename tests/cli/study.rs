//! Annotations, plots in bars, and the export of the library.

use super::*;

const PIECE: &str = "music/Samba/Samba, room kit.wav";

#[test]
fn annotations_outlive_a_bad_file_a_move_and_every_format() {
    let home = Home::with_music(&["Samba"]);
    home.run(&["index", "music"]);
    home.write("mine.txt", "\u{feff}0,0\t4,5\t=Intro\r\n\\\t100\t200\r\n6,25\t6,25\tmoved beat\r\n7\t7\tsoft\r\n");
    home.run(&["annotations", PIECE, "--import", "mine.txt"]);
    let labels = home.run(&["annotations", PIECE]);
    assert_eq!(labels, "0.000000\t4.500000\t=Intro\n6.250000\t6.250000\tmoved beat\n7.000000\t7.000000\tsoft\n");
    home.write("bad.csv", "1,a\nsoon,b\n");
    let refused = home.attempt(&["annotations", PIECE, "--import", "bad.csv"]);
    assert!(refused.status.code() == Some(1) && messages(&refused).contains("bad.csv: line 2"));

    let moved = "music/moved.wav";
    fs::rename(home.path(PIECE), home.path(moved)).unwrap();
    home.run(&["index", "--forget-offline"]);
    for file in ["out.txt", "out.csv", "out.jams"] {
        home.run(&["annotations", moved, "--out", file]);
        home.run(&["annotations", moved, "--import", file]);
        assert_eq!(home.run(&["annotations", moved]), labels);
    }
    let found = home.json(&["beats", moved, "--json"]);
    let own = found["beats"].as_array().unwrap().iter().filter(|beat| beat["own"] == true);
    assert_eq!(own.map(|beat| &beat["time_s"]).collect::<Vec<_>>(), [6.25]);
}

/// A tune of 64 notes, each a beat long, as a WAV file.
fn tune(seed: u64, beat_s: f32) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let note = |_| {
        let hz = 262.0 * (f32::from(random.u8(..19)) / 12.0).exp2();
        let times_s = (0..(8000.0 * beat_s) as u16).map(|sample| f32::from(sample) / 8000.0);
        times_s.map(move |time_s| (12e3 * (std::f32::consts::TAU * hz * time_s).sin() * (-4.0 * time_s).exp()) as i16)
    };
    let header =
        b"RIFF\xff\xff\xff\xffWAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x80\x3e\0\0\x02\0\x10\0data\xff\xff\xff\xff";
    header.iter().copied().chain((0..64).flat_map(note).flat_map(i16::to_le_bytes)).collect()
}

#[test]
fn a_corpus_is_imported_carried_to_another_performance_compared_and_exported() {
    let home = Home::new();
    for (name, seed, beat_s) in [("a", 0, 0.5), ("b", 0, 0.625), ("other", 1, 0.5)] {
        home.write(format!("music/{name}.wav"), tune(seed, beat_s));
    }
    home.run(&["index", "music"]);
    home.write(
        "corpus/a.beats",
        (0..64).map(|beat| format!("{}\t{}\n", 0.5 * f64::from(beat), beat % 4 + 1)).collect::<String>(),
    );
    home.write("corpus/form/a.txt", "0.0\tTheme\n16.0\tReply\n32.0\tEnd");
    let imported = home.attempt(&["annotations", "music", "--import", "corpus"]);
    let told = messages(&imported);
    assert!(
        imported.status.success() && told.contains("2 sections and 64 beats") && told.contains("other.wav"),
        "{told}"
    );

    home.run(&["annotations", "music/b.wav", "--from", "music/a.wav", "--out", "b.beats"]);
    let carried = fs::read_to_string(home.path("b.beats")).unwrap();
    let is_right = |(line, beat): (&str, u8)| {
        let (time_s, position) = line.split_once('\t').unwrap();
        (time_s.parse::<f64>().unwrap() - 0.625 * f64::from(beat)).abs() < 0.07 && position.parse() == Ok(beat % 4 + 1)
    };
    assert!(carried.lines().count() == 64 && carried.lines().zip(0..).all(is_right), "{carried}");
    let refused = home.attempt(&["annotations", "music/other.wav", "--from", "music/a.wav"]);
    assert!(refused.status.code() == Some(1) && messages(&refused).contains("the same piece"));

    home.run(&[
        "plot",
        "music/a.wav",
        "--view",
        "performances",
        "--against",
        "music/b.wav",
        "--start",
        "16",
        "--out",
        "p.csv",
    ]);
    let table = fs::read_to_string(home.path("p.csv")).unwrap();
    assert!(
        table.contains("\na,9,16.000,18.000,120.0,") && table.contains("\nb,9,") && !table.contains("\na,8,"),
        "{table}"
    );
    home.run(&[
        "plot",
        "music/b.wav",
        "--view",
        "ssm",
        "--lanes",
        "bars,sections",
        "--bare",
        "--end",
        "15",
        "--out",
        "b.svg",
    ]);
    let drawing = fs::read_to_string(home.path("b.svg")).unwrap();
    assert_eq!([">Theme<", ">Bars<", ">Reply<"].map(|words| drawing.contains(words)), [true, true, false]);

    home.write("out/beats/a.beats", "not the export's");
    for _ in 0..2 {
        home.run(&["export", "--out", "out", "--method", "ssd"]);
    }
    let exported = |name: &str| fs::read_to_string(home.path("out").join(name)).unwrap();
    assert!(exported("tracks.csv").contains(",beats/a (2).beats,sections/a (2).lab\n"));
    assert_eq!([exported("beats/a.beats"), exported("beats/b.beats")], ["not the export's", &carried]);
    assert!(exported("sections/b.lab").contains("\tReply\n") && exported("sections/other.lab").contains("\tA\n"));
    home.run(&["export", "--out", "out", "--features-only"]);
    assert_eq!(home.path("out/beats").read_dir().unwrap().count(), 1);
}

#[test]
fn every_view_in_bars_is_written_as_svg_and_as_numbers() {
    let home = Home::with_music(&["Samba"]);
    for view in ["ssm", "spectrogram", "chromagram", "tempo-curve", "bar-pattern", "timing", "onsets"] {
        let [drawing, table] = ["plot.svg", "plot.csv"].map(|out| {
            home.run(&["plot", PIECE, "--view", view, "--grid", "bars", "--out", out]);
            fs::read_to_string(home.path(out)).unwrap()
        });
        assert!(
            drawing.contains("bar</text>") && table.lines().filter(|line| !line.starts_with('#')).count() > 4,
            "{view}"
        );
    }
}

#[test]
fn an_export_has_a_row_and_an_array_for_each_track() {
    let home = Home::with_music(&["Samba"]);
    home.run(&["index", "music"]);
    home.run(&["export", "--out", "out", "--method", "ssd"]);
    assert_eq!(fs::read_to_string(home.path("out/tracks.csv")).unwrap().lines().count(), 4);
    let archive = String::from_utf8_lossy(&fs::read(home.path("out/ssd.npz")).unwrap()).into_owned();
    assert!(archive.contains("'shape': (3, 23)") && !home.path("out/feel.npz").exists());
}
