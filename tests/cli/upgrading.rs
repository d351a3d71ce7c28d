//! A library of release 1, whose music has since moved.

use super::*;

/// `library-1-tagged.db` is release 1's library of these two files, with a tempo correction of each. It took their
/// appended tags for audio, and so knows them by other hashes.
#[test]
fn recordings_keep_their_analysis_and_corrections_and_gain_the_new_fields() {
    let home = Home::new();
    home.write("library.db", fixture("library-1-tagged.db"));
    for name in ["appended.flac", "appended.mp3"] {
        home.write(format!("music/{name}"), fixture(name));
    }
    let output = home.attempt(&["--library", "library.db", "index", "music"]);
    assert!(messages(&output).starts_with("2 tracks, 0 newly analysed, 2 brought up to date"), "{}", messages(&output));
    let tracks = home.json(&["--library", "library.db", "list", "--json"]);
    for (track, bpm) in tracks.as_array().unwrap().iter().zip([61.0, 62.0]) {
        let fields = ["bpm", "duration_s", "track", "disc", "year"].map(|key| track[key].as_f64().unwrap());
        assert_eq!((fields, &track["album_artist"]), ([bpm, 6.0, 3.0, 2.0, 1998.0], &"Various Waves".into()));
    }
}

/// Release 1 named this file by all of its audio, and not by its middle.
#[test]
fn a_long_recording_keeps_its_correction() {
    let home = Home::new();
    home.write("library.db", fixture("library-1-long.db"));
    home.write("music/moved.mp3", fixture("long.mp3"));
    let output = home.attempt(&["--library", "library.db", "index", "music"]);
    assert!(messages(&output).starts_with("1 track, 0 newly analysed, 1 brought up to date"), "{}", messages(&output));
    assert_eq!(home.json(&["--library", "library.db", "list", "--json"])[0]["bpm"], 63.0);
}
