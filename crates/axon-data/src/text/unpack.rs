//! Finds the files inside gzip, zstd and zip.

use std::io::{self, Cursor, Read};

use axon_core::{Result, ensure, error};
use zip::{CompressionMethod, ZipArchive};

use super::readers::{Meter, is_bomb};
use super::source::{Origin, Source};

/// An archive may hold itself, so unpacking has to end somewhere.
const MAX_NESTING: usize = 4;
const UNREAD_ARCHIVES: [(&[u8], &str); 4] =
    [(b"BZh", "bzip2"), (b"\xfd7zXZ", "xz"), (b"7z\xbc\xaf", "7-Zip"), (b"Rar!\x1a", "RAR")];
const WORKBOOK_PARTS: [&str; 3] = ["xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"];

type Wrap = fn(Box<Origin>) -> Origin;

/// The decoder for a compressed stream that begins with `head`.
fn decoder_for(head: &[u8]) -> Option<Wrap> {
    match head {
        [0x1f, 0x8b, ..] => Some(Origin::Gzip),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Some(Origin::Zstd),
        _ => None,
    }
}

impl Source {
    /// Takes in a compressed pipe whole, still packed. That gives it a length to project its size
    /// from, and suits a caller who would keep all its rows anyway.
    pub fn hold_if_packed(self) -> Result<Self> {
        if !matches!(self.origin, Origin::Pipe(_)) || decoder_for(&self.head(4)?).is_none() {
            return Ok(self);
        }
        self.last_pass();
        Ok(Self { origin: Origin::Memory(self.bytes()?), ..self })
    }

    /// The files inside this one, or itself if it is no archive. A workbook stays whole.
    pub fn unpack(self) -> Result<Vec<Self>> {
        let mut files = Vec::new();
        self.unpack_into(&mut files, 0)?;
        Ok(files)
    }

    /// The one file inside this one, or itself.
    pub fn into_single(self) -> Result<Self> {
        let name = self.name.clone();
        <[Self; 1]>::try_from(self.unpack()?).map(|[file]| file).map_err(|files| {
            let count = files.len();
            error!(InvalidData, "{name} holds {count} files. Unpack it and give one of them.")
        })
    }

    fn unpack_into(self, files: &mut Vec<Self>, depth: usize) -> Result<()> {
        let name = &self.name;
        ensure!(depth <= MAX_NESTING, InvalidData, "{name} is packed too many times. Unpack it.");
        let head = self.head(8)?;
        if let Some((_, kind)) = UNREAD_ARCHIVES.iter().find(|(magic, _)| head.starts_with(magic)) {
            return Err(error!(InvalidData, "{name} is packed with {kind}. Unpack it first."));
        }
        if let Some(wrap) = decoder_for(&head) {
            self.refuse_oversized(wrap)?;
            let inner = Self { origin: wrap(Box::new(self.origin)), ..self };
            return inner.unpack_into(files, depth + 1);
        }
        if let [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] = head[..] {
            let entries = self.zip_entries()?;
            let marks_workbook =
                |entry: &Self| WORKBOOK_PARTS.contains(&&entry.name[name.len() + 1..]);
            if !entries.iter().any(marks_workbook) {
                return entries
                    .into_iter()
                    .try_for_each(|entry| entry.unpack_into(files, depth + 1));
            }
        }
        files.push(self);
        Ok(())
    }

    /// A compressed stream does not state its size. Projecting it from the part unpacked so far
    /// refuses an oversized file before its rows have filled the memory.
    fn refuse_oversized(&self, wrap: Wrap) -> Result<()> {
        const STRIDE: u64 = 4 << 20;
        // A decoder reads ahead, which distorts the projection from less than this.
        const TELLING_PACKED: f64 = 1e6;
        const TELLING_UNPACKED: u64 = 256 << 20;
        let Some(packed) = self.length() else { return Ok(()) };
        // Deflate expands no more than this, so most files need no trial.
        if self.head(1)? == [0x1f] && packed.saturating_mul(1032) <= self.limits.file_bytes {
            return Ok(());
        }
        let check = || -> io::Result<bool> {
            let taken = Meter::default();
            let mut reader = wrap(Box::new(self.origin.clone())).reader(&taken)?;
            let (limit, mut unpacked) = (self.limits.file_bytes, 0);
            loop {
                let step = io::copy(&mut reader.by_ref().take(STRIDE), &mut io::sink())?;
                self.cancel.check().map_err(io::Error::other)?;
                unpacked += step;
                let used = taken.bytes() as f64;
                let share_of_limit = unpacked as f64 / used * packed as f64 / limit as f64;
                if unpacked > limit || (unpacked >= TELLING_UNPACKED && share_of_limit > 1.0) {
                    return Ok(true);
                }
                // Reading refuses a bomb, or names an earlier fault in it.
                let is_settled = unpacked >= TELLING_UNPACKED && is_bomb(taken.bytes(), unpacked);
                if step < STRIDE || is_settled || (used >= TELLING_PACKED && share_of_limit < 0.9) {
                    return Ok(false);
                }
            }
        };
        if check().map_err(|cause| self.failed(cause))? {
            return Err(self.limits.file_too_large().at(&self.name));
        }
        Ok(())
    }

    fn zip_entries(&self) -> Result<Vec<Self>> {
        let archive = self.bytes()?;
        let mut zip =
            ZipArchive::new(Cursor::new(archive.clone())).map_err(|cause| self.damaged(cause))?;
        let (mut entries, mut size) = (Vec::new(), 0_u64);
        for index in 0..zip.len() {
            let entry = zip.by_index_raw(index).map_err(|cause| self.damaged(cause))?;
            let path = String::from_utf8_lossy(entry.name_raw());
            let hidden = |part: &str| (part.starts_with('.') && part != ".") || part == "__MACOSX";
            if entry.is_dir() || path.split('/').any(hidden) {
                continue;
            }
            let name = format!("{}/{path}", self.name);
            let deflated = entry.compression() == CompressionMethod::Deflated;
            ensure!(
                !entry.encrypted()
                    && (deflated || entry.compression() == CompressionMethod::Stored),
                InvalidData,
                "{name} is encrypted, or packed by an unusual method. Unpack it first."
            );
            size = size.saturating_add(entry.size());
            if size > self.limits.file_bytes {
                return Err(self.limits.file_too_large().at(&self.name));
            }
            let origin = Origin::ZipEntry {
                archive: archive.clone(),
                start: entry.data_start().ok_or_else(|| self.damaged("an entry has no data"))?,
                length: entry.compressed_size(),
                deflated,
                crc: entry.crc32(),
            };
            entries.push(Self { name, limits: self.limits, origin, cancel: self.cancel.clone() });
        }
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(entries)
    }
}
