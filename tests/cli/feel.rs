//! Starting from a feel: filters, typed rhythms, mixes and playlists.

use super::*;

fn titles(rows: &Value) -> Vec<String> {
    let title = |row: &Value| {
        Some(Path::new(row["path"].as_str().or(row.as_str())?).file_stem()?.to_string_lossy().into_owned())
    };
    rows.as_array().into_iter().flatten().filter_map(title).collect()
}

#[track_caller]
fn assert_all(rows: &Value, count: usize, start: &str) {
    assert!(titles(rows).len() == count && titles(rows).iter().all(|title| title.starts_with(start)), "{rows}");
}

#[test]
fn filters_and_typed_rhythms_find_the_demo_s_pieces() {
    let home = Home::with_music(&["Waltz", "Swing", "Driving rock", "Samba"]);
    home.run(&["index", "music"]);
    assert_all(&home.json(&["list", "--json", "--filter", "metre:3/4"]), 3, "Waltz");
    assert_all(&home.json(&["list", "--json", "--filter", "swing:yes"]), 3, "Swing");
    let similar = |flags: &[&str]| home.json(&[&["similar", "--json", "-n", "3", "--pattern"], flags].concat());
    assert_all(&similar(&["kick:x.. hat:.xx", "--steps-per-beat", "1"]), 3, "Waltz");
    assert_all(&similar(&["kick:x.. hat:.xx", "--bpm", "100", "--filter", "genre:samba"]), 3, "Samba");
    let refused = home.attempt(&["similar", "--pattern", "kick:x.y."]);
    assert!(
        refused.status.code() == Some(2) && messages(&refused).contains("  kick:x.y.\n         ^"),
        "{}",
        messages(&refused)
    );
}

#[test]
fn a_mix_is_the_same_each_time_and_replaces_only_a_mix() {
    let home = Home::with_music(&["Samba"]);
    let pieces = ["room kit", "hand drums"].map(|kit| format!("music/Samba/Samba, {kit}.wav"));
    let mix =
        |out: &str| home.attempt(&["mix", &pieces[0], &pieces[1], "--seconds", "8", "--out", out]).status.success();
    let [first, second] = [(); 2].map(|()| mix("mix.wav").then(|| fs::read(home.path("mix.wav")).unwrap()).unwrap());
    assert!(first == second && (10 * 176_400..15 * 176_400).contains(&first.len()), "{}", first.len());
    let before = fs::read(home.path(&pieces[0])).unwrap();
    assert!(!mix(&pieces[0]) && fs::read(home.path(&pieces[0])).unwrap() == before);
}

#[test]
fn a_playlist_outlives_a_move_a_late_arrival_and_being_forgotten() {
    let home = Home::with_music(&["Waltz"]);
    let names: Vec<String> = home
        .path("music/Waltz")
        .read_dir()
        .unwrap()
        .flatten()
        .map(|file| file.file_name().to_string_lossy().into())
        .collect();
    fs::rename(home.path("music/Waltz").join(&names[2]), home.path("late.wav")).unwrap();
    home.run(&["index", "music"]);
    home.write("music/Ball'); --.m3u", format!("late.wav\r\nWaltz\\{}\r\nWaltz/{}\r\n", names[1], names[0]));
    assert!(
        messages(&home.attempt(&["playlists", "--import", "music/Ball'); --.m3u"]))
            .contains("3 tracks, of which 1 not")
    );
    let listed_after = |from: &str, to: &str| {
        fs::rename(home.path(from), home.path(to)).unwrap();
        home.run(&["index", "--forget-offline"]);
        titles(&home.json(&["playlists", "--json"])[0]["paths"])
    };
    let whole = listed_after("late.wav", "music/late.wav");
    assert_eq!(whole, ["late", names[1].trim_end_matches(".wav"), names[0].trim_end_matches(".wav")]);
    assert_eq!(listed_after("music/Waltz", "away"), ["late"]);
    assert_eq!(listed_after("away", "music/Moved"), whole);
    assert_eq!(listed_after("music/late.wav", "music/early.wav")[0], "early");
    assert_eq!(home.run(&["playlists", "Ball'); --"]).lines().count(), 7);
}
