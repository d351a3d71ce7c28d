//! Dialogs, notices, exports, and the desktop's own windows.

use std::path::PathBuf;

use anyhow::Context as _;

use crate::annotations::Format;
use crate::library::{self, Folder, Track};
use crate::playlists;
use crate::ui::action::{Action, Change, Show};
use crate::ui::desktop;
use crate::ui::dialog::{Dialog, Imported};
use crate::ui::export::{Content, Export, Form};
use crate::ui::outbox::Outbox;
use crate::ui::state::{SideList, State};

pub fn perform(state: &mut State, action: Show) {
    match action {
        Show::Dialog(dialog) => state.dialog = Some(dialog),
        Show::DialogInTurn(dialog) => state.waiting_dialogs.push(dialog),
        Show::NoDialog => state.dialog = None,
        Show::Notice(text) => state.notices.tell(text),
        Show::Failure(error) => state.notices.complain(&error),
        Show::InFolder(path) => in_folder(&state.outbox, path),
        Show::FolderChooser => state.outbox.in_background("choosing a folder", || {
            Ok(Some(match rfd::FileDialog::new().set_title("Add a folder").pick_folder() {
                Some(path) => Change::AddFolder(Folder::new(&path, false)?).into(),
                None => {
                    Show::Notice("No folder was chosen. If no chooser appeared, type the path instead.".into()).into()
                }
            }))
        }),
        Show::FileChooser { name } => state.outbox.in_background("choosing a file", || {
            let chooser = rfd::FileDialog::new();
            let chosen = match name {
                Some(name) => chooser.set_file_name(name).save_file(),
                None => chooser.pick_folder(),
            };
            Ok(chosen.map(|path| Show::ChosenFile(path).into()))
        }),
        Show::ImportChooser(imported) => state.outbox.in_background("choosing a file to import", move || {
            let chooser = match imported {
                Imported::Anything => rfd::FileDialog::new(),
                Imported::Playlist => rfd::FileDialog::new().add_filter("Playlists", &playlists::EXTENSIONS),
                Imported::Backup => rfd::FileDialog::new().add_filter("Backups", &[Form::Backup.extension()]),
                Imported::Annotations => {
                    rfd::FileDialog::new().add_filter("Annotations", &Format::ALL.map(Format::extension))
                }
            };
            Ok(chooser.pick_file().map(|path| Action::import(imported, path)))
        }),
        Show::CorpusChooser => state.outbox.in_background("choosing a folder of annotations", || {
            Ok(rfd::FileDialog::new().pick_folder().map(|path| Action::import(Imported::Annotations, path)))
        }),
        Show::ChosenFile(path) => {
            if let Some(Dialog::Export(export)) = &mut state.dialog {
                export.typed_path = path.to_string_lossy().into();
                export.follow_extension();
            }
        }
        Show::Save(export) => {
            state.dialog = None;
            if export.form == Form::Folder {
                state.notices.tell("Copying the music. Keep the window open until that is done");
            }
            let write = move || Ok(Some(Show::Notice(export.write()?).into()));
            state.outbox.in_background("exporting", write);
        }
        Show::Window => desktop::raise_window(&state.outbox.context),
    }
}

pub fn backups(state: &State) {
    let library = state.library.own_path().to_owned();
    let list = move || Ok(Some(Show::DialogInTurn(Dialog::Backups(library::dated_copies(&library))).into()));
    state.outbox.in_background("listing the backups", list);
}

pub fn in_folder(outbox: &Outbox, path: PathBuf) {
    outbox.in_background("showing a file", move || {
        opener::reveal(&path).with_context(|| format!("cannot show {}", path.display()))?;
        Ok(None)
    });
}

pub fn export_tracks(state: &mut State, name: &str, tracks: Vec<Track>) {
    state.dialog = Some(Dialog::Export(Export::new(name, Content::Playlist(tracks)).into()));
}

/// The list on the right, with a name for it.
pub fn side_list(state: &State) -> (String, Vec<Track>) {
    match state.side.list {
        SideList::Queue => {
            let (song, queued) = (state.transport.song().map(|(track, _)| track), state.transport.queue.items());
            ("Queue".into(), song.into_iter().chain(queued.iter().map(|item| &item.track)).cloned().collect())
        }
        SideList::Neighbours | SideList::Suggestions => {
            let selected = state.selection.first().filter(|_| state.selection.rhythm.is_none()).cloned();
            let name = format!("Near {}", selected.as_ref().map_or("my rhythm".into(), Track::title));
            (name, selected.into_iter().chain(state.finder.neighbour_tracks(&state.library.snapshot.catalog)).collect())
        }
    }
}
