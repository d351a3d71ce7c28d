//! The lanes under a printed figure, and the bands that the window shares with them.

use std::sync::Arc;

use egui::{Align2, Galley, Rect, Stroke, StrokeKind, pos2, vec2};

use super::print::paint_plot;
use super::{Canvas, elided, regular, strong};
use crate::inspect::{Band, Lane};

pub const LANE_GAP: f32 = 3.0;
const BAND_HEIGHT: f32 = 15.0;
const CURVE_HEIGHT: f32 = 24.0;
/// Of the room that a plot has with its lanes.
const PLOT_SHARE: f32 = 0.3;
const WORDS_SIZE: f32 = 9.5;
/// A narrower band has no room for even a shortened name.
const LEAST_WORDS_WIDTH: f32 = 14.0;
/// Places that are nearer than this would be a blot.
const LEAST_PITCH: f32 = 3.0;
const NUMBER_PITCH: f32 = 30.0;
const NUMBER_STEPS: [u32; 9] = [1, 2, 5, 10, 20, 50, 100, 200, 500];

/// With the gap above it.
pub fn lane_height(lane: &Lane, room: f32) -> f32 {
    LANE_GAP
        + match lane {
            Lane::Plot(_) => PLOT_SHARE * room,
            Lane::Curve { .. } => CURVE_HEIGHT,
            Lane::Bands { .. } => BAND_HEIGHT,
        }
}

impl Canvas<'_> {
    fn words_within(&self, text: &str, width: f32) -> Option<Arc<Galley>> {
        let lay_out = |text: &str| elided(self.painter, text, strong(WORDS_SIZE), self.ink.text, width - 3.0);
        let words = Some(lay_out(text)).filter(|words| !words.elided);
        let words = words.unwrap_or_else(|| lay_out(text.split_once(" · ").map_or(text, |(head, _)| head)));
        // The start of a number would be taken for the number.
        let is_legible = width >= LEAST_WORDS_WIDTH && words.text().contains(char::is_alphabetic);
        (if words.elided { is_legible } else { words.size().x < width }).then_some(words)
    }

    /// None while it is out of view.
    pub fn rect_of(&self, band: &Band) -> Option<Rect> {
        Some(self.area(&band.places, &self.y.span).shrink2(vec2(0.5, 0.0)).intersect(self.rect))
            .filter(Rect::is_positive)
    }

    pub fn paint_band(&self, band: &Band, is_lit: bool) {
        let Some(rect) = self.rect_of(band) else { return };
        let strength = if band.is_guess { 0.12 } else { 0.5 } + if is_lit { 0.2 } else { 0.0 };
        let [fill, edge] =
            [strength, 0.7].map(|strength| self.ink.paper.lerp_to_gamma(self.ink.of(band.role), strength));
        self.painter.rect(rect, 3.0, fill, Stroke::new(1.0, edge), StrokeKind::Inside);
        if let Some(words) = self.words_within(&band.text, rect.width()) {
            self.painter.with_clip_rect(rect).galley(rect.center() - words.size() / 2.0, words, self.ink.text);
        }
    }

    /// Only round numbers are kept where they would meet, and words are shortened.
    fn paint_places(&self, bands: &[&Band]) {
        let (painter, mut free_x) = (self.clipped(), f32::MIN);
        let are_apart = bands.len() as f32 * LEAST_PITCH < self.rect.width();
        let least_step = bands.len() as f32 * NUMBER_PITCH / self.rect.width();
        let step = NUMBER_STEPS.into_iter().find(|&step| step as f32 >= least_step).unwrap_or(1000);
        let is_count = bands.iter().all(|band| band.text.parse::<u32>().is_ok());
        let is_round =
            |band: &&&Band| !is_count || band.text.parse().is_ok_and(|number: u32| number.is_multiple_of(step));
        let bands: Vec<&Band> = bands.iter().filter(is_round).copied().collect();
        for (place, band) in bands.iter().enumerate() {
            let (x, is_number) = (self.screen_x(band.places.start), band.text.parse::<u32>().is_ok());
            let next_x = bands.get(place + 1).filter(|_| !is_number).map(|next| self.screen_x(next.places.start));
            let words = elided(
                &painter,
                &band.text,
                regular(WORDS_SIZE),
                self.ink.text,
                next_x.unwrap_or(self.rect.right()) - x - 4.0,
            );
            let has_words = x >= free_x && !(is_number && words.elided);
            if has_words || (are_apart && !is_number) {
                let colour = if band.is_guess { self.ink.faint } else { self.ink.of(band.role) };
                painter.vline(x, self.rect.y_range(), Stroke::new(1.0, colour));
            }
            if has_words {
                free_x = x + words.size().x + if is_number { 10.0 } else { 0.0 };
                painter.galley(pos2(x + 2.5, self.rect.center().y - words.size().y / 2.0), words, self.ink.text);
            }
        }
    }

    /// A name goes to the left of it.
    pub(super) fn paint_lane(&self, lane: &Lane) {
        let name = match lane {
            Lane::Plot(figure) => return paint_plot(&Canvas { y: &figure.y, ..*self }, figure, None),
            Lane::Curve { name, figure } => {
                figure.lines.iter().for_each(|line| Canvas { y: &figure.y, ..*self }.paint_thin_line(line));
                name
            }
            Lane::Bands { name, bands } => {
                let (places, spans): (Vec<&Band>, _) = bands.iter().partition(|band| band.places.is_empty());
                spans.into_iter().for_each(|band| self.paint_band(band, false));
                self.paint_places(&places);
                name
            }
        };
        self.painter.text(
            self.rect.left_center() - vec2(6.0, 0.0),
            Align2::RIGHT_CENTER,
            name,
            regular(10.0),
            self.ink.faint,
        );
    }
}
