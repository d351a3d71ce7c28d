//! The map's dots, rings and titles. They are painted over the plot, which would spend a shape on each dot.

use egui::epaint::Mesh;
use egui::{
    Align2, Color32, ColorImage, Painter, Pos2, Rect, Stroke, TextureHandle, TextureOptions, Ui, Vec2, pos2, vec2,
};
use egui_plot::{PlotPoint, PlotTransform};

use crate::chart::{LABEL_SIDES, elided, regular, strong};
use crate::library::{Catalog, TrackId};
use crate::ranking::Neighbours;
use crate::ui::state::Painted;
use crate::ui::theme::{SMALL_TEXT, Theme};

/// Titles appear once no more tracks than this are in view.
const MOST_TITLED: usize = 150;
const MOST_RINGED: usize = 2000;
const LABEL_RINGS: u8 = 6;

pub struct Dot {
    pub position: Pos2,
    pub colour: Color32,
    pub track: TrackId,
}

/// The tracks that stand out.
pub struct Marked<'a> {
    pub selected: &'a [TrackId],
    pub neighbours: Option<&'a Neighbours>,
    pub playing: Option<TrackId>,
    pub caught: &'a [TrackId],
}

pub fn to_screen(transform: &PlotTransform, point: impl Into<Pos2>) -> Pos2 {
    let Pos2 { x, y } = point.into();
    transform.position_from_point(&PlotPoint::new(x, y))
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
fn visible_dots(transform: &PlotTransform, painted: &Painted, radius: f32) -> Vec<Dot> {
    let rect = *transform.frame();
    let cell = radius.max(rect.size().max_elem() / 250.0);
    let [columns, rows] = [rect.width(), rect.height()].map(|side| (side / cell) as usize + 1);
    let mut is_taken = vec![false; columns * rows];
    let dot = |((&point, &colour), &track): ((&[f32; 2], &Option<Color32>), &TrackId)| {
        let position = Some(to_screen(transform, point)).filter(|&position| rect.contains(position))?;
        let (colour, place) = (colour?, (position - rect.min) / cell);
        let is_hidden = std::mem::replace(&mut is_taken[place.y as usize * columns + place.x as usize], true);
        (!is_hidden).then_some(Dot { position, colour, track })
    };
    painted.layout.points.iter().zip(&painted.colours).zip(&painted.layout.tracks).filter_map(dot).collect()
}

/// Returns the dots in view.
pub fn paint(ui: &Ui, transform: &PlotTransform, painted: &Painted, catalog: &Catalog, marked: &Marked) -> Vec<Dot> {
    let (ink, painter) = (&Theme::of(ui).ink, ui.painter_at(*transform.frame()));
    let points_per_unit = transform.dpos_dvalue_x().min(transform.dpos_dvalue_y().abs()) as f32;
    let radius = (0.15 * points_per_unit / (painted.layout.points.len() as f32).sqrt()).clamp(2.0, 6.0);
    let place = |track: TrackId| Some(to_screen(transform, painted.layout.points[*painted.places.get(&track)?]));
    let selected = marked.selected.first().and_then(|&track| place(track));
    if let Some((list, from)) = marked.neighbours.zip(selected) {
        let ends = list.rows.iter().take(crate::map::NEIGHBOURS).filter_map(|row| place(row.track));
        ends.for_each(|to| _ = painter.line_segment([from, to], Stroke::new(1.0, ink.own.gamma_multiply(0.3))));
    }
    let (dots, mut mesh) = (visible_dots(transform, painted, radius), Mesh::with_texture(disc(ui).id()));
    let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
    dots.iter().for_each(|dot| {
        mesh.add_rect_with_uv(Rect::from_center_size(dot.position, Vec2::splat(2.0 * radius)), whole, dot.colour)
    });
    painter.add(mesh);

    let ring = |tracks: &[TrackId], stroke: Stroke| {
        for position in tracks.iter().take(MOST_RINGED).filter_map(|&track| place(track)) {
            painter.circle_stroke(position, radius + 3.0, stroke);
        }
    };
    ring(marked.caught, Stroke::new(1.0, ink.text));
    ring(marked.playing.as_slice(), Stroke::new(2.5, ink.other));
    ring(marked.selected, Stroke::new(2.5, ink.own));

    let named = marked.selected.first().map(|&track| (track, ink.own)).into_iter().chain(
        marked.playing.filter(|playing| marked.selected.first() != Some(playing)).map(|track| (track, ink.other)),
    );
    let mut taken: Vec<Rect> = Vec::new();
    for (track, colour) in named.filter_map(|(id, colour)| Some((catalog.get(id)?, colour))) {
        let (title, Some(position)) =
            (elided(&painter, &track.title(), strong(SMALL_TEXT), colour, 180.0), place(track.id))
        else {
            continue;
        };
        // As near as it can be without covering a dot, with a line to its own if that is far.
        let places =
            (0..LABEL_RINGS).flat_map(|ring| LABEL_SIDES.map(|side| (side, radius + 8.0 + 9.0 * f32::from(ring))));
        let places = places
            .map(|(side, gap)| side.anchor_size(position - gap * side.to_sign(), title.size()).expand2(vec2(4.0, 1.0)));
        let near: Vec<Pos2> = dots
            .iter()
            .map(|dot| dot.position)
            .filter(|dot| dot.distance(position) < 320.0)
            .take(MOST_RINGED)
            .collect();
        let free = places.filter(|place| {
            painter.clip_rect().contains_rect(*place) && !taken.iter().any(|other| other.intersects(*place))
        });
        let Some(rect) =
            free.min_by_key(|place| near.iter().filter(|&&dot| place.expand(radius).contains(dot)).count())
        else {
            continue;
        };
        let way = rect.clamp(position) - position;
        if way.length() > radius + 12.0 {
            painter
                .line_segment([position + (radius + 4.0) * way.normalized(), position + way], Stroke::new(1.0, colour));
        }
        painter.rect_filled(rect, 4.0, ink.paper.gamma_multiply(0.9));
        painter.galley(rect.center() - title.size() / 2.0, title, colour);
        taken.push(rect);
    }
    if dots.len() <= MOST_TITLED {
        let titled = [marked.selected.first().copied(), marked.playing];
        paint_titles(&painter, catalog, &dots, titled, radius, ink.faint, taken);
    }
    dots
}

/// Beside each dot that has room, but for those already `titled`, whose places are `taken`.
fn paint_titles(
    painter: &Painter,
    catalog: &Catalog,
    dots: &[Dot],
    titled: [Option<TrackId>; 2],
    radius: f32,
    colour: Color32,
    mut taken: Vec<Rect>,
) {
    for dot in dots.iter().filter(|dot| !titled.contains(&Some(dot.track))) {
        let Some(track) = catalog.get(dot.track) else { continue };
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
