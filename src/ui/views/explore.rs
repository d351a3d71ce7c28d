//! The selected track: its name, its waveform, its self-similarity and its curves.

use std::sync::Arc;

use egui::{Align, Button, Label, Layout, Rect, RichText, Ui};
use lucide_icons::Icon;

use super::{actions, curves, matrix, tempo, timeline};
use crate::chart::{drawable, strong};
use crate::inspect::{Structure, View};
use crate::library::{Track, TrackId};
use crate::ui::command::Command;
use crate::ui::state::{Dialog, Export, Source, State};
use crate::ui::theme::{CONTROL_HEIGHT, GAP, Theme};
use crate::ui::widgets::{card, child, faint, icon_button, message, split_bar, split_left, split_top};
use crate::units::{clock, precise_clock};

/// In a lower window the overview gives way, since the strip under the matrix shows the waveform too.
const LEAST_HEIGHT_FOR_OVERVIEW: f32 = 640.0;
const FOOTER_HEIGHT: f32 = 2.0 * CONTROL_HEIGHT + 4.0;

pub fn explore_ui(ui: &mut Ui, state: &mut State, track: &Track) {
    let mut room = ui.max_rect();
    let has_overview = room.height() >= LEAST_HEIGHT_FOR_OVERVIEW;
    header_ui(&mut child(ui, "header", split_top(&mut room, 50.0, 4.0), Layout::top_down(Align::Min)), state, track);
    let structure = state.bench.structure.read(track);
    if has_overview {
        let mut ui = card(ui, "overview", split_top(&mut room, 56.0, GAP));
        structure.iter().for_each(|structure| timeline::overview_ui(&mut ui, state, track, structure));
    }
    // As wide as makes the matrix square, within reason.
    let square = room.height() - FOOTER_HEIGHT - timeline::HEIGHT + 10.0;
    let width = square.clamp(0.5 * room.width(), 0.68 * room.width()).max(340.0);
    similarity_ui(&mut card(ui, "similarity", split_left(&mut room, width, GAP)), state, track, structure);

    let partner = state.partner().cloned();
    let ratio = curves::tempo_ratio(state, partner.as_ref()).filter(|_| state.settings.aligns_tempo);
    let (passage_s, views) = (state.selection.passage_s.clone(), state.settings.explore_curves);
    state.bench.curves.want(track, passage_s, partner.as_ref(), ratio, views);
    curves::column_ui(ui, state, room);
}

fn header_ui(ui: &mut Ui, state: &mut State, track: &Track) {
    ui.spacing_mut().item_spacing = egui::vec2(2.0, 0.0);
    let title = |ui: &mut Ui, _: &mut State| {
        ui.add_space(4.0);
        ui.add(Label::new(RichText::new(drawable(&track.title())).font(strong(21.0))).truncate());
    };
    split_bar(ui, state, title, |ui, state| {
        actions::icon(ui, state, Command::Forward, Icon::ArrowRight);
        actions::icon(ui, state, Command::Back, Icon::ArrowLeft);
        actions::icon(ui, state, Command::PlaySelected, Icon::Play);
    });
    let subtitle = |ui: &mut Ui, state: &mut State| {
        let outside = (track.id == TrackId::OUTSIDE).then(|| "not in the library".into());
        let parts = [Some(track.byline().into()), track.tags.album.clone(), track.duration_s().map(clock), outside];
        // The mark keeps a name that runs from the right from carrying the length along with it.
        let text = parts.into_iter().flatten().collect::<Vec<String>>().join("\u{200e} · ");
        ui.add_space(4.0);
        ui.allocate_ui(egui::vec2((ui.available_width() - 190.0).max(60.0), CONTROL_HEIGHT), |ui| {
            ui.add(Label::new(faint(text)).truncate())
        });
        ui.add_space(2.0);
        tempo::tempo_ui(ui, state, track);
    };
    let partner = state.partner().cloned();
    split_bar(ui, state, subtitle, |ui, state| curves::alignment_ui(ui, state, partner.as_ref()));
}

fn similarity_ui(ui: &mut Ui, state: &mut State, track: &Track, structure: Result<Arc<Structure>, String>) {
    let ready = structure.as_ref().ok();
    matrix::header_ui(ui, state, View::Ssm, |ui, state| {
        let Some(structure) = ready else { return ui.close() };
        let (features, span_s) = (state.settings.matrix.features, state.bench.pane.spans_s[0].clone());
        let export = if ui.button("Matrix…").clicked() {
            matrix::export(state, &state.bench.pane, View::Ssm, [structure; 2])
        } else if ui.button("Waveform…").clicked() {
            Export::of_figure(&structure.waveform_figure(span_s))
        } else if ui.button("Novelty…").clicked() {
            Export::of_figure(&structure.novelty_figure(features, span_s))
        } else if ui.button("Sections, as labels for Audacity…").clicked() {
            Export::new(&format!("Sections, {}", structure.name), Source::Labels(structure.labels(features)))
        } else {
            return;
        };
        state.dialog = Some(Dialog::Export(export));
    });
    let mut room = ui.available_rect_before_wrap();
    let structure = match structure {
        Ok(structure) => structure,
        Err(reason) => return message(ui, room, &reason),
    };
    let height = room.height() - FOOTER_HEIGHT - timeline::HEIGHT;
    let plotted = matrix::matrix_ui(ui, state, split_top(&mut room, height, 0.0), [track; 2], [&structure; 2]);
    let strips = Rect::from_x_y_ranges(plotted.x_range(), split_top(&mut room, timeline::HEIGHT, 2.0).y_range());
    timeline::strips_ui(ui, state, strips, track, &structure);
    let mut footer = child(ui, "footer", room, Layout::top_down(Align::Min));
    footer.spacing_mut().item_spacing.y = 3.0;
    matrix::footer_ui(&mut footer, state, [track; 2]);
    passage_ui(&mut footer, state);
}

fn passage_ui(ui: &mut Ui, state: &mut State) {
    let Some(passage_s) = state.selection.passage_s.clone() else {
        let hint = Label::new(faint("Drag along the waveform to select a passage")).truncate();
        return split_bar(ui, state, |ui, _| _ = ui.add(hint), |_, _| ());
    };
    let [start, end] = [passage_s.start, passage_s.end].map(|time_s| precise_clock(time_s, 1));
    let words = faint(format!("{start} to {end}")).color(Theme::of(ui).ink.own);
    split_bar(
        ui,
        state,
        |ui, _| _ = ui.add(Label::new(words).truncate()),
        |ui, state| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.spacing_mut().button_padding.x = 7.0;
            if icon_button(ui, Icon::X, Command::ClearPassage.text()).clicked() {
                state.run(Command::ClearPassage);
            }
            actions::icon(ui, state, Command::ZoomToPassage, Icon::ZoomIn);
            actions::button(ui, state, Command::FindGroove);
            let looping = Button::new(Command::LoopPassage.text()).selected(state.is_looping_passage());
            actions::worded_button(ui, state, Command::LoopPassage, looping);
        },
    );
}
