use super::*;

#[test]
fn a_folder_is_paired_by_names_and_then_by_folders_and_undone_as_one() {
    let titles = ["Étude", "one/take", "two/take", "alone", "twin/x", "other/x"];
    let library = Library::of(&[0, 1, 2, 3, 4, 5].map(|seed| (titles[seed], song(seed as u64, "k.s.", 120.0, 6.0))));
    for (name, text) in [
        ("beats/e\u{301}tude.beats", "1\t1\n2\t2\n3\t1\n"),
        ("form/ÉTUDE.lab", "0\t5\tA\n"),
        ("form/Étude.txt", "0\t3\tsecond opinion\n"),
        ("two/take_annotations.txt", "0\t2\tB\n"),
        ("x.lab", "0\t2\tC\n"),
        ("stray.lab", "0\t2\tD\n"),
        ("one/take.lab", "0\t60\tE\n"),
        ("readme.md", "Not annotations"),
    ] {
        library.scratch.write(format!("corpus/{name}"), text);
    }
    let catalog = library.store.catalog().unwrap();
    let Pairing { gifts, remarks, left_out } =
        Pairing::new(catalog.tracks().iter(), &library.scratch.path("corpus")).unwrap();
    let reasons = ["an earlier file has that kind", "past the end", "no track has its name", "2 tracks have its name"];
    assert!(
        remarks.len() == 4 && remarks.iter().zip(reasons).all(|(remark, reason)| remark.contains(reason)),
        "{remarks:?}"
    );
    assert!(left_out.len() == 3 && left_out.contains(&library.scratch.path("music/alone.wav")), "{left_out:?}");

    let step = library.apply(Edit::Import(gifts));
    assert_eq!(library.own("Étude").annotations.in_words(), "1 section and 3 beats");
    let has_work = |track: &&Track| !library.work().own(track).annotations.is_empty();
    assert!(catalog.tracks().iter().filter(has_work).any(|track| track.path.ends_with("two/take.wav")));
    library.apply(Edit::Revert(step));
    assert_eq!(catalog.tracks().iter().filter(has_work).count(), 0);
}
