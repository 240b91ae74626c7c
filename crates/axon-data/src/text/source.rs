//! Where bytes come from: a file, a pipe, or something compressed inside either.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use axon_core::{Cancel, Error, Result, error};
use flate2::read::{DeflateDecoder, MultiGzDecoder};

use super::Limits;
use super::readers::{Bounded, Meter, Pipe, Reader, Verified};

/// The whole content of a source, mapped or in memory. Clones share it.
#[derive(Clone)]
pub struct Bytes(Arc<dyn AsRef<[u8]> + Send + Sync + std::panic::RefUnwindSafe>);

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        (*self.0).as_ref()
    }
}

/// Bytes with a name, which can be read from the start more than once.
#[derive(Clone)]
pub struct Source {
    pub name: String,
    pub limits: Limits,
    pub(super) origin: Origin,
    pub(super) cancel: Cancel,
}

#[derive(Clone)]
pub(super) enum Origin {
    File(PathBuf),
    Memory(Bytes),
    Pipe(Pipe),
    Gzip(Box<Origin>),
    Zstd(Box<Origin>),
    ZipEntry { archive: Bytes, start: u64, length: u64, deflated: bool, crc: u32 },
}

impl Source {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, limits: &Limits) -> Result<Self> {
        let failed = |cause| Error::io(path, &cause);
        if path == Path::new("-") {
            return Ok(Self::from_pipe("standard input", Box::new(io::stdin()), limits));
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(failed)?;
        let about = file.metadata().map_err(failed)?;
        if about.is_dir() {
            return Err(failed(io::ErrorKind::IsADirectory.into()));
        }
        if !about.is_file() {
            return Ok(Self::from_pipe(&name, Box::new(file), limits));
        }
        if about.len() > limits.file_bytes {
            return Err(limits.file_too_large().at(name));
        }
        Ok(Self::new(&name, Origin::File(path.to_owned()), limits))
    }

    pub fn from_bytes(name: &str, bytes: Vec<u8>, limits: &Limits) -> Self {
        Self::new(name, Origin::Memory(Bytes(Arc::new(bytes))), limits)
    }

    pub fn from_pipe(name: &str, input: Reader, limits: &Limits) -> Self {
        Self::new(name, Origin::Pipe(Pipe::new(input)), limits)
    }

    fn new(name: &str, origin: Origin, limits: &Limits) -> Self {
        Self { name: name.into(), limits: *limits, origin, cancel: Cancel::default() }
    }

    /// Makes every read of this source, and of the files inside it, fail once `cancel` is set.
    #[must_use]
    pub fn with_cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    pub fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    /// How many bytes there are, where that is known without reading them.
    pub fn length(&self) -> Option<u64> {
        match &self.origin {
            Origin::File(path) => path.metadata().ok().map(|about| about.len()),
            Origin::Memory(bytes) => Some(bytes.as_ref().len() as u64),
            _ => None,
        }
    }

    /// A reader from the first byte. Pass its errors to [`Source::failed`].
    pub fn reader(&self) -> Result<Reader> {
        let packed = Meter::default();
        let input = self.origin.reader(&packed).map_err(|cause| self.failed(cause))?;
        Ok(Box::new(Bounded::new(input, packed, self.limits, self.cancel.clone())))
    }

    /// Promises that the next reader is the last, so that a pipe need not be kept in memory.
    pub fn last_pass(&self) {
        let mut origin = &self.origin;
        while let Origin::Gzip(inner) | Origin::Zstd(inner) = origin {
            origin = inner;
        }
        if let Origin::Pipe(pipe) = origin {
            pipe.stop_recording();
        }
    }

    /// The first `count` bytes, or all if there are fewer.
    pub fn head(&self, count: u64) -> Result<Vec<u8>> {
        let mut head = Vec::new();
        self.reader()?.take(count).read_to_end(&mut head).map_err(|cause| self.failed(cause))?;
        Ok(head)
    }

    /// The whole content. A plain file is mapped, not copied.
    pub fn bytes(&self) -> Result<Bytes> {
        match &self.origin {
            Origin::Memory(bytes) => Ok(bytes.clone()),
            Origin::File(path) => {
                let file = File::open(path).map_err(|cause| self.failed(cause))?;
                // SAFETY: the map is only read, and only while the file is being loaded. Like
                // every reader that maps, this relies on nobody truncating the file meanwhile.
                let map = unsafe { memmap2::Mmap::map(&file) };
                Ok(Bytes(Arc::new(map.map_err(|cause| self.failed(cause))?)))
            }
            _ => Ok(Bytes(Arc::new(self.head(u64::MAX)?))),
        }
    }

    /// Names this source in the failure of one of its readers.
    pub fn failed(&self, cause: io::Error) -> Error {
        match cause.downcast::<Error>() {
            Ok(refusal) => refusal.at(&self.name),
            Err(cause) if cause.raw_os_error().is_some() => Error::io(self.name.as_ref(), &cause),
            Err(cause) => self.damaged(cause),
        }
    }

    pub fn damaged(&self, cause: impl Display) -> Error {
        let name = &self.name;
        error!(InvalidData, "{name} is damaged or cut short ({cause}). Download or save it again.")
    }
}

impl Origin {
    /// `packed` counts the bytes as they are stored, before any decompression.
    pub(super) fn reader(&self, packed: &Meter) -> io::Result<Reader> {
        Ok(match self {
            Self::File(path) => packed.count(File::open(path)?),
            Self::Memory(bytes) => packed.count(Cursor::new(bytes.clone())),
            Self::Pipe(pipe) => packed.count(pipe.reader()),
            Self::Gzip(inner) => Box::new(MultiGzDecoder::new(inner.reader(packed)?)),
            Self::Zstd(inner) => Box::new(zstd::Decoder::new(inner.reader(packed)?)?),
            Self::ZipEntry { archive, start, length, deflated, crc } => {
                let mut archive = Cursor::new(archive.clone());
                archive.set_position(*start);
                let stored = packed.count(archive.take(*length));
                let input: Reader =
                    if *deflated { Box::new(DeflateDecoder::new(stored)) } else { stored };
                Box::new(Verified::new(input, *crc))
            }
        })
    }
}
