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
    Next,
    Previous,
    SeekForward,
    SeekBack,

    Search,
    SelectNext,
    SelectPrevious,
    ExploreNeighbour,
    Back,
    Forward,
    ShowExplore,
    ShowCompare,
    ShowMap,

    NextSection,
    PreviousSection,
    ZoomToPassage,
    ZoomOut,
    LoopPassage,
    FindGroove,
    ClearPassage,
    TapTempo,

    Folders,
    Problems,
    ExportList,
    Shortcuts,
    Quit,
}

pub struct Entry {
    pub command: Command,
    pub text: &'static str,
    pub shortcut: KeyboardShortcut,
}

pub struct Group {
    pub title: &'static str,
    pub entries: &'static [Entry],
}

const fn entry(command: Command, text: &'static str, modifiers: Modifiers, key: Key) -> Entry {
    Entry { command, text, shortcut: KeyboardShortcut::new(modifiers, key) }
}

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const ALT: Modifiers = Modifiers::ALT;
const CTRL: Modifiers = Modifiers::COMMAND;

pub const GROUPS: [Group; 4] = [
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
            entry(Command::Next, "Next track", CTRL, Key::ArrowRight),
            entry(Command::Previous, "Previous track", CTRL, Key::ArrowLeft),
            entry(Command::SeekForward, "Skip 5 s ahead", SHIFT, Key::ArrowRight),
            entry(Command::SeekBack, "Skip 5 s back", SHIFT, Key::ArrowLeft),
        ],
    },
    Group {
        title: "Library",
        entries: &[
            entry(Command::Folders, "Folders…", CTRL, Key::O),
            entry(Command::Problems, "Problems…", CTRL, Key::P),
            entry(Command::ExportList, "Export the list…", CTRL, Key::E),
            entry(Command::Shortcuts, "Keyboard shortcuts", PLAIN, Key::F1),
            entry(Command::Quit, "Quit", CTRL, Key::Q),
        ],
    },
    Group {
        title: "Browsing",
        entries: &[
            entry(Command::Search, "Search", CTRL, Key::F),
            entry(Command::SelectNext, "Select the next track", PLAIN, Key::ArrowDown),
            entry(Command::SelectPrevious, "Select the previous track", PLAIN, Key::ArrowUp),
            entry(Command::ExploreNeighbour, "Explore the neighbour being heard", CTRL, Key::Enter),
            entry(Command::Back, "Back", ALT, Key::ArrowLeft),
            entry(Command::Forward, "Forward", ALT, Key::ArrowRight),
            entry(Command::ShowExplore, "Explore", PLAIN, Key::Num1),
            entry(Command::ShowCompare, "Compare", PLAIN, Key::Num2),
            entry(Command::ShowMap, "Map", PLAIN, Key::Num3),
        ],
    },
    Group {
        title: "Inspecting",
        entries: &[
            entry(Command::NextSection, "Jump to the next section", PLAIN, Key::Period),
            entry(Command::PreviousSection, "Jump to the previous section", PLAIN, Key::Comma),
            entry(Command::ZoomToPassage, "Zoom in", PLAIN, Key::Z),
            entry(Command::ZoomOut, "Whole track", PLAIN, Key::Num0),
            entry(Command::LoopPassage, "Loop", PLAIN, Key::L),
            entry(Command::FindGroove, "Find this groove", PLAIN, Key::G),
            entry(Command::ClearPassage, "Clear the passage", PLAIN, Key::Escape),
            entry(Command::TapTempo, "Tap the tempo", PLAIN, Key::T),
        ],
    },
];

fn entries() -> impl Iterator<Item = &'static Entry> {
    GROUPS.iter().flat_map(|group| group.entries)
}

impl Entry {
    /// Plain keys and arrows belong to whichever widget has the focus.
    fn works_in_widgets(&self) -> bool {
        let KeyboardShortcut { modifiers, logical_key: key } = self.shortcut;
        key == Key::F1 || (modifiers.command && !matches!(key, Key::ArrowLeft | Key::ArrowRight))
    }
}

impl Command {
    fn entry(self) -> &'static Entry {
        entries().find(|entry| entry.command == self).expect("every command is in the table")
    }

    pub fn text(self) -> &'static str {
        self.entry().text
    }

    pub fn keys(self, context: &Context) -> String {
        context.format_shortcut(&self.entry().shortcut)
    }

    /// Takes this frame's shortcuts out of the input.
    pub fn take_pressed(context: &Context) -> Vec<Self> {
        let has_focus = context.memory(|memory| memory.focused().is_some());
        let mut pressed = Vec::new();
        context.input_mut(|input| {
            input.events.retain(|event| {
                let Event::Key { key, modifiers, pressed: true, .. } = event else { return true };
                let found = entries().find(|entry| {
                    let is_pressed =
                        entry.shortcut.logical_key == *key && modifiers.matches_exact(entry.shortcut.modifiers);
                    is_pressed && (!has_focus || entry.works_in_widgets())
                });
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
                assert!(a.command != b.command && a.shortcut != b.shortcut && a.text != b.text, "{}", a.text);
            }
        }
    }
}
