//! Every colour of the window by its role, and the style that egui's own widgets get from them.

use std::sync::Arc;

use egui::style::{HandleShape, WidgetVisuals};
use egui::{Color32, Context, FontData, FontFamily, FontId, Margin, Shadow, Stroke, Style, TextStyle, Ui, vec2};

use crate::chart::{self, CLASSES, Ink, hex, regular, strong};

pub const RADIUS: u8 = 6;
pub const CARD_RADIUS: u8 = 9;
pub const GAP: f32 = 10.0;
pub const CONTROL_HEIGHT: f32 = 26.0;
pub const MENU_PADDING: f32 = 6.0;
pub const SMALL_TEXT: f32 = 11.5;
pub const TEXT: f32 = 13.0;
const ICONS: &str = "icons";

pub struct Theme {
    /// Panels and cards are its paper.
    pub ink: Ink,
    /// Behind the cards, and inside text fields.
    pub ground: Color32,
    pub control: Color32,
    pub hovered_control: Color32,
    /// Waveforms and glyphs that are neither selected nor heard.
    pub idle: Color32,
    pub danger: Color32,
    /// Drawn over a matrix, whatever its colours.
    pub cursor: Color32,
    pub cursor_edge: Color32,
    pub shadow: Color32,
    /// For sections, families and the classes of the map.
    pub classes: [Color32; 16],
}

impl Theme {
    const DARK: Self = Self {
        ink: Ink::DARK,
        ground: hex(0x101116),
        control: hex(0x2a2d37),
        hovered_control: hex(0x373b48),
        idle: hex(0x565b6b),
        danger: hex(0xff7d75),
        cursor: Color32::WHITE,
        cursor_edge: Color32::from_black_alpha(170),
        shadow: Color32::from_black_alpha(120),
        classes: CLASSES,
    };

    const LIGHT: Self = Self {
        ink: Ink::LIGHT,
        ground: hex(0xf0f1f4),
        control: hex(0xe6e8ed),
        hovered_control: hex(0xd8dbe3),
        idle: hex(0xa9aebb),
        danger: hex(0xc4291f),
        cursor: Color32::WHITE,
        cursor_edge: Color32::from_black_alpha(170),
        shadow: Color32::from_black_alpha(45),
        classes: CLASSES,
    };

    pub fn of(ui: &Ui) -> &'static Self {
        if ui.visuals().dark_mode { &Self::DARK } else { &Self::LIGHT }
    }

    /// A wash of an accent, to lie behind text.
    pub fn wash(&self, accent: Color32) -> Color32 {
        self.ink.paper.lerp_to_gamma(accent, 0.16)
    }

    fn apply(&self, style: &mut Style) {
        style.text_styles.extend([
            (TextStyle::Small, regular(SMALL_TEXT)),
            (TextStyle::Body, regular(TEXT)),
            (TextStyle::Button, regular(TEXT)),
            (TextStyle::Monospace, regular(TEXT)),
            (TextStyle::Heading, strong(17.0)),
        ]);
        style.interaction.selectable_labels = false;
        let spacing = &mut style.spacing;
        (spacing.item_spacing, spacing.button_padding) = (vec2(6.0, 6.0), vec2(10.0, 4.0));
        (spacing.menu_margin, spacing.window_margin) = (Margin::same(8), Margin::same(18));
        (spacing.interact_size.y, spacing.tooltip_width) = (CONTROL_HEIGHT, 320.0);

        let (visuals, ink) = (&mut style.visuals, &self.ink);
        (visuals.panel_fill, visuals.window_fill) = (ink.paper, ink.paper);
        (visuals.extreme_bg_color, visuals.weak_text_color) = (self.ground, Some(ink.faint));
        (visuals.window_stroke, visuals.error_fg_color) = (Stroke::new(1.0, self.hovered_control), self.danger);
        (visuals.window_corner_radius, visuals.menu_corner_radius) = (12.into(), CARD_RADIUS.into());
        visuals.popup_shadow = Shadow { offset: [0, 4], blur: 18, spread: 0, color: self.shadow };
        visuals.selection.bg_fill = ink.paper.lerp_to_gamma(ink.other, 0.3);
        (visuals.slider_trailing_fill, visuals.handle_shape) = (true, HandleShape::Circle);
        visuals.selection.stroke = Stroke::new(1.0, ink.text);
        // A blinking cursor would keep an idle window drawing.
        (visuals.text_cursor.blink, visuals.text_cursor.stroke.color) = (false, ink.other);
        let widget = |fill: Color32| WidgetVisuals {
            bg_fill: fill,
            weak_bg_fill: fill,
            bg_stroke: Stroke::NONE,
            corner_radius: RADIUS.into(),
            fg_stroke: Stroke::new(1.5, ink.text),
            expansion: 0.0,
        };
        let widgets = &mut visuals.widgets;
        widgets.noninteractive = WidgetVisuals { bg_stroke: Stroke::new(1.0, ink.grid), ..widget(ink.paper) };
        // The box of a checkbox must show on the ground too.
        widgets.inactive = WidgetVisuals { bg_fill: self.hovered_control, ..widget(self.control) };
        [widgets.hovered, widgets.open] = [widget(self.hovered_control); 2];
        widgets.active = widget(self.hovered_control.lerp_to_gamma(ink.other, 0.25));
    }
}

pub fn icon_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(ICONS.into()))
}

pub fn install(context: &Context) {
    let mut fonts = chart::fonts();
    fonts.font_data.insert(ICONS.into(), Arc::new(FontData::from_static(lucide_icons::LUCIDE_FONT_BYTES)));
    fonts.families.insert(icon_font(1.0).family, vec![ICONS.into()]);
    context.set_fonts(fonts);
    context.style_mut_of(egui::Theme::Dark, |style| Theme::DARK.apply(style));
    context.style_mut_of(egui::Theme::Light, |style| Theme::LIGHT.apply(style));
}
