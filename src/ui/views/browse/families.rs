//! The families of grooves, each as a tile that plays its typical members.

use egui::{Rect, Role, ScrollArea, Sense, Ui, Vec2, vec2};

use super::view::BrowseView;
use crate::chart::{regular, strong};
use crate::families::{Families, Family};
use crate::ui::action::Listen;
use crate::ui::state::Source;
use crate::ui::state::facets::Counts;
use crate::ui::theme::{RADIUS, SMALL_TEXT, Theme};
use crate::ui::views::buttons;
use crate::ui::widgets::{Bar, context_menu, heading, hint_ui, message, named, paint_bar, split_bar, split_top};
use crate::units::{counted, grouped};

const LEAST_TILE: Vec2 = vec2(235.0, 100.0);
const TILE_GAP: f32 = 8.0;
const TYPICAL_MEMBERS: usize = 6;

pub fn families_ui(ui: &mut Ui, view: &mut BrowseView, families: Option<&Families>, counts: Option<&Counts>) {
    let title = |ui: &mut Ui, _: &mut ()| {
        ui.label(heading("Families of grooves"))
            .on_hover_text("Tracks that Feel finds alike, gathered from this library's own music");
        hint_ui(ui, "click one to hear it, right-click to label it");
    };
    split_bar(ui, &mut (), title, |_, ()| ());
    let room = ui.available_rect_before_wrap();
    let Some(families) = families else {
        return message(ui, room, view.families.failure().unwrap_or("Finding the families"));
    };
    // The counts may still be of the families before these.
    let matching = counts.map(|counts| &counts.families).filter(|counts| counts.len() == families.all.len());
    let count_of = |place: usize| matching.map_or(families.all[place].members.len(), |counts| counts[place]);
    let shown: Vec<usize> = (0..families.all.len()).filter(|&place| count_of(place) > 0).collect();
    if shown.is_empty() {
        let is_searching = !families.all.is_empty();
        return message(
            ui,
            room,
            if is_searching {
                "No family has a track that matches"
            } else {
                "Families appear once tracks with a steady pulse are analysed"
            },
        );
    }
    let columns = (((room.width() + TILE_GAP) / (LEAST_TILE.x + TILE_GAP)) as usize).max(1);
    let size = vec2((room.width() + TILE_GAP) / columns as f32 - TILE_GAP - 0.1, LEAST_TILE.y);
    ui.spacing_mut().item_spacing = Vec2::splat(TILE_GAP);
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for row in shown.chunks(columns) {
            ui.horizontal(|ui| {
                row.iter().for_each(|&place| tile_ui(ui, view, size, &families.all[place], count_of(place)))
            });
        }
    });
}

fn tile_ui(ui: &mut Ui, view: &mut BrowseView, size: Vec2, family: &Family, matching: usize) {
    let (theme, name) = (Theme::of(ui), format!("Family {}", family.number));
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    let (colour, painter) = (theme.classes[(family.number - 1) % theme.classes.len()], ui.painter());
    let is_listed = matches!(&view.list.source, Source::Family { name: listed, .. } if *listed == name);
    let strength = if is_listed {
        0.2
    } else if response.hovered() || response.has_focus() {
        0.12
    } else {
        0.05
    };
    painter.rect_filled(rect, RADIUS, theme.ink.paper.lerp_to_gamma(colour, strength));

    let mut room = rect.shrink2(vec2(9.0, 7.0));
    let top = split_top(&mut room, 15.0, 4.0);
    let size = counted(family.members.len(), "track");
    let size = if matching < family.members.len() { format!("{} of {size}", grouped(matching)) } else { size };
    painter.text(top.left_center(), egui::Align2::LEFT_CENTER, &name, strong(SMALL_TEXT + 0.5), colour);
    painter.text(top.right_center(), egui::Align2::RIGHT_CENTER, &size, regular(SMALL_TEXT), theme.ink.faint);
    let bar: Rect = split_top(&mut room, 33.0, 4.0);
    paint_bar(painter, theme, bar, Bar { pattern: &family.bar, pulse: family.pulse }, colour, None);
    painter.galley(
        room.min,
        painter.layout(family.description.clone(), regular(SMALL_TEXT), theme.ink.text, room.width()),
        theme.ink.text,
    );

    let (catalog, filter) = (&view.library.snapshot.catalog, &view.list.filter);
    context_menu(&response, |ui| buttons::list_menu_ui(ui, view.outbox, catalog, &family.members, &name));
    if named(response, Role::Button, &format!("{name}: {}, {size}", family.description)).clicked() {
        let members = family
            .members
            .iter()
            .filter_map(|&id| catalog.get(id))
            .filter(|track| track.is_online && filter.allows(track, view.pulses));
        view.outbox.send(Listen::Auditions(members.take(TYPICAL_MEMBERS).cloned().collect()));
        view.list.source = Source::Family { name, members: family.members[..].into() };
    }
}
