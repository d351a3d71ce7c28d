//! The bar along the bottom: transport, what is playing, its waveform to seek in, and the volume.

use egui::{Align, Align2, Layout, Rect, Role, Sense, Ui, vec2};
use lucide_icons::Icon;

use super::buttons;
use crate::chart::{elided, regular};
use crate::inspect::Scale;
use crate::library::Track;
use crate::listening::{Manner, Purpose, Repeat, Transport};
use crate::ui::action::Listen;
use crate::ui::command::{Command, TrackCommand};
use crate::ui::outbox::Outbox;
use crate::ui::settings::SPEEDS;
use crate::ui::state::{Covers, Finder, Selection, WaveformReader};
use crate::ui::theme::{CONTROL_HEIGHT, SMALL_TEXT, TEXT, Theme, icon_font};
use crate::ui::widgets::{
    child, choice_menu, context_menu, faint, icon_toggle, named, paint_cover, paint_heart, paint_playhead,
    paint_waveform, read_out, slider, split_left,
};
use crate::units::clock;
use crate::work::{Label, Labels};

const COVER_SIDE: f32 = 42.0;

pub struct PlayerView<'a> {
    pub selection: &'a Selection,
    pub finder: &'a Finder,
    pub transport: &'a Transport,
    pub outbox: &'a Outbox,
    pub manner: Manner,
    pub is_suggesting: bool,
    pub labels: &'a Labels,
    pub covers: &'a mut Covers,
    pub waveform: &'a mut WaveformReader,
    pub volume: &'a mut f32,
    pub speed: &'a mut f64,
}

pub fn player_ui(ui: &mut Ui, view: &mut PlayerView) {
    let (mut room, across) = (ui.max_rect(), Layout::left_to_right(Align::Center));
    buttons_ui(&mut child(ui, "transport", split_left(&mut room, 152.0, 10.0), across), view);
    let track = view.transport.now().map(|now| &now.item.track);
    if let Some(track) = track {
        let cover =
            Rect::from_center_size(split_left(&mut room, COVER_SIDE, 9.0).center(), vec2(COVER_SIDE, COVER_SIDE));
        paint_cover(ui.painter(), Theme::of(ui), cover, view.covers.get(&track.path));
    }
    let title_width = (0.24 * room.width()).min(340.0);
    let title = split_left(&mut room, title_width, 2.0);
    let heart = split_left(&mut room, CONTROL_HEIGHT, 2.0);
    if let Some(track) = track.filter(|track| track.recording.is_some()) {
        heart_ui(&mut child(ui, "favourite", heart, across), view, track);
    }
    let seek_width = room.width() - 256.0;
    let seek = split_left(&mut room, seek_width, 12.0);
    title_ui(ui, view, title, track);
    if let Some(track) = track {
        seek_ui(ui, view, seek, track);
    }

    speed_ui(
        &mut child(ui, "speed", split_left(&mut room, 62.0, 2.0), Layout::right_to_left(Align::Center)),
        view.speed,
    );
    let mut switches = child(ui, "switches", split_left(&mut room, 2.0 * CONTROL_HEIGHT + 2.0, 8.0), across);
    switches.spacing_mut().item_spacing.x = 2.0;
    buttons::toggle(&mut switches, view.outbox, Command::MatchBeat, Icon::Blend, view.manner.matches_beat);
    buttons::toggle(&mut switches, view.outbox, Command::Click, Icon::Metronome, view.manner.clicks);
    let speaker = if *view.volume == 0.0 { Icon::VolumeX } else { Icon::Volume2 };
    let at = split_left(&mut room, 18.0, 0.0).center();
    ui.painter().text(at, Align2::CENTER_CENTER, speaker.unicode(), icon_font(15.0), Theme::of(ui).ink.faint);
    let rail = Rect::from_center_size(room.center(), vec2(room.width(), 18.0));
    slider(&mut child(ui, "volume", rail, across), view.volume, "Volume", room.width());
}

fn speed_ui(ui: &mut Ui, chosen: &mut f64) {
    let ink = &Theme::of(ui).ink;
    let colour = if *chosen == 1.0 { ink.faint } else { ink.other };
    let choices = SPEEDS.map(|speed| (speed, format!("{speed}×")));
    let button = choice_menu(ui, |text| faint(text).color(colour), "Speed", chosen, &choices);
    button.on_hover_text("Speed, at the same pitch");
}

fn heart_ui(ui: &mut Ui, view: &PlayerView, track: &Track) {
    let (theme, is_favourite) = (Theme::of(ui), view.labels.has(track, &Label::favourite()));
    let (rect, response) = ui.allocate_exact_size(vec2(CONTROL_HEIGHT, CONTROL_HEIGHT), Sense::click());
    if is_favourite {
        paint_heart(ui.painter(), rect.center(), theme.danger);
    }
    let colour = if is_favourite {
        theme.danger
    } else if response.hovered() {
        theme.ink.text
    } else {
        theme.ink.faint
    };
    ui.painter().text(rect.center(), Align2::CENTER_CENTER, Icon::Heart.unicode(), icon_font(14.0), colour);
    response.widget_info(|| egui::WidgetInfo::selected(Role::Switch, true, is_favourite, "A favourite"));
    if response.on_hover_text("Favourite (H)").clicked() {
        view.outbox.on_track(TrackCommand::Favourite, track);
    }
}

fn buttons_ui(ui: &mut Ui, view: &PlayerView) {
    let ink = &Theme::of(ui).ink;
    ui.spacing_mut().item_spacing.x = 3.0;
    buttons::toggle(ui, view.outbox, Command::Shuffle, Icon::Shuffle, view.manner.shuffles);
    match view.transport.left_song() {
        Some(_) => buttons::toggle(ui, view.outbox, Command::BackToSong, Icon::Undo2, true),
        None => buttons::icon(ui, view.outbox, Command::Previous, Icon::SkipBack),
    }
    let (rect, response) = ui.allocate_exact_size(vec2(34.0, 34.0), Sense::click());
    let (icon, name) =
        if view.transport.is_sounding() { (Icon::Pause, "Pause playback") } else { (Icon::Play, "Play") };
    let is_lit = response.hovered() || response.has_focus();
    ui.painter().circle_filled(rect.center(), 17.0, if is_lit { ink.other } else { ink.text });
    ui.painter().text(rect.center(), Align2::CENTER_CENTER, icon.unicode(), icon_font(16.0), ink.paper);
    if named(response, Role::Button, name).clicked() {
        view.outbox.send(Command::PlayOrPause);
    }
    buttons::icon(ui, view.outbox, Command::Next, Icon::SkipForward);
    let (icon, name) = match view.manner.repeat {
        Repeat::Off => (Icon::Repeat, "Repeat"),
        Repeat::All => (Icon::Repeat, "Repeating the list"),
        Repeat::One => (Icon::Repeat1, "Repeating the song"),
    };
    if icon_toggle(ui, icon, name, view.manner.repeat != Repeat::Off).clicked() {
        view.outbox.send(Command::Repeat);
    }
}

fn title_ui(ui: &mut Ui, view: &PlayerView, rect: Rect, track: Option<&Track>) {
    let theme = Theme::of(ui);
    let is_neighbour = view.transport.is_on_detour() && !view.is_suggesting;
    let rank = view.finder.neighbours().filter(|_| is_neighbour).and_then(|list| {
        let place = list.rows.iter().position(|row| Some(row.track) == view.transport.playing())?;
        Some(format!("Neighbour {} of {}", place + 1, list.rows.len()))
    });
    let lacks_device = view.transport.lacks_device();
    let detail = match (track, view.transport.purpose(), rank) {
        (None, ..) => "Click a neighbour to hear it".into(),
        _ if lacks_device => "Waiting for a sound device".into(),
        _ if let Some(next) = view.transport.awaited() => format!("On the downbeat: {}", next.title()),
        (_, Some(Purpose::Loop), _) => "Looping".into(),
        _ if let Some(song) = view.transport.left_song() => format!("Backspace returns to {}", song.title()),
        (_, Some(Purpose::Audition), Some(rank)) => format!("Audition · {rank}"),
        (Some(track), _, rank) => rank.unwrap_or_else(|| track.byline().into()),
    };
    let title = track.map_or("Nothing is playing".into(), Track::title);
    let lines = [
        (&*title, TEXT, if track.is_some() { theme.ink.text } else { theme.ink.faint }, -16.0),
        (&detail, SMALL_TEXT, if lacks_device { theme.danger } else { theme.ink.faint }, 2.0),
    ];
    for (text, size, colour, offset) in lines {
        let galley = elided(ui.painter(), text, regular(size), colour, rect.width());
        ui.painter().galley(rect.left_center() + vec2(0.0, offset), galley, colour);
    }
    named(ui.interact(rect, ui.scope_id().with("detail"), Sense::hover()), Role::Status, &detail);
    let Some(track) = track else { return };
    let response = named(
        ui.interact(rect, ui.scope_id().with("title"), Sense::click()),
        Role::Button,
        &format!("Playing {title}"),
    );
    context_menu(&response, |ui| buttons::track_menu_ui(ui, view.outbox, view.selection, track));
    if response.on_hover_text("Explore this track").clicked() {
        view.outbox.on_track(TrackCommand::Explore, track);
    }
}

fn seek_ui(ui: &mut Ui, view: &mut PlayerView, rect: Rect, track: &Track) {
    let (theme, duration_s) = (Theme::of(ui), track.duration_s().unwrap_or(1.0));
    let wave = rect.shrink2(vec2(if duration_s < 3600.0 { 44.0 } else { 56.0 }, 7.0));
    let response = named(
        ui.interact(wave, ui.scope_id().with("seek"), Sense::click_and_drag()),
        Role::ScrollBar,
        "Position in the track",
    );
    let pointer = response.interact_pointer_pos().or(response.hover_pos());
    let pointed_s =
        pointer.map(|pointer| f64::from(egui::remap_clamp(pointer.x, wave.x_range(), 0.0..=1.0)) * duration_s);
    if let Some(time_s) = pointed_s {
        read_out(&response, &clock(time_s));
        if response.clicked() || response.drag_stopped() {
            view.outbox.send(Listen::SeekTo { position_s: time_s });
        }
    }
    let position_s = pointed_s
        .filter(|_| response.dragged() || response.drag_stopped())
        .or(view.transport.position_in(track))
        .unwrap_or(0.0);
    let accent = if view.selection.ids().first() == Some(&track.id) { theme.ink.own } else { theme.ink.other };
    let colour = |time_s: f64| if time_s < position_s { accent } else { theme.idle };
    paint_waveform(
        ui.painter(),
        wave,
        &view.waveform.read(track).unwrap_or_default(),
        &Scale::clock(0.0..duration_s),
        colour,
    );
    paint_playhead(ui.painter(), wave, egui::lerp(wave.x_range(), (position_s / duration_s) as f32), accent);
    let gap = vec2(9.0, 0.0);
    for (at, anchor, time_s) in [
        (wave.left_center() - gap, Align2::RIGHT_CENTER, position_s),
        (wave.right_center() + gap, Align2::LEFT_CENTER, duration_s),
    ] {
        ui.painter().text(at, anchor, clock(time_s), regular(SMALL_TEXT + 0.5), theme.ink.faint);
    }
}
