//! Inter in two weights. The system's fonts fill in the scripts that it lacks.

use std::ops::Range;
use std::sync::Arc;

use egui::epaint::text::{FontTweak, TextWrapping, VariationCoords};
use egui::text::LayoutJob;
use egui::{Color32, FontData, FontDefinitions, FontFamily, FontId, Galley, Painter};
use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};

const STRONG: &str = "strong";

pub fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    for (name, family, weight) in [("regular", FontFamily::Proportional, 400.0), (STRONG, strong(1.0).family, 620.0)] {
        let tweak = FontTweak { coords: VariationCoords::new([("wght", weight)]), ..FontTweak::default() };
        fonts
            .font_data
            .insert(name.into(), Arc::new(FontData::from_static(damascene_fonts_inter::INTER_VARIABLE).tweak(tweak)));
        fonts.families.insert(family, vec![name.into()]);
    }
    fonts
}

pub fn regular(size: f32) -> FontId {
    FontId::proportional(size)
}

pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG.into()))
}

/// Users' text as one line in the order that it is drawn. egui shapes each Arabic or Hebrew word from right to left,
/// but sets the words themselves from left to right.
pub fn drawable(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    let bidi = ParagraphBidiInfo::new(&text, Some(Level::ltr()));
    if !bidi.has_rtl() {
        return text;
    }
    let is_in_word = |letter: char| matches!(bidi_class(letter), BidiClass::R | BidiClass::AL | BidiClass::NSM);
    let mirrored = |letter: char| {
        "()[]{}<>«»".chars().zip(")(][}{><»«".chars()).find(|pair| pair.0 == letter).map_or(letter, |pair| pair.1)
    };
    let (levels, runs) = bidi.visual_runs(0..text.len());
    let run_text = |run: Range<usize>| -> String {
        let letters: Vec<char> = text[run.clone()].chars().collect();
        if levels[run.start].is_ltr() {
            return letters.into_iter().collect();
        }
        letters
            .chunk_by(|&a, &b| is_in_word(a) && is_in_word(b))
            .rev()
            .flatten()
            .map(|&letter| mirrored(letter))
            .collect()
    };
    runs.into_iter().map(run_text).collect()
}

/// One line of text, cut with an ellipsis where it would be wider than `width`.
pub fn elided(painter: &Painter, text: &str, font: FontId, colour: Color32, width: f32) -> Arc<Galley> {
    let lay_out = |text: &str| {
        let mut job = LayoutJob::simple_singleline(drawable(text), font.clone(), colour);
        job.wrap = TextWrapping::truncate_at_width(width.max(1.0));
        painter.layout_job(job)
    };
    let galley = lay_out(text);
    if !galley.elided || galley.text() == text {
        return galley;
    }
    // Cutting at the right would lose the start of a title that runs from the right, so its last words go instead.
    let mut shorter = text.rmatch_indices(' ').map(|(end, _)| lay_out(&format!("{}…\u{200f}", &text[..end])));
    shorter.find(|galley| !galley.elided).unwrap_or(galley)
}

/// As [`elided`], for where only a string will do.
pub fn shortened(painter: &Painter, text: &str, font: FontId, width: f32) -> String {
    let whole = drawable(text);
    let whole_width = painter.layout_no_wrap(whole.clone(), font, Color32::PLACEHOLDER).size().x;
    if whole_width <= width {
        return whole;
    }
    let kept = (text.chars().count() as f32 * width / whole_width) as usize;
    drawable(&format!("{}…", text.chars().take(kept.saturating_sub(2)).collect::<String>().trim_end()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_that_run_from_the_right_change_places_and_keep_their_letters() {
        assert_eq!(drawable("Καλημέρα\n2"), "Καλημέρα 2");
        assert_eq!(drawable("Live: رقصة الصحراء - end"), "Live: الصحراء رقصة - end");
    }
}
