//! Labels, and playlists that come and go.

use super::*;

fn names(paths: &Value) -> Vec<String> {
    let path = |row: &Value| PathBuf::from(row.as_str().or(row["path"].as_str()).expect("a path"));
    let name = |row| path(row).file_stem().expect("a file").to_string_lossy().into();
    paths.as_array().expect("a list").iter().map(name).collect()
}

fn pieces(home: &Home, rhythm: &str) -> Vec<String> {
    let names = names(&home.json(&["list", "--json", "--filter", &format!("folder:{rhythm}")]));
    names.iter().map(|name| format!("music/{rhythm}/{name}.wav")).collect()
}

#[test]
fn two_examples_of_a_label_find_the_third_and_a_refusal_is_kept() {
    let home = Home::with_music(&["Samba", "Waltz", "Funk"]);
    home.run(&["index", "music"]);
    let sambas = pieces(&home, "Samba");
    home.run(&["labels", "Late night", "--add", &sambas[0], &sambas[1]]);
    let suggested = home.json(&["labels", "late NIGHT", "--suggest", "-n", "99", "--json"]);
    assert!(names(&suggested).len() == 7 && sambas[2].contains(&names(&suggested)[0]), "{suggested}");
    let after =
        home.json(&["labels", "Late night", "--refuse", &sambas[2], "--remove", &sambas[1], "--suggest", "--json"]);
    assert!(names(&after).len() == 7 && !names(&after).contains(&names(&suggested)[0]), "{after}");

    let failed = home.attempt(&["labels", "Late night", "--add", &sambas[1], "nowhere.wav"]);
    assert!(failed.status.code() == Some(1) && messages(&failed).contains("nowhere.wav is not in the library"));
    assert!(messages(&home.attempt(&["labels", "Tango", "--suggest"])).contains("no label is called \"Tango\""));
    assert_eq!(home.attempt(&["labels", " ", "--add", &sambas[0]]).status.code(), Some(2));
    home.run(&["labels", "--from", "folder"]);
    home.run(&["labels", "Funk", "--remove", "music/Funk"]);
    assert_eq!(home.run(&["labels"]), "Late night: 1 track\nSamba: 3 tracks\nWaltz: 3 tracks\n");
    let listed = home.json(&["list", "--json", "--filter", "label:late"]);
    assert_eq!(
        (&listed[0]["labels"], &listed[0]["composer"]),
        (&serde_json::json!(["Late night", "Samba"]), &Value::Null)
    );
    assert_eq!(names(&home.json(&["list", "--json", "--filter", "-label:samba,waltz"])).len(), 3);
    let unread = home.attempt(&["list", "--filter", "bpm:abc"]);
    assert!(unread.status.success() && messages(&unread).starts_with("bpm:abc cannot be read"));
}

#[test]
fn a_playlist_from_another_computer_is_found_and_its_copy_plays_from_anywhere() {
    let home = Home::with_music(&["Samba", "Waltz"]);
    let list = "[playlist]\nFile2=D:\\Songs\\SAMBA\\samba, room kit.wav\nFile1=file:///sdcard/Waltz/Waltz%2C%20room%20kit.wav\n\
        File3=http://radio/stream\nFile4=D:\\Songs\\Tango\\Waltz, room kit.wav\n";
    home.write("Evening.pls", list);
    home.run(&["playlists", "--import", "Evening.pls"]);
    home.run(&["index", "music"]);
    let told = messages(&home.attempt(&["playlists", "--import", "Evening.pls"]));
    assert!(told.contains("3 tracks, of which 1 not in the library. Passed over 1 line"), "{told}");
    let (kept, wanted) = (home.json(&["playlists", "--json"]), ["Waltz, room kit", "Samba, room kit"]);
    assert_eq!([0, 1].map(|place| names(&kept[place]["paths"])), [wanted; 2]);

    let told = messages(&home.attempt(&["playlists", "Evening", "--copy-to", "stick/new"]));
    assert!(told.contains("Copied 2 tracks") && told.contains("not in the library: D:/Songs/Tango"), "{told}");
    let list = fs::read_to_string(home.path("stick/new/Evening.m3u8")).unwrap();
    let copies = list.lines().filter(|line| !line.starts_with('#')).map(|line| home.path("stick/new").join(line));
    let sources = wanted.map(|name| home.path(format!("music/{}/{name}.wav", &name[..5])));
    assert!(!list.contains(home.path("").to_str().unwrap()));
    assert!(copies.map(|path| fs::read(path).unwrap()).eq(sources.map(|path| fs::read(path).unwrap())));
}
