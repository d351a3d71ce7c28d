//! Edit lists and Apple's count of the padding.

use super::*;

fn counts(lead_in_frames: u32, frames: u32) -> String {
    format!(" 00000000 {lead_in_frames:08X} 00000000 {frames:016X} 00000000")
}

#[test]
fn an_edit_list_gives_the_stretch_that_it_names_as_a_recording_of_its_own() {
    let folder = Folder::new();
    for (name, two_s) in [("steps-aac.m4a", 88_200u32 + 1024), ("steps-alac.m4a", 16_000)] {
        let path =
            folder.write(name, patched(bytes(name), b"elst", 12, [3000, two_s].map(u32::to_be_bytes).as_flattened()));
        let samples = whole(&path);
        assert_eq!(samples.len(), 3 * SAMPLE_RATE_HZ as usize, "{name}");
        assert_eq!([0.01, 0.97, 1.01, 2.97].map(|start_s| step_at(&samples, SAMPLE_RATE_HZ, start_s)), [2, 2, 3, 4]);
        assert_ne!(identify(&path).unwrap().hash, identify(&fixture(name)).unwrap().hash);
    }
}

#[test]
fn itunes_counts_are_exact_unless_they_are_another_file_s() {
    let folder = Folder::new();
    let length_s = |frames| {
        let data = [&[0, 0, 0, 1, 0, 0, 0, 0], counts(1024, frames).as_bytes()].concat();
        let parts =
            [atom(b"mean", b"\0\0\0\0com.apple.iTunes"), atom(b"name", b"\0\0\0\0iTunSMPB"), atom(b"data", &data)];
        let unedited = patched(bytes("steps-aac.m4a"), b"edts", 0, b"free");
        identify(&folder.write("a.m4a", with_mp4_item(unedited, &atom(b"----", &parts.concat())))).unwrap().duration_s
    };
    assert_eq!(length_s(260_190), 5.9);
    assert!((length_s(100_000) - 6.0).abs() < 0.03);
}

#[test]
fn itunes_counts_trim_an_mp3_that_has_no_lame_header() {
    let mp3 = bare("steps.mp3");
    let audio = &mp3[4 + place_of(&mp3[4..], &mp3[..2])..];
    let comment = [&b"\0engiTunSMPB\0"[..], counts(576, 264_600).as_bytes()].concat();
    let samples = whole(&Folder::new().write("a.mp3", [&id3v2(3, &[("COMM", &comment)]), audio].concat()));
    assert_eq!(samples, whole(&fixture("steps.mp3")));
}
