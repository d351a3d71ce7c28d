//! The selected track's metre, swing and bar pattern, and the ways to correct its bars.

use egui::{Button, Rect, Role, Sense, Ui, vec2};

use super::buttons;
use crate::analysis::{Grid, Metre, Pulse};
use crate::library::Track;
use crate::ui::action::Show;
use crate::ui::command::Command;
use crate::ui::outbox::Outbox;
use crate::ui::state::Tapper;
use crate::ui::theme::Theme;
use crate::ui::widgets::{Bar, faint, is_entered, menu, message, named, paint_bar, take_number, text_field};
use crate::units::counted;
use crate::work::{Correction, Corrections, Own, SWING_RANGE};

const MENU_WIDTH: f32 = 360.0;
const ABOUT_SWING: &str = "Swing is the long eighth over the short one: 1 is straight, and 2 a triplet feel";
const ABOUT_BAR: &str = "What the low, middle and high registers do over the typical bar, from its downbeat. The \
    stronger the colour, the stronger the stroke. Dots are the neighbour's.";

fn words(pulse: Pulse) -> String {
    let pulse = pulse.stated();
    let metre = pulse.metre.map_or("No clear metre".into(), |metre| metre.to_string());
    match pulse.swing.filter(|_| !pulse.metre.is_some_and(Metre::is_compound)) {
        Some(ratio) if pulse.is_swung() => format!("{metre}, swing {ratio:.1}"),
        Some(_) => format!("{metre}, straight"),
        None => metre,
    }
}

/// The swings on offer.
const SWINGS: [(f32, &str); 3] = [(1.0, "Straight"), (1.5, "Light"), (2.0, "Triplets")];

/// `typed` has the text of its fields.
pub fn metre_ui(ui: &mut Ui, outbox: &Outbox, typed: &mut Tapper, track: &Track, own: &Own, grid: Option<&Grid>) {
    let pulse = if track.typical_bar().is_some() {
        own.pulse(track.uncorrected_pulse())
    } else {
        grid.map(|grid| grid.pulse).unwrap_or_default()
    };
    if pulse.bpm.is_none() {
        return;
    }
    if track.recording.is_none() {
        ui.label(faint(format!("· {:.1} BPM · {}", pulse.bpm.unwrap_or_default(), words(pulse))));
        return;
    }
    let Corrections { pulse: corrected, downbeat_s } = own.corrections;
    let is_corrected = corrected.metre.is_some() || corrected.swing.is_some();
    let text = words(pulse) + if is_corrected { ", corrected" } else { "" };
    let button = menu(ui, faint(text), "Metre", |ui| {
        *ui.style_mut() = (*ui.ctx().global_style()).clone();
        ui.set_width(MENU_WIDTH);
        let (rect, _) = ui.allocate_exact_size(vec2(MENU_WIDTH, 48.0), Sense::hover());
        bar_ui(ui, rect, grid.map(|grid| Bar { pattern: &grid.bar, pulse }), None);
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (4.0, 7.0);
        signatures_ui(ui, outbox, &mut typed.typed_metre, track, own, pulse);
        if !pulse.metre.is_some_and(Metre::is_compound) {
            swings_ui(ui, outbox, &mut typed.typed_swing, corrected.swing);
        }
        if own.sets_bars() {
            ui.label(faint("Your own beats set the bars"));
        } else {
            grid_ui(ui, outbox);
        }
        if (is_corrected || downbeat_s.is_some()) && ui.button("Undo these corrections").clicked() {
            outbox.send(Correction::ClearBars);
        }
    });
    button.on_hover_text(ABOUT_SWING);
}

fn signatures_ui(ui: &mut Ui, outbox: &Outbox, typed: &mut String, track: &Track, own: &Own, pulse: Pulse) {
    let fits = |metre: Metre| !own.sets_bars() || metre.beats_per_bar() == pulse.beats_per_bar();
    let correct = |metre| match fits(metre) {
        true => outbox.send(Correction::Metre(
            Some(metre).filter(|&metre| Some(metre) != track.uncorrected_pulse().stated().metre),
        )),
        false => outbox.send(Show::Notice(format!("Your own bars have {}", counted(pulse.beats_per_bar(), "beat")))),
    };
    ui.label(faint("Metre"));
    ui.horizontal(|ui| {
        for metre in Metre::MEASURED {
            if ui
                .add_enabled(fits(metre), Button::new(metre.to_string()).selected(pulse.stated().metre == Some(metre)))
                .clicked()
            {
                correct(metre);
            }
        }
        let field = text_field(ui, typed, "Another metre", "Other", ui.available_width());
        if is_entered(&field) {
            match std::mem::take(typed).parse() {
                Ok(metre) => correct(metre),
                Err(fault) => outbox.send(Show::Notice(format!("Not understood: {fault}"))),
            }
        }
    });
}

fn swings_ui(ui: &mut Ui, outbox: &Outbox, typed: &mut String, corrected: Option<f32>) {
    ui.label(faint("Swing"));
    ui.horizontal(|ui| {
        for (ratio, name) in SWINGS {
            let is_chosen = corrected == Some(ratio);
            if ui.add(Button::new(name).selected(is_chosen)).on_hover_text(format!("{ratio} to 1")).clicked() {
                outbox.send(Correction::Swing(Some(ratio).filter(|_| !is_chosen)));
            }
        }
        if is_entered(&text_field(ui, typed, "Another swing", "Ratio", ui.available_width())) {
            match take_number(typed, SWING_RANGE, "swing") {
                Ok(ratio) => outbox.send(Correction::Swing(Some(ratio))),
                Err(fault) => outbox.send(Show::Notice(fault)),
            }
        }
    });
}

fn grid_ui(ui: &mut Ui, outbox: &Outbox) {
    ui.label(faint("Move the downbeat"));
    ui.horizontal(|ui| {
        for command in [Command::DownbeatEarlier, Command::DownbeatLater, Command::DownbeatOffBeat] {
            buttons::plain(ui, outbox, command);
        }
    });
}

/// `own` is None while it is being found.
pub fn bar_ui(ui: &mut Ui, rect: Rect, own: Option<Bar>, other: Option<Bar>) {
    let theme = Theme::of(ui);
    match own {
        None => message(ui, rect, "Finding the beats"),
        Some(own) if own.pattern.beats() == 0 => message(ui, rect, "No steady pulse"),
        Some(own) if own.pulse.is_unsure() => message(ui, rect, "Too unsure of the beats to draw a bar"),
        Some(own) => {
            paint_bar(ui.painter(), theme, rect, own, theme.ink.own, other);
            let name = format!(
                "Bar pattern of {} beats{}",
                own.pattern.beats(),
                if other.is_some() { ", overlaid" } else { "" }
            );
            named(ui.interact(rect, ui.scope_id().with("bar"), Sense::hover()), Role::Image, &name)
                .on_hover_text(ABOUT_BAR);
        }
    }
}
