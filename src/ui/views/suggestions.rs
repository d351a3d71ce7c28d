//! The tracks that are suggested for a label, each to be accepted or refused.

use egui::{Button, Label, Sense, Ui};
use lucide_icons::Icon;

use super::buttons;
use crate::library::{Catalog, Track};
use crate::ui::action::Labelling;
use crate::ui::command::Command;
use crate::ui::outbox::Outbox;
use crate::ui::state::{Selection, Suggestions};
use crate::ui::theme::Theme;
use crate::ui::widgets::{
    ROW_HEIGHT, Row, Scrolled, context_menu, details_ui, heading, hint_ui, icon_button, message, split_bar,
};
use crate::units::counted;
use crate::work::{Verdict, Work};

pub struct SuggestionsView<'a> {
    pub catalog: &'a Catalog,
    pub work: &'a Work,
    pub selection: &'a Selection,
    pub suggestions: &'a Suggestions,
    pub outbox: &'a Outbox,
    pub reveals_heard: &'a mut bool,
}

pub fn suggestions_ui(ui: &mut Ui, view: &mut SuggestionsView) {
    let (suggestions, outbox) = (view.suggestions, view.outbox);
    let Some(label) = &suggestions.label else { return };
    let title = |ui: &mut Ui, _: &mut ()| {
        ui.add_space(7.0);
        ui.add(Label::new(heading(&format!("Is it {label}?"))).truncate());
    };
    split_bar(ui, &mut (), title, |ui, ()| {
        if icon_button(ui, Icon::X, "Stop suggesting").clicked() {
            outbox.send(Labelling::Finish);
        }
    });
    ui.horizontal(|ui| {
        ui.add_space(7.0);
        buttons::worded(ui, outbox, Command::MoreLike, Button::new("Yes").shortcut_text("Y"));
        buttons::worded(ui, outbox, Command::LessLike, Button::new("No").shortcut_text("N"));
        buttons::worded(ui, outbox, Command::NextNeighbour, Button::new("Skip").shortcut_text("→"));
    });
    ui.horizontal(|ui| {
        ui.add_space(7.0);
        let words = match view.work.labels.count(label) {
            1 => "From 1 example · two teach it more".into(),
            count => format!("From {} · each answer helps", counted(count, "example")),
        };
        hint_ui(ui, &words);
    });
    let Some(rows) = suggestions.rows().filter(|rows| !rows.is_empty()) else {
        let waiting = suggestions.rows().map_or("Finding more", |_| "Every other track has had its answer");
        return message(ui, ui.available_rect_before_wrap(), suggestions.failure().unwrap_or(waiting));
    };
    let heard = rows.iter().position(|&id| Some(id) == suggestions.heard);
    let revealed = heard.filter(|_| std::mem::take(view.reveals_heard));
    Scrolled { row_height: ROW_HEIGHT, count: rows.len(), revealed }.show(ui, "suggestions", |ui, shown| {
        for (place, track) in shown.filter_map(|place| Some((place, view.catalog.get(rows[place])?))) {
            ui.push_id(track.id, |ui| row_ui(ui, view, place, track));
        }
    });
}

fn row_ui(ui: &mut Ui, view: &SuggestionsView, place: usize, track: &Track) {
    let (is_heard, pulse, title) =
        (view.suggestions.heard == Some(track.id), view.work.pulses.of(track), track.title());
    let accent = is_heard.then_some(Theme::of(ui).ink.other);
    let mut row = Row::new(ui, &format!("Suggestion {}: {title}", place + 1), accent, Sense::click());
    row.number(place + 1, is_heard);
    for (verdict, icon, verb) in [(Verdict::Refuse, Icon::X, "Refuse"), (Verdict::Give, Icon::Check, "Accept")] {
        if row.response.contains_pointer() && row.button(ui, icon, &format!("{verb} {title}")) {
            view.outbox.send(Labelling::Answer(track.id, verdict));
        }
    }
    row.tempo(pulse);
    row.glyph(track, None);
    row.labels(&view.work.labels, track);
    let response = row.text(&title, &track.byline(), false);
    if response.clicked() {
        view.outbox.send(Labelling::Hear(track.id));
    }
    context_menu(&response, |ui| buttons::track_menu_ui(ui, view.outbox, view.selection, track));
    response.on_hover_ui(|ui| details_ui(ui, track, pulse, &view.work.labels));
}
