//! Writing a plot or a list to a file that the user names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context as _;

use crate::annotations::{Format, Sheet};
use crate::chart::{self, PixelSize};
use crate::inspect::{Along, Details, Figure, FigureError, Given, Settings, Span, Structure, View};
use crate::library::{Store, Track};
use crate::playlists::Dialect;
use crate::{playlists, whole_file};

/// A plot along a track, as it is on screen.
#[derive(Clone)]
pub struct Shown {
    pub view: View,
    pub tracks: [Arc<Structure>; 2],
    pub settings: Settings,
    /// Across, and for a matrix up.
    pub places: [Span; 2],
    pub aligns: bool,
}

impl Shown {
    fn figure(&self, cells: usize) -> Result<Figure, FigureError> {
        let Self { view, tracks: [track, other], settings, places: [places, rows], aligns } = self.clone();
        let (other, details) = (Some(&*other).filter(|_| view.slot().needs_second_track()), &mut Details::default());
        let given = &mut Given { other, rows: Some(rows), aligns, ..Given::new(settings, cells, details) };
        view.of_track(&Along { track: &track, measure: settings.measure, places }, given)
    }
}

#[derive(Clone)]
pub enum Content {
    Figure(Box<Figure>),
    /// Worked out again at the size of the export.
    Along(Box<Shown>),
    /// The guessed sections.
    Labels(String),
    Annotations(Sheet),
    Playlist(Vec<Track>),
    /// A backup of the one that is there.
    Library(PathBuf),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Figure(chart::Form),
    Labels(Format),
    Playlist,
    Backup,
}

impl Form {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Figure(form) => form.extension(),
            Self::Labels(format) => format.extension(),
            Self::Playlist => "m3u8",
            Self::Backup => "db",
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
            Content::Figure(figure) => (Form::Figure(chart::Form::Picture), PixelSize::suiting(figure)),
            Content::Along(shown) => {
                let is_matrix = matches!(shown.view, View::Ssm | View::CrossSimilarity);
                (Form::Figure(chart::Form::Picture), if is_matrix { PixelSize::SQUARE } else { PixelSize::WIDE })
            }
            Content::Labels(_) | Content::Annotations(_) => (Form::Labels(Format::Audacity), PixelSize::SQUARE),
            Content::Playlist(_) => (Form::Playlist, PixelSize::SQUARE),
            Content::Library(_) => (Form::Backup, PixelSize::SQUARE),
        };
        let is_unsafe = |letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter);
        let name: String = name.replace(is_unsafe, "-").chars().take(60).collect();
        Self { content, form, size, dialect: Dialect::default(), typed_path: format!("~/{name}.{}", form.extension()) }
    }

    pub fn of_figure(figure: &Figure) -> Self {
        Self::new(&format!("{}, {}", figure.title, figure.subject), Content::Figure(figure.clone().into()))
    }

    pub fn of_shown(shown: Shown) -> Self {
        Self::new(&format!("{}, {}", shown.view.title(), shown.tracks[0].name), Content::Along(shown.into()))
    }

    /// Always with the form's own extension, so that no slip can overwrite a music file.
    pub fn path(&self) -> PathBuf {
        let path = typed_path(&self.typed_path);
        let mut forms = chart::Form::ALL
            .map(Form::Figure)
            .into_iter()
            .chain([Form::Playlist, Form::Backup])
            .chain(Format::ALL.map(Form::Labels));
        match path.extension().filter(|&extension| forms.any(|form| extension == form.extension())) {
            Some(_) => path.with_extension(self.form.extension()),
            None => path.with_added_extension(self.form.extension()),
        }
    }

    fn write_to(&self, path: &Path) -> anyhow::Result<()> {
        let size = Some(self.size);
        let bytes = match (&self.content, self.form) {
            (Content::Figure(figure), Form::Figure(form)) => form.encode(figure, size),
            (Content::Along(shown), Form::Figure(form)) => form.encode(&shown.figure(form.cells(size))?, size),
            (Content::Labels(text), _) => text.clone().into_bytes(),
            (Content::Annotations(sheet), Form::Labels(format)) => return Ok(sheet.save(format, path)?),
            (Content::Library(library), _) => return Ok(Store::open(library)?.back_up(path)?),
            (Content::Playlist(tracks), _) => {
                if tracks.is_empty() {
                    whole_file::spare(path)?;
                }
                return Ok(whole_file::write_with(path, |out| playlists::write_m3u(out, tracks, self.dialect))?);
            }
            (Content::Figure(_) | Content::Along(_) | Content::Annotations(_), form) => {
                anyhow::bail!("it has no form that ends in .{}", form.extension())
            }
        };
        Ok(whole_file::write(path, &bytes)?)
    }

    /// Returns where.
    pub fn write(&self) -> anyhow::Result<PathBuf> {
        let path = self.path();
        match self.write_to(&path) {
            // Its error names the file already.
            outcome if self.form == Form::Backup => outcome?,
            outcome => outcome.with_context(|| format!("cannot write {}", path.display()))?,
        }
        Ok(path)
    }
}
