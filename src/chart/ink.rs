use egui::{Color32, Stroke};

use crate::inspect::Role;

/// The colours of a plot, by role.
#[derive(Clone, Copy)]
pub struct Ink {
    pub paper: Color32,
    pub text: Color32,
    pub faint: Color32,
    pub grid: Color32,
    /// Amber, for the selected track.
    pub own: Color32,
    /// Teal, for the track being heard or compared.
    pub other: Color32,
    pub parts: [Color32; 5],
}

pub const fn hex(rgb: u32) -> Color32 {
    Color32::from_rgb((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8)
}

/// For sections, performances, families and the classes of the map.
pub const CLASSES: [Color32; 16] = [
    hex(0x5b8def),
    hex(0xe8618c),
    hex(0x6dbb4a),
    hex(0xa779e9),
    hex(0xd9b526),
    hex(0x2fb3d6),
    hex(0xe2653b),
    hex(0xa8825c),
    hex(0xe08fdb),
    hex(0x3f9479),
    hex(0xb5cc3a),
    hex(0x6a5fd0),
    hex(0xc2413f),
    hex(0x8fb8d9),
    hex(0xb04fa6),
    hex(0xf0a58f),
];

impl Ink {
    pub const DARK: Self = Self {
        paper: hex(0x181a21),
        text: hex(0xe9eaee),
        faint: hex(0x9499a7),
        grid: hex(0x2a2d37),
        own: hex(0xffad3d),
        other: hex(0x4dcdc0),
        parts: [hex(0x7c9cff), hex(0xf07ab4), hex(0x9ad16b), hex(0xb795f5), hex(0xc3c7d1)],
    };

    pub const LIGHT: Self = Self {
        paper: hex(0xffffff),
        text: hex(0x1b1d24),
        faint: hex(0x5f6574),
        grid: hex(0xe1e3e9),
        own: hex(0xcc7000),
        other: hex(0x00897d),
        parts: [hex(0x3a62d9), hex(0xc93a82), hex(0x569223), hex(0x8250d6), hex(0x717786)],
    };

    pub fn line(&self, role: Role) -> Stroke {
        Stroke::new(if matches!(role, Role::Part(_)) { 1.0 } else { 1.5 }, self.of(role))
    }

    pub fn rule(&self) -> Stroke {
        Stroke::new(1.0, self.faint.gamma_multiply(0.6))
    }

    pub fn of(&self, role: Role) -> Color32 {
        match role {
            Role::Own => self.own,
            Role::Other => self.other,
            Role::Part(part) => self.parts[part % self.parts.len()],
            Role::Class(class) => CLASSES[class % CLASSES.len()],
        }
    }
}
