use super::*;

impl Listener {
    fn title(&self) -> String {
        self.transport.now().map(|now| now.item.track.title()).unwrap_or_default().into()
    }

    fn play_row(&mut self, place: usize) {
        let ids: Vec<_> = self.tracks.iter().map(|track| track.id).collect();
        self.transport.play_row(&self.tracks[place], 0.0, [&ids[..place], &ids[place + 1..]]).unwrap();
    }

    /// The title at the middle of each of so many tracks' time.
    fn heard(&mut self, count: usize) -> String {
        let turn = |_| {
            self.listen(TRACK_S / 2.0);
            let title = self.title();
            self.listen(TRACK_S / 2.0);
            title
        };
        (0..count).map(turn).collect()
    }
}

#[test]
fn an_audition_that_ends_returns_to_the_song_as_it_stood_and_is_no_part_of_the_history() {
    let mut listener = Listener::new();
    listener.transport.play_list(&listener.tracks[..2]);
    listener.listen(4.0);
    for (is_paused, position_s) in [(true, 4.0), (false, 5.0)] {
        listener.transport.set_paused(is_paused);
        listener.listen(0.0);
        listener.transport.audition(&Opening::highlight(&listener.tracks[3])).unwrap();
        listener.transport.seek_to(f64::from(TRACK_S) - 0.95);
        listener.listen(2.0);
        listener.assert_at("a", position_s);
    }
    assert_eq!((listener.queue(), listener.transport.history()), ("b".into(), vec![listener.tracks[0].id]));

    listener.transport.play(PlayItem::looped(&listener.tracks[0], 0.0..1.0));
    listener.transport.end_detour();
    // A pause plays on through its fade of 10 ms, and this is the song's second.
    listener.listen(0.1);
    assert_eq!(listener.listen(1.0), 0.0);
    listener.assert_at("a", 5.02);
}

#[test]
fn what_is_asked_for_comes_before_what_follows_a_row() {
    let mut listener = Listener::new();
    listener.play_row(2);
    listener.transport.queue.add(&listener.tracks[..1]);
    listener.transport.queue.add(&listener.tracks[4..]);
    listener.transport.queue.add_first(&listener.tracks[1..2]);
    assert_eq!(listener.queue(), "baede");
    listener.transport.restore_queue(&listener.transport.lasting_queue());
    assert_eq!((listener.queue(), listener.title()), ("baede".into(), "c".into()));
}

#[test]
fn a_repeat_goes_round_the_whole_list_or_one_song_and_gives_up_on_a_file_that_has_gone() {
    let mut listener = Listener::new();
    listener.tracks.truncate(3);
    listener.transport.set_manner(Manner { repeat: Repeat::All, ..Manner::default() });
    listener.play_row(1);
    assert_eq!(listener.heard(6), "bcabca");
    listener.transport.set_manner(Manner { repeat: Repeat::One, ..Manner::default() });
    assert_eq!(listener.heard(2), "bb");
    listener.transport.skip();
    assert_eq!(listener.title(), "c");

    std::fs::remove_file(&listener.tracks[0].path).unwrap();
    listener.transport.play_list(&listener.tracks[..1]);
    let failures =
        (0..20).filter(|_| listener.listen(0.1) == 0.0 && listener.transport.take_failure().is_some()).count();
    assert!(failures > 0 && listener.transport.now().is_none());
}

#[test]
fn a_shuffle_has_every_other_row_once_in_a_new_order_each_time_and_can_be_taken_back() {
    let mut listener = Listener::new();
    let shuffled = Manner { shuffles: true, ..Manner::default() };
    listener.transport.set_manner(shuffled);
    let mut orders = std::collections::BTreeSet::new();
    for _ in 0..6 {
        listener.play_row(3);
        orders.insert(listener.queue());
        listener.transport.set_manner(Manner::default());
        assert_eq!((listener.title(), listener.queue()), ("d".into(), "eabc".into()));
        listener.transport.set_manner(shuffled);
    }
    assert!(orders.len() > 3, "{orders:?}");
}
