use std::fmt::Write;

use super::*;

fn file_of(times: impl Iterator<Item = usize>) -> tempfile::NamedTempFile {
    let mut text = String::new();
    times.for_each(|time| writeln!(text, r#"{{"time":{time},"type":"clear"}}"#).unwrap());
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), text).unwrap();
    file
}

#[test]
fn a_long_shuffled_file_streams_in_order_and_in_bounded_memory() {
    let length = 5 * REORDER_WINDOW;
    let file = file_of((0..length).map(|index| index ^ 0x5555));
    let mut reader = FeedReader::open(file.path(), FeedOptions::default()).unwrap();
    let (mut tape, mut next) = (Tape::default(), 0..);
    while let ready @ 1.. = reader.read_more(&mut tape).unwrap() {
        assert!(tape.events.len() <= 2 * REORDER_WINDOW);
        assert!(tape.events.drain(..ready).all(|event| Some(event.time) == next.next()));
    }
    assert_eq!(next.start, length as i64);
}

#[test]
fn an_event_too_far_out_of_order_is_refused_by_line() {
    let file = file_of((1..=2 * REORDER_WINDOW).chain([0]));
    let reader = FeedReader::open(file.path(), FeedOptions::default()).unwrap();
    let fault = reader.read_all(&Cancel::default()).unwrap_err();
    assert!(fault.message.contains("line 131073: its time"), "{fault}");
}

#[test]
fn a_lobster_book_may_end_its_rows_with_a_separator() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("message.csv");
    std::fs::write(&path, "1,1,7,10,1000000,1\n2,2,7,4,1000000,1\n").unwrap();
    let book = "1010000;5;1000000;10;\n1010000;5;1000000;6;\n";
    std::fs::write(folder.path().join("orderbook.csv"), book).unwrap();
    let reader = FeedReader::open(&path, FeedOptions::default()).unwrap();
    let last = reader.read_all(&Cancel::default()).unwrap().events.pop().unwrap();
    assert_eq!(last.body, Body::Depth { side: crate::Side::Buy, price: 100.0, quantity: 6.0 });
}
