//! The histogram of tempi, and the choices of metre and swing. Each writes its term into the search box.

use std::ops::RangeInclusive;

use egui::{Align, Align2, Button, Layout, Rect, Role, ScrollArea, Sense, Ui, pos2};
use lucide_icons::Icon;

use super::view::BrowseView;
use crate::chart::regular;
use crate::search::{Facet, Filter};
use crate::ui::command::Command;
use crate::ui::state::Source;
use crate::ui::state::facets::{BIN_BPM, BINS, Counts, SLOWEST_BPM, bin_of};
use crate::ui::theme::{CONTROL_HEIGHT, Theme};
use crate::ui::views::buttons;
use crate::ui::widgets::{child, faint, heading, hint_ui, icon_button, named, read_out, split_bar, split_top};
use crate::units::{counted, grouped};

const TICKS_HEIGHT: f32 = 14.0;
const BINS_PER_TICK: usize = 4;

fn choose(view: &mut BrowseView, facet: Facet, value: &str) {
    (view.list.search, view.list.source) = (facet.set_in(&view.list.search, value), Source::Library);
}

pub fn facets_ui(ui: &mut Ui, view: &mut BrowseView, counts: &Counts) {
    let title = |ui: &mut Ui, _: &mut BrowseView| {
        ui.label(heading("Tempo, metre and swing"));
        hint_ui(ui, &format!("{} · drag along the tempi", counted(counts.matching, "track")));
    };
    split_bar(ui, view, title, |ui, view| {
        if !view.list.search.is_empty() {
            ui.spacing_mut().item_spacing.x = 0.0;
            if icon_button(ui, Icon::X, "Clear the search").clicked() {
                view.list.search.clear();
            }
            buttons::icon(ui, view.outbox, Command::KeepSearch, Icon::ListPlus);
        }
    });
    let (mut room, filter) = (ui.available_rect_before_wrap(), view.list.filter.clone());
    let height = room.height() - CONTROL_HEIGHT - 4.0;
    histogram_ui(ui, view, split_top(&mut room, height, 4.0), counts, &filter);
    let mut row = child(ui, "choices", room, Layout::left_to_right(Align::Center));
    ScrollArea::horizontal().show(&mut row, |ui| choices_ui(ui, view, counts, &filter));
}

/// The outermost bins are open-ended.
fn range_text(bins: RangeInclusive<usize>) -> String {
    let start_bpm = |bin: usize| SLOWEST_BPM + bin as f32 * BIN_BPM;
    let low = (*bins.start() > 0).then(|| start_bpm(*bins.start()).to_string());
    let high = (bins.end() + 1 < BINS).then(|| (start_bpm(bins.end() + 1) - 1.0).to_string());
    format!("{}-{}", low.unwrap_or_default(), high.unwrap_or_default())
}

fn histogram_ui(ui: &Ui, view: &mut BrowseView, rect: Rect, counts: &Counts, filter: &Filter) {
    let (theme, painter, bars) = (Theme::of(ui), ui.painter(), rect.with_max_y(rect.bottom() - TICKS_HEIGHT));
    let response = named(
        ui.interact(rect, ui.scope_id().with("tempi"), Sense::click_and_drag()),
        Role::Image,
        "Histogram of tempi",
    );
    let (width, most) = (rect.width() / BINS as f32, counts.tempi.into_iter().fold(1, usize::max));
    let bin_at = |x: f32| (((x - rect.left()) / width) as usize).min(BINS - 1);
    let pointed = response.interact_pointer_pos().or(response.hover_pos()).map(|pointer| bin_at(pointer.x));
    let chosen = filter.tempo_bpm().map(|range| bin_of(range.start() + 0.5)..=bin_of(range.end() - 0.5));
    if let Some(bins) = &chosen {
        let [left, right] = [*bins.start(), bins.end() + 1].map(|bin| rect.left() + bin as f32 * width);
        painter.rect_filled(Rect::from_x_y_ranges(left..=right, bars.y_range()), 3.0, theme.wash(theme.ink.own));
    }
    for (bin, &count) in counts.tempi.iter().enumerate() {
        let (left, height) = (
            rect.left() + bin as f32 * width,
            (count as f32 / most as f32 * bars.height()).max(if count > 0 { 3.0 } else { 1.0 }),
        );
        let colour = match &chosen {
            _ if count == 0 => theme.control,
            Some(bins) if bins.contains(&bin) => theme.ink.own,
            _ if pointed == Some(bin) => theme.ink.faint,
            _ => theme.idle,
        };
        painter.rect_filled(
            Rect::from_min_max(pos2(left + 1.0, bars.bottom() - height), pos2(left + width - 1.0, bars.bottom())),
            2.0,
            colour,
        );
        if bin % BINS_PER_TICK == 0 && bin > 0 && bin + BINS_PER_TICK < BINS {
            painter.text(
                pos2(left, rect.bottom()),
                Align2::CENTER_BOTTOM,
                SLOWEST_BPM + bin as f32 * BIN_BPM,
                regular(10.5),
                theme.ink.faint,
            );
        }
    }
    painter.text(rect.right_bottom(), Align2::RIGHT_BOTTOM, "BPM", regular(10.5), theme.ink.faint);

    let Some(bin) = pointed else { return };
    if response.drag_started() {
        view.facets.dragged_from = ui.input(|input| input.pointer.press_origin()).map(|origin| bin_at(origin.x));
    }
    if let Some(from) = view.facets.dragged_from.filter(|_| response.dragged()) {
        choose(view, Facet::Tempo, &range_text(from.min(bin)..=from.max(bin)));
    } else if response.clicked() {
        choose(view, Facet::Tempo, &if chosen.is_some() { String::new() } else { range_text(bin..=bin) });
    } else {
        read_out(&response, &format!("{} BPM: {}", range_text(bin..=bin), counted(counts.tempi[bin], "track")));
    }
}

/// Returns whether it was clicked.
fn choice_ui(ui: &mut Ui, name: &str, count: usize, is_chosen: bool) -> bool {
    let button = Button::new((name, faint(grouped(count)))).selected(is_chosen);
    named(ui.add_enabled(is_chosen || count > 0, button), Role::Button, &format!("{name}: {}", counted(count, "track")))
        .clicked()
}

fn choices_ui(ui: &mut Ui, view: &mut BrowseView, counts: &Counts, filter: &Filter) {
    (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (4.0, 7.0);
    for (name, is_swung, count) in [("Straight", false, counts.straight), ("Swung", true, counts.swung)] {
        let is_chosen = filter.is_swung() == Some(is_swung);
        if choice_ui(ui, name, count, is_chosen) {
            choose(view, Facet::Swing, if is_chosen { "" } else { ["no", "yes"][usize::from(is_swung)] });
        }
    }
    ui.add_space(10.0);
    for &(metre, count) in &counts.metres {
        let is_chosen = filter.metres().contains(&Some(metre));
        if choice_ui(ui, &metre.to_string(), count, is_chosen) {
            let others = filter.metres().iter().flatten().filter(|&&other| other != metre);
            let names: Vec<String> = others.chain((!is_chosen).then_some(&metre)).map(ToString::to_string).collect();
            choose(view, Facet::Metre, &names.join(","));
        }
    }
}
