//! The file formats, told apart by their content.

mod columnar;
mod delimited;
mod fast;
mod json;
mod json_tables;
mod plain;
mod records;
mod workbook;

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use axon_core::{Result, error};

use columnar::Columnar;
pub use delimited::{Delimited, read_block};

use super::options::Request;
use super::table::{Format, Table};
use crate::text::Source;

const FOREIGN: [(&[u8], &str); 8] = [
    (b"%PDF", "a PDF document"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"\x89HDF", "an HDF5 file"),
    (b"SQLite format", "an SQLite database"),
    (b"\x80\x04\x95", "a Python pickle"),
    (b"\x80\x05\x95", "a Python pickle"),
    (b"FEA1", "in the retired Feather 1 format"),
];

/// The tables in a file. Only workbooks and JSON can hold more than one.
pub fn open(source: &Source, request: &Request) -> Result<Vec<Box<dyn Table>>> {
    let head = source.head(16)?;
    if let Some((_, kind)) = FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Err(foreign(source, kind));
    }
    match head[..] {
        [b'P', b'A', b'R', b'1', ..] => {
            Ok(vec![Box::new(Columnar::open(source, Format::Parquet)?)])
        }
        [b'A', b'R', b'R', b'O', b'W', b'1', ..] | [0xff, 0xff, 0xff, 0xff, ..] => {
            Ok(vec![Box::new(Columnar::open(source, Format::Arrow)?)])
        }
        [b'P', b'K', 3, 4, ..] => guarded(source, || workbook::xlsx(source)),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => guarded(source, || workbook::xls(source)),
        _ => open_text(source, request),
    }
}

fn open_text(source: &Source, request: &Request) -> Result<Vec<Box<dyn Table>>> {
    let (head, _) = delimited::head(source, request.encoding)?;
    let is_remark = |line: &str| {
        line.trim().is_empty() || ["#", "//", "```"].iter().any(|mark| line.starts_with(mark))
    };
    let start = head.lines().find(|line| !is_remark(line)).unwrap_or_default().trim_start();
    let lower: String = start.chars().take(16).flat_map(char::to_lowercase).collect();
    if ["<!doctype", "<html", "<?xml", "<table", "<head", "<meta"]
        .iter()
        .any(|tag| lower.starts_with(tag))
    {
        return Err(foreign(source, "a web page or XML, which a failed download often leaves"));
    }
    if head.chars().filter(|c| *c < '\t').count() * 50 > head.len() {
        return Err(foreign(source, "binary, in a format that AXON does not read"));
    }
    // A header may begin with "[Date]".
    let is_array =
        start.strip_prefix('[').is_some_and(|rest| !rest.starts_with(char::is_alphabetic));
    if is_array || start.starts_with('{') {
        return json::open(source, request.encoding);
    }
    Ok(vec![Box::new(Delimited::open(source, request)?)])
}

fn foreign(source: &Source, kind: &str) -> axon_core::Error {
    error!(
        InvalidData,
        "{} is {kind}. Save the prices as CSV, JSON, Parquet, Arrow or xlsx.", source.name
    )
}

/// Runs a third-party decoder. Those panic on some damaged files, which is the file's fault and
/// is reported as such, without the panic's own message on standard error.
fn guarded<T>(source: &Source, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    thread_local!(static DECODING: Cell<bool> = const { Cell::new(false) });
    static QUIET_HOOK: Once = Once::new();
    QUIET_HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |details| {
            if !DECODING.get() {
                usual(details);
            }
        }));
    });
    let outer = DECODING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    DECODING.set(outer);
    outcome.unwrap_or_else(|_| Err(source.damaged("its parts contradict each other")))
}
