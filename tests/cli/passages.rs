use super::*;

const MIX: &str = "music/Party/Party mix.wav";
const SAMBA: &str = "music/Samba/Samba, room kit.wav";

fn names(rows: &Value) -> Vec<String> {
    let name = |row: &Value| Path::new(row["path"].as_str()?).file_stem()?.to_str().map(String::from);
    rows.as_array().expect("a list").iter().filter_map(name).collect()
}

#[test]
fn the_second_pass_is_remembered_and_its_passages_have_times_that_do_not_overlap() {
    let home = Home::with_music(&["Party", "Waltz", "Jig"]);
    home.run(&["index", "music"]);
    let early = home.attempt(&["similar", "--pattern", "x..", "--passages", "--json"]);
    assert!(early.stdout.starts_with(b"[]") && messages(&early).contains("0 of 7 tracks heard whole"));
    assert!(messages(&home.attempt(&["index", "--passages"])).contains("0 newly analysed, 7 heard whole"));
    home.write(SAMBA, fs::read(DEMO.join("Samba, room kit.wav")).unwrap());
    assert!(messages(&home.attempt(&["index"])).contains("1 newly analysed, 1 heard whole"));

    let rows = home.json(&["similar", SAMBA, "--passages", "--method", "feel", "--all", "-n", "99", "--json"]);
    let span_s = |row: &Value| ["start_s", "end_s"].map(|key| row[key].as_f64().unwrap());
    let [start_s, end_s] = span_s(&rows[0]);
    assert!(names(&rows)[0] == "Party mix" && (29.0..30.0).contains(&start_s) && end_s - start_s > 15.0, "{rows}");
    assert!(rows[0]["why"].as_str().unwrap().contains("faster"));
    let rows = rows.as_array().unwrap();
    assert!(rows.is_sorted_by_key(|row| row["distance"].as_f64()));
    let mut in_mix: Vec<_> = rows.iter().filter(|row| row["path"] == rows[0]["path"]).map(span_s).collect();
    in_mix.sort_by(|a, b| a[0].total_cmp(&b[0]));
    assert!(in_mix.len() >= 5 && in_mix.windows(2).all(|pair| pair[0][1] <= pair[1][0]), "{in_mix:?}");

    assert_eq!(span_s(&home.json(&["similar", SAMBA, "--json"])[0]), [start_s, end_s]);
    assert!(home.run(&["similar", SAMBA, "--passages", "-n", "1"]).contains("Party mix, 0:29-0:48"));
    assert_eq!(home.attempt(&["similar", SAMBA, "--passages", "--method", "ssd"]).status.code(), Some(2));
}

#[test]
fn a_passage_of_a_file_from_outside_finds_its_other_place_in_that_file() {
    let home = Home::with_music(&["Party", "Waltz", "Jig"]);
    home.run(&["index", "music/Waltz", "music/Jig", "--passages"]);
    let rows = home.json(&["similar", MIX, "--passages", "--start", "16", "--end", "28", "-n", "1", "--json"]);
    assert!(names(&rows) == ["Party mix"] && rows[0]["start_s"].as_f64() > Some(68.0), "{rows}");
}

#[test]
fn the_demo_opens_on_a_piece_whose_neighbours_have_a_part_of_the_mix() {
    let home = Home::with_music(&["Party", "Driving", "Waltz", "Jig", "Funk", "Samba"]);
    home.run(&["index", "music", "--passages"]);
    assert!(home.run(&["similar", "music/Driving/Driving rock, room kit.wav", "-n", "3"]).contains("Party mix, "));
}
