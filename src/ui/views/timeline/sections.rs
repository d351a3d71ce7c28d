//! The lanes of sections and of their parts, which are dragged, split, merged and named in place. The guessed sections
//! become the user's own at the first change.

use egui::{Area, Id, Key, Margin, Order, Rect, Response, TextEdit, Ui, vec2};

use super::marks::{GRIP_WIDTH, Marks};
use super::view::TimelineView;
use crate::annotations::{Marked, SectionEdit, Tier};
use crate::chart::{Canvas, regular};
use crate::inspect::roles_of;
use crate::ui::action::Annotate;
use crate::ui::state::SectionName;
use crate::ui::theme::SMALL_TEXT;
use crate::ui::views::lane::{Band, split_named};
use crate::ui::widgets::{context_menu, select_all};
use crate::units::clock;

pub const SECTIONS_HEIGHT: f32 = 16.0;
const LEAST_FIELD_WIDTH: f32 = 130.0;

struct Sections<'a> {
    marks: Marks<'a>,
    tier: Tier,
    all: &'a [Marked],
    is_guess: bool,
}

/// Cuts its lane off the top of `room`.
pub fn sections_ui(ui: &Ui, view: &mut TimelineView, axis: &Canvas, room: &mut Rect, tier: Tier) {
    let (own, structure) = (view.own.clone(), view.structure);
    let is_guess = tier == Tier::Section && own.annotations.sections.is_empty();
    let all = if is_guess { &structure.sections } else { own.annotations.tier(tier) };
    let name = match tier {
        Tier::Section if is_guess => "Form",
        Tier::Section => "Yours",
        Tier::Subsection => "Parts",
    };
    let canvas = Canvas { rect: split_named(ui, room, name, SECTIONS_HEIGHT), ..*axis };
    Sections { marks: Marks { ui, view, canvas: Canvas { ..canvas }, snap: view.snap }, tier, all, is_guess }.ui();
    name_ui(ui, view, &canvas, tier, all);
}

impl Sections<'_> {
    fn edit(&self, edit: SectionEdit) {
        self.marks.view.outbox.send(Annotate::Sections(self.tier, edit));
    }

    fn split(&self, tier: Tier, time_s: f64) {
        let duration_s = self.marks.view.structure.whole().end;
        self.marks.view.outbox.send(Annotate::Sections(tier, SectionEdit::Split { time_s, duration_s }));
    }

    fn ui(&self) {
        let (Marks { ui, view, canvas, .. }, is_upper) = (&self.marks, self.tier == Tier::Section);
        let noun = if is_upper { "section" } else { "part" };
        if !self.is_guess {
            let hint =
                if self.all.is_empty() { "Double-click here, or press Shift+S, to divide a section" } else { "" };
            let free = self.marks.ground(if is_upper { "Sections" } else { "Parts of sections" }, hint);
            let meant_s = self.marks.pointed_s(&free).filter(|_| free.double_clicked());
            if let Some(time_s) = meant_s {
                self.split(self.tier, time_s);
            }
        }
        for (place, (Marked { span_s, text }, role)) in self.all.iter().zip(roles_of(self.all)).enumerate() {
            let whose = if self.is_guess { "Guessed" } else { "Your" };
            let name = &format!("{whose} {noun} {text} at {}", clock(span_s.start));
            let Some(response) = (Band { span_s, text, name, role, is_guess: self.is_guess }).ui(ui, canvas) else {
                continue;
            };
            if response.clicked() {
                view.outbox.play_from(view.track, span_s.start);
            }
            if response.double_clicked() {
                self.ask_for_name(place);
            }
            self.menu_ui(&response, place);
        }
        let mut ends_s: Vec<f64> = self.all.iter().flat_map(|each| [each.span_s.start, each.span_s.end]).collect();
        ends_s.dedup_by(|end_s, last_s| *end_s - *last_s < 0.01);
        for from_s in ends_s {
            let moved = |to_s| Annotate::Sections(self.tier, SectionEdit::MoveBoundary { from_s, to_s });
            self.marks.grip(if is_upper { "Boundary" } else { "Boundary of parts" }, from_s, GRIP_WIDTH, moved);
        }
    }

    fn ask_for_name(&self, place: usize) {
        let view = self.marks.view;
        view.outbox.send(Annotate::Name(SectionName::of(view.track, self.tier, self.all[place].span_s.start)));
    }

    fn menu_ui(&self, response: &Response, place: usize) {
        let (clicked_s, is_upper) = (self.marks.pointed_s(response), self.tier == Tier::Section);
        if let Some(time_s) = clicked_s.filter(|_| response.secondary_clicked()) {
            response.ctx.data_mut(|data| data.insert_temp(response.id, time_s));
        }
        context_menu(response, |ui| {
            let here_s = ui.data(|data| data.get_temp(response.id)).unwrap_or(self.all[place].span_s.start);
            if ui.button("Name").clicked() {
                self.ask_for_name(place);
            }
            if ui.button("Split here").clicked() {
                self.split(self.tier, here_s);
            }
            if is_upper && ui.button("Start a part here").clicked() {
                self.split(Tier::Subsection, here_s);
            }
            if place + 1 < self.all.len() && ui.button("Merge with the next").clicked() {
                self.edit(SectionEdit::Merge { place });
            }
            if ui.button("Remove").clicked() {
                self.edit(SectionEdit::Remove { place });
            }
            if !is_upper {
                return;
            }
            ui.separator();
            let structure = self.marks.view.structure;
            let (text, edit) = match self.is_guess {
                true => ("Keep the guessed sections", SectionEdit::Adopt(structure.sections.clone())),
                false => ("Return to the guessed sections", SectionEdit::Start(Vec::new())),
            };
            if ui.button(text).clicked() {
                self.edit(edit);
            }
            if ui.button("Start again from one section").clicked() {
                self.edit(SectionEdit::Start(vec![Marked::new(structure.whole(), "A")]));
            }
        });
    }
}

/// A field over the section, in which typing replaces the old name. Tab goes on to the next.
fn name_ui(ui: &Ui, view: &mut TimelineView, canvas: &Canvas, tier: Tier, all: &[Marked]) {
    let Some(naming) = view.naming.as_mut().filter(|naming| naming.track == view.track.id && naming.tier == tier)
    else {
        return;
    };
    // A new one is not there until the writer has added it.
    let Some(place) = all.iter().position(|section| section.span_s.start == naming.start_s) else { return };
    let (section, lane, id) = (&all[place], canvas.rect, Id::unique(("name", tier, naming.start_s.to_bits())));
    let band = canvas.column_of(&section.span_s).intersect(lane);
    let width = band.width().clamp(LEAST_FIELD_WIDTH, 2.0 * LEAST_FIELD_WIDTH);
    let left = (band.center().x - width / 2.0).min(lane.right() - width).max(lane.left());
    let is_new = naming.typed.is_none();
    let typed = naming.typed.get_or_insert_with(|| section.text.clone());
    let area = Area::new(Id::unique("naming")).order(Order::Foreground).fixed_pos([left, lane.top() - 2.0]);
    let field = area.default_size(vec2(width, lane.height())).show(ui.ctx(), |ui| {
        ui.spacing_mut().interact_size.y = SECTIONS_HEIGHT;
        let field = TextEdit::singleline(typed).id(id).font(regular(SMALL_TEXT)).margin(Margin::symmetric(4, 2));
        ui.add(field.desired_width(width).lock_focus(true)).accessible_name("Name of the section")
    });
    let is_pressed = |key| ui.input(|input| input.key_pressed(key));
    if is_new || !(field.inner.has_focus() || field.inner.lost_focus()) {
        return select_all(&field.inner, typed);
    }
    if !field.inner.lost_focus() && !is_pressed(Key::Tab) {
        return;
    }
    field.inner.surrender_focus();
    if !is_pressed(Key::Escape) && *typed != section.text {
        view.outbox.send(Annotate::Sections(tier, SectionEdit::Name { place, text: typed.clone() }));
    }
    let next = all.get(place + 1).filter(|_| is_pressed(Key::Tab));
    *view.naming = next.map(|next| SectionName::of(view.track, tier, next.span_s.start));
    if let Some(next) = next {
        view.pane.reveal(next.span_s.start);
    }
}
