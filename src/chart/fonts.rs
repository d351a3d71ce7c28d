//! Inter in two weights. The system's fonts fill in the scripts that it lacks.

use std::sync::Arc;

use egui::epaint::text::{FontTweak, TextWrapping, VariationCoords};
use egui::text::LayoutJob;
use egui::{Color32, FontData, FontDefinitions, FontFamily, FontId, Galley, Painter};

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

/// One line of text, cut with an ellipsis where it would be wider than `width`.
pub fn elided(painter: &Painter, text: &str, font: FontId, colour: Color32, width: f32) -> Arc<Galley> {
    let mut job = LayoutJob::simple_singleline(text.replace(char::is_control, " "), font, colour);
    job.wrap = TextWrapping::truncate_at_width(width.max(1.0));
    painter.layout_job(job)
}
