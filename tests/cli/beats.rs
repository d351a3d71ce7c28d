//! Beats, their confidence, and the tempo in a tag.

use super::*;

#[test]
fn beats_are_listed_for_any_file_and_scored_against_annotations() {
    let home = Home::with_music(&["Waltz"]);
    let piece = home.path("music/Waltz").read_dir().unwrap().flatten().map(|file| file.path()).min().unwrap();
    let (piece, annotation) = (piece.to_str().unwrap(), piece.with_extension("beats"));
    let outside = home.json(&["beats", piece, "--json"]);
    home.run(&["index", "music"]);
    assert_eq!([(); 2].map(|()| home.json(&["beats", piece, "--json"])), [outside.clone(), outside.clone()]);
    let (beat_s, beats) = (60.0 / outside["bpm"].as_f64().unwrap(), outside["beats"].as_array().unwrap());
    let length_s = home.json(&["list", "--json"])[0]["duration_s"].as_f64().unwrap();
    assert!(outside["metre"] == "3/4" && length_s - beats.len() as f64 * beat_s < 2.0, "{length_s} s: {outside}");
    let [stretch] = &outside["metres"].as_array().unwrap()[..] else { panic!("{outside}") };
    assert_eq!([&stretch["start_s"], &stretch["metre"]], [&beats[0]["time_s"], &outside["metre"]]);
    assert!([&outside, stretch].iter().all(|part| part["confidence"].as_f64().unwrap() > 0.7), "{outside}");
    for beat in beats {
        let number = beat["time_s"].as_f64().unwrap() / beat_s;
        assert!((number - number.round()).abs() < 0.15 && beat["position"] == number.round() as u64 % 3 + 1, "{beat}");
    }
    assert!(home.json(&["list", "--json"]).as_array().unwrap().iter().all(|track| track["metre"] == "3/4"));

    // Every second beat is annotated, and with no bars.
    fs::write(annotation, beats.iter().step_by(2).map(|beat| format!("{}\n", beat["time_s"])).collect::<String>())
        .unwrap();
    home.write("labels.csv", format!("path,metre,division\n\"{piece}\",triple,swung\n"));
    let report = home.json(&["eval", "labels.csv", "--json"]);
    assert!((report["beats"]["f_measure"].as_f64().unwrap() - 2.0 / 3.0).abs() < 0.01 && report["downbeats"].is_null());
    assert_eq!([&report["metre"]["accuracy"], &report["swing"]["accuracy"]], [1.0, 0.0]);
}

fn with_tempo_tag(wav: &[u8], bpm: &[u8; 3]) -> Vec<u8> {
    let mut tagged = [wav, b"id3 \x18\0\0\0ID3\x03\0\0\0\0\0\x0eTBPM\0\0\0\x04\0\0\0", bpm].concat();
    let size = tagged.len() as u32 - 8;
    tagged[4..8].copy_from_slice(&size.to_le_bytes());
    tagged
}

#[test]
fn a_tag_chooses_the_level_that_is_listed_and_counted_but_not_the_neighbours() {
    let (home, piece) = (Home::with_music(&["Driving rock", "Funk"]), "music/Driving rock/Driving rock, room kit.wav");
    let wav = fs::read(home.path(piece)).unwrap();
    let heard = |wav: &[u8]| {
        home.write(piece, wav);
        home.run(&["index", "music"]);
        let listed = home.json(&["list", "--json", "--filter", "driving room"])[0]["bpm"].as_f64().unwrap();
        let beats = home.json(&["beats", piece, "--json"])["beats"].as_array().unwrap().len();
        (listed, beats, home.run(&["matrix", "--method", "blend"]))
    };
    let (bpm, beats, distances) = heard(&wav);
    let (tagged_bpm, tagged_beats, tagged_distances) = heard(&with_tempo_tag(&wav, b"064"));
    assert!(bpm == 127.0 && tagged_bpm == 63.5 && tagged_beats.abs_diff(beats / 2) <= 1, "{tagged_bpm} {tagged_beats}");
    assert_eq!(tagged_distances, distances);
    assert_eq!(heard(&with_tempo_tag(&wav, b"100")), (bpm, beats, distances));
}
