//! Readers of event files. Each turns a line into [`Event`]s, in bounded memory.

mod binance;
mod databento;
mod fields;
mod json;
mod lobster;
mod native;
mod tardis;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use axon_core::{Cancel, Result, ensure, error};
use axon_data::calendar::MINUTE;
use axon_data::text::{Limits, Line, Lines};
use axon_data::zone::iso;
use serde::Deserialize;

pub use native::{parse_event, parse_order};

use self::fields::Header;
use crate::{Body, Event, Level, Tape};

/// How many events are read at a time.
const BATCH: usize = 4096;
/// How far an events file may be out of order.
const REORDER_WINDOW: usize = 1 << 16;
/// How many lines of title may stand above a table.
const TITLE_LINES: u64 = 10;
/// How much of a file's start a parser sees before it reads the first record.
const PREVIEW_LINES: usize = 4096;
const PREVIEW_BYTES: usize = 1 << 20;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
pub struct FeedOptions {
    /// Decides which stream is read from a capture that has both quotes and depth.
    pub level: Level,
    /// LOBSTER's order book file, if it is not beside the messages under the vendor's name.
    pub order_book_file: Option<PathBuf>,
    pub limits: Limits,
}

trait Parser: Send {
    /// Settles, from the file's first lines, what no single record can tell.
    fn preview(&mut self, _lines: &[&str]) {}

    /// Appends the events of one record, if it is one.
    fn parse(&mut self, line: &str, tape: &mut Tape) -> Result<()>;

    /// Whether a record's time, rather than its place in the file, says when it happened.
    fn is_ordered_by_time(&self) -> bool {
        false
    }

    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }
}

/// A file of events in any known format, which is told from its content.
pub struct FeedReader {
    lines: Lines,
    /// The lines of the preview that have yet to be parsed.
    ahead: VecDeque<Line<'static>>,
    name: String,
    path: PathBuf,
    options: FeedOptions,
    parser: Option<Box<dyn Parser>>,
    /// The first line that was passed over as a title.
    title: Option<u64>,
    /// No later event may be earlier than this.
    floor: i64,
    has_events: bool,
    is_finished: bool,
}

impl FeedReader {
    pub fn open(path: &Path, options: FeedOptions) -> Result<Self> {
        let lines = Lines::open(path, &options.limits)?;
        let (name, path) = (lines.name().to_owned(), path.to_owned());
        Ok(Self {
            lines,
            ahead: VecDeque::new(),
            name,
            path,
            options,
            parser: None,
            title: None,
            floor: i64::MIN,
            has_events: false,
            is_finished: false,
        })
    }

    pub fn read_all(mut self, cancel: &Cancel) -> Result<Tape> {
        let (mut tape, mut events) = (Tape::default(), Vec::new());
        while let ready @ 1.. = self.read_more(&mut tape)? {
            cancel.check()?;
            events.extend(tape.events.drain(..ready));
        }
        tape.events = events;
        Ok(tape)
    }

    /// Appends to the events left on `tape`, and returns how many at its front are now final. The
    /// caller removes those before the next call. Zero is the end.
    pub fn read_more(&mut self, tape: &mut Tape) -> Result<usize> {
        while !self.is_finished
            && tape.events.len() < self.held_back() + self.held_back().max(BATCH)
        {
            self.read_line(tape)?;
        }
        if !tape.events.is_sorted_by_key(|event| event.time) {
            tape.events.sort_by_key(|event| event.time);
        }
        let ready = tape.events.len() - if self.is_finished { 0 } else { self.held_back() };
        self.floor =
            tape.events[..ready].last().map_or(self.floor, |last| last.time.max(self.floor));
        Ok(ready)
    }

    /// A parser may still mark the last event as the start of a longer update.
    fn held_back(&self) -> usize {
        if self.parser.as_ref().is_some_and(|parser| parser.is_ordered_by_time()) {
            REORDER_WINDOW
        } else {
            1
        }
    }

    /// Reads up to the first line that shows the format, if there is one, and a preview from there.
    fn find_parser(&mut self) -> Result<()> {
        let (name, mut bytes) = (&self.name, 0);
        while self.ahead.len() < PREVIEW_LINES && bytes < PREVIEW_BYTES {
            let Some(Line { number, text }) = self.lines.next_line()? else { break };
            let Some(text) = content(&text) else { continue };
            if self.parser.is_none() {
                self.parser = detect(text, &self.path, &self.options)
                    .map_err(|fault| fault.at(format_args!("{name}, line {number}")))?;
            }
            if self.parser.is_some() {
                bytes += text.len();
                self.ahead.push_back(Line { number, text: text.to_owned().into() });
                continue;
            }
            let is_title = !text.starts_with(|c: char| c.is_ascii_digit() || "{[".contains(c))
                && !text.ends_with('}');
            let first = *self.title.get_or_insert(number);
            ensure!(
                is_title && number < first + TITLE_LINES,
                InvalidData,
                "{}",
                unknown_format(name, first)
            );
        }
        if let Some(parser) = &mut self.parser {
            parser.preview(&self.ahead.iter().map(|line| &*line.text).collect::<Vec<_>>());
        }
        Ok(())
    }

    fn read_line(&mut self, tape: &mut Tape) -> Result<()> {
        if self.parser.is_none() {
            self.find_parser()?;
        }
        let line = match self.ahead.pop_front() {
            None => self.lines.next_line()?,
            previewed => previewed,
        };
        let (Some(line), Some(parser)) = (line, &mut self.parser) else { return self.finish(tape) };
        let Some(text) = content(&line.text) else { return Ok(()) };
        let (name, number) = (&self.name, line.number);
        let locate = |fault: axon_core::Error| fault.at(format_args!("{name}, line {number}"));
        let start = tape.events.len();
        parser.parse(text, tape).map_err(locate)?;
        let Some((last, others)) = tape.events[start..].split_last_mut() else { return Ok(()) };
        self.has_events = true;

        // A capture's order is the truth, and the clock that stamped it may have been set back a little.
        let slack = if parser.is_ordered_by_time() { 0 } else { MINUTE };
        if last.time < self.floor.saturating_sub(slack) {
            let (time, floor) = (iso(last.time), iso(self.floor));
            return Err(locate(error!(
                InvalidData,
                "its time, {time}, is before {floor} further up. Sort the file by time."
            )));
        }
        if slack > 0 {
            self.floor = self.floor.max(last.time);
            last.time = self.floor;
        }
        for event in others {
            (event.time, event.symbol, event.continues) = (last.time, last.symbol, true);
        }
        Ok(())
    }

    fn finish(&mut self, tape: &mut Tape) -> Result<()> {
        self.is_finished = true;
        let name = &self.name;
        let Some(parser) = self.parser.as_ref().filter(|_| self.has_events) else {
            return Err(match self.title.filter(|_| self.parser.is_none()) {
                Some(line) => error!(InvalidData, "{}", unknown_format(name, line)),
                None => error!(NotEnoughData, "{name} holds no events. Check the file."),
            });
        };
        let title = self.title.map(|line| format!("line {line} was passed over as a title."));
        let warnings = title.into_iter().chain(parser.warnings());
        tape.warnings.extend(warnings.map(|warning| format!("{name}: {warning}")));
        Ok(())
    }
}

/// Whether a file is one of events, going by its start. Bars alone do not make it one.
pub fn holds_events(path: &Path, options: FeedOptions) -> bool {
    // A pipe can be read only once.
    let reader = path.is_file().then(|| FeedReader::open(path, options).ok()).flatten();
    let Some(mut reader) = reader else { return false };
    // A file of orders is one even if its first line is faulty, and its own reader says why.
    let is_order = |line: &Line| {
        let record = serde_json::from_str::<serde_json::Value>(&line.text).unwrap_or_default();
        matches!(record["type"].as_str(), Some("submit" | "amend" | "cancel"))
    };
    if reader.find_parser().is_err() {
        return false;
    }
    if reader.ahead.iter().any(is_order) {
        return true;
    }
    let mut tape = Tape::default();
    while !reader.is_finished && tape.events.len() < BATCH && reader.read_line(&mut tape).is_ok() {}
    tape.events.iter().any(|event| !matches!(event.body, Body::Bar(_) | Body::Nothing))
}

/// A line without its padding, unless it is a comment or empty.
fn content(line: &str) -> Option<&str> {
    let text = line.trim_matches(|c: char| c.is_whitespace() || c == '\x1a');
    let is_empty = text.trim_matches([',', ';', '\t', '|', '"', ' ']).is_empty();
    (!is_empty && !text.starts_with("# ")).then_some(text)
}

fn detect(line: &str, path: &Path, options: &FeedOptions) -> Result<Option<Box<dyn Parser>>> {
    if binance::recognises(line) {
        return Ok(Some(Box::new(binance::Binance::new(options.level))));
    }
    if line.starts_with('{') {
        return Ok(Some(Box::new(native::EventsFile)));
    }
    let header = Header::new(line, &options.limits)?;
    ensure!(
        !header.has("bid_px_00"),
        InvalidData,
        "this is one of Databento's market-by-price schemas. Give its MBO schema instead."
    );
    Ok(if header.has("order_id") && header.has("action") {
        Some(Box::new(databento::Databento::new(header)?))
    } else if header.has("local_timestamp") {
        Some(Box::new(tardis::Tardis::new(header)?))
    } else if lobster::recognises(&header) {
        Some(Box::new(lobster::Lobster::new(header, path, options)?))
    } else {
        None
    })
}

fn unknown_format(name: &str, line: u64) -> String {
    format!(
        "{name}, line {line}: this is no known file of events. Give one JSON object a line, LOBSTER \
         messages, Databento MBO or Tardis CSV, or a Binance websocket capture."
    )
}

/// An event that is one part of a larger change to the book.
fn part(body: Body) -> Event {
    Event { unsettled: true, ..Event::new(0, body) }
}

/// Ends the record that [`part`]s began. The reader gives them its time and symbol.
fn close_record(tape: &mut Tape, time: i64, symbol: u16) {
    if let Some(last) = tape.events.last_mut() {
        (last.time, last.symbol, last.unsettled) = (time, symbol, false);
    }
}
