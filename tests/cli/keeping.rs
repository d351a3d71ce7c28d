//! That no command loses the user's work, or a file of theirs.

use super::*;

const PIECE: &str = "music/Samba/Samba, room kit.wav";
const LABELS: &str = "1.000000\t4.000000\tIntro\n";

fn annotated() -> Home {
    let home = Home::with_music(&["Samba"]);
    home.run(&["index", "music"]);
    home.write("mine.txt", LABELS);
    home.run(&["annotations", PIECE, "--import", "mine.txt"]);
    home
}

fn names_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<String> = folder
        .read_dir()
        .expect("a folder")
        .flatten()
        .map(|entry| entry.file_name().to_string_lossy().into())
        .collect();
    names.sort();
    names
}

#[test]
fn work_passes_over_another_take_and_the_scan_names_it_until_its_recording_is_back() {
    let home = annotated();
    let mut piece = fs::read(home.path(PIECE)).unwrap();
    let other_take = home.path("music/Samba").join(names_in(&home.path("music/Samba")).remove(0));
    fs::rename(other_take, home.path(PIECE)).unwrap();
    let told = messages(&home.attempt(&["index"]));
    assert!(told.contains("Samba, room kit.wav") && told.contains("1 section"), "{told}");
    assert_eq!(home.run(&["annotations", PIECE]), "");

    // The lowest bit of every sample, past any header.
    piece[4096..].iter_mut().step_by(2).for_each(|low| *low ^= 1);
    home.write("music/again.wav", piece);
    let told = messages(&home.attempt(&["index"]));
    assert!(told.contains("again.wav") && !told.contains("1 section"), "{told}");
    assert_eq!(home.run(&["annotations", "music/again.wav"]), LABELS);
}

#[test]
fn an_import_says_what_it_replaced_and_a_restore_brings_that_back() {
    let home = annotated();
    home.run(&["backup", "backup.db"]);
    home.write("other.csv", "start,end,label,key\n0,2,A,G\n2,4,B,D\n");
    let told = messages(&home.attempt(&["annotations", PIECE, "--import", "other.csv"]));
    assert!(told.contains("in place of your 1 section") && told.contains("\"key\""), "{told}");
    let refused = home.attempt(&["restore", "mine.txt"]);
    assert!(refused.status.code() == Some(1) && messages(&refused).contains("mine.txt: it is not a backup"));
    home.run(&["restore", "backup.db"]);
    assert_eq!(home.run(&["annotations", PIECE]), LABELS);
    assert!(names_in(&home.path("tactus/library-backups"))[0].starts_with("work-"));
}

#[test]
fn having_nothing_to_write_empties_no_file_and_an_export_leaves_no_stale_array() {
    let home = Home::with_music(&["Samba"]);
    home.run(&["index", "music"]);
    for file in ["mine.txt", "mine.csv", "mine.jams"] {
        home.write(file, LABELS);
        assert_eq!(home.attempt(&["annotations", PIECE, "--out", file]).status.code(), Some(1));
        assert_eq!(fs::read_to_string(home.path(file)).unwrap(), LABELS);
    }
    home.write("out/mine.npz", "the user's own");
    home.run(&["export", "--out", "out", "--method", "feel"]);
    home.run(&["export", "--out", "out", "--method", "ssd"]);
    let arrays: Vec<String> = names_in(&home.path("out")).into_iter().filter(|name| name.ends_with(".npz")).collect();
    assert_eq!(arrays, ["mine.npz", "ssd.npz"]);
}

#[cfg(unix)]
#[test]
fn an_interrupted_command_leaves_the_old_file_and_no_other() {
    let home = Home::with_music(&["Samba"]);
    fs::create_dir(home.path("out")).unwrap();
    home.run(&["mix", "--out", "out/mix.wav", PIECE]);
    let old = fs::read(home.path("out/mix.wav")).unwrap();
    // Each try is stopped as soon as it has begun to write. On a busy machine one may get to its end first.
    loop {
        let mut mixer = home.command(["mix", "--out", "out/mix.wav"]).args([PIECE; 40]).spawn().unwrap();
        while names_in(&home.path("out")).len() == 1 && mixer.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        if mixer.try_wait().unwrap().is_none() {
            Command::new("sh").args(["-c", &format!("kill {}", mixer.id())]).status().unwrap();
        }
        let status = mixer.wait().unwrap();
        assert_eq!(names_in(&home.path("out")), ["mix.wav"]);
        let written = fs::read(home.path("out/mix.wav")).unwrap();
        if written == old {
            return assert_eq!(status.code(), None);
        }
        assert_eq!(written[4..8], (written.len() as u32 - 8).to_le_bytes());
        home.write("out/mix.wav", &old);
    }
}
