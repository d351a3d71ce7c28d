//! The library as a map, on which near tracks are alike.

use egui::epaint::Mesh;
use egui::{
    Align2, Button, Color32, ColorImage, Label, Painter, Pos2, Rect, Response, Role, Sense, Shape, Stroke,
    TextureHandle, TextureOptions, Ui, Vec2, pos2, vec2,
};
use lucide_icons::Icon;

use super::actions;
use crate::chart::{elided, regular, strong};
use crate::library::TrackId;
use crate::ui::settings::Colouring;
use crate::ui::state::{Atlas, Dialog, Export, Legend, Painted, Source, State};
use crate::ui::theme::{CONTROL_HEIGHT, SMALL_TEXT, Theme};
use crate::ui::widgets::{
    card, child, faint, heading, icon_button, icon_text, labelled_icon, message, named, read_out, split_bar, split_top,
    tabs,
};
use crate::units::counted;

const ZOOMS: std::ops::RangeInclusive<f32> = 0.7..=400.0;
const REACH: f32 = 12.0;
/// Titles appear once no more tracks than this are in view.
const MOST_TITLED: usize = 150;

/// Between the map's coordinates and the screen's.
#[derive(Clone, Copy)]
struct Lens {
    rect: Rect,
    centre: Pos2,
    scale: Vec2,
}

impl Lens {
    fn new(rect: Rect, atlas: &Atlas) -> Self {
        let half = rect.size() / 2.0 - Vec2::splat(30.0);
        // A wide window stretches the map a little rather than leaving its sides empty.
        Self { rect, centre: atlas.centre, scale: half.min(Vec2::splat(1.4 * half.min_elem())) * atlas.zoom }
    }

    fn screen(&self, point: impl Into<Pos2>) -> Pos2 {
        self.rect.center() + (point.into() - self.centre) * self.scale
    }

    fn map(&self, position: Pos2) -> Pos2 {
        self.centre + (position - self.rect.center()) / self.scale
    }
}

struct Dot {
    position: Pos2,
    colour: Color32,
    track: TrackId,
}

pub fn map_ui(ui: &mut Ui, state: &mut State) {
    let (ui, theme) = (&mut card(ui, "map", ui.max_rect()), Theme::of(ui));
    if let Some(ranker) = state.finder.ranker() {
        state.atlas.want(&ranker, state.settings.balance, state.library.progress.is_busy());
    }
    header_ui(ui, state);
    let mut room = ui.available_rect_before_wrap();
    let painted = state.atlas.painted(&state.library.snapshot, state.settings.colouring, &state.listing.search, theme);
    let Some(painted) = painted.filter(|painted| painted.layout.points.len() > 1) else {
        let waiting = if state.atlas.is_laying_out() || state.finder.ranker().is_none() {
            "Laying out the map"
        } else {
            "The map needs at least two analysed tracks"
        };
        return message(ui, room, state.atlas.failure().unwrap_or(waiting));
    };
    let height = room.height() - CONTROL_HEIGHT - 4.0;
    let rect = split_top(&mut room, height, 4.0);
    let response = named(
        ui.interact(rect, ui.scope_id().with("plane"), Sense::click_and_drag()),
        Role::Image,
        "Map of the library",
    );
    steer(ui, &response, &mut state.atlas, &painted);
    let lens = Lens::new(rect, &state.atlas);
    let dots = paint(ui, state, lens, &painted);
    point_at(ui, state, &response, &dots);
    footer_ui(&mut child(ui, "footer", room, egui::Layout::top_down(egui::Align::Min)), state, &painted.legend);
}

fn header_ui(ui: &mut Ui, state: &mut State) {
    let title = |ui: &mut Ui, state: &mut State| {
        ui.label(heading("Map"))
            .on_hover_text("Tracks that the ranking finds alike lie close together. The axes mean nothing.");
        let hint = if state.atlas.is_laying_out() {
            "laying out…"
        } else {
            "click to hear, double-click to select, scroll to zoom"
        };
        ui.add(Label::new(faint(hint)).truncate());
    };
    split_bar(ui, state, title, |ui, state| {
        let atlas = &mut state.atlas;
        if ui
            .add_enabled(atlas.zoom != 1.0 || atlas.centre != Pos2::ZERO, |ui: &mut Ui| {
                icon_button(ui, Icon::ZoomOut, "Whole map")
            })
            .clicked()
        {
            (atlas.zoom, atlas.centre) = (1.0, Pos2::ZERO);
        }
        let lasso = named(
            ui.add(Button::new((icon_text(Icon::Lasso, 13.0), "Lasso")).selected(atlas.is_lassoing)),
            Role::Button,
            "Lasso",
        );
        atlas.is_lassoing ^=
            lasso.on_hover_text("Draw around tracks to make a playlist of them. Shift-drag does the same.").clicked();
        ui.add_space(6.0);
        tabs(
            ui,
            &mut state.settings.colouring,
            &[(Colouring::Tempo, "Tempo"), (Colouring::Genre, "Genre"), (Colouring::Folder, "Folder")],
        );
        ui.label(faint("Colour by"));
    });
}

fn steer(ui: &Ui, response: &Response, atlas: &mut Atlas, painted: &Painted) {
    let lens = Lens::new(response.rect, atlas);
    let is_lassoing = atlas.is_lassoing || !atlas.lasso.is_empty() || ui.input(|input| input.modifiers.shift);
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged() && is_lassoing) {
        let has_moved = atlas.lasso.last().is_none_or(|&last| lens.screen(last).distance(pointer) > 6.0);
        atlas.lasso.extend(has_moved.then(|| lens.map(pointer)));
    } else if response.drag_stopped() && is_lassoing {
        atlas.close_lasso(painted);
        atlas.is_lassoing = false;
    } else {
        atlas.centre -= response.drag_delta() / lens.scale;
    }
    if let Some(pointer) = response.hover_pos() {
        let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta().y / 200.0).exp());
        let (about, zoom) = (lens.map(pointer), (atlas.zoom * factor).clamp(*ZOOMS.start(), *ZOOMS.end()));
        if zoom != atlas.zoom {
            (atlas.centre, atlas.zoom) = (about + (atlas.centre - about) * atlas.zoom / zoom, zoom);
        }
    }
    atlas.centre = atlas.centre.clamp(pos2(-1.0, -1.0), pos2(1.0, 1.0));
}

/// One textured square is far cheaper than a circle's many triangles.
fn disc(ui: &Ui) -> TextureHandle {
    const SIDE: usize = 32;
    let id = egui::Id::unique("disc");
    ui.data(|data| data.get_temp(id)).unwrap_or_else(|| {
        let middle = SIDE as f32 / 2.0;
        let opacity = |pixel: usize| {
            middle - 0.5 - vec2((pixel % SIDE) as f32 + 0.5 - middle, (pixel / SIDE) as f32 + 0.5 - middle).length()
        };
        let pixels = (0..SIDE * SIDE)
            .map(|pixel| Color32::WHITE.gamma_multiply((opacity(pixel) / 2.5).clamp(0.0, 1.0)))
            .collect();
        let texture = ui.ctx().load_texture("disc", ColorImage::new([SIDE; 2], pixels), TextureOptions::LINEAR);
        ui.data_mut(|data| data.insert_temp(id, texture.clone()));
        texture
    })
}

/// The tracks in view, less those that an earlier one would hide.
fn visible_dots(lens: Lens, painted: &Painted, radius: f32) -> Vec<Dot> {
    let cell = radius.max(lens.rect.size().max_elem() / 250.0);
    let [columns, rows] = [lens.rect.width(), lens.rect.height()].map(|side| (side / cell) as usize + 1);
    let mut is_taken = vec![false; columns * rows];
    let dot = |((&point, &colour), &track): ((&[f32; 2], &Option<Color32>), &TrackId)| {
        let position = Some(lens.screen(point)).filter(|&position| lens.rect.contains(position))?;
        let (colour, place) = (colour?, (position - lens.rect.min) / cell);
        let is_hidden = std::mem::replace(&mut is_taken[place.y as usize * columns + place.x as usize], true);
        (!is_hidden).then_some(Dot { position, colour, track })
    };
    painted.layout.points.iter().zip(&painted.colours).zip(&painted.layout.tracks).filter_map(dot).collect()
}

fn paint(ui: &Ui, state: &State, lens: Lens, painted: &Painted) -> Vec<Dot> {
    let (ink, painter) = (&Theme::of(ui).ink, ui.painter_at(lens.rect));
    let radius = (0.15 * lens.scale.min_elem() / (painted.layout.points.len() as f32).sqrt()).clamp(2.0, 6.0);
    let place = |track: TrackId| Some(lens.screen(painted.layout.points[*painted.places.get(&track)?]));
    let selected = state.selection.tracks.first().and_then(|&track| place(track));
    if let Some((list, from)) = state.finder.neighbours().zip(selected) {
        let ends = list.rows.iter().take(crate::search::map::NEIGHBOURS).filter_map(|row| place(row.track));
        ends.for_each(|to| _ = painter.line_segment([from, to], Stroke::new(1.0, ink.own.gamma_multiply(0.3))));
    }
    let (dots, mut mesh) = (visible_dots(lens, painted, radius), Mesh::with_texture(disc(ui).id()));
    let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
    dots.iter().for_each(|dot| {
        mesh.add_rect_with_uv(Rect::from_center_size(dot.position, Vec2::splat(2.0 * radius)), whole, dot.colour)
    });
    painter.add(mesh);

    let ring = |track: TrackId, stroke: Stroke| {
        place(track).map(|position| painter.circle_stroke(position, radius + 3.0, stroke))
    };
    state.atlas.caught.iter().take(2000).for_each(|&track| _ = ring(track, Stroke::new(1.0, ink.text)));
    state.transport.playing().and_then(|track| ring(track, Stroke::new(2.5, ink.other)));
    state.selection.tracks.iter().for_each(|&track| _ = ring(track, Stroke::new(2.5, ink.own)));
    painter.add(Shape::closed_line(
        state.atlas.lasso.iter().map(|&point| lens.screen(point)).collect(),
        Stroke::new(1.5, ink.text),
    ));

    let marked = state
        .selection
        .tracks
        .first()
        .map(|&track| (track, ink.own))
        .into_iter()
        .chain(state.transport.playing().map(|track| (track, ink.other)));
    let mut taken: Vec<Rect> = Vec::new();
    for (track, colour) in marked.filter_map(|(id, colour)| Some((state.track(id)?, colour))) {
        let (title, Some(position)) =
            (elided(&painter, &track.title(), strong(SMALL_TEXT), colour, 180.0), place(track.id))
        else {
            continue;
        };
        let [above, below] = [Align2::CENTER_BOTTOM, Align2::CENTER_TOP]
            .map(|side| side.anchor_size(position - (radius + 8.0) * side.to_sign(), title.size()));
        let rect = if taken.iter().any(|other| other.expand(4.0).intersects(above)) { below } else { above };
        if !taken.contains(&above) {
            painter.rect_filled(rect.expand2(vec2(4.0, 1.0)), 4.0, ink.paper.gamma_multiply(0.9));
            painter.galley(rect.min, title, colour);
            taken.push(rect);
        }
    }
    if dots.len() <= MOST_TITLED {
        paint_titles(&painter, state, &dots, radius, ink.faint, taken);
    }
    dots
}

/// Beside each dot that has room, but for the selected one and the one being heard, whose titles are `taken`.
fn paint_titles(painter: &Painter, state: &State, dots: &[Dot], radius: f32, colour: Color32, mut taken: Vec<Rect>) {
    let marked = [state.selection.tracks.first().copied(), state.transport.playing()];
    for dot in dots.iter().filter(|dot| !marked.contains(&Some(dot.track))) {
        let Some(track) = state.track(dot.track) else { continue };
        let (title, gap) =
            (elided(painter, &track.title(), regular(SMALL_TEXT - 0.5), colour, 150.0), vec2(radius + 6.0, 0.0));
        let places = [
            Align2::LEFT_CENTER.anchor_size(dot.position + gap, title.size()),
            Align2::RIGHT_CENTER.anchor_size(dot.position - gap, title.size()),
        ];
        let is_free = |place: &Rect| {
            let hides_dot = dots.iter().any(|dot| place.expand(radius).contains(dot.position));
            painter.clip_rect().contains_rect(*place)
                && !hides_dot
                && !taken.iter().any(|other| other.intersects(*place))
        };
        if let Some(place) = places.into_iter().find(is_free) {
            painter.galley(place.min, title, colour);
            taken.push(place);
        }
    }
}

fn point_at(ui: &Ui, state: &mut State, response: &Response, dots: &[Dot]) {
    let pointed = response.hover_pos().filter(|_| !response.dragged()).and_then(|pointer| {
        let distance = |dot: &Dot| dot.position.distance(pointer);
        dots.iter().filter(|dot| distance(dot) < REACH).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    });
    if response.secondary_clicked() {
        state.atlas.menu_track = pointed.map(|dot| dot.track);
    }
    if let Some(track) = state.atlas.menu_track.and_then(|id| state.track(id)).cloned() {
        response.context_menu(|ui| actions::track_menu_ui(ui, state, &track));
    }
    let Some((dot, track)) = pointed.and_then(|dot| Some((dot, state.track(dot.track)?.clone()))) else { return };
    ui.painter().circle(dot.position, 7.0, dot.colour, Stroke::new(1.5, Theme::of(ui).ink.text));
    let tempo = track.bpm().map(|bpm| format!(" · {bpm:.0} BPM")).unwrap_or_default();
    if !response.context_menu_opened() {
        read_out(response, &format!("{}\n{}{tempo}", track.title(), track.byline()));
    }
    if response.double_clicked() {
        state.explore(track.id);
    } else if response.clicked() {
        state.audition(&track);
    }
}

fn footer_ui(ui: &mut Ui, state: &mut State, legend: &Legend) {
    split_bar(
        ui,
        state,
        |ui, _| legend_ui(ui, legend),
        |ui, state| {
            let caught = |state: &State| state.tracks(state.atlas.caught.iter().copied());
            if state.atlas.caught.is_empty() {
                return;
            }
            if icon_button(ui, Icon::X, "Let these tracks go").clicked() {
                state.atlas.caught.clear();
            }
            if ui.button("Export…").clicked() {
                state.dialog = Some(Dialog::Export(Export::new("From the map", Source::Playlist(caught(state)))));
            }
            let text = format!("Play {}", counted(state.atlas.caught.len(), "track"));
            if labelled_icon(ui, Icon::Play, &text, &text).clicked() {
                state.play_list(&caught(state));
            }
        },
    );
}

fn legend_ui(ui: &mut Ui, legend: &Legend) {
    let swatch = |ui: &mut Ui, width: f32| ui.allocate_exact_size(vec2(width, 8.0), Sense::hover()).0;
    match legend {
        Legend::Tempo { range_bpm, colours } => {
            ui.label(faint(range_bpm.start().to_string()));
            let (bar, mut mesh) = (swatch(ui, 3.0 * colours.len() as f32), Mesh::default());
            for (step, &colour) in (0u8..).zip(colours) {
                mesh.add_colored_rect(
                    Rect::from_min_size(bar.min + vec2(3.0 * f32::from(step), 0.0), vec2(3.0, 8.0)),
                    colour,
                );
            }
            ui.painter().add(mesh);
            ui.label(faint(format!("{} BPM; grey has no steady pulse", range_bpm.end())));
        }
        Legend::Classes(classes) if classes.is_empty() => _ = ui.label(faint("No track has a genre tag")),
        Legend::Classes(classes) => {
            for (name, colour) in classes {
                if ui.available_width() > 50.0 {
                    let centre = swatch(ui, 8.0).center();
                    ui.painter().circle_filled(centre, 4.0, *colour);
                    ui.add(Label::new(faint(name)).truncate());
                    ui.add_space(4.0);
                }
            }
        }
    }
}
