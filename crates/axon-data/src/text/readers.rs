//! Readers that replay, bound or verify another.

use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use flate2::CrcReader;

use super::Limits;

pub type Reader = Box<dyn Read + Send>;

/// Input that can be read once only, with a record of it for the readers that come later.
#[derive(Clone)]
pub struct Pipe(Arc<Mutex<Tape>>);

struct Tape {
    input: Reader,
    taken: u64,
    seen: Vec<u8>,
    recording: bool,
}

impl Pipe {
    pub fn new(input: Reader) -> Self {
        Self(Arc::new(Mutex::new(Tape { input, taken: 0, seen: Vec::new(), recording: true })))
    }

    /// A reader from the first byte.
    pub fn reader(&self) -> Reader {
        Box::new(Replay { pipe: self.clone(), position: 0 })
    }

    pub fn stop_recording(&self) {
        self.tape().recording = false;
    }

    /// How many bytes the input has given.
    pub fn taken(&self) -> u64 {
        self.tape().taken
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
        tape.taken += count as u64;
        if tape.recording {
            tape.seen.extend_from_slice(&buffer[..count]);
        }
        self.position += count;
        Ok(count)
    }
}

/// Fails once it has given more than a file may hold.
pub struct Bounded {
    input: Reader,
    read: u64,
    limits: Limits,
}

impl Bounded {
    pub fn new(input: Reader, limits: Limits) -> Self {
        Self { input, read: 0, limits }
    }
}

impl Read for Bounded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.read += count as u64;
        if self.read > self.limits.file_bytes {
            return Err(io::Error::other(self.limits.file_too_large()));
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
