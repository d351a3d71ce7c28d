//! Short messages above the player, and the hint while files are dragged over the window.

use egui::{Align2, Area, Frame, Id, Label, LayerId, Order, RichText, Ui};
use lucide_icons::Icon;

use super::buttons;
use crate::chart::strong;
use crate::ui::action::Labelling;
use crate::ui::command::Command;
use crate::ui::outbox::Outbox;
use crate::ui::state::Notices;
use crate::ui::theme::Theme;
use crate::ui::widgets::icon_button;

pub fn notices_ui(ui: &Ui, outbox: &Outbox, notices: &mut Notices, is_suggesting: bool) {
    let theme = Theme::of(ui);
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        let (painter, window) =
            (ui.ctx().layer_painter(LayerId::new(Order::Tooltip, Id::unique("drop"))), ui.ctx().content_rect());
        painter.rect_filled(window, 0.0, theme.ground.gamma_multiply(0.88));
        let hint = "Drop a folder to add it, or a file to find its neighbours";
        painter.text(window.center(), Align2::CENTER_CENTER, hint, strong(20.0), theme.ink.text);
    }
    if notices.shown.is_empty() {
        return;
    }
    let area = Area::new(Id::unique("notices")).anchor(Align2::CENTER_BOTTOM, [0.0, -76.0]).order(Order::Tooltip);
    area.show(ui.ctx(), |ui| {
        ui.set_max_width(560.0);
        notices.shown.retain(|notice| {
            let colour = if notice.is_error { theme.danger } else { theme.ink.text };
            let mut text = notice.text.clone();
            text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
            let shown = Frame::popup(ui.style()).show(ui, |ui| {
                ui.horizontal(|ui| {
                    let is_dismissed = icon_button(ui, Icon::X, "Dismiss").clicked();
                    ui.add(Label::new(RichText::new(text).color(colour)).wrap());
                    if let Some(label) = notice.label.as_ref().filter(|_| !is_suggesting)
                        && ui.button("Find more").clicked()
                    {
                        outbox.send(Labelling::Suggest(label.clone()));
                    }
                    if notice.offers_undo {
                        buttons::plain(ui, outbox, Command::Undo);
                    }
                    ui.add_space(4.0);
                    is_dismissed
                })
            });
            !shown.inner.inner
        });
    });
}
