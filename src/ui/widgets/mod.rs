//! The pieces that views are made of. None of them knows the state.

mod bar;
mod controls;
mod figure;
mod layout;
mod plot;
mod row;
mod ruler;
mod wave;

pub use bar::{Bar, paint_bar};
pub use controls::{
    choice_menu, command_menu, context_menu, icon_button, icon_menu, icon_text, icon_toggle, is_entered, labelled_icon,
    menu, menu_choice, meter, named, select_all, slider, tabs, take_number, text_field, zoom_out_button,
};
pub use figure::{figure_ui, read_out};
pub use layout::{
    Scrolled, card, child, faint, faults_ui, heading, hint_ui, message, scrolled_list, split_bar, split_left, split_top,
};
pub use plot::{Axes, Contents, Plot, Plotted, Wheel};
pub use row::{ROW_HEIGHT, Row, details_ui, paint_cover, paint_heart};
pub use ruler::Ruler;
pub use wave::{paint_playhead, paint_waveform};
