//! The window on a large library, with everything but the graphics driver.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use eframe::App as _;
use egui::{Context, Event, Key, Modifiers, MouseWheelUnit, Pos2, RawInput, Rect, TouchPhase, pos2, vec2};

use super::fixtures::{milliseconds, spread};
use crate::ui::{App, Shown, Start, Surroundings};

struct Window {
    context: Context,
    app: App,
}

impl Window {
    /// Returns the time from input to triangles.
    fn frame(&mut self, events: Vec<Event>) -> f32 {
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, vec2(1440.0, 900.0))),
            events,
            ..RawInput::default()
        };
        let frame = &mut eframe::Frame::_new_kittest();
        let (_, time_ms) = milliseconds(|| {
            let mut output = self.context.run_ui(input, |ui| {
                self.app.logic(&self.context, frame);
                self.app.ui(ui, frame);
            });
            output.textures_delta.clear();
            self.context.tessellate(output.shapes, 1.0)
        });
        std::thread::sleep(Duration::from_millis(16));
        time_ms
    }

    /// Returns the time of the frame that takes the key, and of the one that shows what it did.
    fn press(&mut self, key: Key) -> f32 {
        let event = Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::NONE };
        self.frame(vec![event]) + self.frame(Vec::new())
    }

    fn wait_for(&mut self, shown: Shown) {
        while !self.app.shows(shown) {
            self.frame(Vec::new());
        }
    }

    fn scroll(&mut self, at: Pos2, step: impl Fn(u16) -> f32) -> String {
        let wheel = |frame| Event::MouseWheel {
            unit: MouseWheelUnit::Point,
            delta: vec2(0.0, step(frame)),
            phase: TouchPhase::Move,
            source: egui::MouseWheelSource::Trackpad,
            modifiers: Modifiers::NONE,
        };
        spread((0..200).map(|frame| self.frame(vec![Event::PointerMoved(at), wheel(frame)])).collect())
    }
}

pub fn measure(library: PathBuf) -> anyhow::Result<()> {
    println!("\nThe window on {}", library.file_name().unwrap_or_default().display());
    let (started, context) = (Instant::now(), Context::default());
    let start = Start {
        data_folder: library.with_file_name("data"),
        library,
        prefers_demo: false,
        folders: Vec::new(),
        backup: None,
    };
    let mut window = Window { app: App::new(&context, None, start, Surroundings::Isolated), context };
    for (shown, name) in [(Shown::Library, "The library is listed"), (Shown::Neighbours, "The first neighbours are")] {
        window.wait_for(shown);
        println!("{name} after {} ms", started.elapsed().as_millis());
    }
    window.press(Key::V);
    window.wait_for(Shown::Neighbours);
    println!("The first passages are listed after {} ms", started.elapsed().as_millis());
    println!("A frame while scrolling the library: {}", window.scroll(pos2(150.0, 400.0), |_| -120.0));
    let ((), finding_ms) = milliseconds(|| {
        window.press(Key::Num4);
        window.wait_for(Shown::Families);
    });
    window.press(Key::Num1);
    println!(
        "The families are found in {finding_ms:.0} ms, and Browse then opens in {:.0} ms",
        window.press(Key::Num4)
    );
    window.press(Key::Num3);
    window.wait_for(Shown::Map);
    println!(
        "A frame while zooming the map: {}",
        window.scroll(pos2(700.0, 450.0), |frame| if frame < 100 { 4.0 } else { -4.0 })
    );
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak_kib =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<u64>().ok());
    if let Some(peak_kib) = peak_kib {
        println!("Peak memory: {} MiB", peak_kib / 1024);
    }
    Ok(())
}
