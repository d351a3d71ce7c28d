//! Buttons, menus, sliders and fields in the window's own style, each with a name for screen readers.

use std::ops::RangeInclusive;

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align2, Button, Color32, Margin, Painter, Popup, PopupCloseBehavior, Rect, Response, RichText, Role, Sense,
};
use egui::{Slider, Stroke, TextEdit, Ui, WidgetInfo, pos2, vec2};
use lucide_icons::Icon;

use crate::ui::theme::{CONTROL_HEIGHT, MENU_PADDING, RADIUS, Theme, icon_font};
use crate::ui::zoom::Zoom;

/// Gives a custom-drawn widget its role and name.
pub fn named(response: Response, role: Role, name: &str) -> Response {
    response.widget_info(|| WidgetInfo::labeled(role, response.enabled(), name));
    response
}

pub fn icon_text(icon: Icon, size: f32) -> RichText {
    RichText::new(icon.unicode()).font(icon_font(size))
}

pub fn icon_button(ui: &mut Ui, icon: Icon, name: &str) -> Response {
    let theme = Theme::of(ui);
    let (rect, response) = ui.allocate_exact_size(vec2(CONTROL_HEIGHT, CONTROL_HEIGHT), Sense::click());
    let is_lit = response.hovered() || response.has_focus();
    if is_lit {
        ui.painter().rect_filled(rect, RADIUS, theme.control);
    }
    let colour = if is_lit { theme.ink.text } else { theme.ink.faint };
    ui.painter().text(rect.center(), Align2::CENTER_CENTER, icon.unicode(), icon_font(15.0), colour);
    named(response, Role::Button, name).on_hover_text(name)
}

/// An icon that is lit while something is turned on.
pub fn icon_toggle(ui: &mut Ui, icon: Icon, name: &str, is_on: bool) -> Response {
    let (theme, response) = (Theme::of(ui), icon_button(ui, icon, name));
    if is_on {
        ui.painter().rect_filled(response.rect, RADIUS, theme.wash(theme.ink.other));
        ui.painter().text(
            response.rect.center(),
            Align2::CENTER_CENTER,
            icon.unicode(),
            icon_font(15.0),
            theme.ink.other,
        );
    }
    response.widget_info(|| WidgetInfo::selected(Role::Switch, true, is_on, name));
    response
}

/// Appears while there is a zoom to undo.
pub fn zoom_out_button(ui: &mut Ui, zoom: &mut Zoom, name: &str) {
    if zoom.is_zoomed() && icon_button(ui, Icon::ZoomOut, name).clicked() {
        zoom.reset();
    }
}

pub fn labelled_icon(ui: &mut Ui, icon: Icon, text: &str, name: &str) -> Response {
    named(ui.add(Button::new((icon_text(icon, 12.0), text))), Role::Button, name)
}

/// Boxed, so that egui's menu is compiled once and not once for each of ours.
type Content<'a> = Box<dyn FnOnce(&mut Ui) + 'a>;

fn open_menu(button: &Response, content: Content) {
    let content: Content = Box::new(|ui| {
        ui.spacing_mut().button_padding.x = MENU_PADDING;
        content(ui);
    });
    Popup::menu(button).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(content);
}

/// A list of commands, which closes at a click.
pub fn command_menu<'a>(ui: &mut Ui, icon: Icon, name: &str, content: impl FnOnce(&mut Ui) + 'a) {
    Popup::menu(&icon_button(ui, icon, name)).show(Box::new(content) as Content<'a>);
}

pub fn context_menu<'a>(response: &Response, content: impl FnOnce(&mut Ui) + 'a) {
    Popup::context_menu(response).show(Box::new(content) as Content<'a>);
}

/// A panel of controls, which stays open while they are used.
pub fn icon_menu(ui: &mut Ui, icon: Icon, name: &str, content: impl FnOnce(&mut Ui)) -> Response {
    let response = icon_button(ui, icon, name);
    open_menu(&response, Box::new(content));
    response
}

/// Flat text that opens a menu. Its items close it with [`Ui::close`].
pub fn menu(ui: &mut Ui, text: RichText, name: &str, content: impl FnOnce(&mut Ui)) -> Response {
    let name = format!("{name}: {}", text.text());
    let padding = std::mem::replace(&mut ui.spacing_mut().button_padding.x, 5.0);
    let button = Button::new((text, icon_text(Icon::ChevronDown, 12.0).weak())).frame_when_inactive(false).gap(3.0);
    let response = named(ui.add(button.truncate()), Role::Button, &name);
    ui.spacing_mut().button_padding.x = padding;
    let content = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        content(ui);
    };
    open_menu(&response, Box::new(content));
    response
}

/// One of a menu's alternatives.
pub fn menu_choice(ui: &mut Ui, is_chosen: bool, text: &str) -> Response {
    let response = ui.add(Button::selectable(is_chosen, text));
    if response.clicked() {
        ui.close();
    }
    response
}

/// A menu of named values, which shows the chosen one's name in some `style`.
pub fn choice_menu<T: Copy + PartialEq>(
    ui: &mut Ui,
    style: impl FnOnce(&str) -> RichText,
    name: &str,
    chosen: &mut T,
    choices: &[(T, impl AsRef<str>)],
) -> Response {
    let shown = choices.iter().find(|(value, _)| value == chosen).map_or("", |(_, text)| text.as_ref());
    menu(ui, style(shown), name, |ui| {
        for (value, text) in choices {
            if menu_choice(ui, chosen == value, text.as_ref()).clicked() {
                *chosen = *value;
            }
        }
    })
}

/// In the order given, whichever way the layout runs.
pub fn tabs<T: Copy + PartialEq>(ui: &mut Ui, chosen: &mut T, choices: &[(T, &str)]) {
    let (theme, mut choices) = (Theme::of(ui), choices.to_vec());
    if ui.layout().prefer_right_to_left() {
        choices.reverse();
    }
    let spacing = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 2.0);
    for (value, text) in choices {
        let is_chosen = *chosen == value;
        let words = RichText::new(text).color(if is_chosen { theme.ink.text } else { theme.ink.faint });
        let response = ui.add(Button::new(words).frame_when_inactive(is_chosen));
        response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_chosen, text));
        if response.clicked() {
            *chosen = value;
        }
    }
    ui.spacing_mut().item_spacing.x = spacing;
}

pub fn meter(painter: &Painter, theme: &Theme, rect: Rect, share: f32, colour: Color32) {
    let rail = Rect::from_center_size(rect.center(), vec2(rect.width(), 4.0));
    painter.rect_filled(rail, 2.0, theme.control);
    painter.rect_filled(rail.with_max_x(rail.left() + share.clamp(0.0, 1.0) * rail.width()), 2.0, colour);
}

/// From 0 to 1. egui's slider, unseen, takes the pointer, the keys and the screen reader's requests.
pub fn slider(ui: &mut Ui, value: &mut f32, name: &str, width: f32) -> Response {
    let unseen = ui.scope(|ui| {
        ui.set_opacity(0.0);
        (ui.spacing_mut().slider_width, ui.spacing_mut().interact_size.y) = (width, 18.0);
        ui.add(Slider::new(value, 0.0..=1.0).show_value(false).smart_aim(false).step_by(0.01))
    });
    let (theme, response) = (Theme::of(ui), unseen.inner.accessible_name(name));
    let rail = response.rect.shrink2(vec2(6.0, 0.0));
    meter(ui.painter(), theme, rail, *value, theme.ink.other);
    let radius = if response.hovered() || response.dragged() || response.has_focus() { 7.0 } else { 6.0 };
    let centre = pos2(egui::lerp(rail.x_range(), *value), rail.center().y);
    ui.painter().circle(centre, radius - 1.0, theme.ink.other, Stroke::new(2.0, theme.ink.paper));
    response
}

pub fn text_field(ui: &mut Ui, text: &mut String, name: &str, hint: &str, width: f32) -> Response {
    let field = TextEdit::singleline(text).id_salt(name).hint_text(hint.to_owned()).margin(Margin::symmetric(8, 5));
    ui.add(field.desired_width(width)).accessible_name(name)
}

/// Gives it the focus, so that typing replaces what it holds.
pub fn select_all(field: &Response, text: &str) {
    let mut state = TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
    state.store(&field.ctx, field.id);
    field.request_focus();
    field.ctx.request_repaint();
}

/// Takes what has been typed, with a point or a comma. The error is for the user, and calls the number a `noun`.
pub fn take_number(typed: &mut String, range: RangeInclusive<f32>, noun: &str) -> Result<f32, String> {
    let number = std::mem::take(typed).trim().replace(',', ".").parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("A {noun} is a number from {} to {}", range.start(), range.end()))
}

/// Whether Enter has just been pressed in it.
pub fn is_entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(egui::Key::Enter))
}
