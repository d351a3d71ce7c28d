//! The one table of commands, from which keys, menus, buttons and the shortcut sheet are all made.

use egui::{Context, Event, Key, KeyboardShortcut, Modifiers};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    PlayOrPause,
    PlaySelected,
    NextNeighbour,
    PreviousNeighbour,
    PlayNeighbour,
    AuditionAll,
    StartRadio,
    Enqueue,
    PlayNext,
    BackToSong,
    Shuffle,
    Repeat,
    Next,
    Previous,
    SeekForward,
    SeekBack,
    Click,
    MatchBeat,
    Slower,
    Faster,
    ClearQueue,
    StopRadio,

    Search,
    SelectNext,
    SelectPrevious,
    PageDown,
    PageUp,
    SelectFirst,
    SelectLast,
    ExtendDown,
    ExtendUp,
    ExtendPageDown,
    ExtendPageUp,
    ExtendToFirst,
    ExtendToLast,
    SelectAll,
    RemoveRows,
    ShowTable,
    Favourite,
    LabelSelection,
    ExploreNeighbour,
    Back,
    Forward,
    ShowExplore,
    ShowCompare,
    ShowMap,
    ShowBrowse,
    ShowStudy,
    MoreLike,
    LessLike,
    ForgetRhythm,
    LoopRhythm,
    TapKick,
    TapSnare,
    TapHat,
    UseWholeTrack,
    UseFirstTrack,
    ListPassages,

    NextSection,
    PreviousSection,
    ZoomToPassage,
    ZoomOut,
    LoopPassage,
    FindGroove,
    ClearPassage,
    TapTempo,
    HalveGrid,
    DoubleGrid,
    DownbeatEarlier,
    DownbeatLater,
    DownbeatOffBeat,
    FillWindow,
    FoldPanels,
    SwitchPerformance,

    SplitSection,
    AddSection,
    NameSection,
    SplitPart,
    AddPart,
    NamePart,
    AddNote,
    TapDownbeat,
    TapBeat,
    StartMetre,
    NextUnsure,
    HalveBeats,
    DoubleBeats,
    RemoveBeats,
    AcceptBeats,
    ForgetBeats,
    CarryOver,
    ImportAnnotations,
    ExportAnnotations,

    OpenFile,
    Folders,
    Problems,
    ExportList,
    KeepList,
    NewPlaylist,
    KeepSearch,
    ImportPlaylist,
    Undo,
    Redo,
    LostWork,
    Backups,
    PauseIndexing,
    ResumeIndexing,
    RetryAll,
    OpenOwnLibrary,
    OpenDemo,
    ShowLog,
    Shortcuts,
    Quit,
}

/// What can be done with any one track, from its menu or with a click.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TrackCommand {
    Play,
    Audition,
    PlayNext,
    Enqueue,
    StartRadio,
    Explore,
    Compare,
    Journey,
    MoreLike,
    LessLike,
    Favourite,
    Label,
    AddToPlaylist,
    ExportSelection,
    ShowInFolder,
}

impl TrackCommand {
    /// The parts of a track's menu.
    pub const MENU: [&[Self]; 4] = [
        &[Self::Play, Self::Audition, Self::PlayNext, Self::Enqueue, Self::StartRadio],
        &[Self::Explore, Self::Compare, Self::Journey],
        &[Self::MoreLike, Self::LessLike],
        &[Self::Favourite, Self::Label, Self::AddToPlaylist, Self::ExportSelection, Self::ShowInFolder],
    ];

    pub fn text(self) -> &'static str {
        match self {
            Self::Play => "Play from the start",
            Self::Audition => "Audition",
            Self::PlayNext => "Play next",
            Self::Favourite => "Favourite",
            Self::Label => "Label…",
            Self::Enqueue => "Add to the queue",
            Self::StartRadio => "Start radio from here",
            Self::Explore => "Explore this track",
            Self::Compare => "Compare with the selected track",
            Self::Journey => "Journey here from the selected track",
            Self::MoreLike => "More like this",
            Self::LessLike => "Less like this",
            Self::AddToPlaylist => "Add to a playlist…",
            Self::ExportSelection => "Export the selection…",
            Self::ShowInFolder => "Show in folder",
        }
    }
}

pub struct Entry {
    pub command: Command,
    pub text: &'static str,
    pub shortcut: Option<KeyboardShortcut>,
}

pub struct Group {
    pub title: &'static str,
    pub entries: &'static [Entry],
}

const fn entry(command: Command, text: &'static str, modifiers: Modifiers, key: Key) -> Entry {
    Entry { command, text, shortcut: Some(KeyboardShortcut::new(modifiers, key)) }
}

const fn keyless(command: Command, text: &'static str) -> Entry {
    Entry { command, text, shortcut: None }
}

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const ALT: Modifiers = Modifiers::ALT;
const CTRL: Modifiers = Modifiers::COMMAND;

pub const GROUPS: [Group; 6] = [
    Group {
        title: "Listening",
        entries: &[
            entry(Command::PlayOrPause, "Play or pause", PLAIN, Key::Space),
            entry(Command::PlaySelected, "Play the selected track", PLAIN, Key::Enter),
            entry(Command::NextNeighbour, "Hear the next neighbour", PLAIN, Key::ArrowRight),
            entry(Command::PreviousNeighbour, "Hear the previous neighbour", PLAIN, Key::ArrowLeft),
            entry(Command::PlayNeighbour, "Play that neighbour from its start", SHIFT, Key::Enter),
            entry(Command::AuditionAll, "Audition all", PLAIN, Key::A),
            entry(Command::StartRadio, "Start radio", PLAIN, Key::R),
            entry(Command::Enqueue, "Add to the queue", PLAIN, Key::Q),
            entry(Command::PlayNext, "Play next", SHIFT, Key::Q),
            entry(Command::BackToSong, "Back to the song", PLAIN, Key::Backspace),
            keyless(Command::Shuffle, "Shuffle"),
            keyless(Command::Repeat, "Repeat"),
            entry(Command::Next, "Next track", CTRL, Key::ArrowRight),
            entry(Command::Previous, "Previous track", CTRL, Key::ArrowLeft),
            entry(Command::SeekForward, "Skip 5 s ahead", SHIFT, Key::ArrowRight),
            entry(Command::SeekBack, "Skip 5 s back", SHIFT, Key::ArrowLeft),
            entry(Command::Click, "Click on the beats", PLAIN, Key::C),
            entry(Command::MatchBeat, "Match the beat", PLAIN, Key::M),
            entry(Command::Slower, "Play slower", PLAIN, Key::OpenBracket),
            entry(Command::Faster, "Play faster", PLAIN, Key::CloseBracket),
            keyless(Command::ClearQueue, "Clear the queue"),
            keyless(Command::StopRadio, "Stop adding to the queue"),
        ],
    },
    Group {
        title: "Library",
        entries: &[
            entry(Command::OpenFile, "Open a file…", CTRL.plus(SHIFT), Key::O),
            entry(Command::Folders, "Folders…", CTRL, Key::O),
            entry(Command::Problems, "Problems…", CTRL, Key::P),
            entry(Command::ExportList, "Export the list…", CTRL, Key::E),
            keyless(Command::KeepList, "Add the list to a playlist…"),
            keyless(Command::NewPlaylist, "New playlist…"),
            keyless(Command::KeepSearch, "Keep this search as a playlist…"),
            keyless(Command::ImportPlaylist, "Import a playlist…"),
            entry(Command::Undo, "Undo", CTRL, Key::Z),
            entry(Command::Redo, "Redo", CTRL.plus(SHIFT), Key::Z),
            keyless(Command::LostWork, "Work without a track…"),
            keyless(Command::Backups, "Backups…"),
            keyless(Command::PauseIndexing, "Pause"),
            keyless(Command::ResumeIndexing, "Resume"),
            keyless(Command::RetryAll, "Retry all"),
            keyless(Command::OpenOwnLibrary, "Open my library"),
            keyless(Command::OpenDemo, "Open the demo library"),
            keyless(Command::ShowLog, "Show the log"),
            entry(Command::Shortcuts, "Keyboard shortcuts", PLAIN, Key::F1),
            entry(Command::Quit, "Quit", CTRL, Key::Q),
        ],
    },
    Group {
        title: "Annotating",
        entries: &[
            entry(Command::SplitSection, "Split the section at the playhead", PLAIN, Key::S),
            entry(Command::AddSection, "Make the passage a section", PLAIN, Key::I),
            entry(Command::NameSection, "Name the section", PLAIN, Key::F2),
            entry(Command::SplitPart, "Start a part of the section at the playhead", SHIFT, Key::S),
            entry(Command::AddPart, "Make the passage a part", SHIFT, Key::I),
            entry(Command::NamePart, "Name the part", SHIFT, Key::F2),
            entry(Command::AddNote, "Put a note at the playhead…", PLAIN, Key::W),
            entry(Command::TapDownbeat, "Tap a downbeat", PLAIN, Key::D),
            entry(Command::TapBeat, "Tap a beat", PLAIN, Key::B),
            entry(Command::StartMetre, "Another metre from the playhead on…", SHIFT, Key::D),
            entry(Command::NextUnsure, "Go to the next unsure place", PLAIN, Key::U),
            keyless(Command::HalveBeats, "Halve the passage's beats"),
            keyless(Command::DoubleBeats, "Double the passage's beats"),
            keyless(Command::RemoveBeats, "Remove the passage's beats"),
            keyless(Command::AcceptBeats, "Accept the beats as your own"),
            keyless(Command::ForgetBeats, "Return to the found beats"),
            keyless(Command::CarryOver, "Carry over"),
            keyless(Command::ImportAnnotations, "Import annotations…"),
            keyless(Command::ExportAnnotations, "Export annotations…"),
        ],
    },
    Group {
        title: "Lists",
        entries: &[
            entry(Command::Search, "Search", CTRL, Key::F),
            entry(Command::SelectNext, "Select the next track", PLAIN, Key::ArrowDown),
            entry(Command::SelectPrevious, "Select the previous track", PLAIN, Key::ArrowUp),
            entry(Command::PageDown, "A page down", PLAIN, Key::PageDown),
            entry(Command::PageUp, "A page up", PLAIN, Key::PageUp),
            entry(Command::SelectFirst, "The first track", PLAIN, Key::Home),
            entry(Command::SelectLast, "The last track", PLAIN, Key::End),
            entry(Command::ExtendDown, "Select the next too", SHIFT, Key::ArrowDown),
            entry(Command::ExtendUp, "Select the previous too", SHIFT, Key::ArrowUp),
            entry(Command::SelectAll, "Select all", CTRL, Key::A),
            entry(Command::RemoveRows, "Remove from the queue, playlist or label", PLAIN, Key::Delete),
            entry(Command::ShowTable, "Widen the list into a table", PLAIN, Key::Num6),
            entry(Command::Favourite, "Favourite", PLAIN, Key::H),
            entry(Command::LabelSelection, "Label the selection…", SHIFT, Key::L),
        ],
    },
    Group {
        title: "Browsing",
        entries: &[
            entry(Command::ExploreNeighbour, "Explore the neighbour being heard", CTRL, Key::Enter),
            entry(Command::Back, "Back", ALT, Key::ArrowLeft),
            entry(Command::Forward, "Forward", ALT, Key::ArrowRight),
            entry(Command::ShowExplore, "Explore", PLAIN, Key::Num1),
            entry(Command::ShowCompare, "Compare", PLAIN, Key::Num2),
            entry(Command::ShowMap, "Map", PLAIN, Key::Num3),
            entry(Command::ShowBrowse, "Browse", PLAIN, Key::Num4),
            entry(Command::ShowStudy, "Study", PLAIN, Key::Num5),
            entry(Command::ListPassages, "List passages or tracks", PLAIN, Key::V),
            entry(Command::MoreLike, "More like what is heard, or yes to a suggestion", PLAIN, Key::Y),
            entry(Command::LessLike, "Less like it, or no", PLAIN, Key::N),
            entry(Command::TapKick, "Tap the kick, in Browse", PLAIN, Key::F),
            entry(Command::TapSnare, "Tap the snare", PLAIN, Key::J),
            entry(Command::TapHat, "Tap the hat", PLAIN, Key::K),
            keyless(Command::LoopRhythm, "Loop the rhythm"),
            keyless(Command::ForgetRhythm, "Use the selected track again"),
            keyless(Command::UseWholeTrack, "Use the whole track"),
            keyless(Command::UseFirstTrack, "Use the first track alone"),
        ],
    },
    Group {
        title: "Inspecting",
        entries: &[
            entry(Command::NextSection, "Jump to the next section", PLAIN, Key::Period),
            entry(Command::PreviousSection, "Jump to the previous section", PLAIN, Key::Comma),
            entry(Command::ZoomToPassage, "Zoom in", PLAIN, Key::Z),
            entry(Command::ZoomOut, "Zoom every plot out", PLAIN, Key::Num0),
            entry(Command::LoopPassage, "Loop", PLAIN, Key::L),
            entry(Command::FindGroove, "Find this groove", PLAIN, Key::G),
            entry(Command::ClearPassage, "Clear the passage", PLAIN, Key::Escape),
            entry(Command::TapTempo, "Tap the tempo", PLAIN, Key::T),
            keyless(Command::HalveGrid, "Halve"),
            keyless(Command::DoubleGrid, "Double"),
            keyless(Command::DownbeatEarlier, "A beat earlier"),
            keyless(Command::DownbeatLater, "A beat later"),
            keyless(Command::DownbeatOffBeat, "Half a beat later"),
            entry(Command::FillWindow, "Fill the window with the matrix", PLAIN, Key::E),
            entry(Command::FoldPanels, "Fold the side panels away", PLAIN, Key::P),
            entry(Command::SwitchPerformance, "Switch performances", PLAIN, Key::X),
        ],
    },
];

/// Those that go without saying, and so are not on the sheet.
const UNLISTED: [Entry; 4] = [
    entry(Command::ExtendPageDown, "Select a page down too", SHIFT, Key::PageDown),
    entry(Command::ExtendPageUp, "Select a page up too", SHIFT, Key::PageUp),
    entry(Command::ExtendToFirst, "Select up to the first", SHIFT, Key::Home),
    entry(Command::ExtendToLast, "Select down to the last", SHIFT, Key::End),
];

/// Keys that a command has beside its own.
const OTHER_KEYS: [Entry; 1] = [entry(Command::Redo, "Redo", CTRL, Key::Y)];

fn entries() -> impl Iterator<Item = &'static Entry> {
    GROUPS.iter().flat_map(|group| group.entries).chain(&UNLISTED)
}

/// Plain keys, arrows, undoing and selecting all belong to whichever widget has the focus.
fn works_in_widgets(KeyboardShortcut { modifiers, logical_key: key }: KeyboardShortcut) -> bool {
    key == Key::F1 || (modifiers.command && !matches!(key, Key::ArrowLeft | Key::ArrowRight | Key::Z | Key::Y | Key::A))
}

impl Command {
    pub fn all() -> impl Iterator<Item = Self> {
        entries().map(|entry| entry.command)
    }

    fn entry(self) -> &'static Entry {
        entries().find(|entry| entry.command == self).expect("every command is in the table")
    }

    pub fn text(self) -> &'static str {
        self.entry().text
    }

    pub fn keys(self, context: &Context) -> Option<String> {
        self.entry().shortcut.map(|shortcut| match shortcut.logical_key {
            key @ (Key::OpenBracket | Key::CloseBracket | Key::Period | Key::Comma) => key.symbol_or_name().into(),
            _ => context.format_shortcut(&shortcut),
        })
    }

    /// Takes this frame's shortcuts out of the input, as far as they are wanted.
    pub fn take_pressed(context: &Context, is_wanted: impl Fn(Self) -> bool) -> Vec<Self> {
        let has_focus = context.memory(|memory| memory.focused().is_some());
        let mut pressed = Vec::new();
        context.input_mut(|input| {
            input.events.retain(|event| {
                let Event::Key { key, modifiers, pressed: true, .. } = event else { return true };
                let is_pressed = |shortcut: KeyboardShortcut| {
                    shortcut.logical_key == *key
                        && modifiers.matches_exact(shortcut.modifiers)
                        && (!has_focus || works_in_widgets(shortcut))
                };
                let found = entries()
                    .chain(&OTHER_KEYS)
                    .find(|entry| entry.shortcut.is_some_and(is_pressed) && is_wanted(entry.command));
                pressed.extend(found.map(|entry| entry.command));
                found.is_none()
            });
        });
        pressed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_is_listed_once_and_no_two_clash() {
        assert_eq!(entries().count(), Command::Quit as usize + 1);
        for (place, a) in entries().enumerate() {
            for b in entries().skip(place + 1) {
                assert!(
                    a.command != b.command && (a.shortcut.is_none() || a.shortcut != b.shortcut) && a.text != b.text,
                    "{}",
                    a.text
                );
            }
        }
    }
}
