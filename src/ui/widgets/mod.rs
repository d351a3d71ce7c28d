//! The pieces that views are made of. None of them knows the state.

mod controls;
mod figure;
mod layout;
mod plot;
mod row;
mod wave;

pub use controls::{
    icon_button, icon_menu, icon_text, labelled_icon, menu, menu_choice, meter, named, slider, tabs, text_field,
    zoom_out_button,
};
pub use figure::{figure_ui, read_out};
pub use layout::{card, child, faint, heading, message, split_bar, split_left, split_top};
pub use plot::{Axes, Plot, Plotted, Wheel};
pub use row::{ROW_HEIGHT, Row, details_ui};
pub use wave::{paint_playhead, paint_waveform};
