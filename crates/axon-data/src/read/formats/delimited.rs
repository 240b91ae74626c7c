//! CSV and its relatives, read in blocks on all cores.

use std::collections::BTreeMap;
use std::io::Read;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use axon_core::Result;
use encoding_rs::Encoding;
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::fast::FastLane;
use super::records::{
    ALIGNED, BLANKS, SEPARATORS, find_separator, is_aligned, split_cells, split_record,
};
use crate::read::infer::count_roles;
use crate::read::options::Request;
use crate::read::row_reader::RowReader;
use crate::read::rows::FileRows;
use crate::read::table::{About, Format, Table, Visit};
use crate::read::values::Cell;
use crate::text::{Blocks, Decoded, Limits, Line, Source};

const HEAD_BYTES: u64 = 16 << 10;
/// UTF-8 is among them for the file that has one stray byte.
const CODE_PAGES: [&str; 14] = [
    "utf-8",
    "windows-1252",
    "gbk",
    "shift_jis",
    "euc-kr",
    "big5",
    "windows-1251",
    "windows-1250",
    "windows-1254",
    "windows-1253",
    "windows-1255",
    "windows-1256",
    "windows-874",
    "ibm866",
];

pub struct Delimited {
    about: About,
    source: Source,
    encoding: &'static Encoding,
    separator: u8,
}

/// The start of a text, and how it was decoded.
pub fn head(source: &Source, encoding: Option<&'static Encoding>) -> Result<(String, Decoded)> {
    let mut text = Decoded::open(source, encoding)?;
    let mut head = Vec::new();
    text.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(|cause| source.failed(cause))?;
    Ok((String::from_utf8_lossy(&head).into_owned(), text))
}

fn lines_of(head: &str) -> impl Iterator<Item = &str> {
    head.split(['\n', '\r']).filter(|line| !line.trim().is_empty())
}

/// A header is too short for statistics to tell its code page, but it reads as known words in
/// one code page only.
fn legible_code_page(source: &Source, likeliest: &'static Encoding) -> Result<&'static Encoding> {
    let bytes = source.head(HEAD_BYTES / 4)?;
    let known_words = |encoding: &&'static Encoding| {
        let (text, _) = encoding.decode_without_bom_handling(&bytes);
        let roles = |line: &str| {
            let names = line.split(|c: char| c.is_ascii() && SEPARATORS.contains(&(c as u8)));
            count_roles(&names.take(32).map(Cell::from_text).collect::<Vec<_>>())
        };
        lines_of(&text).filter(|line| !line.is_ascii()).take(8).map(roles).max()
    };
    let others = CODE_PAGES.iter().rev().filter_map(|label| Encoding::for_label(label.as_bytes()));
    Ok(others.chain([likeliest]).max_by_key(known_words).unwrap_or(likeliest))
}

impl Delimited {
    pub fn open(source: &Source, request: &Request) -> Result<Self> {
        let (mut text, Decoded { mut encoding, guessed, .. }) = head(source, request.encoding)?;
        if guessed {
            encoding = legible_code_page(source, encoding)?;
            (text, _) = head(source, Some(encoding))?;
        }
        let lines: Vec<&str> = lines_of(&text).take(60).collect();
        let declared = lines.first().and_then(|line| match line.trim_matches('"').as_bytes() {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', mark, ..] if mark.is_ascii() => {
                Some(*mark)
            }
            _ => None,
        });
        let separator = request.separator.or(declared).unwrap_or_else(|| find_separator(&lines));
        let about = About {
            encoding: Some(encoding.name()),
            separator: Some(separator.into()),
            ..About::new(&source.name, Format::Csv)
        };
        let separator = if separator == BLANKS && is_aligned(&lines) { ALIGNED } else { separator };
        Ok(Self { about, source: source.clone(), encoding, separator })
    }

    /// Blocks of whole records, each with the number of its first line.
    fn blocks(&self) -> Result<impl Iterator<Item = Result<(u64, Vec<u8>)>> + Send + use<>> {
        let mut blocks = Blocks::open(&self.source, Some(self.encoding))?;
        let mut line = 1;
        let mut next = move || {
            let (mut block, mut more) = (Vec::new(), Vec::new());
            if !blocks.next_into(&mut block)? {
                return Ok(None);
            }
            // An odd number of quotes: a cell with a line break may reach into the next block.
            if memchr::memchr_iter(b'"', &block).count() % 2 == 1 && blocks.next_into(&mut more)? {
                block.append(&mut more);
            }
            let first = line;
            line += count_lines(&block);
            Ok(Some((first, block)))
        };
        Ok(std::iter::from_fn(move || next().transpose()))
    }

    /// A generous guess at how many rows follow the first `bytes`, which held `rows`. Room that
    /// stays unused is never touched, and so takes no memory.
    fn rows_after(&self, bytes: usize, rows: usize) -> usize {
        const MOST: usize = 1 << 24;
        let rest = self.source.length().unwrap_or(0).saturating_sub(bytes as u64);
        ((1.125 * rest as f64 * rows as f64 / bytes as f64) as usize).min(MOST)
    }
}

fn count_lines(block: &[u8]) -> u64 {
    let feeds = memchr::memchr_iter(b'\n', block).count();
    if memchr::memchr(b'\r', block).is_none() {
        return feeds as u64;
    }
    // Summing in bytes, 128 at a time, lets the compiler use vectors.
    let lone_returns = block.chunks(128).zip(block[1..].chunks(128)).map(|(bytes, next)| {
        let lone = bytes
            .iter()
            .zip(next)
            .map(|(byte, next)| u8::from((*byte == b'\r') & (*next != b'\n')));
        usize::from(lone.fold(0, u8::wrapping_add))
    });
    (feeds + lone_returns.sum::<usize>() + usize::from(block.ends_with(b"\r"))) as u64
}

/// Shows `visit` the first record of `text` unless it is blank, and moves past it.
fn visit_record(
    text: &mut &[u8],
    line: &mut u64,
    about: &About,
    separator: u8,
    limits: &Limits,
    visit: Visit,
) -> Result<ControlFlow<()>> {
    let (record, lines, rest) = split_record(text, separator);
    let number = *line;
    (*text, *line) = (rest, number + lines);
    if record.is_empty() {
        let blank_lines = text.iter().take_while(|byte| **byte == b'\n').count();
        (*text, *line) = (&text[blank_lines..], *line + blank_lines as u64);
        return Ok(ControlFlow::Continue(()));
    }
    let record =
        Line::new(number, record, limits).map_err(|cause| cause.at(about.place(number)))?;
    let cells = split_cells(&record.text, separator, limits.columns);
    if cells.len() > limits.columns {
        return Err(limits.too_many_columns().at(about.place(number)));
    }
    if cells.iter().all(|cell| *cell == Cell::Empty) {
        return Ok(ControlFlow::Continue(()));
    }
    visit(number, &cells)
}

/// Reads whole records, the first of which is on `line`.
pub fn read_block(mut text: &[u8], mut line: u64, reader: &RowReader) -> Result<FileRows> {
    let mut rows = reader.empty_rows();
    let separator = reader.layout.separator.unwrap_or(b',');
    let lane = FastLane::new(reader, separator).filter(|_| ![BLANKS, ALIGNED].contains(&separator));
    rows.reserve(|_| text.len() / 48);
    while !text.is_empty() {
        if let Some(lane) = &lane
            && line >= reader.layout.lines.start
        {
            lane.read(&mut text, &mut line, &mut rows);
        }
        let limits = &reader.request.options.limits;
        let _ = visit_record(
            &mut text,
            &mut line,
            reader.about,
            separator,
            limits,
            &mut |line, cells| reader.read(line, cells, &mut rows).map(ControlFlow::Continue),
        )?;
    }
    Ok(rows)
}

/// Joins blocks in the file's order, whichever thread finishes first.
struct Assembly {
    rows: Result<FileRows>,
    next: usize,
    early: BTreeMap<usize, Result<FileRows>>,
}

impl Assembly {
    /// None once there is a failure to report, which is then the first in the file.
    fn add(&mut self, index: usize, block: Result<FileRows>) -> Option<()> {
        self.early.insert(index, block);
        while let (Ok(rows), Some(block)) = (&mut self.rows, self.early.remove(&self.next)) {
            self.next += 1;
            match block {
                Ok(block) => rows.append(block),
                Err(cause) => self.rows = Err(cause),
            }
        }
        self.rows.is_ok().then_some(())
    }
}

impl Table for Delimited {
    fn about(&self) -> &About {
        &self.about
    }

    fn separator(&self) -> Option<u8> {
        Some(self.separator)
    }

    fn scan(&self, visit: Visit) -> Result<()> {
        for block in self.blocks()? {
            let (mut line, block) = block?;
            let mut text = &block[..];
            while !text.is_empty() {
                if visit_record(
                    &mut text,
                    &mut line,
                    &self.about,
                    self.separator,
                    &self.source.limits,
                    visit,
                )?
                .is_break()
                {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn read(&self, reader: &RowReader) -> Result<FileRows> {
        let assembly =
            Mutex::new(Assembly { rows: Ok(reader.empty_rows()), next: 0, early: BTreeMap::new() });
        self.blocks()?.enumerate().par_bridge().try_for_each(|(index, block)| {
            let block = reader.request.cancel.check().and(block);
            let rows = block.and_then(|(line, text)| {
                let mut rows = read_block(&text, line, reader)?;
                // The other blocks are appended to the first.
                if index == 0 {
                    rows.reserve(|count| self.rows_after(text.len(), count));
                }
                Ok(rows)
            });
            assembly.lock().unwrap_or_else(PoisonError::into_inner).add(index, rows)
        });
        assembly.into_inner().unwrap_or_else(PoisonError::into_inner).rows
    }
}
