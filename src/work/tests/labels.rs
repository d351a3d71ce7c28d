use super::*;
use crate::search::Filter;

#[test]
fn a_search_takes_a_label_s_very_name_before_a_part_of_another_s() {
    let library =
        Library::of(&["a", "b", "c", "d"].map(|title| (title, song(title.as_bytes()[0].into(), "k.s.", 120.0, 6.0))));
    for (name, title) in [("Waltz", "a"), (" viennese \n WALTZ", "b"), ("wALTZ", "c"), ("Ebb, \"Flow\"'; --", "c")] {
        library.apply(library.labelling(name, Verdict::Give, &[title]));
    }
    library.apply(library.labelling("Waltz", Verdict::Refuse, &["d"]));
    let found = |search: &str| -> String {
        let (work, catalog) = (library.work(), library.store.catalog().unwrap());
        let filter = Filter::parse(search, &work.labels);
        catalog.tracks().iter().filter(|track| filter.allows(track, &work.pulses)).map(Track::title).collect()
    };
    let searches = ["label:waltz", "label:wal", "label:vien,ebb", "-label:", "label:waltz -label:flow", "label:tango"];
    assert_eq!(searches.map(found), ["ac", "abc", "bc", "d", "a", ""]);
    let labels = library.work().labels;
    let each: Vec<String> = labels.all().into_iter().map(|label| found(&crate::search::label_search(label))).collect();
    assert_eq!(each, ["c", "b", "ac"]);

    let [from, to] = ["viennese waltz", "waltz"].map(|name| labels.named(name).unwrap());
    library.apply(Edit::Label(LabelEdit::Rename { from, to: to.clone() }));
    assert_eq!((found("label:waltz"), library.work().labels.count(&to)), ("abc".into(), 3));
}

#[test]
fn an_undo_leaves_another_label_that_a_command_has_given_since() {
    let library = Library::of(&[("a", tune(1))]);
    let step = library.apply(library.labelling("Tango", Verdict::Give, &["a"]));
    library.apply(library.labelling("Late", Verdict::Give, &["a"]));
    library.apply(Edit::Revert(step));
    assert_eq!(library.labels("a"), ["Late"]);
}
