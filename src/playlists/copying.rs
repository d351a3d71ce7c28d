//! A playlist with copies of its music, as for a stick or a phone. Nothing that is there is replaced but the list.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::m3u::{Dialect, write_m3u};
use crate::library::Track;
use crate::units::{counted, plain};
use crate::whole_file;

/// FAT has no place for the first nine, and players take the other two for parts of a URL.
const UNFIT_LETTERS: &str = "<>:\"/\\|?*#%";
/// Leaves a folder, a number and an extension room within the 255 letters that many devices allow a whole path.
const LONGEST_NAME_BYTES: usize = 100;

#[derive(Debug, thiserror::Error)]
pub enum CopyError {
    #[error("cannot write {}: {cause}", path.display())]
    Unwritable { path: PathBuf, cause: io::Error },
    #[error("nothing was copied to {}, since none of the list's files can be read", .0.display())]
    Nothing(PathBuf),
}

pub struct Copied {
    list: PathBuf,
    tracks: usize,
    /// Those that are offline or cannot be opened.
    pub left_out: Vec<PathBuf>,
    /// Files in its folder that are not on the list, as from a copy in another order.
    strangers: usize,
}

impl Copied {
    pub fn in_words(&self) -> String {
        let mut words = format!("Copied {} and {}", counted(self.tracks, "track"), self.list.display());
        if let Some(first) = self.left_out.first() {
            let name = plain(&first.file_name().unwrap_or_default().to_string_lossy());
            words +=
                &format!(". Left out {} that cannot be read, such as {name}", counted(self.left_out.len(), "track"));
        }
        if self.strangers > 0 {
            words += &format!(". Its folder also has {} from before", counted(self.strangers, "other file"));
        }
        words
    }
}

/// One that FAT, exFAT and Windows accept.
pub fn portable_name(text: &str) -> String {
    let fit = |letter: char| if letter.is_control() || UNFIT_LETTERS.contains(letter) { '_' } else { letter };
    let name: String = text.nfc().map(fit).collect();
    let name = name[..name.floor_char_boundary(LONGEST_NAME_BYTES)].trim_matches([' ', '.']);
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
    let is_device = matches!(stem.as_bytes(), b"" | b"CON" | b"PRN" | b"AUX" | b"NUL")
        || matches!(stem.as_bytes(), [b'C', b'O', b'M', digit] | [b'L', b'P', b'T', digit] if digit.is_ascii_digit());
    if is_device { format!("_{name}") } else { name.into() }
}

fn has_same_bytes(a: &Path, b: &Path) -> io::Result<bool> {
    if a.metadata()?.len() != b.metadata()?.len() {
        return Ok(false);
    }
    let (mut a, mut b) = (BufReader::new(File::open(a)?), BufReader::new(File::open(b)?));
    loop {
        let (own, other) = (a.fill_buf()?, b.fill_buf()?);
        let length = own.len().min(other.len());
        if length == 0 || own[..length] != other[..length] {
            return Ok(length == 0);
        }
        a.consume(length);
        b.consume(length);
    }
}

/// Returns the name that it has got, which is not that of any other music.
fn copy_file(track: &Track, mut source: File, folder: &Path, stem: &str) -> Result<String, CopyError> {
    let extension = portable_name(&track.path.extension().unwrap_or_default().to_string_lossy());
    let (mut name, mut number) = (format!("{stem}.{extension}"), 1);
    while folder.join(&name).symlink_metadata().is_ok() {
        if has_same_bytes(&track.path, &folder.join(&name)).unwrap_or(false) {
            return Ok(name);
        }
        number += 1;
        name = format!("{stem} ({number}).{extension}");
    }
    let path = folder.join(&name);
    let copied = whole_file::write_with(&path, |out| io::copy(&mut source, out));
    copied.map(|_| name).map_err(|cause| CopyError::Unwritable { path, cause })
}

/// Into a folder of the list's name, numbered for players that go by names alone, with the list beside that folder.
pub fn copy_to(target: &Path, name: &str, tracks: &[&Track], dialect: Dialect) -> Result<Copied, CopyError> {
    let unwritable = |path: &Path| {
        let path = path.to_owned();
        |cause| CopyError::Unwritable { path, cause }
    };
    let name = portable_name(name);
    let (folder, list) = (target.join(&name), target.join(format!("{name}.m3u8")));
    let (digits, mut names) = (tracks.len().to_string().len().max(2), HashMap::<&Path, String>::new());
    let (mut copies, mut left_out) = (Vec::new(), Vec::new());
    for (number, &track) in (1..).zip(tracks) {
        let Ok(source) = File::open(&track.path) else {
            left_out.push(track.address());
            continue;
        };
        if !names.contains_key(&*track.path) {
            fs::create_dir_all(&folder).map_err(unwritable(&folder))?;
            // The tracks of a CUE sheet share their file.
            let album = track.tags.album.clone().filter(|_| track.cue_number.is_some());
            let stem = format!("{number:0digits$} {}", portable_name(&album.unwrap_or_else(|| track.credit())));
            names.insert(&track.path, copy_file(track, source, &folder, &stem)?);
        }
        let mut copy = Track { path: format!("{name}/{}", names[&*track.path]).into(), ..track.clone() };
        copy.tags.title = Some(track.title().into());
        copies.push(copy);
    }
    if copies.is_empty() {
        return Err(CopyError::Nothing(target.into()));
    }
    whole_file::write_with(&list, |out| write_m3u(out, &copies, dialect)).map_err(unwritable(&list))?;
    let strangers = folder.read_dir().map_or(0, Iterator::count).saturating_sub(names.len());
    Ok(Copied { list, tracks: copies.len(), left_out, strangers })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Folder;

    #[test]
    fn names_suit_fat() {
        let names = ["AC/DC: \"Live?\"", " .hidden. ", "aux.mp3", "Com1", "Commodores", "", "e\u{301}\n#1"];
        let fit = ["AC_DC_ _Live__", "hidden", "_aux.mp3", "_Com1", "Commodores", "_", "é__1"];
        assert_eq!((names.map(portable_name), portable_name(&"語".repeat(200)).len()), (fit.map(String::from), 99));
    }

    #[test]
    fn a_second_copy_adds_nothing_and_other_music_of_the_same_name_stays() {
        let scratch = Folder::new();
        let [first, second] = [("a/What?.mp3", "one"), ("b/What?.mp3", "two")].map(|(name, bytes)| {
            Track::unread(scratch.write(name.replace('?', if cfg!(windows) { "#" } else { "?" }), bytes))
        });
        let (stick, gone) = (scratch.path("stick"), Track::unread(scratch.path("gone.mp3")));
        let other = scratch.write("stick/A_B/01 What_.mp3", "own");
        for _ in 0..2 {
            let copied = copy_to(&stick, "A/B", &[&first, &gone, &second, &first], Dialect::Vlc).unwrap();
            assert_eq!((copied.tracks, copied.left_out, copied.strangers), (3, vec![gone.path.clone()], 1));
        }
        let list = fs::read_to_string(stick.join("A_B.m3u8")).unwrap();
        let paths: Vec<&str> = list.lines().filter(|line| !line.starts_with('#')).collect();
        assert_eq!(paths, ["A_B/01 What_ (2).mp3", "A_B/03 What_.mp3", "A_B/01 What_ (2).mp3"]);
        let held = [stick.join(paths[0]), stick.join(paths[1]), other].map(|path| fs::read_to_string(path).unwrap());
        assert_eq!(held, ["one", "two", "own"]);
        assert!(copy_to(&stick, "Gone", &[&gone], Dialect::Vlc).is_err() && !stick.join("Gone").exists());
    }
}
