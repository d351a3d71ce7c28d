//! Names that a system may stumble over.

use super::*;

fn paths(rows: &Value) -> Vec<PathBuf> {
    rows.as_array().expect("a list").iter().map(|row| row["path"].as_str().expect("a path").into()).collect()
}

#[test]
fn long_and_non_latin_paths_are_indexed_ranked_and_found_again_from_a_playlist() {
    let (home, deep) = (Home::new(), ["Собрание танцев народов мира, том второй"; 7].join("/"));
    let names = [format!("音楽/{deep}/ワルツ 🎻.wav"), "音楽/موسيقى/βαλς.wav".into()];
    for (name, kit) in names.iter().zip(["room kit", "hand drums"]) {
        home.write(name, fs::read(DEMO.join(format!("Waltz, {kit}.wav"))).unwrap());
    }
    let run = |arguments: &[&str]| home.run(&[&["--library", "Βιβλιοθήκη/曲.db"], arguments].concat());
    let json = |arguments: &[&str]| serde_json::from_str::<Value>(&run(&[arguments, &["--json"]].concat())).unwrap();
    run(&["index", "音楽", "--passages"]);
    for (query, other) in [(&names[0], &names[1]), (&names[1], &names[0])] {
        let found = paths(&json(&["similar", query]));
        assert!(found.len() == 1 && found[0].ends_with(other) && found[0].is_file(), "{found:?}");
    }
    let list = run(&["playlist", &names[0]]);
    assert!(!list.contains(r"\\?\"), "{list}");
    home.write("夜.m3u8", list);
    run(&["playlists", "--import", "夜.m3u8"]);
    assert_eq!(json(&["playlists"])[0]["paths"].as_array().unwrap().len(), 2);
    run(&["plot", &names[0], "--view", "ssm", "--out", &format!("音楽/{deep}/図.png")]);
    // Past Windows's 260 letters, and within the 512 bytes that SQLite takes elsewhere.
    let shelf = ["Dances of the peoples of the world, том 2"; 7].join("/");
    fs::create_dir_all(home.path(&shelf)).unwrap();
    run(&["backup", &format!("{shelf}/копия.db")]);
    let copy = home.json(&["--library", &format!("{shelf}/копия.db"), "list", "--json"]);
    assert_eq!(paths(&copy), paths(&json(&["list"])));
}

#[cfg(windows)]
#[test]
fn a_path_is_one_however_its_drive_its_case_and_its_slashes_are_written() {
    let home = Home::with_music(&["Waltz"]);
    home.run(&["index", "music"]);
    let listed = paths(&home.json(&["list", "--json"]));
    let (piece, folder) = (listed[0].to_str().unwrap(), listed[0].with_file_name(""));
    let spellings = |path: &str| {
        [path.to_lowercase(), path.to_uppercase(), path.replace('\\', "/"), format!(r"\\?\{path}"), path[2..].into()]
    };
    for (piece, folder) in spellings(piece).iter().zip(spellings(folder.to_str().unwrap().trim_end_matches('\\'))) {
        assert_eq!(paths(&home.json(&["similar", piece, "--all", "--json"])).len(), 2, "{piece}");
        home.run(&["labels", "Slow", "--add", piece]);
        assert!(messages(&home.attempt(&["index", &folder])).starts_with("3 tracks, 0 newly"), "{folder}");
        assert_eq!(paths(&home.json(&["list", "--json"])), listed, "{folder}");
    }
    assert_eq!(home.run(&["labels"]), "Slow: 1 track\n");

    let renamed = listed[0].with_file_name(listed[0].file_name().unwrap().to_ascii_uppercase());
    // Wine takes a change of case alone for no change.
    fs::rename(&listed[0], home.path("between")).and_then(|()| fs::rename(home.path("between"), &renamed)).unwrap();
    home.run(&["index"]);
    assert_eq!(paths(&home.json(&["list", "--json", "--filter", "label:slow"])), [renamed]);
    assert_eq!(paths(&home.json(&["list", "--json"])).len(), 3);
}
