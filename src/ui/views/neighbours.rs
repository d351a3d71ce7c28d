//! The ranked neighbours of the selection.

use egui::{Button, Frame, Panel, ScrollArea, Sense, Ui, vec2};
use lucide_icons::Icon;

use super::ranking::{RankingView, feedback_ui, filters_ui, query_ui, ranking_ui};
use super::{buttons, dragging};
use crate::library::Track;
use crate::listening::Transport;
use crate::ranking::{Coverage, Neighbour, Neighbours};
use crate::search::{Filter, Restriction};
use crate::ui::action::Action;
use crate::ui::command::{Command, TrackCommand};
use crate::ui::outbox::Outbox;
use crate::ui::state::{Dragged, Finder, Listed, OpenLibrary, Origin, Selection, SideList};
use crate::ui::theme::Theme;
use crate::ui::widgets::{Row, context_menu, details_ui, faint, icon_menu, message, split_bar};
use crate::units::{clock_span, counted, grouped, significant};
use crate::work::Work;

pub struct NeighboursView<'a> {
    pub library: &'a OpenLibrary,
    pub work: &'a Work,
    pub selection: &'a Selection,
    pub finder: &'a Finder,
    pub transport: &'a Transport,
    pub outbox: &'a Outbox,
    pub ranking: RankingView<'a>,
    pub list: &'a mut SideList,
    pub reveals_partner: &'a mut bool,
}

pub fn neighbours_ui(ui: &mut Ui, view: &mut NeighboursView) {
    split_bar(
        ui,
        view,
        |ui, view| buttons::side_tabs_ui(ui, view.list),
        |ui, view| {
            ui.spacing_mut().item_spacing.x = 0.0;
            let button = icon_menu(ui, Icon::Funnel, "Filters", |ui| filters_ui(ui, &mut view.ranking));
            if *view.ranking.restriction != Restriction::default() {
                ui.painter().circle_filled(button.rect.right_top() + vec2(-4.0, 5.0), 3.0, Theme::of(ui).ink.other);
            }
            buttons::icon(ui, view.outbox, Command::KeepList, Icon::ListPlus);
        },
    );
    Frame::NONE.inner_margin(egui::Margin::symmetric(7, 0)).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        ranking_ui(ui, &mut view.ranking);
        if let Some(words) =
            view.finder.coverage().and_then(Coverage::in_words).filter(|_| view.finder.lists_passages())
        {
            ui.label(faint(words)).on_hover_text("Only their passages can be found so far");
        }
        query_ui(ui, &mut view.ranking);
        feedback_ui(ui, &view.ranking);
    });
    let footer =
        Panel::bottom("actions").frame(Frame::NONE.inner_margin(egui::Margin { top: 8, ..Default::default() }));
    footer.resizable(false).show_separator_line(false).show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.add_space(4.0);
            ui.spacing_mut().button_padding.x = 8.0;
            buttons::plain(ui, view.outbox, Command::AuditionAll);
            buttons::plain(ui, view.outbox, Command::StartRadio);
            buttons::icon(ui, view.outbox, Command::ExportList, Icon::Download);
        });
    });
    match view.finder.neighbours().filter(|list| !list.rows.is_empty()) {
        Some(list) => list_ui(ui, view, &list),
        None => message(ui, ui.available_rect_before_wrap(), &why_empty(view)),
    }
}

fn why_empty(view: &NeighboursView) -> String {
    match view.finder.failure() {
        Some(reason) => format!("No neighbours can be found: {reason}"),
        None if view.selection.first().is_none() && view.selection.rhythm.is_none() => {
            "The tracks nearest to the selected one appear here".into()
        }
        None if view.finder.neighbours().is_none() => "Finding neighbours".into(),
        None if *view.ranking.restriction != Restriction::default() => {
            let filter = Filter::parse(&view.ranking.restriction.search, &view.work.labels);
            filter.faults().next().unwrap_or_else(|| "No track passes the filters, which are under the funnel".into())
        }
        None if view.finder.lists_passages() && view.library.snapshot.skips_second_pass => {
            "Passages are found in tracks that have been heard whole. Turn that on in the menu.".into()
        }
        None if view.library.progress.is_busy() => "Neighbours appear as other tracks are analysed".into(),
        None => "There is no other music to compare with. Add a folder with more.".into(),
    }
}

fn list_ui(ui: &mut Ui, view: &mut NeighboursView, list: &Neighbours) {
    let snapshot = &view.library.snapshot;
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().id_salt(view.selection.ids().first()).auto_shrink(false).show(ui, |ui| {
        for (rank, neighbour) in (1..).zip(&list.rows) {
            if let Some(track) = view.selection.find(&snapshot.catalog, neighbour.track) {
                let start = neighbour.part().map(|part| part.span_s.start.to_bits());
                ui.push_id((track.id, start), |ui| row_ui(ui, view, list, rank, neighbour, track));
            }
        }
        if list.capped > 0 {
            let text = match view.finder.lists_passages() {
                true => format!("Show {} more from these tracks and artists", grouped(list.capped)),
                false => format!("Show {} more by these artists", counted(list.capped, "track")),
            };
            ui.add_space(4.0);
            if ui.add(Button::new(faint(text)).frame_when_inactive(false).truncate()).clicked() {
                *view.ranking.has_caps = false;
            }
        }
    });
}

fn row_ui(
    ui: &mut Ui,
    view: &mut NeighboursView,
    list: &Neighbours,
    rank: usize,
    neighbour: &Neighbour,
    track: &Track,
) {
    let (is_partner, part, title) =
        (view.selection.is_partner(neighbour), neighbour.part(), neighbour.named(&track.title()));
    let (name, accent) = (format!("Neighbour {rank}: {title}"), is_partner.then_some(Theme::of(ui).ink.other));
    let send = |command| {
        view.outbox.send(Action::OnNeighbour(command, Listed { track: track.clone(), row: neighbour.clone() }.into()));
    };
    let words = neighbour.reason.as_ref().map_or("", |reason| &reason.words);
    let mut row = Row::with_footnote(ui, &name, words, accent, Sense::click_and_drag());
    let is_heard =
        |position_s: f64| !view.finder.lists_passages() || part.is_some_and(|part| part.span_s.contains(&position_s));
    row.number(rank, view.transport.position_in(track).is_some_and(is_heard));
    let is_pointed = row.response.contains_pointer();
    let nearness = 1.0 - neighbour.distance / list.usual_distance.max(f32::MIN_POSITIVE);
    if is_pointed && row.button(ui, Icon::ArrowRight, &format!("Explore {title}")) {
        send(TrackCommand::Explore);
    }
    let judgements = [(TrackCommand::LessLike, Icon::ThumbsDown), (TrackCommand::MoreLike, Icon::ThumbsUp)];
    // They would be of the whole track.
    for (command, icon) in judgements.into_iter().filter(|_| is_pointed && part.is_none()) {
        if row.button(ui, icon, command.text()) {
            send(command);
        }
    }
    match part {
        Some(part) => row.place(track, &part.span_s, nearness),
        None if is_pointed => {}
        None => row.glyph(track, Some(nearness)),
    }
    row.labels(&view.work.labels, track);
    let (pulse, copies) = (neighbour.pulse(track, &view.work.pulses), neighbour.copies.len());
    let copies = (copies > 0).then(|| counted(copies + 1, "copy"));
    let details = [pulse.bpm_in_figures().map(|bpm| bpm + " BPM"), copies, Some(track.byline().into())];
    let details = details.into_iter().flatten().collect::<Vec<_>>().join(" · ");
    let response = row.text_ending(&track.title(), &neighbour.named(""), &details, false);
    if is_partner && std::mem::take(view.reveals_partner) {
        response.scroll_to_me(None);
    }
    if response.double_clicked() {
        send(TrackCommand::Play);
    } else if response.clicked() {
        send(TrackCommand::Audition);
    }
    dragging::drag_from(&response, || Dragged { tracks: vec![track.id], origin: Origin::Elsewhere });
    context_menu(&response, |ui| buttons::place_menu_ui(ui, view.selection, track, part.is_some(), send));
    response.on_hover_ui(|ui| {
        details_ui(ui, track, pulse, &view.work.labels);
        if let Some(passage) = &neighbour.passage {
            ui.label(format!("Nearest at {}", clock_span(&passage.span_s)));
        }
        for copy in neighbour.copies.iter().filter_map(|&id| view.library.snapshot.catalog.get(id)) {
            ui.label(faint(format!("Copy: {}", copy.address().display())));
        }
        let why = neighbour.reason.as_ref().map(|why| format!(": {}", why.words)).unwrap_or_default();
        ui.label(format!("Distance {}{why}", significant(neighbour.distance)));
    });
}
