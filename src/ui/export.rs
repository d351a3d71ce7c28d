//! Writing a plot or a list to a file that the user names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context as _;

use crate::annotations::Format;
use crate::chart::{self, PixelSize};
use crate::inspect::{self, Details, Figure, Line, Region, Settings, Similarity, Structure};
use crate::library::Track;
use crate::playlists;
use crate::playlists::Dialect;

#[derive(Clone)]
pub enum Content {
    Figure(Box<Figure>),
    /// Worked out again at the size of the export.
    Matrix {
        tracks: [Arc<Structure>; 2],
        settings: Settings,
        region: Region,
        /// That aligns two performances.
        path: Option<Line>,
    },
    /// The guessed sections.
    Labels(String),
    Annotations(Box<Track>),
    Playlist(Vec<Track>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Picture,
    Drawing,
    Table,
    Labels(Format),
    Playlist,
}

impl Form {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Picture => "png",
            Self::Table => "csv",
            Self::Drawing => "svg",
            Self::Labels(format) => format.extension(),
            Self::Playlist => "m3u8",
        }
    }
}

#[derive(Clone)]
pub struct Export {
    pub content: Content,
    pub form: Form,
    pub size: PixelSize,
    pub dialect: Dialect,
    pub typed_path: String,
}

/// What a user typed, where `~` is their home.
pub fn typed_path(text: &str) -> PathBuf {
    let path = Path::new(text.trim());
    path.strip_prefix("~").ok().zip(std::env::home_dir()).map_or_else(|| path.into(), |(rest, home)| home.join(rest))
}

impl Export {
    pub fn new(name: &str, content: Content) -> Self {
        let (form, size) = match &content {
            Content::Figure(figure) => (Form::Picture, PixelSize::suiting(figure)),
            Content::Matrix { .. } => (Form::Picture, PixelSize::SQUARE),
            Content::Labels(_) | Content::Annotations(_) => (Form::Labels(Format::Audacity), PixelSize::SQUARE),
            Content::Playlist(_) => (Form::Playlist, PixelSize::SQUARE),
        };
        let is_unsafe = |letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter);
        let name: String = name.replace(is_unsafe, "-").chars().take(60).collect();
        Self { content, form, size, dialect: Dialect::default(), typed_path: format!("~/{name}.{}", form.extension()) }
    }

    pub fn of_figure(figure: &Figure) -> Self {
        Self::new(&format!("{}, {}", figure.title, figure.subject), Content::Figure(figure.clone().into()))
    }

    /// Always with the form's own extension, so that no slip can overwrite a music file.
    pub fn path(&self) -> PathBuf {
        let path = typed_path(&self.typed_path);
        let mut forms = [Form::Picture, Form::Drawing, Form::Playlist].into_iter().chain(Format::ALL.map(Form::Labels));
        match path.extension().filter(|&extension| forms.any(|form| extension == form.extension())) {
            Some(_) => path.with_extension(self.form.extension()),
            None => path.with_added_extension(self.form.extension()),
        }
    }

    fn bytes(&self) -> anyhow::Result<Vec<u8>> {
        let encoded = |figure: &Figure| match self.form {
            Form::Table => inspect::to_csv(figure),
            Form::Drawing => chart::to_svg(figure, self.size),
            _ => chart::to_png(figure, self.size),
        };
        Ok(match &self.content {
            Content::Figure(figure) => encoded(figure),
            Content::Matrix { tracks: [own, other], settings, region, path } => {
                let cells = if self.form == Form::Table { inspect::TABLE_CELLS } else { self.size.cells() };
                let similarity = Similarity { tracks: [own, other], settings: *settings };
                let figure = similarity.figure(&Region { cells, ..region.clone() }, &mut Details::default())?;
                encoded(&Figure { lines: path.iter().cloned().collect(), ..figure })
            }
            Content::Labels(text) => text.clone().into_bytes(),
            Content::Annotations(track) => track
                .write_annotations(if let Form::Labels(format) = self.form { format } else { Format::Audacity })
                .into_bytes(),
            Content::Playlist(tracks) => {
                let mut bytes = Vec::new();
                playlists::write_m3u(&mut bytes, tracks, self.dialect).map(|()| bytes)?
            }
        })
    }

    /// Returns where.
    pub fn write(&self) -> anyhow::Result<PathBuf> {
        let path = self.path();
        std::fs::write(&path, self.bytes()?).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }
}
