//! What lies among music and is none: bins, old versions, and the notes that systems keep.

use std::ffi::OsStr;
use std::path::Path;

/// Other players' ways of saying that a folder holds no music.
const MARKERS: [&str; 2] = [".nomedia", ".notmusic"];
/// In any case. No album would have one of these names.
const NAMES: [&str; 29] = [
    "#recycle",
    "#snapshot",
    "$recycle.bin",
    ".@__thumb",
    ".appledouble",
    ".dropbox.cache",
    ".git",
    ".recycle",
    ".recycle.bin",
    ".snapshot",
    ".snapshots",
    ".stversions",
    ".sync",
    ".timemachine",
    ".trash",
    ".trashes",
    ".zfs",
    "@eadir",
    "@recently-snapshot",
    "@recycle",
    "@recycle.bin",
    "@sharesnap",
    "__macosx",
    "backups.backupdb",
    "files_trashbin",
    "files_versions",
    "network trash folder",
    "system volume information",
    "~snapshot",
];
/// macOS's companion files, a Linux drive's bins, Android's deleted files, and what Tactus is writing.
const PREFIXES: [&str; 4] = ["._", ".trash-", ".trashed-", ".tactus-"];

pub fn is_marker(name: &OsStr) -> bool {
    MARKERS.iter().any(|marker| name == *marker)
}

pub fn is_clutter(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let holds = |is_telling: fn(&str) -> bool| {
        path.read_dir()
            .is_ok_and(|entries| entries.flatten().any(|entry| is_telling(&entry.file_name().to_string_lossy())))
    };
    // These could be albums, so what is in them decides.
    match name.as_str() {
        "trash" => path.ends_with(".local/share/Trash") || (path.join("files").is_dir() && path.join("info").is_dir()),
        "recycler" | "recycled" => holds(|name| name.starts_with("S-1-5-") || name == "INFO2"),
        "lost+found" => holds(|name| name.starts_with('#')) || path.read_dir().is_err(),
        name => NAMES.contains(&name) || PREFIXES.iter().any(|prefix| name.starts_with(prefix)),
    }
}
