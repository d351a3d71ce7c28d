//! A figure as a table. Rows that begin with `#` give its title and parameters.

use super::{Figure, Point, Scale, Table, Unit};
use crate::dsp::{Rows, filterbank};
use crate::units::cell as text;

fn position(scale: &Scale, value: f64) -> String {
    match scale.unit {
        _ if value.is_nan() => String::new(),
        Unit::Mel => format!("{:.1}", filterbank::hz_from_mel(value as f32)),
        Unit::Names(_) => text(&scale.read(value)),
        _ => ((1e5 * value).round() / 1e5).to_string(),
    }
}

fn number(value: f32) -> String {
    if value.is_nan() { String::new() } else { value.to_string() }
}

/// One column for each line, and one of positions before each line that has its own.
fn line_rows(figure: &Figure) -> Vec<Vec<String>> {
    let mut columns: Vec<Vec<String>> = Vec::new();
    let mut last_positions = Vec::new();
    for line in &figure.lines {
        let positions: Vec<String> = line.points.iter().map(|point| position(&figure.x, point[0])).collect();
        if positions != last_positions {
            columns.push([vec![figure.x.key.into()], positions.clone()].concat());
            last_positions = positions;
        }
        let heading = text(&format!("{} ({})", figure.y.key, line.name));
        columns.push([heading].into_iter().chain(line.points.iter().map(|point| number(point[1] as f32))).collect());
    }
    let row = |row: usize| columns.iter().map(|column| column.get(row).cloned().unwrap_or_default()).collect();
    (0..columns.iter().map(Vec::len).max().unwrap_or(0)).map(row).collect()
}

fn point_rows(figure: &Figure) -> Vec<Vec<String>> {
    let row = |point: &Point| {
        let spread = point.spread.map(|spread| number(spread as f32)).unwrap_or_default();
        vec![position(&figure.x, point.at[0]), number(point.at[1] as f32), spread, text(&point.name)]
    };
    [[figure.x.key, figure.y.key, "spread", "name"].map(String::from).into()]
        .into_iter()
        .chain(figure.points.iter().map(row))
        .collect()
}

fn write(figure: &Figure, table: &mut csv::Writer<&mut Vec<u8>>) -> csv::Result<()> {
    let image = figure.image.as_ref().filter(|_| figure.lines.is_empty());
    table.write_record(["# figure", figure.title])?;
    table.write_record(["# of", &text(&figure.subject)])?;
    table.write_record(["# values", image.map_or(&figure.y.label, |image| &image.label)])?;
    for parameter in &figure.parameters {
        table.write_record([format!("# {}", parameter.name), text(&parameter.value)])?;
    }
    table.write_record(["# made by", concat!("Tactus ", env!("CARGO_PKG_VERSION"))])?;
    if let Some(Table { headings, rows }) = &figure.table {
        table.write_record(*headings)?;
        return rows.iter().try_for_each(|row| table.write_record(row));
    }
    let Some(values) = image.map(|image| &image.values) else {
        let rows = if figure.points.is_empty() { line_rows(figure) } else { point_rows(figure) };
        return rows.iter().try_for_each(|row| table.write_record(row));
    };
    let xs = (0..values.ncols()).map(|column| position(&figure.x, figure.x.cell_centre(column, values.ncols())));
    table.write_record([format!("{} \\ {}", figure.y.key, figure.x.key)].into_iter().chain(xs))?;
    values.row_slices().enumerate().try_for_each(|(row, cells)| {
        let y = position(&figure.y, figure.y.cell_centre(row, values.nrows()));
        table.write_record([y].into_iter().chain(cells.iter().copied().map(number)))
    })
}

pub fn to_csv(figure: &Figure) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(figure, &mut csv::WriterBuilder::new().flexible(true).from_writer(&mut bytes))
        .expect("memory can be written to");
    bytes
}
