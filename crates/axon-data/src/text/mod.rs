//! Text as users have it: compressed or not, in any encoding, with any line ends.

mod decode;
mod limits;
mod lines;
mod readers;
mod source;
#[cfg(test)]
mod tests;
mod unpack;

use std::io::Read;
use std::path::Path;

use axon_core::Result;

pub use decode::Decoded;
pub use limits::Limits;
pub use lines::{Blocks, Line, Lines, split_line};
pub use source::{Bytes, Source};

/// The whole of a small text file, such as a configuration, with `\n` for every line end.
pub fn read_to_string(path: &Path, limits: &Limits) -> Result<String> {
    let source = Source::open(path, limits)?.into_single()?;
    let mut bytes = Vec::new();
    Decoded::open(&source, None)?.read_to_end(&mut bytes).map_err(|cause| source.failed(cause))?;
    Ok(decode::repair(&bytes).replace("\r\n", "\n").replace('\r', "\n"))
}
