//! The list's lines, of which only those in view are drawn.

use egui::{Button, Frame, Ui};

use super::view::LibraryView;
use super::{header, rows, table};
use crate::ui::command::Command;
use crate::ui::outbox::Outbox;
use crate::ui::state::{DropTarget, Listing, Source};
use crate::ui::theme::{RADIUS, Theme};
use crate::ui::views::{buttons, dragging};
use crate::ui::widgets::{ROW_HEIGHT, Scrolled, faults_ui, message};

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
    faults_ui(ui, &view.list.filter);
    if view.is_table {
        table::headings_ui(ui, view, !listing.has_own_order);
    } else if view.library.is_demo && view.list.source == Source::Library {
        invitation_ui(ui, view.outbox);
    }
    // A mark that has been asked for in this frame is made in the next.
    let reveals =
        view.list.rows().is_some() && view.outbox.is_empty() && std::mem::take(&mut view.list.reveals_selection);
    let revealed = view.list.marks.cursor().filter(|_| reveals);
    let group = revealed.and_then(|place| listing.groups.iter().find(|group| group.places.contains(&place)));
    view.list.open_groups.extend(group.map(|group| group.key));
    if let Some(why) = listing.why_empty.as_ref().filter(|_| view.list.filter.faults().next().is_none()) {
        message(ui, ui.available_rect_before_wrap(), why);
    }

    let lines = (!listing.groups.is_empty()).then(|| grouped_lines(view, &listing));
    let line_of =
        |place| lines.as_ref().map_or(Some(place), |all| all.iter().position(|&line| line == Line::Track(place)));
    let scrolled = Scrolled {
        row_height: if view.is_table { table::LINE_HEIGHT } else { ROW_HEIGHT },
        count: lines.as_ref().map_or(listing.row_count(), Vec::len),
        revealed: revealed.and_then(line_of),
    };
    let playlist = view.playlist().filter(|_| listing.entries.is_some()).map(|playlist| playlist.id);
    let page_rows = scrolled.show(ui, playlist, |ui, shown| {
        for number in shown {
            match lines.as_ref().map_or(Line::Track(number), |lines| lines[number]) {
                Line::Group(place) => ui.push_id(listing.groups[place].key, |ui| {
                    rows::group_ui(ui, view, &listing, &listing.groups[place])
                }),
                // A playlist may have a track twice.
                Line::Track(row) => ui.push_id((listing.track_at(row), playlist.map(|_| row)), |ui| {
                    rows::track_ui(ui, view, &listing, row)
                }),
            };
        }
        if let Some(id) = playlist {
            dragging::drop_in_list(ui, view.outbox, DropTarget::Playlist { id, before: None });
        }
    });
    view.list.page_rows = page_rows;
}

fn invitation_ui(ui: &mut Ui, outbox: &Outbox) {
    let theme = Theme::of(ui);
    Frame::NONE.fill(theme.wash(theme.ink.other)).corner_radius(RADIUS).inner_margin(9).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.label("This is the demo library. Drop a folder on the window to explore your own music.");
        buttons::worded(ui, outbox, Command::Folders, Button::new("Add my music…"));
    });
}
