//! The selected track's tempo, and the ways to correct it.

use egui::{Button, Ui};

use super::buttons;
use crate::library::Track;
use crate::ui::action::Show;
use crate::ui::command::Command;
use crate::ui::outbox::Outbox;
use crate::ui::widgets::{faint, is_entered, menu, take_number, text_field};
use crate::work::{Correction, Own, TEMPO_RANGE_BPM};

const FACTORS: [(&str, f32); 4] = [("2/3", 2.0 / 3.0), ("3/4", 0.75), ("4/3", 4.0 / 3.0), ("3/2", 1.5)];

/// `typed` is the text of its field.
pub fn tempo_ui(ui: &mut Ui, outbox: &Outbox, typed: &mut String, track: &Track, own: &Own) {
    if track.recording.is_none() {
        return;
    }
    let (is_corrected, pulse) = (own.corrections.pulse.bpm.is_some(), own.pulse(track.uncorrected_pulse()));
    let bpm = pulse.bpm;
    let others: Vec<String> =
        track.measured_tempi_bpm().iter().skip(1).take(2).map(|bpm| format!("{bpm:.0}")).collect();
    let text = match bpm {
        None => "No steady pulse".into(),
        Some(bpm) if own.sets_tempo() => format!("{bpm:.1} BPM, by your beats"),
        Some(bpm) if is_corrected => format!("{bpm:.1} BPM, corrected"),
        Some(bpm) if track.tagged().given.bpm.is_some() => format!("{bpm:.1} BPM, by its tag"),
        Some(bpm) if pulse.is_unsure() => format!("About {bpm:.0} BPM, unsure"),
        Some(bpm) if others.is_empty() => format!("{bpm:.1} BPM"),
        Some(bpm) => format!("{bpm:.1} BPM (or {})", others.join(", ")),
    };
    menu(ui, faint(text), "Tempo", |ui| {
        *ui.style_mut() = (*ui.ctx().global_style()).clone();
        ui.set_width(290.0);
        if own.sets_tempo() {
            ui.label(faint("Your own beats set the tempo."));
            ui.label(faint("Move them in Study, or do without them."));
            buttons::plain(ui, outbox, Command::ForgetBeats);
        } else {
            corrections_ui(ui, outbox, typed, track, bpm, is_corrected);
        }
    });
}

fn corrections_ui(
    ui: &mut Ui,
    outbox: &Outbox,
    typed: &mut String,
    track: &Track,
    bpm: Option<f32>,
    is_corrected: bool,
) {
    let (measured, uncorrected) = (track.measured_tempi_bpm(), track.uncorrected_pulse());
    let correct = |bpm| outbox.send(Correction::Tempo(bpm));
    if !measured.is_empty() {
        ui.label(faint("Measured, the likeliest first"));
        ui.horizontal(|ui| {
            for &candidate in measured {
                if ui.add(Button::new(format!("{candidate:.1}")).selected(bpm == Some(candidate))).clicked() {
                    correct(
                        Some(candidate)
                            .filter(|&candidate| Some(candidate) != uncorrected.bpm || uncorrected.is_unsure()),
                    );
                }
            }
        });
    }
    if let Some(bpm) = bpm {
        ui.label(faint("Too many beats, or too few"));
        ui.horizontal(|ui| {
            (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (4.0, 7.0);
            buttons::plain(ui, outbox, Command::HalveGrid);
            buttons::plain(ui, outbox, Command::DoubleGrid);
            for (name, factor) in FACTORS {
                if ui.add_enabled(TEMPO_RANGE_BPM.contains(&(bpm * factor)), Button::new(name)).clicked() {
                    correct(Some(bpm * factor));
                }
            }
        });
    }
    ui.label(faint("Tap along, or type it"));
    ui.horizontal(|ui| {
        buttons::worded(ui, outbox, Command::TapTempo, Button::new("Tap"));
        let field = text_field(ui, typed, "Tempo in BPM", "BPM", 70.0);
        if is_entered(&field) {
            match take_number(typed, TEMPO_RANGE_BPM, "tempo") {
                Ok(bpm) => correct(Some(bpm)),
                Err(fault) => outbox.send(Show::Notice(fault)),
            }
        }
        if is_corrected && ui.button("Undo correction").clicked() {
            correct(None);
        }
    });
}
