//! Where each method puts the second track of a pair among the first one's neighbours.

use egui::{Align2, Label, Rect, ScrollArea, Sense, Ui, vec2};

use crate::chart::{elided, regular};
use crate::methods::METHODS;
use crate::ui::state::{Standing, Verdicts};
use crate::ui::theme::{SMALL_TEXT, Theme};
use crate::ui::widgets::{faint, heading, message, meter, named};
use crate::units::{grouped, significant};

const TABLE_ROW_HEIGHT: f32 = 19.0;

pub fn standings_ui(ui: &mut Ui, verdicts: Result<&Verdicts, &String>) {
    let words = verdicts.ok().and_then(|verdicts| verdicts.reason.clone()).map(|why| why.words);
    ui.label(heading("Distance and rank"))
        .on_hover_text("Where each method puts the teal track among the amber one's neighbours");
    ui.add_space(-4.0);
    ui.add(Label::new(faint(words.unwrap_or_default()).color(Theme::of(ui).ink.other)).truncate());
    let verdicts = match verdicts {
        Ok(verdicts) => verdicts,
        Err(reason) => return message(ui, ui.available_rect_before_wrap(), reason),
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
