//! Writing a plot or a list to a file that the user names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context as _;

use super::State;
use crate::chart::{self, PixelSize};
use crate::inspect::{self, Details, Figure, Region, Settings, Similarity, Structure};
use crate::library::Track;
use crate::search;

#[derive(Clone)]
pub enum Source {
    Figure(Box<Figure>),
    /// Worked out again at the size of the export.
    Matrix {
        tracks: [Arc<Structure>; 2],
        settings: Settings,
        region: Region,
    },
    Labels(String),
    Playlist(Vec<Track>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Picture,
    Table,
    Labels,
    Playlist,
}

impl Form {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Picture => "png",
            Self::Table => "csv",
            Self::Labels => "txt",
            Self::Playlist => "m3u8",
        }
    }
}

#[derive(Clone)]
pub struct Export {
    pub source: Source,
    pub form: Form,
    pub size: PixelSize,
    pub typed_path: String,
}

/// What a user typed, where `~` is their home.
pub fn typed_path(text: &str) -> PathBuf {
    let path = Path::new(text.trim());
    path.strip_prefix("~").ok().zip(std::env::home_dir()).map_or_else(|| path.into(), |(rest, home)| home.join(rest))
}

impl Export {
    pub fn new(name: &str, source: Source) -> Self {
        let (form, size) = match &source {
            Source::Figure(figure) => (Form::Picture, PixelSize::suiting(figure)),
            Source::Matrix { .. } => (Form::Picture, PixelSize::SQUARE),
            Source::Labels(_) => (Form::Labels, PixelSize::SQUARE),
            Source::Playlist(_) => (Form::Playlist, PixelSize::SQUARE),
        };
        let is_unsafe = |letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter);
        let name: String = name.replace(is_unsafe, "-").chars().take(60).collect();
        Self { source, form, size, typed_path: format!("~/{name}.{}", form.extension()) }
    }

    pub fn of_figure(figure: &Figure) -> Self {
        Self::new(&format!("{}, {}", figure.title, figure.subject), Source::Figure(figure.clone().into()))
    }

    /// Always with the form's own extension, so that no slip can overwrite a music file.
    pub fn path(&self) -> PathBuf {
        let path = typed_path(&self.typed_path);
        let forms = [Form::Picture, Form::Table, Form::Labels, Form::Playlist];
        match path.extension().filter(|&extension| forms.iter().any(|form| extension == form.extension())) {
            Some(_) => path.with_extension(self.form.extension()),
            None => path.with_added_extension(self.form.extension()),
        }
    }

    fn bytes(&self) -> anyhow::Result<Vec<u8>> {
        let encoded = |figure: &Figure| match self.form {
            Form::Table => inspect::to_csv(figure),
            _ => chart::to_png(figure, self.size),
        };
        Ok(match &self.source {
            Source::Figure(figure) => encoded(figure),
            Source::Matrix { tracks: [own, other], settings, region } => {
                let cells = if self.form == Form::Table { inspect::TABLE_CELLS } else { self.size.cells() };
                let similarity = Similarity { tracks: [own, other], settings: *settings };
                encoded(&similarity.figure(&Region { cells, ..region.clone() }, &mut Details::default())?)
            }
            Source::Labels(text) => text.clone().into_bytes(),
            Source::Playlist(tracks) => {
                let mut bytes = Vec::new();
                search::write_m3u(&mut bytes, tracks).map(|()| bytes)?
            }
        })
    }
}

impl State {
    pub fn export(&self, export: Export) {
        let write = move || {
            let path = export.path();
            std::fs::write(&path, export.bytes()?).with_context(|| format!("cannot write {}", path.display()))?;
            Ok(path)
        };
        self.in_background(write, |state, path| state.tell(format!("Saved {}", path.display())));
    }
}
