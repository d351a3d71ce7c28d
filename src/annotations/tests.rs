mod corpora;
mod editing;

use proptest::prelude::*;

use super::*;
use crate::analysis::{Grid, Metre};

fn sections(spans: &[(f64, f64, &str)]) -> Vec<Marked> {
    spans.iter().map(|&(start_s, end_s, text)| Marked::new(start_s..end_s, text)).collect()
}

#[test]
fn files_as_people_save_them_read_alike() {
    let utf_16: Vec<u8> =
        "\u{feff}0\t1.5\tÉté, 1\r\n2\t2\tlate\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (format, bytes) in [
        (Format::Audacity, "\u{feff}0,000000\t1,500000\tÉté, 1\r\n\\\t100,0\t2000,0\r\n\r\n2,0\t2,0\tlate".as_bytes()),
        (Format::Audacity, "2 late\r0  0:01.5 Été, 1\r".as_bytes()),
        (Format::Audacity, &utf_16),
        (Format::SonicVisualiser, "0.000,3,1.5,\"Été, 1\"\n2.0,late\n".as_bytes()),
        (Format::SonicVisualiser, "\u{feff}sep=;\r\n0,0;1;1,5;Été, 1\r\n;;;\r\n2;0;0;late".as_bytes()),
        (Format::SonicVisualiser, b"Label\tEnd (s)\tStart (s)\n\xc9t\xe9, 1\t1,5\t0\nlate\t\t2"),
    ] {
        let expected = Annotations {
            sections: sections(&[(0.0, 1.5, "Été, 1")]),
            notes: sections(&[(2.0, 2.0, "late")]),
            ..Annotations::default()
        };
        assert_eq!(format.parse(bytes, 10.0).unwrap().annotations, expected, "{}", String::from_utf8_lossy(bytes));
    }
}

#[test]
fn a_table_is_read_by_what_its_columns_mean_or_refused() {
    let parse = |text: &str| Format::SonicVisualiser.parse(text.as_bytes(), 60.0);
    for text in [
        "0,10,A\n10,25.5,B",
        "A,0,10\nB,10,25.5",
        "start,end,label\n0,10,A\n10,25.5,B",
        "Name,Onset (ms),Length (ms)\nA,0,10000\nB,10000,15500",
        "section,from,to\nA,0:00,0:10\nB,0:10,0:25.5",
    ] {
        let Import { annotations, passed_over } = parse(text).unwrap();
        assert_eq!(
            (annotations.sections, passed_over.len()),
            (sections(&[(0.0, 10.0, "A"), (10.0, 25.5, "B")]), 0),
            "{text}"
        );
    }
    for (text, words) in
        [("start (bars),end (bars),label\n1,9,A", "start (bars)"), ("time,thing,label\n0,10,A", "thing")]
    {
        let fault = parse(text).unwrap_err().to_string();
        assert!(fault.contains(words), "{fault}");
    }
    let own = Annotations {
        sections: sections(&[(0.0, 1.0, "Old")]),
        notes: sections(&[(1.0, 1.0, "kept")]),
        ..Annotations::default()
    };
    let told = parse("start,end,label,key\n0,10,A,E minor\n10,20,B,G").unwrap().in_words(&own);
    assert!(told.ends_with("in place of your 1 section. Passed over the column \"key\""), "{told}");
}

#[test]
fn numbered_taps_are_beats_and_overlapping_regions_are_a_part_and_then_a_note() {
    let taps: String = (0..8).map(|tap| format!("{tap},{}.{}\n", tap / 4 + 1, tap % 4 + 1)).collect();
    let beats = Format::SonicVisualiser.parse(taps.as_bytes(), 10.0).unwrap().annotations.beats;
    assert_eq!(beats.iter().flat_map(|beat| beat.position).collect::<Vec<_>>(), [1, 2, 3, 4, 1, 2, 3, 4]);
    let nested = Format::Audacity.parse(b"0\t8\tA\n2\t5\tsolo\n3\t4\trun", 10.0).unwrap().annotations;
    let expected = [(0.0, 8.0, "A"), (2.0, 5.0, "solo"), (3.0, 4.0, "run")].map(|one| sections(&[one]));
    assert_eq!([nested.sections, nested.subsections, nested.notes], expected);
}

#[test]
fn a_fault_names_its_line() {
    let beats = |data: &str| format!("{{\"annotations\": [{{\"namespace\": \"beat\",\n\"data\": [\n{data}]}}]}}");
    for (format, text, words) in [
        (Format::Audacity, "0\t1\ta\n\nsoon\t2\tb", "\"soon\" is not a time"),
        (Format::Audacity, "0\t1\ta\r\n\r\n3\t2\tb", "it ends before"),
        (Format::Audacity, "0\t1\ta\r\r1\tNaN\tb", "\"NaN\" is not"),
        (Format::SonicVisualiser, "TIME,LABEL\n1,a\n2,\"b\n3,c", "a quote is left open"),
        (Format::SonicVisualiser, "1,a\n\n99,b", "it lies past the end"),
        (Format::Audacity, "# mine\n0\t1\ta\n\t2\tb", "\"\" is not a time"),
        (Format::SonicVisualiser, "1,a\n\n#REF!,b", "\"#REF!\" is not"),
        (Format::Jams, &beats("{\"time\": -1}"), "\"-1\" is not"),
        (Format::Jams, &beats("{\"time\": \"1\"}"), "invalid type"),
        (Format::Jams, &beats("{time}"), "key must be"),
    ] {
        let fault = format.parse(text.as_bytes(), 10.0).unwrap_err().to_string();
        assert!(fault.starts_with(&format!("line 3: {words}")), "{fault}");
    }
}

fn any_edit() -> impl Strategy<Value = Edit> {
    let time_s = || (0..400u16).prop_map(|quarters| f64::from(quarters) / 4.0);
    let text = || "(note: |section: |subsection: |moved |'|=|)(beat|beat 2|db|downbeat|no beats|1|[a-zé,;\"\t ]{0,6})";
    let section = prop_oneof![
        (time_s(), time_s(), text()).prop_map(|(a, b, text)| SectionEdit::Add(Marked::new(a..b, &text))),
        time_s().prop_map(|time_s| SectionEdit::Split { time_s, duration_s: 100.0 }),
        (0..4usize).prop_map(|place| SectionEdit::Merge { place }),
    ];
    let metre = prop::option::of(prop::sample::select(Metre::MEASURED.to_vec()));
    let beat = prop_oneof![
        time_s().prop_map(|time_s| BeatEdit::Tap { time_s, last_tap_s: None }),
        (time_s(), time_s()).prop_map(|(from_s, to_s)| BeatEdit::Move { from_s, to_s, room_s: 0.0..100.0 }),
        (time_s(), metre).prop_map(|(time_s, metre)| BeatEdit::downbeat(&Grid::default(), time_s, metre)),
        time_s().prop_map(|time_s| BeatEdit::Remove(time_s..time_s + 1.0)),
        time_s().prop_map(|time_s| BeatEdit::Forget(time_s..time_s + 5.0)),
    ];
    let tier = prop::sample::select(vec![Tier::Section, Tier::Subsection]);
    prop_oneof![
        2 => (tier, section).prop_map(|(tier, edit)| Edit::Sections(tier, edit)),
        1 => (time_s(), 0..2u8, text())
            .prop_map(|(a, length, text)| Edit::AddNote(Marked::new(a..a + f64::from(length), &text))),
        2 => beat.prop_map(Edit::Beats),
    ]
}

proptest! {
    #![proptest_config(crate::testing::seeded(500))]

    #[test]
    fn whatever_is_made_keeps_its_sections_apart_and_returns_from_every_format(edits in prop::collection::vec(any_edit(), 0..12)) {
        let mut annotations = Annotations { notes: sections(&[(0.1, 0.1, "first")]), ..Annotations::default() };
        edits.into_iter().for_each(|edit| annotations.edit(edit));
        for tier in [&annotations.sections, &annotations.subsections] {
            prop_assert!(tier.array_windows().all(|[a, b]| a.span_s.start < a.span_s.end && a.span_s.end <= b.span_s.start));
        }
        for format in [Format::Audacity, Format::SonicVisualiser, Format::Jams] {
            let text = Sheet { annotations: annotations.clone(), duration_s: 101.0, ..Sheet::default() }.text(format);
            prop_assert_eq!(&format.parse(text.as_bytes(), 101.0).unwrap().annotations, &annotations, "{}", text);
        }
    }

    #[test]
    fn any_text_gives_a_fault_or_marks_within_the_track(text in "([0-9]{1,2}|[-.,;:\t\n\r\" \\\\eé]|beat|time){0,24}") {
        for Import { annotations, .. } in Format::ALL.into_iter().flat_map(|format| format.parse(text.as_bytes(), 50.0)) {
            let is_within = |Marked { span_s, .. }: &Marked| 0.0 <= span_s.start && span_s.start <= span_s.end && span_s.end <= 51.0;
            prop_assert!(annotations.sections.iter().chain(&annotations.notes).all(is_within));
        }
    }
}
