//! Libraries of earlier releases, whose music has since moved.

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

/// Release 2 knew the WMA file by the samples that its ffmpeg gave.
#[test]
fn every_kind_of_work_in_format_2_is_kept() {
    let home = Home::new();
    home.write("tactus/library.db", fixture("library-2-work.db"));
    let has_ffmpeg = Command::new("ffmpeg").arg("-version").output().is_ok();
    let names = &["appended.mp3", "appended.flac", "steps.wma"][..if has_ffmpeg { 3 } else { 2 }];
    names.iter().for_each(|name| home.write(format!("music/{name}"), fixture(name)));
    home.run(&["index", "music"]);
    let labels = "0.000000\t2.500000\tIntro\n3.000000\t3.000000\tmoved beat\n4.000000\t4.000000\tsoft\n";
    names[1..].iter().for_each(|name| assert_eq!(home.run(&["annotations", &format!("music/{name}")]), labels));
    let corrected = home.json(&["beats", "music/appended.mp3", "--json"]);
    assert_eq!((corrected["bpm"].as_f64(), corrected["metre"].as_str()), (Some(62.0), Some("3/4")));
    let playlists = home.json(&["playlists", "--json"]);
    for (path, name) in playlists[0]["paths"].as_array().unwrap().iter().zip(names) {
        assert!(
            Path::new(path.as_str().unwrap()).ends_with(format!("music/{name}"))
                && Path::new(path.as_str().unwrap()).exists()
        );
    }
    assert_eq!([&playlists[0]["name"], &playlists[1]["search"]], ["Evening", "bpm:100-"]);
}
