//! Captures of Binance's websocket streams, spot or futures, with any REST snapshots among them.

mod depth;
mod message;

use axon_core::{Result, ensure};
use rustc_hash::{FxHashMap, FxHashSet};

use self::depth::Depth;
use self::message::{Message, split_stamp};
use super::{Parser, close_record, part};
use crate::{Body, Level, Tape};

pub(super) fn recognises(line: &str) -> bool {
    let keys = [r#""stream""#, r#""lastUpdateId""#, r#""e""#, r#""u""#, r#""result""#];
    let has_key = |key| line.split(key).skip(1).any(|rest| rest.trim_start().starts_with(':'));
    split_stamp(line).1.starts_with('{') && keys.into_iter().any(has_key)
}

#[derive(Default)]
struct Book {
    depth: Depth,
    /// The update id of the latest quote, once there has been one.
    quoted_at: Option<u64>,
    /// Whether trades come singly or aggregated. A capture of both would count each one twice.
    aggregates: Option<bool>,
    last_trade: Option<(i64, u64)>,
}

impl Book {
    fn read_quote(&mut self, message: &Message, level: Level, tape: &mut Tape) -> Result<()> {
        let id = message.last_id.or(self.quoted_at).unwrap_or_default();
        if Some(id) < self.quoted_at {
            return Ok(());
        }
        self.quoted_at = Some(id);
        if level == Level::L1 || !self.depth.has_started {
            tape.events.push(part(Body::Quote(message.quote()?)));
        }
        Ok(())
    }

    fn read_trade(&mut self, message: &Message, tape: &mut Tape) -> Result<()> {
        let (is_aggregate, rank) = (message.kind == Some("aggTrade"), message.trade_rank());
        let is_repeat =
            rank.zip(self.last_trade).is_some_and(|(new, old)| new.0 <= old.0 && new.1 <= old.1);
        if *self.aggregates.get_or_insert(is_aggregate) != is_aggregate || is_repeat {
            return Ok(());
        }
        self.last_trade = rank;
        let trade = message.trade()?;
        tape.events.extend((trade.quantity != 0.0).then(|| part(Body::Trade(trade))));
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct Binance {
    level: Level,
    books: FxHashMap<u16, Book>,
    /// Those of the latest message that had them. A REST snapshot names no symbol.
    time: i64,
    symbol: u16,
    /// For the messages above the first that names one.
    first_symbol: Option<String>,
    has_unnamed_snapshot: bool,
    /// Without its envelope, a futures stream of the best levels looks like one of updates.
    is_bare_shallow: bool,
    /// The symbols that have a stream of updates at the capture's start.
    updated: FxHashSet<String>,
    has_stamps_in_seconds: bool,
    has_times: bool,
}

impl Binance {
    pub fn new(level: Level) -> Self {
        Self { level, ..Self::default() }
    }

    fn is_shallow(&self, message: &Message) -> bool {
        let is_of_best = |channel| matches!(channel, "depth5" | "depth10" | "depth20");
        message.channel().map_or(self.is_bare_shallow, is_of_best)
    }

    fn read_message(&mut self, message: &Message, tape: &mut Tape) -> Result<()> {
        if self.symbol != 0
            && let Some(unnamed) = self.books.remove(&0)
        {
            self.books.insert(self.symbol, unnamed);
        }
        let is_shallow = self.is_shallow(message);
        let book = self.books.entry(self.symbol).or_default();
        book.depth.has_updates |=
            is_shallow && tape.name(self.symbol).is_some_and(|name| self.updated.contains(name));
        // Quotes run ahead of the depth stream, so mixing the two would show books that never were.
        let reads_depth = self.level != Level::L1 || book.quoted_at.is_none();
        match (message.kind, message.snapshot_id) {
            // This stream's levels hold orders that only retail takers can meet.
            _ if message.channel() == Some("rpiDepth") => {}
            (_, Some(_)) if reads_depth => book.depth.restart(message.snapshot(is_shallow)?, tape),
            (Some("depthUpdate"), _) if reads_depth && is_shallow => {
                book.depth.restart(message.snapshot(true)?, tape);
            }
            (Some("depthUpdate"), _) if reads_depth => book.depth.update(message.update()?, tape),
            (Some("bookTicker") | None, None) if message.bid_size.is_some() => {
                book.read_quote(message, self.level, tape)?;
            }
            (Some("trade" | "aggTrade"), _)
                if message.venue.is_none_or(|venue| venue == "MARKET") =>
            {
                book.read_trade(message, tape)?;
            }
            _ => {}
        }
        Ok(())
    }
}

impl Parser for Binance {
    fn preview(&mut self, lines: &[&str]) {
        let messages: Vec<_> = lines.iter().filter_map(|line| Message::parse(line).ok()).collect();
        let mut stamps = messages.iter().filter_map(Message::has_stamp_in_seconds).peekable();
        self.has_stamps_in_seconds = stamps.peek().is_some() && stamps.all(|is_so| is_so);
        let first_time =
            messages.iter().find_map(|message| message.time(self.has_stamps_in_seconds));
        self.time = first_time.unwrap_or_default();
        self.first_symbol = messages.iter().find_map(Message::symbol).map(String::from);
        let is_depth = |message: &&Message| {
            message.kind == Some("depthUpdate") && message.channel() != Some("rpiDepth")
        };
        let depth: Vec<_> = messages.iter().filter(is_depth).collect();
        self.is_bare_shallow = !depth.is_empty()
            && depth.iter().all(|message| message.channel().is_none() && message.looks_shallow());
        let updates = depth.into_iter().filter(|message| !self.is_shallow(message));
        self.updated = updates.filter_map(Message::symbol).map(String::from).collect();
    }

    fn parse(&mut self, line: &str, tape: &mut Tape) -> Result<()> {
        let message = Message::parse(line)?;
        let (named, first) = (message.symbol(), self.first_symbol.take());
        if let Some(name) = named.as_deref().or(first.as_deref()) {
            self.symbol = tape.symbol(name)?;
        }
        self.has_unnamed_snapshot |= named.is_none() && message.snapshot_id.is_some();
        let time = message.time(self.has_stamps_in_seconds);
        self.has_times |= time.is_some();
        self.time = time.unwrap_or(self.time);
        let start = tape.events.len();
        self.read_message(&message, tape)?;
        ensure!(
            !self.has_unnamed_snapshot || self.books.len() == 1,
            AmbiguousData,
            "the capture has several symbols, and a snapshot that names none. Add \"symbol\" to each snapshot."
        );
        if tape.events.len() == start {
            tape.events.push(part(Body::Nothing));
        }
        close_record(tape, self.time, self.symbol);
        Ok(())
    }

    fn warnings(&self) -> Vec<String> {
        let is_unused = self.books.values().any(|book| book.depth.lacks_snapshot());
        let unused =
            "its depth updates were not used, because no snapshot gives them a book to start from.";
        let untimed = "its messages have no times, so all count as one instant of 1970. Start each \
            line with the time at which it arrived.";
        let found = [(self.level != Level::L1 && is_unused, unused), (!self.has_times, untimed)];
        found.into_iter().filter(|(is_so, _)| *is_so).map(|(_, text)| text.to_owned()).collect()
    }
}
