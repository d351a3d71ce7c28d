//! Small pictures of the covers of the rows on screen.

use std::collections::{BTreeSet, HashMap};
use std::io::Cursor;
use std::path::{Path, PathBuf};

use egui::{ColorImage, Context, TextureHandle, TextureOptions};
use xxhash_rust::xxh3::xxh3_64;

use crate::audio;
use crate::small_file;
use crate::ui::worker::Task;

const SIDE_PIXELS: u32 = 96;
const MOST_KEPT: usize = 1000;
const LARGEST_FILE_MIB: u64 = 64;
const LARGEST_DECODED_BYTES: u64 = 256 << 20;
const STEMS: [&str; 4] = ["cover", "folder", "front", "albumart"];

type Found = HashMap<PathBuf, Option<TextureHandle>>;

pub struct Covers {
    context: Context,
    known: Found,
    missing: Vec<PathBuf>,
    task: Task<Vec<PathBuf>, Found>,
}

impl Covers {
    pub fn new(context: &Context) -> Self {
        // The tracks of an album carry the same picture, which is decoded once.
        let (painter, mut by_content) = (context.clone(), HashMap::<u64, Option<TextureHandle>>::new());
        let task = Task::new(context, "reading covers", move |paths: &Vec<PathBuf>, _| {
            if by_content.len() > MOST_KEPT {
                by_content.clear();
            }
            let mut cover = |path: &Path| {
                let bytes = audio::embedded_cover(path).or_else(|| picture_beside(path))?;
                let load = || Some(painter.load_texture("cover", thumbnail(&bytes)?, TextureOptions::LINEAR));
                by_content.entry(xxh3_64(&bytes)).or_insert_with(load).clone()
            };
            Ok(paths.iter().map(|path| (path.clone(), cover(path))).collect())
        });
        Self { context: context.clone(), known: Found::new(), missing: Vec::new(), task }
    }

    /// None if there is none, or until it has been read.
    pub fn get(&mut self, path: &Path) -> Option<TextureHandle> {
        let known = self.known.get(path);
        self.missing.extend(known.is_none().then(|| path.into()));
        known?.clone()
    }

    /// Asks for the covers that [`Self::get`] has missed since the last call.
    pub fn fetch_missing(&mut self) {
        self.task.collect();
        if self.task.is_pending() {
            return self.missing.clear();
        }
        if self.known.len() > MOST_KEPT {
            self.known.clear();
        }
        if let Some(found) = self.task.latest() {
            self.known.extend(Found::clone(&found));
            self.task.clear();
            self.context.request_repaint();
        }
        self.missing.retain(|path| !self.known.contains_key(path));
        if !self.missing.is_empty() {
            self.task.want(std::mem::take(&mut self.missing));
        }
    }
}

fn picture_beside(track: &Path) -> Option<Vec<u8>> {
    let is_cover = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        name.split_once('.').is_some_and(|(stem, kind)| STEMS.contains(&stem) && ["jpg", "jpeg", "png"].contains(&kind))
    };
    let pictures = track.parent()?.read_dir().ok()?.flatten().map(|entry| entry.path()).filter(is_cover);
    BTreeSet::from_iter(pictures).iter().find_map(|picture| small_file::read(picture, LARGEST_FILE_MIB).ok())
}

fn thumbnail(bytes: &[u8]) -> Option<ColorImage> {
    let mut reader = image::ImageReader::new(Cursor::new(bytes)).with_guessed_format().ok()?;
    let mut limits = image::Limits::default();
    limits.max_alloc = Some(LARGEST_DECODED_BYTES);
    reader.limits(limits);
    let whole = reader.decode().ok()?;
    let side = whole.width().min(whole.height());
    let square = whole.crop_imm((whole.width() - side) / 2, (whole.height() - side) / 2, side, side);
    let pixels = square.thumbnail_exact(SIDE_PIXELS, SIDE_PIXELS).into_rgba8();
    Some(ColorImage::from_rgba_unmultiplied([SIDE_PIXELS as usize; 2], &pixels))
}
