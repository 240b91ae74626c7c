use std::io::{Cursor, Write};

use axon_core::Code;
use flate2::{Compression, write::GzEncoder};

use super::*;

fn lines_of(source: Source) -> Result<Vec<String>> {
    let source = source.into_single()?;
    source.last_pass();
    let mut lines = Lines::new(&source, None)?;
    let mut all = Vec::new();
    while let Some(line) = lines.next_line()? {
        assert_eq!(line.number, all.len() as u64 + 1);
        all.push(line.text.into_owned());
    }
    Ok(all)
}

fn piped(bytes: impl Into<Vec<u8>>) -> Source {
    Source::from_pipe("pipe", Box::new(Cursor::new(bytes.into())), &Limits::default())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_line_end_ends_one_line() {
    assert_eq!(lines_of(piped("a\r\nb\rc\n\nd")).unwrap(), ["a", "b", "c", "", "d"]);
}

#[test]
fn a_line_end_across_two_blocks_counts_once() {
    for padding in 0..3 {
        let text = "x".repeat(padding) + &"a\r\n".repeat(200_000);
        assert_eq!(lines_of(piped(gzip(text.as_bytes()))).unwrap().len(), 200_000);
    }
}

#[test]
fn utf16_is_read_with_or_without_its_mark() {
    for text in ["\u{feff}1;€\n2;3", "1;€\n2;3"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
            assert_eq!(lines_of(piped(bytes)).unwrap(), ["1;€", "2;3"]);
        }
    }
}

#[test]
fn a_code_page_that_shows_late_is_still_decoded() {
    let mut bytes = "1,2\n".repeat(50_000).into_bytes();
    bytes.extend(b"Cours de cl\xf4ture ajust\xe9");
    assert_eq!(lines_of(piped(bytes)).unwrap()[50_000], "Cours de clôture ajusté");
}

#[test]
fn an_endless_line_is_refused_by_name() {
    let endless = Cursor::new("first\n").chain(std::io::repeat(b'x'));
    let source = Source::from_pipe("pipe", Box::new(endless), &Limits::default());
    let refusal = lines_of(source).unwrap_err();
    assert_eq!(refusal.code, Code::LimitExceeded);
    assert!(
        refusal.message.starts_with("pipe, line 2: the line is longer than the limit of 1 MiB")
    );
}

#[test]
fn a_packed_pipe_that_is_held_is_refused_before_a_line_is_read() {
    let packed = gzip("1,2\n".repeat(1000).as_bytes());
    let unpack = |file_bytes| {
        let limits = Limits { file_bytes, ..Limits::default() };
        let pipe = Source::from_pipe("pipe", Box::new(Cursor::new(packed.clone())), &limits);
        pipe.hold_if_packed()?.into_single()
    };
    assert_eq!(unpack(3999).err().map(|refusal| refusal.code), Some(Code::LimitExceeded));
    assert_eq!(lines_of(unpack(4000).unwrap()).unwrap().len(), 1000);
}

#[test]
fn a_cut_archive_is_not_a_shorter_text() {
    let packed = gzip("1,2\n".repeat(1000).as_bytes());
    let refusal = lines_of(piped(&packed[..packed.len() - 9])).unwrap_err();
    assert!(refusal.message.contains("cut short"), "{refusal}");
}
