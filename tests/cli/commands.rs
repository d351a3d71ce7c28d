use super::*;

const ROCK: &str = "music/Driving/Driving rock, room kit.wav";
const WALTZ: &str = "music/Waltz/Waltz, room kit.wav";

fn indexed() -> Home {
    let home = Home::with_music(&["Driving", "Waltz", "Samba"]);
    home.write("music/empty.mp3", "");
    assert!(messages(&home.attempt(&["index", "music"])).starts_with("9 tracks, 9 newly analysed, 1 problem."));
    home
}

fn keys(object: &Value) -> Vec<&str> {
    object.as_object().into_iter().flatten().map(|(key, _)| key.as_str()).collect()
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_display_the_demo_is_shown_in_the_terminal() {
    let output = Home::new().attempt(&[]);
    assert!(output.status.success() && messages(&output).contains("no display"));
    assert!(String::from_utf8_lossy(&output.stdout).lines().nth(1).unwrap().contains("Driving rock"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_to_open_needs_a_display_and_the_message_says_what_does_not() {
    let home = Home::new();
    home.write("a b.flac", "");
    for name in ["a b.flac".into(), format!("file://{}", home.path("a%20b.flac").display())] {
        let output = home.attempt(&[&name]);
        assert!(output.status.code() == Some(1) && messages(&output).contains("tactus similar FILE"), "{name}");
    }
}

#[test]
fn each_command_has_a_man_page_and_the_data_stays_where_it_is_told() {
    let home = Home::new();
    home.run(&["man", "--out", "man1"]);
    assert!(fs::read_to_string(home.path("man1/tactus-similar.1")).unwrap().contains("pattern"));
    home.run(&["list"]);
    assert!(home.path("tactus/library.db").exists());
}

#[test]
fn lists_keep_their_promised_keys_and_a_second_scan_analyses_nothing() {
    let home = indexed();
    assert!(messages(&home.attempt(&["index"])).contains("0 newly analysed"));
    for (command, promised) in [
        ("list", &["path", "title", "artist", "album", "duration_s", "bpm", "online"][..]),
        ("problems", &["path", "reason"]),
        ("methods", &["name", "about"]),
    ] {
        let rows = home.json(&[command, "--json"]);
        assert!(promised.iter().all(|key| keys(&rows[0]).contains(key)), "{command}");
        assert!(home.run(&[command]).lines().count() >= rows.as_array().unwrap().len());
    }
    let first = &home.json(&["list", "--json"])[0];
    assert!(Path::new(first["path"].as_str().unwrap()).is_absolute() && first["artist"].is_null());
    assert!((first["bpm"].as_f64().unwrap() - 138.0).abs() < 0.2);
}

#[test]
fn neighbours_and_playlists_follow_the_rhythm() {
    let home = indexed();
    fs::copy(home.path(WALTZ), home.path("outside.wav")).unwrap();
    for query in [&[WALTZ][..], &["outside.wav"], &[WALTZ, "--start", "2", "--end", "20"], &[WALTZ, "--sound", "0"]] {
        let rows = home.json(&[&["similar", "--json", "-n", "2"], query].concat());
        assert!(
            rows.as_array().unwrap().iter().all(|row| row["path"].as_str().unwrap().contains("Waltz")),
            "{query:?}"
        );
        assert!(rows[0]["distance"].as_f64() <= rows[1]["distance"].as_f64());
    }
    let journey = home.run(&["playlist", ROCK, "--to", WALTZ, "-n", "5"]);
    let paths: Vec<&Path> = journey.lines().filter(|line| !line.starts_with('#')).map(Path::new).collect();
    assert!(
        journey.starts_with("#EXTM3U\n") && paths.len() == 5 && paths[0].ends_with(ROCK) && paths[4].ends_with(WALTZ)
    );
}

#[test]
fn every_method_gives_a_matrix_and_features_whatever_the_number_of_jobs() {
    let home = Home::with_music(&["Waltz"]);
    let methods = home.json(&["methods", "--json"]);
    let names: Vec<&str> = methods.as_array().unwrap().iter().map(|method| method["name"].as_str().unwrap()).collect();
    let with: Vec<&str> = names.iter().flat_map(|name| ["--with", name]).collect();
    for jobs in ["1", "3"] {
        home.run(&[&["index", "music", "--jobs", jobs, "--library", jobs], &with[..]].concat());
    }
    for name in names {
        let [matrix, again] = ["1", "3"].map(|library| home.run(&["--library", library, "matrix", "--method", name]));
        let lines: Vec<&str> = matrix.lines().collect();
        assert_eq!((&matrix, lines.len(), lines[4]), (&again, 8, "Q/R\t1\t2\t3"));
        let row: Vec<f32> = lines[6].split('\t').map(|cell| cell.parse().unwrap()).collect();
        assert!(row[0] == 2.0 && row[2] == 0.0 && row.iter().all(|cell| cell.is_finite() && *cell >= 0.0), "{name}");
        assert!(keys(&home.json(&["features", WALTZ, "--method", name])).contains(&"axes"));
    }
    let sparse = home.run(&["--library", "1", "matrix", "--sparse", "2"]);
    assert_eq!(sparse.lines().skip(1).map(|line| line.split('\t').count()).collect::<Vec<_>>(), [3; 3]);
}

#[test]
fn eval_reads_a_spreadsheet_s_labels_and_reports_the_row_it_cannot_match() {
    let home = indexed();
    let label =
        |track: &Value| format!("\"{}\";{};{}\r\n", track["path"].as_str().unwrap(), track["genre"], track["bpm"]);
    let rows: String = home.json(&["list", "--json"]).as_array().unwrap().iter().map(label).collect();
    home.write("labels.csv", format!("\u{feff}Path;Class;BPM\r\n{rows};;\r\nlost.wav;Waltz;\r\n"));
    let report = home.json(&["eval", "labels.csv", "--method", "feel", "--json"]);
    assert_eq!(
        (&report["matched"], &report["remarks"][0]["line"], &report["tempo"]["acc1"]),
        (&9.into(), &12.into(), &1.0.into())
    );
    assert!(report["methods"][0]["with_artist_filter"]["mean_average_precision"].as_f64() > Some(0.7));
    assert!(home.run(&["eval", "--classes", "folder"]).contains("signature-thumbnail"));
}

#[test]
fn plots_are_written_with_no_display() {
    let home = Home::with_music(&["Waltz"]);
    for view in ["ssm", "beat-spectrum", "periodicity", "signature", "novelty"] {
        home.run(&["plot", WALTZ, "--view", view, "--size", "600x400", "--out", "plot.png"]);
        let picture = image::open(home.path("plot.png")).unwrap().into_rgb8();
        assert_eq!((picture.dimensions(), picture[(0, 0)].0), ((600, 400), [255; 3]));
        assert!(picture.pixels().filter(|pixel| pixel.0[0] > pixel.0[2].saturating_add(60)).count() > 200, "{view}");
        home.run(&["plot", WALTZ, "--view", view, "--start", "5", "--end", "15", "--out", "plot.csv"]);
        assert!(fs::read_to_string(home.path("plot.csv")).unwrap().lines().count() > 50, "{view}");
    }
    // Although the file is in no library.
    home.run(&["plot", WALTZ, "--view", "beat-spectrum", "--out", "plot.svg"]);
    assert!(fs::read_to_string(home.path("plot.svg")).unwrap().contains(">bar · "));
}

#[test]
fn exit_codes_tell_wrong_usage_from_failure() {
    let home = Home::new();
    for usage in
        [&["lsit"][..], &["similar"], &["matrix", "--method", "none"], &["similar", "x", "--start", "5", "--end", "2"]]
    {
        assert_eq!(home.attempt(usage).status.code(), Some(2), "{usage:?}");
    }
    for failure in [["similar", "gone.mp3"], ["index", "gone.mp3"], ["eval", "gone.mp3"]] {
        let output = home.attempt(&failure);
        assert!(output.status.code() == Some(1) && messages(&output).contains("gone.mp3"), "{failure:?}");
    }
    assert_eq!(home.run(&["--version"]).trim(), concat!("tactus ", env!("CARGO_PKG_VERSION")));
    assert!(home.run(&["completions", "bash"]).contains("--same-tempo"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Home::new().command(["methods"]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), &*messages(&output)), (Some(0), ""));
}

#[test]
fn verbose_logs_to_standard_error_and_leaves_the_results_alone() {
    let home = indexed();
    let [quiet, verbose] =
        [&["problems", "--json"][..], &["problems", "--json", "--verbose"]].map(|line| home.attempt(line));
    assert!(quiet.stdout == verbose.stdout && quiet.stderr.is_empty());
    assert!(messages(&verbose).contains("library.db has format"));
    assert!(messages(&home.attempt(&["-v", "index", "--retry"])).contains("empty.mp3"));
    assert_eq!(home.json(&["problems", "--json"])[0]["kind"], "not-audio");
}

#[test]
fn forgetting_names_a_correction_and_discards_it_only_when_told_to() {
    let stored = fixture("library-1.db");
    for (flags, words, kept) in [(&[][..], "is kept", 1), (&["--discard-edits"], "Discarding", 0)] {
        let home = Home::new();
        home.write("old.db", &stored);
        let said = messages(&home.attempt(&[&["--library", "old.db", "index", "--forget-offline"], flags].concat()));
        assert!(said.lines().any(|line| line.contains(words) && line.contains("Waltz")), "{said}");
        assert_eq!(home.json(&["--library", "old.db", "list", "--json"]), serde_json::json!([]));
        let library = rusqlite::Connection::open(home.path("old.db")).unwrap();
        assert_eq!(library.query_row("SELECT count(*) FROM corrections", [], |row| row.get(0)), Ok(kept));
    }
}

#[test]
fn a_comma_in_a_name_does_not_break_the_sparse_matrix() {
    let home = Home::with_music(&["Waltz"]);
    home.run(&["index", "music"]);
    let matrix = home.run(&["matrix", "--sparse"]);
    let rows: Vec<Vec<&str>> = matrix.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    for cell in rows.iter().flat_map(|row| &row[1..]) {
        let (name, distance) = cell.split_once(',').unwrap();
        assert!(name.contains("%2C") && rows.iter().any(|row| row[0] == name) && distance.parse::<f32>().is_ok());
    }
    assert_eq!(rows.concat().len(), 9);
}

#[test]
fn other_spellings_of_a_class_and_a_tempo_that_is_none_are_remarks() {
    let home = Home::with_music(&["Waltz"]);
    home.run(&["index", "music"]);
    let tracks = home.json(&["list", "--json"]);
    let row = |place: usize, rest| format!("{}\t{rest}\n", tracks[place]["path"].as_str().unwrap());
    home.write(
        "labels.tsv",
        ["path\tclass\tbpm\n".into(), row(0, "Waltz\t100"), row(1, "waltz.\t"), row(2, "Waltz\tn/a")].concat(),
    );
    let report = home.json(&["eval", "labels.tsv", "--method", "feel", "--json"]);
    let lines: Vec<_> =
        report["remarks"].as_array().unwrap().iter().map(|remark| remark["line"].as_u64().unwrap()).collect();
    assert_eq!((lines, &report["tempo"]["tracks"]), (vec![3, 4], &1.into()));
    assert_eq!(report["methods"][0]["with_artist_filter"]["queries"], 3);
}
