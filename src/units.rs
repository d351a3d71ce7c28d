//! Quantities and names in words, alike in the window, the terminal and exports.

/// `3:07` or `1:02:03`, with this many decimals of a second.
pub fn precise_clock(seconds: f64, decimals: usize) -> String {
    let scale = 10u64.pow(decimals as u32);
    let ticks = (seconds.max(0.0) * scale as f64).round() as u64;
    let (whole, fraction) = (ticks / scale, ticks % scale);
    let fraction = if decimals == 0 { String::new() } else { format!(".{fraction:0decimals$}") };
    match whole / 3600 {
        0 => format!("{}:{:02}{fraction}", whole / 60, whole % 60),
        hours => format!("{hours}:{:02}:{:02}{fraction}", whole / 60 % 60, whole % 60),
    }
}

pub fn clock(seconds: f64) -> String {
    // A length that falls a few samples short of a whole second is that second.
    precise_clock((seconds + 0.01).floor(), 0)
}

pub fn to_milliseconds(time_s: f64) -> f64 {
    (1e3 * time_s).round() / 1e3
}

pub fn to_hundredths(value: f32) -> f32 {
    (100.0 * value).round() / 100.0
}

/// `12:40-14:22`.
pub fn clock_span(span_s: &std::ops::Range<f64>) -> String {
    format!("{}-{}", clock(span_s.start), clock(span_s.end))
}

/// `12,345`.
pub fn grouped(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

/// `1 track` or `1,200 tracks`.
pub fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{} {stem}ies", grouped(count)),
        (_, None) => format!("{} {noun}s", grouped(count)),
    }
}

/// `a, b and c`. None if there are none.
pub fn listed(parts: impl IntoIterator<Item = String>) -> Option<String> {
    let mut parts: Vec<String> = parts.into_iter().collect();
    let last = parts.pop()?;
    Some(if parts.is_empty() { last } else { format!("{} and {last}", parts.join(", ")) })
}

/// `40 s left`, `5 min left` or `2.5 h left`.
pub fn time_left(time: std::time::Duration) -> String {
    match time.as_secs() + 1 {
        seconds @ ..60 => format!("{seconds} s left"),
        seconds @ ..5400 => format!("{} min left", (seconds + 30) / 60),
        seconds => format!("{:.1} h left", seconds as f64 / 3600.0),
    }
}

/// `just now`, `5 minutes ago` or `3 days ago`.
pub fn time_ago(time: std::time::Duration) -> String {
    match time.as_secs() as usize / 60 {
        0 => "just now".into(),
        minutes @ ..60 => format!("{} ago", counted(minutes, "minute")),
        minutes @ ..2880 => format!("{} ago", counted(minutes / 60, "hour")),
        minutes => format!("{} days ago", grouped(minutes / 1440)),
    }
}

/// Three significant digits, without an exponent.
pub fn significant(value: f32) -> String {
    let decimals = if value == 0.0 { 0.0 } else { 2.0 - value.abs().log10().floor() };
    format!("{value:.*}", decimals.clamp(0.0, 6.0) as usize)
}

/// Text that stays on its line and cannot steer a terminal.
pub fn plain(text: &str) -> String {
    let escape = |letter: char| if letter.is_control() { letter.escape_default().to_string() } else { letter.into() };
    if text.contains(char::is_control) { text.chars().map(escape).collect() } else { text.into() }
}

fn is_formula(text: &str) -> bool {
    text.trim_start_matches([' ', '\'']).starts_with(['=', '+', '-', '@'])
}

/// Text for a cell of a CSV file. A spreadsheet would run one that begins like a formula, unless an apostrophe comes
/// first.
pub fn cell(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    if is_formula(&text) { format!("'{text}") } else { text }
}

/// Undoes [`cell`].
pub fn uncell(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_read_naturally() {
        assert_eq!([clock(59.9), clock(3723.0), precise_clock(59.96, 1)], ["0:59", "1:02:03", "1:00.0"]);
        assert_eq!(
            [counted(1, "copy"), counted(2, "copy"), counted(1_200_005, "file")],
            ["1 copy", "2 copies", "1,200,005 files"]
        );
        assert_eq!([0.0, 0.012_34, 1234.5].map(significant), ["0", "0.0123", "1234"]);
    }
}
