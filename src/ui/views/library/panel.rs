//! The list's lines, of which only those in view are drawn.

use egui::{Button, Frame, Rect, ScrollArea, Ui, vec2};

use super::view::LibraryView;
use super::{header, rows};
use crate::ui::command::Command;
use crate::ui::outbox::Outbox;
use crate::ui::state::{Listing, Source};
use crate::ui::theme::{RADIUS, Theme};
use crate::ui::views::buttons;
use crate::ui::widgets::{ROW_HEIGHT, message};

/// Each names a place in the listing.
#[derive(Clone, Copy, PartialEq)]
enum Line {
    Group(usize),
    Track(usize),
}

fn grouped_lines(view: &LibraryView, listing: &Listing) -> Vec<Line> {
    let groups = listing.groups.iter().enumerate();
    let lines = groups.flat_map(|(place, group)| {
        let is_open = view.list.open_groups.contains(&group.key);
        [Line::Group(place)]
            .into_iter()
            .chain(is_open.then(|| group.places.clone().map(Line::Track)).into_iter().flatten())
    });
    lines.collect()
}

pub fn library_ui(ui: &mut Ui, view: &mut LibraryView) {
    let listing = view.list.latest();
    header::header_ui(ui, view, &listing);
    if view.library.is_demo && view.list.source == Source::Library {
        invitation_ui(ui, view.outbox);
    }
    let reveals = view.list.rows().is_some() && std::mem::take(&mut view.list.reveals_selection);
    let revealed =
        reveals.then(|| listing.tracks.iter().position(|id| Some(id) == view.selection.ids().last())).flatten();
    view.list.open_groups.extend(
        revealed
            .and_then(|place| listing.groups.iter().find(|group| group.places.contains(&place)))
            .map(|group| group.key),
    );

    let lines = (!listing.groups.is_empty()).then(|| grouped_lines(view, &listing));
    let count = lines.as_ref().map(Vec::len).or(listing.entries.as_ref().map(Vec::len)).unwrap_or(listing.tracks.len());
    let why_empty = match &listing.entries {
        _ if !view.list.search.is_empty() => {
            "No track matches. Try fewer words, or artist:name, bpm:120-130 or metre:3/4."
        }
        Some(_) => "This playlist is empty. Right-click a track in any list to add it.",
        None if view.playlist().is_some() => "No track matches yet. Any that does will appear here.",
        None => "",
    };
    if count == 0 && !why_empty.is_empty() && view.list.rows().is_some() {
        message(ui, ui.available_rect_before_wrap(), why_empty);
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    let salt = view.playlist().map(|playlist| playlist.id);
    ScrollArea::vertical().id_salt(salt).auto_shrink(false).show_rows(ui, ROW_HEIGHT, count, |ui, shown| {
        let revealed = revealed.and_then(|place| {
            lines.as_ref().map_or(Some(place), |lines| lines.iter().position(|&line| line == Line::Track(place)))
        });
        let top = revealed.map(|line| ui.cursor().min + vec2(0.0, (line as f32 - shown.start as f32) * ROW_HEIGHT));
        top.into_iter().for_each(|top| ui.scroll_to_rect(Rect::from_min_size(top, vec2(1.0, ROW_HEIGHT)), None));
        for number in shown {
            match (lines.as_ref().map_or(Line::Track(number), |lines| lines[number]), &listing.entries) {
                (Line::Group(place), _) => {
                    _ = ui.push_id(listing.groups[place].key, |ui| {
                        rows::group_ui(ui, view, &listing, &listing.groups[place])
                    })
                }
                (Line::Track(_), Some(entries)) => {
                    _ = ui.push_id(number, |ui| rows::entry_ui(ui, view, &listing, entries[number]))
                }
                (Line::Track(place), None) => {
                    _ = ui.push_id(listing.tracks[place], |ui| rows::track_ui(ui, view, &listing, place))
                }
            }
        }
    });
    view.list.covers.fetch_missing();
}

fn invitation_ui(ui: &mut Ui, outbox: &Outbox) {
    let theme = Theme::of(ui);
    Frame::NONE.fill(theme.wash(theme.ink.other)).corner_radius(RADIUS).inner_margin(9).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.label("This is the demo library. Drop a folder on the window to explore your own music.");
        buttons::worded(ui, outbox, Command::Folders, Button::new("Add my music…"));
    });
}
