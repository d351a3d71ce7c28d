//! Two tracks side by side, or the distances within a larger selection.

use egui::{Align, Align2, Label, Layout, Rect, RichText, ScrollArea, Sense, Ui, vec2};
use lucide_icons::Icon;

use super::{curves, matrix};
use crate::chart::{drawable, elided, paint_colour_bar, regular, strong};
use crate::inspect::{Palette, View};
use crate::library::{Track, TrackId};
use crate::methods::METHODS;
use crate::search::Filter;
use crate::ui::state::{Dialog, Export, MOST_IN_MATRIX, Standing, State};
use crate::ui::theme::{CONTROL_HEIGHT, GAP, SMALL_TEXT, Theme};
use crate::ui::widgets::{
    card, child, faint, figure_ui, heading, icon_button, menu, menu_choice, message, meter, named,
};
use crate::ui::widgets::{split_bar, split_left, split_top, text_field};
use crate::units::{grouped, significant};

const PICKER_ROWS: usize = 12;
const TABLE_ROW_HEIGHT: f32 = 19.0;

pub fn compare_ui(ui: &mut Ui, state: &mut State, own: &Track) {
    if state.selection.tracks.len() > 2 && state.selection.partner.is_none() {
        return group_ui(&mut card(ui, "group", ui.max_rect()), state);
    }
    let other = state.partner().cloned().or_else(|| state.neighbour_tracks().into_iter().next());
    let mut room = ui.max_rect();
    let mut header = child(ui, "header", split_top(&mut room, 54.0, 4.0), Layout::top_down(Align::Min));
    pickers_ui(&mut header, state, own, other.as_ref());
    let Some(other) = other else {
        return message(ui, room, "Choose a second track above, or Ctrl-click several in the library");
    };
    let width = (0.6 * room.width()).max(340.0);
    let mut left = split_left(&mut room, width, GAP);
    let height = (left.height() - 345.0).max(0.5 * left.height()).max(270.0);
    similarity_ui(&mut card(ui, "cross", split_top(&mut left, height, GAP)), state, [own, &other]);
    standings_ui(&mut card(ui, "standings", left), state, [own, &other]);

    let ratio = curves::tempo_ratio(state, Some(&other)).filter(|_| state.settings.aligns_tempo);
    state.comparison.curves.want(own, None, Some(&other), ratio, state.settings.compare_curves);
    curves::column_ui(ui, state, room);
}

fn picker_ui(ui: &mut Ui, state: &mut State, name: &str, title: RichText) -> Option<TrackId> {
    let (snapshot, mut picked) = (state.snapshot(), None);
    menu(ui, title, name, |ui| {
        ui.set_width(320.0);
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        text_field(ui, &mut state.comparison.search, "Find a track", "Find a track", 320.0).request_focus();
        let filter = Filter::parse(&state.comparison.search);
        let tracks = snapshot.catalog.tracks().iter().zip(&snapshot.searchables);
        for (track, _) in
            tracks.filter(|(track, text)| track.span_s.is_some() && filter.matches(text)).take(PICKER_ROWS)
        {
            menu_choice(ui, false, &drawable(&track.credit())).clicked().then(|| picked = Some(track.id));
        }
    });
    picked.inspect(|_| state.comparison.search.clear())
}

fn pickers_ui(ui: &mut Ui, state: &mut State, own: &Track, other: Option<&Track>) {
    let ink = &Theme::of(ui).ink;
    let title = |text: String, colour| RichText::new(drawable(&text)).font(strong(16.0)).color(colour);
    let other_id = other.map(|other| other.id);
    ui.spacing_mut().item_spacing.y = 1.0;
    let first = |ui: &mut Ui, state: &mut State| {
        if let Some(picked) = picker_ui(ui, state, "First track", title(own.credit(), ink.own)) {
            state.explore(picked);
            state.selection.partner = other_id;
        }
    };
    split_bar(ui, state, first, |ui, state| {
        if let Some(other) = other_id.filter(|_| icon_button(ui, Icon::ArrowUpDown, "Swap the two").clicked()) {
            state.explore(other);
            state.selection.partner = Some(own.id);
        }
    });
    let second = |ui: &mut Ui, state: &mut State| {
        let text = other.map_or("Choose a second track".into(), Track::credit);
        let picked = picker_ui(ui, state, "Second track", title(text, ink.other));
        state.selection.partner = picked.or(state.selection.partner);
    };
    split_bar(ui, state, second, |ui, state| curves::alignment_ui(ui, state, other));
}

fn similarity_ui(ui: &mut Ui, state: &mut State, tracks: [&Track; 2]) {
    let (own, other) = (state.bench.structure.read(tracks[0]), state.comparison.other.read(tracks[1]));
    let both = own.and_then(|own| Ok([own, other?]));
    matrix::header_ui(ui, state, View::CrossSimilarity, |ui, state| {
        if let Some(both) = both.as_ref().ok().filter(|_| ui.button("Matrix…").clicked()) {
            let export = matrix::export(state, &state.comparison.pane, View::CrossSimilarity, both.each_ref());
            state.dialog = Some(Dialog::Export(export));
        }
    });
    let mut room = ui.available_rect_before_wrap();
    match both {
        Err(reason) => message(ui, room, &reason),
        Ok(both) => {
            let height = room.height() - CONTROL_HEIGHT;
            let rect = matrix::matrix_ui(ui, state, split_top(&mut room, height, 0.0), tracks, both.each_ref());
            // The axes wear their tracks' colours.
            let ink = &Theme::of(ui).ink;
            ui.painter().hline(rect.x_range(), rect.bottom() + 1.0, egui::Stroke::new(2.0, ink.own));
            ui.painter().vline(rect.left() - 1.0, rect.y_range(), egui::Stroke::new(2.0, ink.other));
            matrix::footer_ui(&mut child(ui, "footer", room, Layout::top_down(Align::Min)), state, tracks);
        }
    }
}

fn standings_ui(ui: &mut Ui, state: &mut State, tracks: [&Track; 2]) {
    let verdicts =
        state.comparison.verdicts(&state.snapshot(), tracks.map(Track::clone), state.library.progress.is_busy());
    let words = verdicts.as_ref().ok().and_then(|verdicts| verdicts.explanation.clone()).map(|why| why.words);
    let title = |ui: &mut Ui, _: &mut State| {
        ui.label(heading("Distance and rank"))
            .on_hover_text("Where each method puts the teal track among the amber one's neighbours");
        ui.add(Label::new(faint(words.unwrap_or_default()).color(Theme::of(ui).ink.other)).truncate());
    };
    split_bar(ui, state, title, |_, _| ());
    let verdicts = match verdicts {
        Ok(verdicts) => verdicts,
        Err(reason) => return message(ui, ui.available_rect_before_wrap(), &reason),
    };
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for (place, method) in METHODS.iter().enumerate() {
            standing_ui(ui, method.title, verdicts.standings.get(place))
                .on_hover_text(format!("{} ({})", method.about, method.source));
        }
    });
}

fn standing_ui(ui: &mut Ui, title: &str, standing: Option<&Standing>) -> egui::Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width() - 6.0, TABLE_ROW_HEIGHT), Sense::hover());
    let (theme, painter, font) = (Theme::of(ui), ui.painter(), regular(SMALL_TEXT + 0.5));
    let (distance, rank, share) = match standing {
        None => (None, "…".into(), 0.0),
        Some(Standing::TurnedOff) => (None, "turned off".into(), 0.0),
        Some(&Standing::Beyond { distance, rank }) => (Some(distance), format!("over {}", grouped(rank)), 0.0),
        Some(&Standing::Ranked { distance, rank, of }) => (
            Some(distance),
            format!("{} of {}", grouped(rank), grouped(of)),
            1.0 - (rank as f32).ln() / (of as f32 + 1.0).ln(),
        ),
    };
    let at = |share: f32| rect.lerp_inside(vec2(share, 0.5));
    let name = elided(painter, title, font.clone(), theme.ink.text, 0.42 * rect.width());
    painter.galley(at(0.0) - vec2(0.0, name.size().y / 2.0), name, theme.ink.text);
    painter.text(
        at(0.56),
        Align2::RIGHT_CENTER,
        distance.map(significant).unwrap_or_default(),
        font.clone(),
        theme.ink.faint,
    );
    painter.text(
        at(0.82),
        Align2::RIGHT_CENTER,
        &rank,
        font,
        if distance.is_some() { theme.ink.text } else { theme.ink.faint },
    );
    meter(painter, theme, Rect::from_two_pos(at(0.85), at(1.0)), share, theme.ink.other);
    named(response, egui::Role::Row, &format!("{title} ranks it {rank}"))
}

fn group_ui(ui: &mut Ui, state: &mut State) {
    let (tracks, method) =
        (state.tracks(state.selection.tracks.iter().copied().take(MOST_IN_MATRIX)), state.settings.method.0);
    let drawn = state
        .finder
        .ranker()
        .map_or(Ok(None), |ranker| state.comparison.matrix(&ranker, method, &tracks, state.settings.balance));
    let title = |ui: &mut Ui, state: &mut State| {
        ui.label(heading("Distance matrix"));
        let which = if state.selection.tracks.len() > tracks.len() { "the first " } else { "" };
        let text = format!("{which}{} tracks by {} · click a cell to compare its pair", tracks.len(), method.title);
        ui.add(Label::new(faint(text)).truncate());
    };
    split_bar(ui, state, title, |ui, state| {
        let Ok(Some(drawn)) = &drawn else { return };
        if icon_button(ui, Icon::Download, "Export Distance matrix").clicked() {
            state.dialog = Some(Dialog::Export(Export::of_figure(&drawn.figure)));
        }
        ui.label(faint("near"));
        let (bar, _) = ui.allocate_exact_size(vec2(60.0, 8.0), Sense::hover());
        paint_colour_bar(ui.painter(), bar, Palette::default());
        ui.label(faint("far"));
    });
    let room = ui.available_rect_before_wrap();
    match drawn {
        Err(reason) => message(ui, room, &reason),
        Ok(None) => message(ui, room, "Comparing"),
        Ok(Some(drawn)) => {
            let square = Align2::CENTER_TOP
                .align_size_within_rect(room.size().min(vec2(room.height() + 120.0, room.width())), room);
            let Some(cell) = figure_ui(ui, square, &drawn.figure, drawn.texture.as_ref()) else { return };
            let [column, row] = cell.map(|place| tracks[((place - 0.5) as usize).min(tracks.len() - 1)].id);
            state.select(if row == column { vec![row] } else { vec![row, column] });
        }
    }
}
