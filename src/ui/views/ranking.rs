//! The controls of the ranking: its method, its sliders, its query and its filters.

use std::ops::RangeInclusive;

use egui::{Align, Label, Layout, RangeSlider, ScrollArea, Ui, vec2};
use lucide_icons::Icon;

use super::buttons;
use crate::methods::{Balance, METHODS, Method};
use crate::ranking::Feedback;
use crate::search::{Filter, Restriction};
use crate::ui::action::{Browse, Change};
use crate::ui::command::Command;
use crate::ui::outbox::Outbox;
use crate::ui::state::{Selection, Snapshot};
use crate::ui::theme::{CONTROL_HEIGHT, Theme};
use crate::ui::widgets::{
    faint, faults_ui, heading, icon_button, menu, menu_choice, slider, split_bar, tabs, text_field,
};
use crate::units::{grouped, precise_clock};
use crate::work::Work;

pub struct RankingView<'a> {
    pub snapshot: &'a Snapshot,
    pub work: &'a Work,
    pub selection: &'a Selection,
    /// What is in the search box.
    pub search: &'a str,
    pub method: &'static Method,
    pub outbox: &'a Outbox,
    pub balance: &'a mut Balance,
    pub lists_passages: &'a mut bool,
    pub folds_copies: &'a mut bool,
    pub has_caps: &'a mut bool,
    pub restriction: &'a mut Restriction,
}

pub fn ranking_ui(ui: &mut Ui, view: &mut RankingView) {
    let method = view.method;
    let is_wide = ui.available_width() > 250.0;
    let says_adjusted = is_wide && method.has_sliders() && method.balance != *view.balance;
    let title = format!("{}{}", method.title, if says_adjusted { ", adjusted" } else { "" });
    ui.horizontal(|ui| {
        if method.has_sliders() {
            ui.spacing_mut().button_padding.x = if is_wide { 6.0 } else { 4.0 };
            tabs(ui, view.lists_passages, &[(false, "Tracks"), (true, "Passages")]);
            if is_wide && !says_adjusted {
                ui.add_space(4.0);
                ui.label(faint("by"));
            }
        } else {
            ui.label(faint("Tracks by"));
        }
        menu(ui, heading(&title), "Method", |ui| methods_ui(ui, view)).on_hover_text(method.about);
    });
    if !method.has_sliders() {
        ui.label(faint(format!("{} ({})", method.about, method.source)));
        return;
    }
    let balance = &mut *view.balance;
    // A drawn rhythm has no sound to compare, and perhaps no tempo.
    let rhythm = view.selection.rhythm.as_ref();
    let sound = rhythm.is_none().then_some((&mut balance.sound, "Rhythm", "Sound"));
    let tempo = rhythm.is_none_or(|rhythm| rhythm.pulse.bpm.is_some()).then_some((
        &mut balance.same_tempo,
        "Any tempo",
        "Same tempo",
    ));
    for (value, from, to) in sound.into_iter().chain(tempo) {
        ui.allocate_ui_with_layout(vec2(ui.available_width(), 20.0), Layout::left_to_right(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            let (left, width) = (ui.cursor().left(), ui.available_width());
            ui.label(faint(from));
            ui.add_space(left + 64.0 - ui.cursor().left());
            slider(ui, value, &format!("{from} to {}", to.to_lowercase()), width - if is_wide { 138.0 } else { 106.0 });
            let to = if is_wide { to } else { to.trim_end_matches(" tempo") };
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(faint(to)));
        });
    }
}

fn methods_ui(ui: &mut Ui, view: &RankingView) {
    let choice_ui = |ui: &mut Ui, method: &'static Method| {
        let title = format!("{}{}", method.title, if view.snapshot.has_method(method) { "" } else { " (turn on)" });
        if menu_choice(ui, view.method == method, &title).on_hover_text(method.about).clicked() {
            view.outbox.send(Change::ChooseMethod(method));
        }
    };
    METHODS.iter().filter(|method| method.has_sliders()).for_each(|method| choice_ui(ui, method));
    ui.separator();
    ui.menu_button("Published methods", |ui| {
        let mut source = "";
        (ui.spacing_mut().interact_size.y, ui.spacing_mut().item_spacing.y) = (20.0, 2.0);
        for method in METHODS.iter().filter(|method| !method.has_sliders()) {
            if std::mem::replace(&mut source, method.source) != method.source {
                ui.add_space(3.0);
                ui.label(faint(source));
            }
            choice_ui(ui, method);
        }
    });
}

/// Says what the query is, when it is not simply the selected track.
pub fn query_ui(ui: &mut Ui, view: &mut RankingView) {
    let (text, undo) = match (&view.selection.groove_s, view.selection.ids().len()) {
        _ if view.selection.rhythm.is_some() => ("Near your rhythm".into(), Command::ForgetRhythm),
        (Some(span_s), _) => {
            let [start, end] = [span_s.start, span_s.end].map(|time_s| precise_clock(time_s, 1));
            (format!("Near the passage {start} to {end}"), Command::UseWholeTrack)
        }
        (None, count) if count > view.selection.tracks().len().max(1) => (
            format!("Near {} of the {} selected", view.selection.tracks().len(), grouped(count)),
            Command::UseFirstTrack,
        ),
        (None, 2) => ("Near both selected tracks".into(), Command::UseFirstTrack),
        (None, count @ 3..) => (format!("Near all {count} selected tracks"), Command::UseFirstTrack),
        _ => return,
    };
    let words = Label::new(faint(text).color(Theme::of(ui).ink.own)).truncate();
    split_bar(ui, view, |ui, _| _ = ui.add(words), |ui, view| buttons::icon(ui, view.outbox, undo, Icon::X));
}

/// Each "more like this" and "less like this", with a way to take it back.
pub fn feedback_ui(ui: &mut Ui, view: &RankingView) {
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().id_salt("feedback").max_height(3.5 * CONTROL_HEIGHT).min_scrolled_height(0.0).show(
        ui,
        |ui| {
            for Feedback { track, is_liked } in &view.selection.feedback {
                let text = format!("{} like {}", if *is_liked { "More" } else { "Less" }, track.title());
                let words = Label::new(faint(&text).color(if *is_liked {
                    Theme::of(ui).ink.other
                } else {
                    Theme::of(ui).danger
                }));
                let withdraw = |ui: &mut Ui, _: &mut ()| {
                    if icon_button(ui, Icon::X, &format!("Take back: {text}")).clicked() {
                        view.outbox.send(Browse::Withdraw(track.id));
                    }
                };
                ui.push_id(track.id, |ui| split_bar(ui, &mut (), |ui, ()| _ = ui.add(words.truncate()), withdraw));
            }
        },
    );
}

fn range_ui(
    ui: &mut Ui,
    name: &str,
    range: &mut Option<RangeInclusive<f32>>,
    limits: RangeInclusive<f32>,
    first: RangeInclusive<f32>,
) {
    let mut is_on = range.is_some();
    if ui.checkbox(&mut is_on, name).changed() {
        *range = is_on.then_some(first);
    }
    if let Some(range) = range {
        let (mut low, mut high) = range.clone().into_inner();
        ui.horizontal(|ui| {
            (ui.spacing_mut().interact_size.y, ui.spacing_mut().slider_rail_height) = (14.0, 4.0);
            ui.visuals_mut().selection.bg_fill = Theme::of(ui).ink.other;
            ui.add(RangeSlider::new(&mut low, &mut high, limits).integer()).accessible_name(name)
        });
        *range = low..=high;
    }
}

pub fn filters_ui(ui: &mut Ui, view: &mut RankingView) {
    ui.set_width(260.0);
    ui.spacing_mut().slider_width = 150.0;
    ui.checkbox(view.folds_copies, "One row for all copies of a recording");
    ui.checkbox(view.has_caps, "Few tracks per artist and album");
    ui.separator();
    let (snapshot, selected) = (view.snapshot, view.selection.first());
    let bpm = selected.and_then(|track| view.work.pulses.of(track).bpm).unwrap_or(120.0).round();
    let restriction = &mut *view.restriction;
    text_field(ui, &mut restriction.search, "Only neighbours that match", "label:favourite metre:3/4 -live", 260.0);
    faults_ui(ui, &Filter::parse(&restriction.search, &view.work.labels));
    if !view.search.is_empty() && view.search != restriction.search && ui.button("Use the library's search").clicked() {
        restriction.search = view.search.into();
    }
    range_ui(ui, "Tempo, BPM", &mut restriction.tempo_bpm, 30.0..=300.0, bpm - 10.0..=bpm + 10.0);
    range_ui(ui, "Length, minutes", &mut restriction.length_minutes, 0.0..=60.0, 2.0..=6.0);
    ui.separator();
    ui.radio_value(&mut restriction.folder, None, "Any folder");
    let added = snapshot.folders.iter().filter(|folder| !folder.is_excluded).map(|folder| &*folder.target);
    let is_within_library = |folder: &&std::path::Path| added.clone().any(|root| folder.starts_with(root));
    let around = selected.iter().flat_map(|track| track.folder().ancestors()).filter(is_within_library);
    let chosen = restriction.folder.clone();
    let folders: std::collections::BTreeSet<_> = added.clone().chain(around).chain(chosen.as_deref()).collect();
    for folder in folders {
        let name = folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy();
        ui.radio_value(&mut restriction.folder, Some(folder.into()), name).on_hover_text(folder.to_string_lossy());
    }
}
