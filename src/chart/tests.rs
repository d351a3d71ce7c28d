use egui::Color32;
use image::RgbImage;
use ndarray::array;

use super::page::{to_png, to_svg};
use super::*;
use crate::inspect::{Band, Class, Figure, Image, Lane, Line, Mark, Palette, Point, Role, Scale};

const SIZE: PixelSize = PixelSize { width: 1400, height: 900 };
const PAGE: Page = Page { size: SIZE, is_bare: false };

fn figure() -> Figure {
    Figure::new("Test", "A track", Scale::plain("x", "across, s", 0.0..10.0), Scale::plain("y", "level", 0.0..1.0))
}

fn line(name: &str, role: Role, points: &[[f64; 2]]) -> Line {
    Line { name: name.into(), role, points: points.into() }
}

fn picture(figure: &Figure) -> RgbImage {
    image::load_from_memory(&to_png(figure, PAGE)).unwrap().into_rgb8()
}

fn places_of(picture: &RgbImage, colour: Color32) -> Vec<[u32; 2]> {
    let is_it = |pixel: &image::Rgb<u8>| (0..3).all(|channel| pixel[channel].abs_diff(colour[channel]) < 8);
    picture.enumerate_pixels().filter(|(.., pixel)| is_it(pixel)).map(|(x, y, _)| [x, y]).collect()
}

/// Left, top, right and bottom.
fn extent(places: &[[u32; 2]]) -> [f64; 4] {
    let along = |axis: usize| places.iter().map(move |place| place[axis]);
    [along(0).min(), along(1).min(), along(0).max(), along(1).max()].map(|edge| edge.unwrap().into())
}

fn differences(a: &Figure, b: &Figure) -> Vec<[u32; 2]> {
    let (a, b) = (picture(a), picture(b));
    a.enumerate_pixels().filter(|&(x, y, pixel)| pixel != b.get_pixel(x, y)).map(|(x, y, _)| [x, y]).collect()
}

#[test]
fn a_curve_is_drawn_in_amber_on_white_with_its_peak_in_place_and_labelled() {
    let plain = Figure { lines: vec![line("A", Role::Own, &[[0.0, 0.1], [3.0, 0.8], [10.0, 0.1]])], ..figure() };
    let picture = picture(&plain);
    assert_eq!(picture.dimensions(), (SIZE.width, SIZE.height));
    assert!(places_of(&picture, Color32::WHITE).len() > picture.pixels().len() * 9 / 10);
    let amber = places_of(&picture, Ink::LIGHT.own);
    let ([left, top, right, _], peak_x) = (extent(&amber), f64::from(amber[0][0]));
    assert!(right - left > 0.8 * f64::from(SIZE.width));
    assert!(((peak_x - left) / (right - left) - 0.3).abs() < 0.01);

    let labelled = Figure { marks: vec![Mark { at: [3.0, 0.8], text: "3.00 s".into() }], ..plain.clone() };
    let [from, above, to, _] = extent(&differences(&plain, &labelled));
    assert!(from < peak_x - 15.0 && to > peak_x + 15.0 && (15.0..60.0).contains(&(top - above)));
}

#[test]
fn an_overlay_is_teal_and_brings_a_legend_above_the_axes() {
    let level = |y| [[0.0, y], [10.0, y]];
    let lines = vec![line("A", Role::Own, &level(0.9)), line("B", Role::Other, &level(0.2))];
    let picture = picture(&Figure { lines, ..figure() });
    let [own, other] = [Ink::LIGHT.own, Ink::LIGHT.other].map(|colour| extent(&places_of(&picture, colour)));
    let [[_, own_key, _, own_line], [_, other_key, _, other_line]] = [own, other];
    assert!(own_key == other_key && own_key + 20.0 < own_line && own_line + 200.0 < other_line, "{own:?} {other:?}");
}

#[test]
fn the_classes_of_points_have_a_legend_above_the_axes() {
    let point = Point { at: [5.0, 0.1], name: "A".into(), spread: None, colour: Some([200, 0, 0]) };
    let figure =
        Figure { points: vec![point], classes: vec![Class { name: "3/4".into(), colour: [200, 0, 0] }], ..figure() };
    let [left, top, right, bottom] = extent(&places_of(&picture(&figure), Color32::from_rgb(200, 0, 0)));
    assert!(left < 60.0 && top < 160.0 && right > 650.0 && bottom > 600.0);
    assert!(String::from_utf8(to_svg(&figure, PAGE)).unwrap().contains(">3/4</text>"));
}

#[test]
fn the_cells_of_a_matrix_keep_their_colours_with_the_first_row_at_the_bottom() {
    let image = Image::of_strengths(array![[1.0, 0.5], [0.5, 0.0]], "strength");
    let picture = picture(&Figure { image: Some(image), ..figure() });
    let [faintest, strongest] = [0, 255].map(|step| {
        let [red, green, blue] = Palette::default().colours()[step];
        let places = places_of(&picture, Color32::from_rgb(red, green, blue));
        assert!(places.len() > picture.pixels().len() / 10);
        [0, 1].map(|axis| places.iter().map(|place| f64::from(place[axis])).sum::<f64>() / places.len() as f64)
    });
    assert!(strongest[0] + 400.0 < faintest[0] && strongest[1] > faintest[1] + 200.0, "{strongest:?} {faintest:?}");
}

#[test]
fn the_title_the_units_and_the_parameters_are_printed_in_their_places() {
    let mut renamed = [figure(), figure(), figure(), figure().with("window", "4 s")];
    (renamed[0].title, renamed[1].x.label, renamed[2].y.label) = ("Other", "lag, s".into(), "power".into());
    let [title, across, upright, caption] = renamed.each_ref().map(|other| extent(&differences(&figure(), other)));
    assert!(title[3] < 90.0 && across[1] > 750.0 && upright[2] < 80.0 && caption[1] > across[3]);

    let reader = png::Decoder::new(std::io::Cursor::new(to_png(&renamed[3], PAGE))).read_info().unwrap();
    let texts: Vec<String> = reader.info().utf8_text.iter().map(|chunk| chunk.get_text().unwrap()).collect();
    assert!(texts[0] == "Test: A track" && texts[1].starts_with("window: 4 s"));
}

#[test]
fn a_lane_shortens_a_long_name_and_a_bare_page_has_no_title_or_footer() {
    let band = |places, text: &str| Band { places, text: text.into(), role: Role::Class(0), is_guess: false };
    let bands = vec![band(0.0..9.0, "Exposition"), band(9.0..10.0, "Recapitulation and coda")];
    let figure = Figure { lanes: vec![Lane::Bands { name: "Sections", bands }], ..figure().with("window", "4 s") };
    for is_bare in [false, true] {
        let svg = String::from_utf8(to_svg(&figure, Page { is_bare, ..PAGE })).unwrap();
        assert!(svg.contains(">Exposition</text>") && svg.contains(">Recap") && svg.contains("…</text>"), "{svg}");
        assert_eq!([">Test</text>", "Tactus 0."].map(|words| svg.contains(words)), [!is_bare, true]);
        assert_eq!(svg.matches("window: 4 s").count(), if is_bare { 1 } else { 2 });
    }
}

#[test]
fn two_axes_of_time_have_the_same_round_ticks_whatever_their_room() {
    let time = Scale::clock(7.3..151.0);
    let [across, up] = Ticks::of_plot([&time; 2], [&time.span; 2], egui::vec2(400.0, 330.0));
    assert_eq!([across, up].map(|ticks| ticks.values().collect::<Vec<_>>()), [[30.0, 60.0, 90.0, 120.0, 150.0]; 2]);
}

#[test]
fn an_svg_has_real_text_and_lines_and_its_matrix_cell_for_cell() {
    use base64::Engine as _;
    let image = Image::of_strengths(array![[1.0, 0.5, 0.5], [0.5, 0.0, 0.0]], "strength");
    let figure = Figure {
        subject: "<R&B>".into(),
        image: Some(image),
        lines: vec![line("a", Role::Own, &[[0.0, 0.0], [5.0, 1.0], [9.0, 0.0]])],
        ..figure()
    };
    let svg = String::from_utf8(to_svg(&figure, PAGE)).unwrap();
    assert!(
        [">&lt;R&amp;B&gt;</text>", ">across, s</text>", "rotate(-90", "stroke=\"#cc7000\""]
            .iter()
            .all(|part| svg.contains(part)),
        "{svg}"
    );
    let encoded = svg.split("base64,").nth(1).unwrap().split('"').next().unwrap();
    let cells = image::load_from_memory(&base64::engine::general_purpose::STANDARD.decode(encoded).unwrap())
        .unwrap()
        .into_rgb8();
    assert_eq!((cells.dimensions(), cells[(0, 1)].0), ((3, 2), Palette::default().colours()[255]));
}
