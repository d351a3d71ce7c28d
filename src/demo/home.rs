//! Where the demo lives, and the rendering of its pieces into files there.

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::band::{Band, Manner};
use super::medley::{self, MEDLEY_TITLE};
use super::score::Pattern;
use crate::dsp::SAMPLE_RATE_HZ;
use crate::library::{Folder, FolderError, Store, StoreError};
use crate::synth::Sounds;
use crate::{audio, whole_file};

pub const PIECES: usize = 43;
/// The piece that a first start opens on.
pub const FIRST_TITLE: &str = "Driving rock, room kit";

#[derive(Debug, thiserror::Error)]
pub enum DemoError {
    #[error("cannot write {}: {cause}", path.display())]
    CannotWrite { path: PathBuf, cause: std::io::Error },
    #[error(transparent)]
    Folder(#[from] FolderError),
    #[error(transparent)]
    Store(#[from] StoreError),
}

/// The demo's own store and music, in a folder apart from the user's library.
#[derive(Clone)]
pub struct Demo {
    home: PathBuf,
}

impl Demo {
    pub fn within(data_folder: &Path) -> Self {
        Self { home: data_folder.join("demo") }
    }

    fn music(&self) -> PathBuf {
        self.home.join("Demo library")
    }

    pub fn store(&self) -> Result<Store, DemoError> {
        fs::create_dir_all(self.music()).map_err(|cause| DemoError::CannotWrite { path: self.music(), cause })?;
        let store = Store::open(&self.home.join("library.db"))?;
        store.add_folder(&Folder::new(&self.music(), false)?)?;
        if store.wants_passages()?.is_none() {
            store.want_passages(true)?;
        }
        Ok(store)
    }

    /// Renders the pieces that are not there yet. Call [`Self::store`] first.
    pub fn render(&self) -> Result<(), DemoError> {
        let (sounds, patterns) = (Sounds::built_in(), Pattern::all());
        let takes: Vec<_> =
            patterns.iter().flat_map(|pattern| pattern.takes.iter().map(move |take| (pattern, take))).collect();
        takes.into_par_iter().enumerate().try_for_each(|(number, (pattern, take))| {
            let title = format!("{}, {}", pattern.name, sounds.kits[&take.kit].title);
            let manner = Manner { seed: number as u64, looseness_s: 0.004, ornaments: 0.0 };
            self.write(&title, &pattern.name, || Band::new(pattern, take, &sounds, manner).play())
        })?;
        self.write(MEDLEY_TITLE, "Medley", || medley::play(&patterns, &sounds))
    }

    fn write(&self, title: &str, genre: &str, play: impl FnOnce() -> Vec<f32>) -> Result<(), DemoError> {
        let path = self.music().join(format!("{}.wav", title.replace('/', "-")));
        if path.exists() {
            return Ok(());
        }
        let bytes = audio::encode_wav(&play(), SAMPLE_RATE_HZ as u32, &[(b"INAM", title), (b"IGNR", genre)]);
        whole_file::write(&path, &bytes).map_err(|cause| DemoError::CannotWrite { path, cause })
    }
}
