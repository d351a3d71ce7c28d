use std::process::Stdio;
use std::time::{Duration, Instant};

use super::*;

/// Everything that a user can see of a library.
fn contents(home: &Home, library: &str) -> Vec<String> {
    let commands = [
        &["list", "--json"][..],
        &["problems"],
        &["matrix"],
        &["matrix", "--method", "signature-thumbnail"],
        &["similar", "--pattern", "x..x..x.", "--passages", "--all", "--json"],
    ];
    commands.iter().map(|command| home.run(&[&["--library", library], *command].concat())).collect()
}

/// Runs the program under a shell's `ulimit`.
#[cfg(target_os = "linux")]
fn limited(home: &Home, limit: &str, arguments: &[&str]) -> Output {
    let script = format!("trap '' XFSZ; ulimit {limit}; exec \"$0\" \"$@\"");
    home.settle(&mut Command::new("sh")).args(["-c", &script, &PROGRAM]).args(arguments).output().expect("a shell")
}

#[test]
fn an_indexer_killed_at_twenty_points_ends_with_the_library_of_an_unbroken_run() {
    let home = Home::with_music(&["Driving", "Waltz"]);
    home.write("music/empty.mp3", "");
    let started = Instant::now();
    home.run(&["--library", "unbroken", "index", "music", "--passages"]);
    let (whole_run, expected, mut random) =
        (started.elapsed(), contents(&home, "unbroken"), fastrand::Rng::with_seed(1));
    for point in 0..20 {
        let library = format!("killed-{point}");
        let arguments = ["--library", &library, "index", "music", "--passages"];
        let mut indexer = home.command(arguments).stderr(Stdio::null()).spawn().unwrap();
        // Squared, so that the library's first moments get their share of the kills.
        std::thread::sleep(whole_run.mul_f32(random.f32().powi(2)) + Duration::from_millis(1));
        indexer.kill().and_then(|()| indexer.wait()).unwrap();
        home.run(&["--library", &library, "list"]);
        home.run(&arguments);
        assert_eq!(contents(&home, &library), expected, "point {point}");
    }
}

#[test]
fn two_processes_index_while_a_third_reads() {
    let home = Home::with_music(&["Driving", "Waltz", "Samba"]);
    let mut indexers = [(); 2]
        .map(|()| home.command(["--library", "shared", "index", "music"]).stderr(Stdio::null()).spawn().unwrap());
    while indexers[0].try_wait().unwrap().is_none() {
        contents(&home, "shared");
    }
    assert!(indexers.iter_mut().all(|indexer| indexer.wait().unwrap().success()));
    home.run(&["--library", "alone", "index", "music"]);
    assert_eq!(contents(&home, "shared"), contents(&home, "alone"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_scan_that_runs_out_of_room_says_so_and_resumes() {
    let home = Home::with_music(&["Driving", "Waltz", "Samba"]);
    let output = limited(&home, "-f 1500", &["--library", "cramped", "index", "music"]);
    assert!(output.status.code() == Some(1) && messages(&output).contains("full"), "{}", messages(&output));
    ["cramped", "roomy"].iter().for_each(|library| _ = home.run(&["--library", library, "index", "music"]));
    assert_eq!(contents(&home, "cramped"), contents(&home, "roomy"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_library_with_no_room_beside_it_is_read_and_a_change_is_refused() {
    let home = Home::with_music(&["Waltz"]);
    home.run(&["index", "music"]);
    let listed = limited(&home, "-f 0", &["list", "--json"]);
    assert_eq!(String::from_utf8_lossy(&listed.stdout), home.run(&["list", "--json"]), "{}", messages(&listed));
    let refused = limited(&home, "-f 0", &["labels", "Slow", "--add", "music"]);
    assert!(refused.status.code() == Some(1) && messages(&refused).contains("full disk"), "{}", messages(&refused));
}

#[cfg(target_os = "linux")]
#[test]
fn eval_takes_any_number_of_classes_within_a_gibibyte_unless_it_is_to_write_their_matrix() {
    let home = Home::with_music(&["Waltz"]);
    home.run(&["index", "music"]);
    let strangers: String = (0..15_000).map(|number| format!("{number}.wav\tclass {number}\n")).collect();
    let waltzes = ["room kit", "hand drums"].map(|kit| format!("music/Waltz/Waltz, {kit}.wav\tWaltz\n")).concat();
    home.write("labels.tsv", format!("path\tclass\n{strangers}{waltzes}"));
    let [text, json] = [&[][..], &["--json"]]
        .map(|form| limited(&home, "-v 1048576", &[&["eval", "labels.tsv", "--method", "feel"], form].concat()));
    assert!(String::from_utf8_lossy(&text.stdout).lines().any(|line| line.contains("Waltz") && line.ends_with(" 1×2")));
    assert!(json.status.code() == Some(1) && messages(&json).contains("at most 5,000 classes"), "{}", messages(&json));
}

#[cfg(target_os = "linux")]
#[test]
fn cut_and_corrupted_files_end_as_tracks_or_problems_within_a_gibibyte() {
    let (home, mut random, mut count) = (Home::new(), fastrand::Rng::with_seed(1), 0);
    let mut names: Vec<PathBuf> = fixtures().read_dir().unwrap().flatten().map(|entry| entry.path()).collect();
    names.retain(|path| {
        path.file_name().unwrap().to_string_lossy().starts_with("steps") && !path.ends_with("steps.wma")
    });
    names.sort();
    for path in names {
        for round in 0..40 {
            let mut bytes = fs::read(&path).unwrap();
            // Headers lie at both ends, and do the most harm.
            let (length, reach) = (bytes.len(), [64, 1000, bytes.len()][round % 3]);
            for _ in 0..1 + round / 2 {
                let place = random.usize(..reach);
                bytes[if round % 5 == 4 { length - 1 - place } else { place }] ^= 1 << random.u8(..8);
            }
            bytes.truncate(if round % 4 == 3 { random.usize(..length) } else { length });
            home.write(format!("music/{round}-{}", path.file_name().unwrap().display()), bytes);
            count += 1;
        }
    }
    let output = limited(&home, "-v 1048576", &["index", "music", "--jobs", "2"]);
    assert!(output.status.success() && !messages(&output).contains("panicked"), "{}", messages(&output));
    let [tracks, problems] =
        ["list", "problems"].map(|command| home.json(&[command, "--json"]).as_array().unwrap().len());
    assert!(tracks > 0 && problems > 0 && tracks + problems == count);
    let matrix = home.run(&["matrix"]);
    assert!(matrix.contains("Q/R\t1\t2") && !matrix.contains("NaN"));
}

#[cfg(unix)]
#[test]
fn a_terminated_indexer_leaves_its_library_as_one_file_with_what_it_has_analysed() {
    use std::os::unix::process::ExitStatusExt;

    let home = Home::with_music(&["Driving", "Waltz", "Samba", "Funk"]);
    // ffmpeg holds the last file, and so the scan, for as long as it takes.
    home.write("music/z.wv", "wvpk");
    let path = home.with_ffmpeg("touch asked; while sleep 0.1; do echo; done");
    let mut indexer =
        home.command(["--library", "own.db", "index", "music", "--jobs", "1"]).env("PATH", path).spawn().unwrap();
    while !home.path("asked").exists() {
        assert!(indexer.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(20));
    }
    assert!(home.path("own.db-wal").exists());
    home.run(&["--library", "own.db", "backup", "backup.db"]);
    Command::new("sh").args(["-c", &format!("kill {}", indexer.id())]).status().unwrap();
    assert_eq!(indexer.wait().unwrap().signal(), Some(15));
    assert!(!home.path("own.db-wal").exists());
    for library in ["own.db", "backup.db"] {
        let tracks = home.json(&["--library", library, "list", "--json"]);
        assert_eq!(tracks.as_array().unwrap().iter().filter(|track| track["bpm"].is_number()).count(), 12);
    }
}

#[cfg(unix)]
#[test]
fn an_ffmpeg_that_is_killed_leaves_no_track_and_the_next_scan_tries_again() {
    let home = Home::new();
    home.write("music/a.wv", "wvpk");
    let path = home.with_ffmpeg("echo >> asked; head -c 4000000 /dev/urandom; kill -KILL $$");
    for _ in 0..2 {
        assert!(home.command(["index", "music"]).env("PATH", &path).output().unwrap().status.success());
    }
    assert_eq!(home.json(&["problems", "--json"])[0]["kind"], "interrupted");
    assert_eq!((home.run(&["list"]), fs::read(home.path("asked")).unwrap().len()), (String::new(), 2));
}
