//! From any encoding to UTF-8.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use axon_core::{Result, ensure, error};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::Source;

const SAMPLE_BYTES: u64 = 64 << 10;
/// How much text may go by with next to no digits before it is taken to have no end.
const BARREN_BYTES: usize = 8 << 20;

/// A source as UTF-8, without its byte-order mark.
///
/// A file that begins as UTF-8 passes through unchecked, so a later line may be in a code page.
pub struct Decoded {
    pub encoding: &'static Encoding,
    /// Whether the encoding is a code page, which no file marks and statistics can only suggest.
    pub guessed: bool,
    input: Box<dyn Read + Send>,
    /// By how many bytes the text without digits has lately exceeded that with them.
    barren: usize,
}

impl Decoded {
    /// A byte-order mark beats `stated`, which beats detection.
    pub fn open(source: &Source, stated: Option<&'static Encoding>) -> Result<Self> {
        let name = &source.name;
        let mut rest = source.reader()?;
        let mut head = Vec::with_capacity(SAMPLE_BYTES as usize);
        let sampled = rest.by_ref().take(SAMPLE_BYTES).read_to_end(&mut head);
        sampled.map_err(|cause| source.failed(cause))?;
        ensure!(
            !head.starts_with(b"\xff\xfe\0\0") && !head.starts_with(b"\0\0\xfe\xff"),
            InvalidData,
            "{name} is encoded as UTF-32. Save it as UTF-8."
        );
        let (marked, mark_length) = Encoding::for_bom(&head).unzip();
        let known = marked.or(stated).or_else(|| unmarked_unicode(&head));
        let encoding = known.unwrap_or_else(|| code_page(&head));
        head.drain(..mark_length.unwrap_or(0));
        let raw = Cursor::new(head).chain(rest);
        let input: Box<dyn Read + Send> = if encoding == UTF_8 {
            Box::new(raw)
        } else {
            let decoder = Some(encoding.new_decoder_without_bom_handling());
            Box::new(Transcoder { raw: BufReader::new(raw), decoder, ready: Cursor::default() })
        };
        Ok(Self { encoding, guessed: known.is_none(), input, barren: 0 })
    }
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        let has_digits =
            buffer[..count].iter().filter(|byte| byte.is_ascii_digit()).nth(count / 1000).is_some();
        self.barren =
            if has_digits { self.barren.saturating_sub(count) } else { self.barren + count };
        if self.barren > BARREN_BYTES {
            return Err(io::Error::other(error!(
                LimitExceeded,
                "over {} MiB of it are blank lines or text without numbers. Remove them, or check \
                 that the export worked.",
                BARREN_BYTES >> 20
            )));
        }
        Ok(count)
    }
}

fn unmarked_unicode(head: &[u8]) -> Option<&'static Encoding> {
    // Digits and separators have a zero for their upper byte in UTF-16.
    let has_zeros = memchr::memchr(0, head).is_some();
    let mostly_zero = |first: usize| {
        let zeros = head.iter().skip(first).step_by(2).filter(|byte| **byte == 0);
        has_zeros && zeros.count() * 4 > head.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        // A full sample may end within a character.
        _ => match str::from_utf8(head) {
            Err(cause) if cause.error_len().is_some() => None,
            _ => Some(UTF_8),
        },
    }
}

fn code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    detector.guess(None, Utf8Detection::Deny)
}

/// `bytes` as text: UTF-8 if they are, or else in their likeliest code page.
pub fn repair(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| code_page(bytes).decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

struct Transcoder<R> {
    raw: BufReader<R>,
    /// Gone once the input has ended.
    decoder: Option<Decoder>,
    ready: Cursor<String>,
}

impl<R: Read> Read for Transcoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty()
            && let Some(decoder) = &mut self.decoder
        {
            let raw = self.raw.fill_buf()?;
            // No encoding needs more than three bytes of UTF-8 for one of its own.
            let mut text = String::with_capacity(raw.len() * 3 + 16);
            let (_, used, _) = decoder.decode_to_string(raw, &mut text, raw.is_empty());
            if raw.is_empty() {
                self.decoder = None;
            }
            self.raw.consume(used);
            self.ready = Cursor::new(text);
        }
        self.ready.read(buffer)
    }
}
