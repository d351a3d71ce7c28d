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

#[test]
fn every_view_in_bars_is_written_as_svg_and_as_numbers() {
    let home = Home::with_music(&["Samba"]);
    for view in ["ssm", "spectrogram", "chromagram", "tempo-curve", "bar-pattern", "timing"] {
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
