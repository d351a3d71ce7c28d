//! The desktop's choice of dark or light, which the windowing library does not report on Linux.

use egui::Theme;
use zbus::blocking::{Connection, Proxy};
use zbus::zvariant::{OwnedValue, Value};

const SETTING: (&str, &str) = ("org.freedesktop.appearance", "color-scheme");

/// 1 prefers dark and 2 light. 0, no preference, is how GNOME says light.
fn theme(value: &Value) -> Theme {
    match value {
        Value::Value(inner) => theme(inner),
        Value::U32(1) => Theme::Dark,
        _ => Theme::Light,
    }
}

/// Calls `apply` now and at every change, for as long as the portal is there.
pub fn follow(apply: impl Fn(Theme)) -> zbus::Result<()> {
    let (name, path) = ("org.freedesktop.portal.Desktop", "/org/freedesktop/portal/desktop");
    let portal = Proxy::new(&Connection::session()?, name, path, "org.freedesktop.portal.Settings")?;
    let changes = portal.receive_signal_with_args("SettingChanged", &[(0, SETTING.0), (1, SETTING.1)])?;
    apply(theme(&*portal.call::<_, _, OwnedValue>("Read", &SETTING)?));
    for change in changes {
        let (_, _, value): (String, String, OwnedValue) = change.body().deserialize()?;
        apply(theme(&value));
    }
    Ok(())
}
