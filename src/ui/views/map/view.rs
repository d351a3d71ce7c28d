//! The map's plot, its controls, and what the pointer does on it.

use egui::{Align, Button, Layout, PointerButton, Rect, Response, Role, Shape, Stroke, Ui, Vec2};
use lucide_icons::Icon;

use super::dots::{self, Dot, Marked};
use super::legend::legend_ui;
use crate::inspect::{Figure, Point, Scale};
use crate::library::TrackId;
use crate::methods::Balance;
use crate::search::Filter;
use crate::ui::action::Listen;
use crate::ui::command::TrackCommand;
use crate::ui::export::{Content, Export};
use crate::ui::outbox::Outbox;
use crate::ui::settings::Colouring;
use crate::ui::state::{FamilyFinder, Finder, LibraryMap, OpenLibrary, Painted, Selection};
use crate::ui::theme::{CONTROL_HEIGHT, Theme};
use crate::ui::views::buttons;
use crate::ui::widgets::{
    Axes, Plot, Plotted, Wheel, card, child, choice_menu, context_menu, faint, heading, hint_ui, icon_button,
    icon_text, labelled_icon, message, named, read_out, split_bar, split_top, zoom_out_button,
};
use crate::ui::zoom::Limits;
use crate::units::counted;
use crate::work::Work;

const COLOURINGS: [(Colouring, &str); 7] = [
    (Colouring::Tempo, "Tempo"),
    (Colouring::Metre, "Metre"),
    (Colouring::Swing, "Swing"),
    (Colouring::Family, "Family"),
    (Colouring::Label, "Label"),
    (Colouring::Genre, "Genre"),
    (Colouring::Folder, "Folder"),
];
const MOST_ZOOM: f64 = 400.0;
const MARGIN: f32 = 30.0;
/// How near the pointer must be to a dot.
const REACH: f32 = 12.0;

pub struct MapView<'a> {
    pub library: &'a OpenLibrary,
    pub work: &'a Work,
    pub selection: &'a Selection,
    pub finder: &'a Finder,
    pub playing: Option<TrackId>,
    pub filter: &'a Filter,
    pub balance: Balance,
    pub outbox: &'a Outbox,
    pub map: &'a mut LibraryMap,
    pub families: &'a mut FamilyFinder,
    pub colouring: &'a mut Colouring,
}

pub fn map_ui(ui: &mut Ui, view: &mut MapView) {
    let (ui, theme) = (&mut card(ui, "map", ui.max_rect()), Theme::of(ui));
    if let Some(ranker) = view.finder.ranker() {
        view.map.want(&ranker, view.balance, view.library.progress.is_in_first_pass());
    }
    let families =
        (*view.colouring == Colouring::Family).then(|| view.families.get(view.finder, &view.work.pulses)).flatten();
    let painted =
        view.map.painted(&view.library.snapshot, *view.colouring, families.as_ref(), view.filter, view.work, theme);
    let painted = painted.filter(|painted| painted.layout.points.len() > 1);
    header_ui(ui, view, painted.as_deref());
    let mut room = ui.available_rect_before_wrap();
    let Some(painted) = painted else {
        let waiting = if view.map.is_laying_out() || view.finder.ranker().is_none() {
            "Laying out the map"
        } else {
            "The map needs at least two analysed tracks"
        };
        return message(ui, room, view.map.failure().unwrap_or(waiting));
    };
    let height = room.height() - CONTROL_HEIGHT - 4.0;
    let plane = split_top(&mut room, height, 4.0);
    plane_ui(ui, view, plane, &painted);
    legend_ui(&mut child(ui, "legend", room, Layout::left_to_right(Align::Center)), &painted.legend);
    if !view.map.caught.is_empty() {
        let corner = plane.with_min_y(plane.bottom() - CONTROL_HEIGHT);
        caught_ui(&mut child(ui, "caught", corner, Layout::right_to_left(Align::Center)), view);
    }
}

/// The dots that are shown, each with its track's name.
fn figure(view: &MapView, painted: &Painted) -> Figure {
    let mut places: Vec<(usize, TrackId)> = painted.places.iter().map(|(&track, &place)| (place, track)).collect();
    places.sort_unstable();
    let point = |(place, track): (usize, TrackId)| {
        let ([red, green, blue, _], name) =
            (painted.colours[place]?.to_array(), view.library.snapshot.catalog.get(track)?.credit());
        Some(Point {
            at: painted.layout.points[place].map(f64::from),
            name,
            spread: None,
            colour: Some([red, green, blue]),
        })
    };
    let points: Vec<Point> = places.into_iter().filter_map(point).collect();
    let [x, y] = ["x", "y"].map(|key| Scale::plain(key, "no unit", -1.05..1.05));
    let figure = Figure::new("Map", &counted(points.len(), "track"), x, y)
        .with("colour", format!("{:?}", view.colouring).to_lowercase());
    Figure { points, classes: painted.legend.classes(), ..figure }
}

fn header_ui(ui: &mut Ui, view: &mut MapView, painted: Option<&Painted>) {
    let title = |ui: &mut Ui, view: &mut MapView| {
        ui.label(heading("Map"))
            .on_hover_text("Tracks that the ranking finds alike lie close together. The axes mean nothing.");
        let hint = if view.map.is_laying_out() {
            "laying out…"
        } else {
            "click to hear, double-click to select, scroll to zoom"
        };
        hint_ui(ui, hint);
    };
    split_bar(ui, view, title, |ui, view| {
        // It holds its place meanwhile, so that the map's arrival moves no control from under a click.
        let export = ui.add_enabled_ui(painted.is_some(), |ui| icon_button(ui, Icon::Download, "Export Map")).inner;
        if let Some(painted) = painted.filter(|_| export.clicked()) {
            view.outbox.offer_export(Export::of_figure(&figure(view, painted)));
        }
        let map = &mut *view.map;
        let lasso = named(
            ui.add(Button::new((icon_text(Icon::Lasso, 13.0), "Lasso")).selected(map.is_lassoing)),
            Role::Button,
            "Lasso",
        );
        map.is_lassoing ^=
            lasso.on_hover_text("Draw around tracks to play, keep or label them. Shift-drag does the same.").clicked();
        ui.add_space(6.0);
        choice_menu(ui, |text| text.into(), "Colour by", view.colouring, &COLOURINGS);
        ui.label(faint("Colour by"));
        zoom_out_button(ui, &mut view.map.zoom, "Whole map");
    });
}

/// The layout fills the square from -1 to 1. A wide window stretches it a little rather than leaving its sides empty.
fn limits(size: Vec2) -> Limits {
    let half = (size / 2.0 - Vec2::splat(MARGIN)).max(Vec2::splat(1.0));
    let reach = size / 2.0 / half.min(Vec2::splat(1.4 * half.min_elem()));
    let whole = [reach.x, reach.y].map(|reach| f64::from(-reach)..f64::from(reach));
    Limits { keeps_shape: true, ..Limits::magnifying(whole, MOST_ZOOM) }
}

fn plane_ui(ui: &mut Ui, view: &mut MapView, rect: Rect, painted: &Painted) {
    let map = &mut *view.map;
    let is_lassoing = map.is_lassoing || !map.lasso.is_empty() || ui.input(|input| input.modifiers.shift);
    map.zoom.set_limits(limits(rect.size()));
    let scale = Scale::plain("", "", -1.0..1.0);
    let plot = Plot {
        name: "Map of the library",
        scales: [&scale; 2],
        zoom: &mut map.zoom,
        wheel: Wheel::BothAxes,
        axes: Axes::None,
        pans: !is_lassoing,
        has_legend: false,
    };
    let plotted = plot.show(ui, rect, |_| ());
    if is_lassoing {
        follow_lasso(map, &plotted, painted);
    }
    let neighbours = view.finder.neighbours();
    let marked = Marked {
        selected: view.selection.ids(),
        neighbours: neighbours.as_deref(),
        playing: view.playing,
        caught: &map.caught,
    };
    let dots = dots::paint(ui, &plotted.transform, painted, &view.library.snapshot.catalog, &marked);
    let lasso = map.lasso.iter().map(|&point| dots::to_screen(&plotted.transform, point)).collect();
    ui.painter_at(rect).add(Shape::closed_line(lasso, Stroke::new(1.5, Theme::of(ui).ink.text)));
    point_at(ui, view, &plotted.response, &dots);
}

fn follow_lasso(map: &mut LibraryMap, Plotted { response, transform, .. }: &Plotted, painted: &Painted) {
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged_by(PointerButton::Primary)) {
        let has_moved = map.lasso.last().is_none_or(|&last| dots::to_screen(transform, last).distance(pointer) > 6.0);
        map.lasso.extend(has_moved.then(|| transform.value_from_position(pointer).to_pos2()));
    } else if response.drag_stopped_by(PointerButton::Primary) {
        map.close_lasso(painted);
        map.is_lassoing = false;
    }
}

fn point_at(ui: &Ui, view: &mut MapView, response: &Response, dots: &[Dot]) {
    let catalog = &view.library.snapshot.catalog;
    let pointed = response.hover_pos().filter(|_| !response.dragged()).and_then(|pointer| {
        let distance = |dot: &Dot| dot.position.distance(pointer);
        dots.iter().filter(|dot| distance(dot) < REACH).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    });
    if response.secondary_clicked() {
        view.map.menu_track = pointed.map(|dot| dot.track);
    }
    if let Some(track) = view.map.menu_track.and_then(|id| catalog.get(id)) {
        context_menu(response, |ui| buttons::track_menu_ui(ui, view.outbox, view.selection, track));
    }
    let Some((dot, track)) = pointed.and_then(|dot| Some((dot, catalog.get(dot.track)?))) else { return };
    ui.painter().circle(dot.position, 7.0, dot.colour, Stroke::new(1.5, Theme::of(ui).ink.text));
    let pulse = view.work.pulses.of(track);
    let tempo = pulse.in_words().map(|words| format!(" · {words}")).unwrap_or_default();
    if !response.context_menu_opened() {
        read_out(response, &format!("{}\n{}{tempo}", track.title(), track.byline()));
    }
    if response.double_clicked() {
        view.outbox.on_track(TrackCommand::Explore, track);
    } else if response.clicked() {
        view.outbox.on_track(TrackCommand::Audition, track);
    }
}

fn caught_ui(ui: &mut Ui, view: &mut MapView) {
    let caught = |view: &MapView| view.library.snapshot.catalog.cloned(view.map.caught.iter().copied());
    if icon_button(ui, Icon::X, "Let these tracks go").clicked() {
        view.map.caught.clear();
    }
    if ui.button("Export…").clicked() {
        view.outbox.offer_export(Export::new("From the map", Content::Playlist(caught(view))));
    }
    if ui.button("Keep…").on_hover_text("Add them to a playlist").clicked() {
        view.outbox.offer_playlists(&caught(view), "From the map");
    }
    if ui.button("Label…").clicked() {
        view.outbox.offer_labels(view.map.caught.clone());
    }
    let text = format!("Play {}", counted(view.map.caught.len(), "track"));
    if labelled_icon(ui, Icon::Play, &text, &text).clicked() {
        view.outbox.send(Listen::List(caught(view)));
    }
}
