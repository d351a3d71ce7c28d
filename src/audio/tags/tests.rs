use encoding_rs::Encoding;
use proptest::prelude::*;

use super::*;
use crate::audio::has_ffmpeg;
use crate::audio::testing::*;
use crate::testing::{Folder, fixture};

fn tags_of(file: &[u8]) -> Tags {
    read_tags(&Folder::new().write("a", file)).unwrap().tags
}

fn tags_before_mp3(tag: &[u8]) -> Tags {
    tags_of(&[tag, &bare("steps.mp3")].concat())
}

fn utf_16(text: &str) -> Vec<u8> {
    [1, 0xff, 0xfe].into_iter().chain(text.encode_utf16().flat_map(u16::to_le_bytes)).collect()
}

#[test]
fn every_field_is_read_in_every_format() {
    let text = |text: &str| Some(text.to_owned());
    let expected = Tags {
        title: text("Βήματα"),
        artist: text("Sine"),
        album: text("Stairs"),
        album_artist: text("Various Waves"),
        composer: None,
        genre: text("Folk"),
        track: Some(3),
        disc: Some(2),
        year: Some(1998),
        bpm: None,
    };
    let names =
        ["mp3", "flac", "ogg", "opus", "aiff", "caf", "webm", "wv"].map(|extension| format!("steps.{extension}"));
    let others =
        ["steps-aac.m4a", "steps-flac.oga", "steps-alaw.mka"].into_iter().chain(has_ffmpeg().then_some("steps.wma"));
    for name in names.iter().map(String::as_str).chain(others) {
        assert_eq!(read_tags(&fixture(name)).unwrap().tags, expected, "{name}");
    }
    // WAV's list has no place for the other two.
    assert_eq!(tags_of(&bytes("steps.wav")), Tags { album_artist: None, disc: None, ..expected });
}

#[test]
fn every_value_of_a_field_is_kept() {
    let flac = flac_with(&vorbis_comments(&["ARTIST=Ebb", "TRACKNUMBER=1", "TRACKNUMBER=2", "artist=Flow"]));
    for tags in [
        tags_before_mp3(&id3v2(4, &[("TPE1", b"\x03Ebb\0Flow\0")])),
        tags_before_mp3(&id3v2(3, &[("TPE1", b"\0Ebb"), ("TPE1", &utf_16("Flow"))])),
        tags_of(&[bare("steps.mp3"), ape(&[("Artist", b"Ebb\0Flow")])].concat()),
        tags_of(&flac),
    ] {
        assert_eq!(tags.artist.unwrap(), "Ebb / Flow");
    }
}

#[test]
fn what_follows_the_end_of_a_text_is_left_out_before_version_4() {
    for tag in [
        id3v2(3, &[("TIT2", b"\0Ebb\0an older title"), ("TCON", b"\0Folk\0Rock")]),
        id3v2(3, &[("TIT2", &utf_16("Ebb\0an older title")), ("TCON", &utf_16("(80)\0(17)"))]),
        id3v2(2, &[("TT2", b"\0Ebb\0an older title"), ("TCO", b"\0Folk\0Rock")]),
    ] {
        let Tags { title, genre, .. } = tags_before_mp3(&tag);
        assert_eq!([title, genre].map(Option::unwrap), ["Ebb", "Folk"]);
    }
}

/// A FLAC file that ends with these comments.
fn flac_with(comments: &[u8]) -> Vec<u8> {
    let flac = with_flac_block(&bytes("steps.flac"), 0x84, comments);
    flac[..46 + comments.len()].into()
}

#[test]
fn vorbis_comments_in_latin_1_are_read_beside_those_in_utf_8() {
    let comments = vorbis_comments(&["TITLE=D?j? vu", "no name", "ARTIST=Björk"]);
    let Tags { title, artist, .. } = tags_of(&flac_with(&patched(comments, b"D?j?", 0, b"D\xe9j\xe0")));
    assert_eq!([title, artist].map(Option::unwrap), ["Déjà vu", "Björk"]);
    for name in ["steps.ogg", "steps.opus", "steps-flac.oga"] {
        assert_eq!(tags_of(&patched(bytes(name), b"Sine", 1, b"\xed")).artist.unwrap(), "Síne", "{name}");
    }
}

#[test]
fn a_composer_is_kept_and_a_conductor_is_not_taken_for_one() {
    let id3 = tags_before_mp3(&id3v2(3, &[("TPE3", b"\0Flow"), ("TCOM", b"\0Ebb")]));
    let appended = tags_of(&[bare("steps.mp3"), ape(&[("Composer", b"Ebb")])].concat());
    assert_eq!([id3, appended].map(|tags| tags.composer.unwrap()), ["Ebb"; 2]);
}

#[test]
fn genres_given_by_number_are_named() {
    for (text, genre) in
        [("(17)", "Rock"), ("17", "Rock"), ("(17)Rock", "Rock"), ("(17)(80)", "Rock / Folk"), ("(RX)", "Remix")]
    {
        assert_eq!(tags_before_mp3(&id3v2(3, &[("TCON", &utf_16(text))])).genre.unwrap(), genre);
    }
}

#[test]
fn a_tagger_s_slip_does_not_cost_the_title() {
    let (title, long) = (("TIT2", &b"\0Ebb"[..]), [&b"\0eng\0"[..], &[b'a'; 300]].concat());
    for tag in [
        id3v2(3, &[("TIT2", b"\0Ebb\0\0\0")]),
        id3v2(3, &[("TIT2", &[&utf_16("Ebb")[..], &[0]].concat())]),
        id3v2(3, &[("TIT2", b"\x01E\0b\0b\0")]),
        id3v2(3, &[("TDRC", b""), ("TXXX", b"\x09"), ("TALB", b"\x01\xff\xfe\0\xd8"), title]),
        id3v2(3, &[("TP2\0", b"\0Flow"), title]),
        id3v2(3, &[("TT2\0", b"\0Ebb")]),
        patched(id3v2(3, &[("COMM", &long), title]), b"ID3", 3, &[4]),
        patched(id3v2(4, &[("COMM", &long), title]), b"ID3", 3, &[3]),
        id3v2_of(3, 0x80, b"TIT2\0\0\0\x09\0\0\x01\xff\0\xfeE\0b\0b\0"),
        id3v2_of(3, 0x40, b"\0\0\0\x06\0\0\0\0\0\0TIT2\0\0\0\x04\0\0\0Ebb"),
    ] {
        assert_eq!(tags_before_mp3(&tag).title.as_deref(), Some("Ebb"), "{tag:?}");
    }
    let broken_ape = patched(ape(&[("Title", b"Flow")]), b"Title", 0, &[0xff; 6]);
    assert_eq!(tags_of(&[bare("steps.mp3"), broken_ape, id3v1([b"Ebb"; 3])].concat()).title.unwrap(), "Ebb");
}

#[test]
fn a_code_page_is_told_from_all_the_fields_together() {
    let cases: [(&Encoding, [&str; 3]); 12] = [
        (encoding_rs::WINDOWS_1250, ["Mały dom", "Trio", "Live"]),
        (encoding_rs::WINDOWS_1252, ["Þjóðlög", "Hljóðið", "Sumar"]),
        (encoding_rs::WINDOWS_1250, ["Gdzieś nad rzeką", "Małe Źródło", "Piosenki"]),
        (encoding_rs::WINDOWS_1251, ["Песня о далёкой реке", "Ёлка", "Hits"]),
        (encoding_rs::WINDOWS_1252, ["Año", "Los Grillos", "Uno"]),
        (encoding_rs::WINDOWS_1252, ["Björk’s Straße", "CAFÉ®", "Déjà vu"]),
        (encoding_rs::WINDOWS_1253, ["Το τραγούδι της θάλασσας", "Νίκος", "Live"]),
        (encoding_rs::WINDOWS_1254, ["Dağların ardında", "Işıl", "Şarkılar"]),
        (encoding_rs::SHIFT_JIS, ["さくらの季節に", "ゆき", "春"]),
        (encoding_rs::GBK, ["故乡的云", "山水乐团", "秋天"]),
        (encoding_rs::EUC_KR, ["바다의 노래", "푸른 하늘", "여름"]),
        (encoding_rs::UTF_8, ["Déjà vu", "Ива", "Été"]),
    ];
    for (encoding, texts) in cases {
        let [title, artist, album] = texts.map(|text| [&[0], &encoding.encode(text).0[..]].concat());
        for tags in [
            tags_of(&[bare("steps.mp3"), id3v1([&title[1..], &artist[1..], &album[1..]])].concat()),
            tags_before_mp3(&id3v2(2, &[("TT2", &title), ("TP1", &artist), ("TAL", &album)])),
            tags_before_mp3(&id3v2(3, &[("TIT2", &title), ("TPE1", &artist), ("TALB", &album)])),
        ] {
            assert_eq!([tags.title, tags.artist, tags.album].map(Option::unwrap), texts);
        }
    }
}

#[test]
fn a_character_that_id3v1_has_cut_in_two_is_dropped() {
    let title = encoding_rs::SHIFT_JIS.encode("1さくらの季節にまた会いましょうね").0;
    assert_eq!(
        tags_of(&[bare("steps.mp3"), id3v1([&title, b"", b""])].concat()).title.unwrap(),
        "1さくらの季節にまた会いましょ"
    );
}

#[test]
fn text_that_is_unicode_by_its_format_is_left_alone() {
    for text in ["Þú átt þér", "Ã©", "ÀÁÂÃÄÅ"] {
        assert_eq!(tags_before_mp3(&id3v2(3, &[("TIT2", &utf_16(text))])).title.unwrap(), text);
        assert_eq!(tags_of(&[bare("steps.mp3"), ape(&[("Title", text.as_bytes())])].concat()).title.unwrap(), text);
    }
}

#[test]
fn the_front_cover_is_preferred() {
    let folder = Folder::new();
    let tag = id3v2(3, &[("APIC", b"\0image/png\0\x04\0back"), ("APIC", b"\0image/png\0\x03\0front")]);
    let appended = ape(&[("Cover Art (Back)", b"b.png\0back"), ("Cover Art (Front)", b"f.png\0front")]);
    let block = [&b"\0\0\0\x03\0\0\0\x09image/png"[..], &[0; 23], b"\x05front"].concat();
    let comment =
        format!("METADATA_BLOCK_PICTURE={}", base64::Engine::encode(&base64::prelude::BASE64_STANDARD, &block));
    for file in [
        [tag, bare("steps.mp3")].concat(),
        [bare("steps.mp3"), appended].concat(),
        with_flac_block(&flac_with(&vorbis_comments(&["COVERART=YmFjaw=="])), 6, &block),
        flac_with(&vorbis_comments(&["COVERART=YmFjaw==", &comment])),
    ] {
        assert_eq!(embedded_cover(&folder.write("a", file)).unwrap(), b"front");
    }
    assert_eq!(embedded_cover(&fixture("steps-alaw.mka")).unwrap(), bytes("cover.png"));
}

proptest! {
    #![proptest_config(crate::testing::seeded(2000))]

    #[test]
    fn damage_after_a_frame_never_costs_that_frame(version in 2u8..5, damage in prop::collection::vec(any::<u8>(), 0..80)) {
        let tag = id3v2(version, &[(if version == 2 { "TT2" } else { "TIT2" }, b"\0Ebb")]);
        let damaged = [&tag[..tag.len() - 20], &damage].concat();
        let read = id3v2::Id3v2::new(&damaged).unwrap().read(raw::Wanted::Pictures);
        prop_assert_eq!(Tags::gather(&[read]).title.unwrap(), "Ebb");
    }
}

#[test]
fn a_tempo_is_read_in_its_usual_forms() {
    let frames = [(3, "TBPM", "\x00174"), (4, "TBPM", "\x03174.02"), (2, "TBP", "\x00174,0 BPM"), (3, "TBPM", "\x000")];
    let read = frames.map(|(version, id, text)| tags_before_mp3(&id3v2(version, &[(id, text.as_bytes())])).bpm);
    assert_eq!(read, [Some(174), Some(174), Some(174), None]);
}
