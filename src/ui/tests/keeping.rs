use super::*;
use crate::work::Work;

fn entries(window: &Window) -> Vec<String> {
    let State { library, keeping, .. } = window.state();
    let entries = keeping.work.playlists().into_iter().flat_map(|playlist| &*playlist.entries);
    entries.map(|entry| entry.track(&library.snapshot.catalog).unwrap().title().into()).collect()
}

#[test]
fn a_playlist_is_made_reordered_deleted_and_brought_back() {
    let mut window = Window::new();
    window.click("Add the list to a playlist…");
    window.enter("Name of a new playlist", "Evening");
    let path = ["Entry 2: Faster", "Entry 1: Canción"].map(|row| window.within(row, 0.4, 0.5));
    window.drag(PointerButton::Primary, &[path[0], path[0].lerp(path[1], 0.5), path[1]]);
    window.until(|window| entries(window)[..2] == ["Faster", "Canción"]);
    let before = entries(&window);
    window.click("More for this list");
    window.click("Delete");
    window.until(|window| entries(window).is_empty());
    window.click("Undo");
    window.until(|window| entries(window) == before);
    window.find("Showing: Evening");
    let order = |window: &mut Window| ["More for this list", "Order for flow"].map(|label| window.click(label));
    order(&mut window);
    window.until(|window| window.shows("Ordered \"Evening\" for flow") && entries(window) != before);
    let flowing = entries(&window);
    assert_eq!(flowing[..2], ["Faster", "Canción"]);
    order(&mut window);
    window.until(|window| window.shows("is in order for flow already"));
    let path = [5, 2].map(|place| window.within(&format!("Entry {place}: {}", flowing[place - 1]), 0.4, 0.5));
    window.drag(PointerButton::Primary, &[path[0], path[0].lerp(path[1], 0.5), path[1]]);
    window.until(|window| entries(window) != flowing);
    order(&mut window);
    window.until(|window| window.shows("Ordered \"Evening\" for flow") && entries(window) == flowing);
}

#[test]
fn a_kept_search_and_the_queue_outlast_a_restart_and_a_missing_file() {
    let mut window = Window::new();
    window.find("Search").focus();
    window.find("Search").type_text("bpm:115-139");
    window.click("Showing: Library");
    window.click("Keep this search as a playlist…");
    window.enter("Name of a new playlist", "Quick");
    window.find("Showing: Quick");
    window.click("Play this list");
    window.until(|window| Work::read(&window.scratch.store()).unwrap().queue().len() == 2);

    let Window { harness, scratch } = window;
    drop(harness);
    std::fs::remove_file(scratch.path("music/Canción.wav")).unwrap();
    scratch.write_wav("music/New.wav", &song(9, "k.h.s.h.", 125.0, 16.0));
    index(&scratch.store());
    let mut window = Window::on(scratch);
    window.click("Showing: Library");
    window.click("Quick");
    window.until(|window| window.state().list.latest().tracks.len() == 3 && window.queue() == ["Canción", "Faster"]);
    window.click("Play");
    assert_eq!((window.playing().0, window.queue()), ("Faster".into(), vec!["Canción".into()]));
}

#[test]
fn a_group_opens_closes_and_plays_in_its_order() {
    let mut window = Window::new();
    window.click("Sort by: Title ↑");
    window.click("Folders");
    window.click("Group: music");
    assert_eq!(window.harness.query_all_by_label("Waltz").count(), 0);
    window.click("Play music");
    assert_eq!(window.queue(), ["Faster", "Five", "Jig", "Waltz"]);
}
