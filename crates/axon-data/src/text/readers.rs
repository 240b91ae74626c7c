//! Readers that replay, bound or verify another.

use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use axon_core::{Cancel, error};
use flate2::CrcReader;

use super::Limits;

pub type Reader = Box<dyn Read + Send>;

/// Input that can be read once only, with a record of it for the readers that come later.
#[derive(Clone)]
pub struct Pipe(Arc<Mutex<Tape>>);

struct Tape {
    input: Reader,
    seen: Vec<u8>,
    recording: bool,
}

impl Pipe {
    pub fn new(input: Reader) -> Self {
        Self(Arc::new(Mutex::new(Tape { input, seen: Vec::new(), recording: true })))
    }

    /// A reader from the first byte.
    pub fn reader(&self) -> Reader {
        Box::new(Replay { pipe: self.clone(), position: 0 })
    }

    pub fn stop_recording(&self) {
        self.tape().recording = false;
    }

    fn tape(&self) -> MutexGuard<'_, Tape> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Replay {
    pipe: Pipe,
    position: usize,
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut tape = self.pipe.tape();
        if self.position < tape.seen.len() {
            let count = (&tape.seen[self.position..]).read(buffer)?;
            self.position += count;
            return Ok(count);
        }
        let count = loop {
            match tape.input.read(buffer) {
                // Node puts standard input into non-blocking mode once it has looked at it.
                Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => {
                    std::thread::sleep(Duration::from_millis(1));
                }
                outcome => break outcome?,
            }
        };
        if tape.recording {
            tape.seen.extend_from_slice(&buffer[..count]);
        }
        self.position += count;
        Ok(count)
    }
}

/// How many bytes its readers have given. Clones share the count.
#[derive(Clone, Default)]
pub struct Meter(Arc<AtomicU64>);

impl Meter {
    pub fn count(&self, input: impl Read + Send + 'static) -> Reader {
        Box::new(Metered { input, meter: self.clone() })
    }

    pub fn bytes(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

struct Metered<R> {
    input: R,
    meter: Meter,
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.meter.0.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

/// Market data packs to a fiftieth at best. Only one thing repeated packs to this share.
const MAX_EXPANSION: u64 = 500;

/// Whether so much has come of so little that the rest is not worth reading.
pub fn is_bomb(packed: u64, unpacked: u64) -> bool {
    unpacked > 64 << 20 && unpacked / MAX_EXPANSION > packed
}

/// Fails once it has given more than a file may hold, or is cancelled.
pub struct Bounded {
    input: Reader,
    read: u64,
    packed: Meter,
    limits: Limits,
    cancel: Cancel,
}

impl Bounded {
    pub fn new(input: Reader, packed: Meter, limits: Limits, cancel: Cancel) -> Self {
        Self { input, read: 0, packed, limits, cancel }
    }
}

impl Read for Bounded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.cancel.check().map_err(io::Error::other)?;
        let count = self.input.read(buffer)?;
        self.read += count as u64;
        if self.read > self.limits.file_bytes {
            return Err(io::Error::other(self.limits.file_too_large()));
        }
        if is_bomb(self.packed.bytes(), self.read) {
            return Err(io::Error::other(error!(
                LimitExceeded,
                "it unpacks to over {MAX_EXPANSION} times its size, which no market data does. If \
                 the file is sound, unpack it first."
            )));
        }
        Ok(count)
    }
}

/// Fails at its end if the checksum is wrong.
pub struct Verified {
    input: CrcReader<Reader>,
    crc: u32,
}

impl Verified {
    pub fn new(input: Reader, crc: u32) -> Self {
        Self { input: CrcReader::new(input), crc }
    }
}

impl Read for Verified {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        if count == 0 && !buffer.is_empty() && self.input.crc().sum() != self.crc {
            return Err(io::Error::other("wrong checksum"));
        }
        Ok(count)
    }
}
