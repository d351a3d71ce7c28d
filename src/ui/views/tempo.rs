//! The selected track's tempo, and the ways to correct it.

use egui::{Button, Key, Ui};

use super::actions;
use crate::library::{Recording, TEMPO_RANGE_BPM, Track};
use crate::ui::command::Command;
use crate::ui::state::State;
use crate::ui::widgets::{faint, menu, text_field};

const FACTORS: [(&str, f32); 6] =
    [("1/2", 0.5), ("2/3", 2.0 / 3.0), ("3/4", 0.75), ("4/3", 4.0 / 3.0), ("3/2", 1.5), ("2", 2.0)];

pub fn tempo_ui(ui: &mut Ui, state: &mut State, track: &Track) {
    let Some(recording) = &track.recording else { return };
    let others: Vec<String> =
        recording.summary.tempi_bpm.iter().skip(1).take(2).map(|bpm| format!("{bpm:.0}")).collect();
    let text = match track.bpm() {
        None => "No steady pulse".into(),
        Some(bpm) if recording.corrected_bpm.is_some() => format!("{bpm:.1} BPM, corrected"),
        Some(bpm) if others.is_empty() => format!("{bpm:.1} BPM"),
        Some(bpm) => format!("{bpm:.1} BPM (or {})", others.join(", ")),
    };
    menu(ui, faint(text), "Tempo", |ui| {
        *ui.style_mut() = (*ui.ctx().global_style()).clone();
        corrections_ui(ui, state, recording, track.bpm());
    });
}

fn corrections_ui(ui: &mut Ui, state: &mut State, recording: &Recording, bpm: Option<f32>) {
    ui.set_width(290.0);
    let measured = &recording.summary.tempi_bpm;
    if !measured.is_empty() {
        ui.label(faint("Measured, the likeliest first"));
        ui.horizontal(|ui| {
            for &candidate in measured {
                if ui.add(Button::new(format!("{candidate:.1}")).selected(bpm == Some(candidate))).clicked() {
                    state.correct_tempo(Some(candidate).filter(|&candidate| candidate != measured[0]));
                }
            }
        });
    }
    if let Some(bpm) = bpm {
        ui.label(faint("Multiply by"));
        ui.horizontal(|ui| {
            for (name, factor) in FACTORS {
                if ui.add_enabled(TEMPO_RANGE_BPM.contains(&(bpm * factor)), Button::new(name)).clicked() {
                    state.correct_tempo(Some(bpm * factor));
                }
            }
        });
    }
    ui.label(faint("Tap along, or type it"));
    ui.horizontal(|ui| {
        actions::worded_button(ui, state, Command::TapTempo, Button::new("Tap"));
        let field = text_field(ui, &mut state.tapper.typed, "Tempo in BPM", "BPM", 70.0);
        if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            let typed = std::mem::take(&mut state.tapper.typed).trim().replace(',', ".");
            match typed.parse().ok().filter(|bpm| TEMPO_RANGE_BPM.contains(bpm)) {
                Some(bpm) => state.correct_tempo(Some(bpm)),
                None => state.tell(format!(
                    "A tempo is a number from {} to {}",
                    TEMPO_RANGE_BPM.start(),
                    TEMPO_RANGE_BPM.end()
                )),
            }
        }
        if recording.corrected_bpm.is_some() && ui.button("Undo correction").clicked() {
            state.correct_tempo(None);
        }
    });
}
