//! Bounded lines, singly or in blocks. A line ends with LF, CRLF or CR.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use axon_core::{Cancel, Result};
use encoding_rs::Encoding;
use memchr::{memchr2, memrchr2};

use super::decode::repair;
use super::{Decoded, Limits, Source};

/// Small enough to stay in a core's own cache while it is parsed.
const BLOCK_BYTES: u64 = 256 << 10;

/// The first line of `text` without its end, and what follows the end.
#[inline]
pub fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    let Some(end) = memchr2(b'\n', b'\r', text) else { return (text, &[]) };
    (&text[..end], &text[end + 1 + usize::from(text[end..].starts_with(b"\r\n"))..])
}

/// A text in blocks of whole lines, which can be parsed independently.
pub struct Blocks {
    source: Source,
    input: Decoded,
    unfinished: Vec<u8>,
}

impl Blocks {
    pub fn open(source: &Source, encoding: Option<&'static Encoding>) -> Result<Self> {
        let input = Decoded::open(source, encoding)?;
        Ok(Self { source: source.clone(), input, unfinished: Vec::new() })
    }

    /// Replaces `block` with the next one, and says whether there was one. A line is cut off once
    /// it is over the limit: the caller, who knows its number, refuses it.
    pub fn next_into(&mut self, block: &mut Vec<u8>) -> Result<bool> {
        block.clear();
        block.append(&mut self.unfinished);
        loop {
            let start = block.len();
            block.reserve(BLOCK_BYTES as usize);
            let read = self.input.by_ref().take(BLOCK_BYTES).read_to_end(block);
            if read.map_err(|cause| self.source.failed(cause))? == 0 {
                return Ok(!block.is_empty());
            }
            // A final CR may be the first half of CRLF.
            let settled = block.len() - usize::from(block.ends_with(b"\r"));
            let from = start.saturating_sub(1);
            if let Some(end) = memrchr2(b'\n', b'\r', &block[from..settled]) {
                self.unfinished.extend(block.drain(from + end + 1..));
                return Ok(true);
            }
            if settled > self.source.limits.line_bytes {
                return Ok(true);
            }
        }
    }
}

/// One line without its end. Numbers count from 1.
#[derive(Debug, PartialEq, Eq)]
pub struct Line<'a> {
    pub number: u64,
    pub text: Cow<'a, str>,
}

impl<'a> Line<'a> {
    /// Decodes a line of a block, or refuses it for its length.
    #[inline]
    pub fn new(number: u64, bytes: &'a [u8], limits: &Limits) -> Result<Self> {
        if bytes.len() > limits.line_bytes {
            return Err(limits.line_too_long());
        }
        // Files joined with `cat` keep their byte-order marks.
        Ok(Self { number, text: repair(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)) })
    }
}

/// The lines of a text, in constant memory.
pub struct Lines {
    blocks: Blocks,
    block: Vec<u8>,
    position: usize,
    number: u64,
}

impl Lines {
    /// Opens a file, or standard input for `-`, unpacking and decoding it on the way.
    pub fn open(path: &Path, limits: &Limits) -> Result<Self> {
        Self::open_cancellable(path, limits, &Cancel::default())
    }

    /// As [`Self::open`], but reading fails soon after `cancel` is set.
    pub fn open_cancellable(path: &Path, limits: &Limits, cancel: &Cancel) -> Result<Self> {
        let source = Source::open(path, limits)?.with_cancel(cancel).into_single()?;
        source.last_pass();
        Self::new(&source, None)
    }

    pub fn new(source: &Source, encoding: Option<&'static Encoding>) -> Result<Self> {
        let blocks = Blocks::open(source, encoding)?;
        Ok(Self { blocks, block: Vec::new(), position: 0, number: 0 })
    }

    /// What messages call the source.
    pub fn name(&self) -> &str {
        &self.blocks.source.name
    }

    /// The next line, blank ones included.
    #[inline]
    pub fn next_line(&mut self) -> Result<Option<Line<'_>>> {
        if self.position == self.block.len() {
            self.position = 0;
            if !self.blocks.next_into(&mut self.block)? {
                return Ok(None);
            }
        }
        let (line, rest) = split_line(&self.block[self.position..]);
        self.position = self.block.len() - rest.len();
        self.number += 1;
        let Source { name, limits, .. } = &self.blocks.source;
        Line::new(self.number, line, limits)
            .map(Some)
            .map_err(|refusal| refusal.at(format_args!("{name}, line {}", self.number)))
    }
}
