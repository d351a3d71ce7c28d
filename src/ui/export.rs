//! Writing a plot or a list to a file that the user names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context as _;

use crate::analysis::Grid;
use crate::annotations::{Format, Sheet};
use crate::chart::{self, Page, PixelSize};
use crate::inspect::{Along, Details, Figure, FigureError, Findings, Given, Settings, Span, Strip, Structure, View};
use crate::library::{Store, Track};
use crate::playlists::{Dialect, portable_name};
use crate::{playlists, whole_file};

#[derive(Clone)]
pub struct Offered {
    pub strip: Strip,
    pub is_wanted: bool,
}

/// A plot along a track, as it is on screen.
#[derive(Clone)]
pub struct Shown {
    pub view: View,
    pub track: Arc<Structure>,
    pub other: Option<Arc<Structure>>,
    pub settings: Settings,
    /// Across, and for a matrix up.
    pub places: [Span; 2],
    pub aligns: bool,
    pub lanes: Vec<Offered>,
    pub findings: Findings,
}

impl Shown {
    pub fn new(view: View, track: &Arc<Structure>, settings: Settings, places: [Span; 2]) -> Self {
        let (other, aligns, lanes, findings) = Default::default();
        Self { view, track: track.clone(), other, settings, places, aligns, lanes, findings }
    }

    /// Those that have something to show.
    pub fn with_lanes(self, strips: &[Strip], findings: Findings) -> Self {
        let strips = strips.iter().filter(|strip| strip.has_content(&self.track, &findings));
        Self { lanes: strips.map(|&strip| Offered { strip, is_wanted: true }).collect(), findings, ..self }
    }

    fn figure(&self, cells: usize) -> Result<Figure, FigureError> {
        let Self { view, track, other, settings, places: [places, rows], aligns, lanes, findings } = self.clone();
        let (other, details) = (other.as_deref().cloned(), &mut Details::default());
        let given =
            &mut Given { others: other.as_slice(), rows: Some(rows), aligns, ..Given::new(settings, cells, details) };
        let along = Along { track: &track, measure: settings.measure, places };
        let strips: Vec<Strip> = lanes.iter().filter(|lane| lane.is_wanted).map(|lane| lane.strip).collect();
        Ok(Figure { lanes: along.lanes(&strips, &findings, settings.features), ..view.of_track(&along, given)? })
    }
}

#[derive(Clone)]
pub enum Content {
    Figure(Box<Figure>),
    /// Worked out again at the size of the export.
    Along(Box<Shown>),
    /// With the corrected grid, if that may be written in place of the user's own beats.
    Annotations {
        sheet: Box<Sheet>,
        grid: Option<Arc<Grid>>,
    },
    Playlist(Vec<Track>),
    /// A backup of the one that is there.
    Library(PathBuf),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Figure(chart::Form),
    Labels(Format),
    Playlist,
    /// A playlist with copies of its music.
    Folder,
    Backup,
}

impl Form {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Figure(form) => form.extension(),
            Self::Labels(format) => format.extension(),
            Self::Playlist => "m3u8",
            Self::Folder => "",
            Self::Backup => "db",
        }
    }
}

#[derive(Clone)]
pub struct Export {
    pub name: String,
    pub content: Content,
    pub form: Form,
    pub size: PixelSize,
    /// Whether a picture has its title and footer.
    pub has_words: bool,
    pub has_whole_grid: bool,
    pub dialect: Dialect,
    pub typed_path: String,
}

/// What a user typed, where `~` is their home. Explorer copies a path with quotes around it.
pub fn typed_path(text: &str) -> PathBuf {
    let text = text.trim();
    let path = Path::new(text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(text));
    path.strip_prefix("~").ok().zip(std::env::home_dir()).map_or_else(|| path.into(), |(rest, home)| home.join(rest))
}

impl Export {
    pub fn new(name: &str, content: Content) -> Self {
        let (form, size) = match &content {
            Content::Figure(figure) => (Form::Figure(chart::Form::Picture), PixelSize::suiting(figure)),
            Content::Along(shown) => {
                let is_matrix = matches!(shown.view, View::Ssm | View::CrossSimilarity);
                let size = if is_matrix { PixelSize::SQUARE } else { PixelSize::WIDE };
                (Form::Figure(chart::Form::Picture), size.with_lanes(shown.lanes.len()))
            }
            Content::Annotations { .. } => (Form::Labels(Format::Audacity), PixelSize::SQUARE),
            Content::Playlist(_) => (Form::Playlist, PixelSize::SQUARE),
            Content::Library(_) => (Form::Backup, PixelSize::SQUARE),
        };
        let (dialect, typed_path) = (Dialect::default(), format!("~/{}.{}", portable_name(name), form.extension()));
        Self { name: name.into(), content, form, size, has_words: true, has_whole_grid: false, dialect, typed_path }
    }

    pub fn in_form(mut self, form: Form) -> Self {
        self.form = form;
        Self { typed_path: self.path().to_string_lossy().into(), ..self }
    }

    pub fn of_annotations(name: &str, sheet: Sheet, grid: Option<Arc<Grid>>) -> Self {
        let has_whole_grid = sheet.annotations.is_empty();
        Self { has_whole_grid, ..Self::new(name, Content::Annotations { sheet: sheet.into(), grid }) }
    }

    /// The annotations that are to be written.
    pub fn sheet(&self) -> Option<Sheet> {
        let Content::Annotations { sheet, grid } = &self.content else { return None };
        let grid = grid.as_deref().filter(|_| self.has_whole_grid || self.form == Form::Labels(Format::Beats));
        Some(grid.into_iter().fold(Sheet::clone(sheet), Sheet::with_whole))
    }

    pub fn of_figure(figure: &Figure) -> Self {
        Self::new(&format!("{}, {}", figure.title, figure.subject), Content::Figure(figure.clone().into()))
    }

    pub fn of_shown(shown: Shown) -> Self {
        Self::new(&format!("{}, {}", shown.view.title(), shown.track.name), Content::Along(shown.into()))
    }

    /// A file of beats has the whole grid, which work without a track lacks.
    pub fn offers(&self, format: Format) -> bool {
        matches!(&self.content, Content::Annotations { grid, .. } if grid.is_some() || format != Format::Beats)
    }

    /// Takes the form that a typed extension names, if the content has such a form.
    pub fn follow_extension(&mut self) {
        let forms: Vec<Form> = match &self.content {
            Content::Figure(_) | Content::Along(_) => chart::Form::ALL.map(Form::Figure).into(),
            Content::Annotations { .. } => {
                Format::ALL.into_iter().filter(|&format| self.offers(format)).map(Form::Labels).collect()
            }
            Content::Playlist(_) | Content::Library(_) => Vec::new(),
        };
        let path = typed_path(&self.typed_path);
        let is_named = |form: &Form| path.extension().is_some_and(|extension| extension == form.extension());
        self.form = forms.into_iter().find(is_named).unwrap_or(self.form);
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
        let page = Page { size: self.size, is_bare: !self.has_words };
        let bytes = match (&self.content, self.form) {
            (Content::Figure(figure), Form::Figure(form)) => form.encode(figure, page),
            (Content::Along(shown), Form::Figure(form)) => {
                form.encode(&shown.figure(form.cells(Some(self.size)))?, page)
            }
            (_, Form::Labels(format)) if let Some(sheet) = self.sheet() => return Ok(sheet.save(format, path)?),
            (Content::Library(library), _) => return Ok(Store::open(library)?.back_up(path)?),
            (Content::Playlist(tracks), _) => {
                if tracks.is_empty() {
                    whole_file::spare(path)?;
                }
                return Ok(whole_file::write_with(path, |out| playlists::write_m3u(out, tracks, self.dialect))?);
            }
            (Content::Figure(_) | Content::Along(_) | Content::Annotations { .. }, form) => {
                anyhow::bail!("it has no form that ends in .{}", form.extension())
            }
        };
        Ok(whole_file::write(path, &bytes)?)
    }

    /// Returns what to tell the user.
    pub fn write(&self) -> anyhow::Result<String> {
        let path = self.path();
        if let (Content::Playlist(tracks), Form::Folder) = (&self.content, self.form) {
            let tracks: Vec<&Track> = tracks.iter().collect();
            return Ok(playlists::copy_to(&path, &self.name, &tracks, self.dialect)?.in_words());
        }
        match self.write_to(&path) {
            // Its error names the file already.
            outcome if self.form == Form::Backup => outcome?,
            outcome => outcome.with_context(|| format!("cannot write {}", path.display()))?,
        }
        Ok(format!("Saved {}", path.display()))
    }
}
