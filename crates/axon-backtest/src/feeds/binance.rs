//! Captures of Binance's websocket streams, spot or futures, with a REST snapshot of the depth
//! among them. A line is a message, bare or in its stream's envelope, after an optional local
//! stamp in nanoseconds.

use std::collections::VecDeque;

use axon_core::{Result, error};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::json::{self, Number};
use super::{Parser, close_record, part};
use crate::{Body, Level, Quote, Side, Tape, Trade};

const MILLISECOND: i64 = 1_000_000;
/// How many updates are kept for a snapshot that is yet to come.
const MOST_WAITING: usize = 4096;

pub(super) fn recognises(line: &str) -> bool {
    let keys = [r#""stream""#, r#""lastUpdateId""#, r#""e""#, r#""u""#, r#""result""#];
    let has_key = |key| line.split(key).skip(1).any(|rest| rest.trim_start().starts_with(':'));
    split_stamp(line).1.starts_with('{') && keys.into_iter().any(has_key)
}

fn split_stamp(line: &str) -> (Option<i64>, &str) {
    let stamped =
        line.split_once([' ', '\t']).and_then(|(stamp, rest)| Some((stamp.parse().ok()?, rest)));
    stamped.map_or((None, line), |(stamp, rest)| (Some(stamp), rest.trim_start()))
}

type Levels = Vec<(Number, Number)>;

/// The one-letter keys mean different things in different streams, so some are read late.
#[derive(Deserialize)]
struct Message<'a> {
    stream: Option<&'a str>,
    #[serde(borrow)]
    data: Option<&'a RawValue>,
    #[serde(rename = "e")]
    kind: Option<&'a str>,
    #[serde(rename = "E")]
    sent: Option<i64>,
    #[serde(rename = "s", alias = "symbol")]
    symbol: Option<&'a str>,
    #[serde(rename = "lastUpdateId")]
    snapshot_id: Option<u64>,
    #[serde(rename = "U")]
    first_id: Option<u64>,
    #[serde(rename = "u")]
    last_id: Option<u64>,
    #[serde(rename = "pu")]
    previous_id: Option<u64>,
    #[serde(rename = "b", alias = "bids", borrow)]
    bids: Option<&'a RawValue>,
    #[serde(rename = "a", alias = "asks", borrow)]
    asks: Option<&'a RawValue>,
    #[serde(rename = "B")]
    bid_size: Option<Number>,
    #[serde(rename = "A")]
    ask_size: Option<Number>,
    #[serde(rename = "p")]
    price: Option<Number>,
    #[serde(rename = "q")]
    quantity: Option<Number>,
    #[serde(rename = "m")]
    buyer_is_maker: Option<bool>,
    /// Futures only: anything but MARKET was not traded on the book.
    #[serde(rename = "X")]
    venue: Option<&'a str>,
}

fn read<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    serde_json::from_str(text).map_err(|cause| json::fault(&cause))
}

fn need<T>(key: &str, value: Option<T>) -> Result<T> {
    value.ok_or_else(|| {
        error!(InvalidData, "the message lacks `{key}`. Keep messages as Binance sent them.")
    })
}

impl Message<'_> {
    fn levels(&self) -> Result<[Levels; 2]> {
        Ok([read(need("b", self.bids)?.get())?, read(need("a", self.asks)?.get())?])
    }

    fn quote(&self) -> Result<Body> {
        let (bid, ask): (Number, Number) =
            (read(need("b", self.bids)?.get())?, read(need("a", self.asks)?.get())?);
        let (bid_size, ask_size) = (need("B", self.bid_size)?.0, need("A", self.ask_size)?.0);
        Ok(Body::Quote(Quote { bid: bid.0, bid_size, ask: ask.0, ask_size }))
    }

    fn trade(&self) -> Result<Body> {
        let side = if need("m", self.buyer_is_maker)? { Side::Sell } else { Side::Buy };
        let (price, quantity) = (need("p", self.price)?.0, need("q", self.quantity)?.0);
        Ok(Body::Trade(Trade { side: Some(side), price, quantity }))
    }
}

struct Update {
    first_id: u64,
    last_id: u64,
    previous_id: Option<u64>,
    levels: [Levels; 2],
}

#[derive(Default)]
struct Book {
    /// The id that the book is true at, once there has been a snapshot.
    at: Option<u64>,
    recent: VecDeque<Update>,
    has_quotes: bool,
    /// Whether trades come singly or aggregated. A capture of both would count each one twice.
    aggregates: Option<bool>,
}

fn push_levels(levels: &[Levels; 2], tape: &mut Tape) {
    for (side, levels) in Side::BOTH.into_iter().zip(levels) {
        let depth = |(price, size): &(Number, Number)| {
            part(Body::Depth { side, price: price.0, quantity: size.0 })
        };
        tape.events.extend(levels.iter().map(depth));
    }
}

impl Book {
    fn apply(at: &mut u64, update: &Update, tape: &mut Tape) {
        if update.last_id <= *at {
            return;
        }
        // Futures' ids are not consecutive, so each update names the one before it.
        if update.previous_id.unwrap_or(update.first_id.saturating_sub(1)) > *at {
            tape.events.push(part(Body::Gap));
        }
        push_levels(&update.levels, tape);
        *at = update.last_id;
    }

    fn update(&mut self, update: Update, tape: &mut Tape) {
        if let Some(at) = &mut self.at {
            Self::apply(at, &update, tape);
        }
        if self.recent.len() == MOST_WAITING {
            self.recent.pop_front();
        }
        self.recent.push_back(update);
    }

    /// A snapshot is older than its arrival, so the updates since it are applied again.
    fn restart(&mut self, mut at: u64, levels: &[Levels; 2], tape: &mut Tape) {
        tape.events.push(part(Body::Clear { partial: true }));
        push_levels(levels, tape);
        self.recent.retain(|update| update.last_id > at);
        self.recent.iter().for_each(|update| Self::apply(&mut at, update, tape));
        self.at = Some(at);
    }
}

pub(super) struct Binance {
    level: Level,
    books: FxHashMap<u16, Book>,
    /// Those of the latest message that had them. A REST snapshot names no symbol.
    time: i64,
    symbol: u16,
}

impl Binance {
    pub fn new(level: Level) -> Self {
        Self { level, books: FxHashMap::default(), time: 0, symbol: 0 }
    }

    fn read_message(&mut self, message: &Message, tape: &mut Tape) -> Result<()> {
        if self.symbol != 0
            && let Some(unnamed) = self.books.remove(&0)
        {
            self.books.insert(self.symbol, unnamed);
        }
        let book = self.books.entry(self.symbol).or_default();
        // Quotes run ahead of the depth stream, so mixing the two would show books that never were.
        let reads_depth = self.level != Level::L1 || !book.has_quotes;
        match (message.kind, message.snapshot_id) {
            (_, Some(at)) if reads_depth => book.restart(at, &message.levels()?, tape),
            (Some("depthUpdate"), _) if reads_depth => {
                let (first_id, last_id) =
                    (need("U", message.first_id)?, need("u", message.last_id)?);
                let levels = message.levels()?;
                book.update(
                    Update { first_id, last_id, previous_id: message.previous_id, levels },
                    tape,
                );
            }
            (Some("bookTicker") | None, None) if message.bid_size.is_some() => {
                book.has_quotes = true;
                if self.level == Level::L1 || book.at.is_none() {
                    tape.events.push(part(message.quote()?));
                }
            }
            (Some(kind @ ("trade" | "aggTrade")), _)
                if message.venue.is_none_or(|venue| venue == "MARKET") =>
            {
                let is_aggregate = kind == "aggTrade";
                if *book.aggregates.get_or_insert(is_aggregate) == is_aggregate {
                    tape.events.push(part(message.trade()?));
                }
            }
            _ => {}
        }
        Ok(())
    }
}

impl Parser for Binance {
    fn parse(&mut self, line: &str, tape: &mut Tape) -> Result<()> {
        let (stamp, text) = split_stamp(line);
        let envelope: Message = read(text)?;
        let stream_symbol = envelope.stream.and_then(|stream| Some(stream.split_once('@')?.0));
        let payload = envelope.data.filter(|data| data.get().starts_with('{'));
        let message = payload.map_or(Ok(envelope), |data| read(data.get()))?;

        if let Some(name) = message.symbol {
            self.symbol = tape.symbol(name)?;
        } else if let Some(name) = stream_symbol {
            self.symbol = tape.symbol(&name.to_uppercase())?;
        } else if message.snapshot_id.is_some() && self.books.len() > 1 {
            return Err(error!(
                AmbiguousData,
                "the snapshot names no symbol, and the capture has several. Add \"symbol\" to it."
            ));
        }
        let sent = message.sent.map(|sent| sent.saturating_mul(MILLISECOND));
        self.time = stamp.or(sent).unwrap_or(self.time);
        let start = tape.events.len();
        self.read_message(&message, tape)?;
        if tape.events.len() == start {
            tape.events.push(part(Body::Nothing));
        }
        close_record(tape, self.time, self.symbol);
        Ok(())
    }

    fn warning(&self) -> Option<String> {
        let is_unused = |book: &Book| book.at.is_none() && !book.recent.is_empty();
        (self.level != Level::L1 && self.books.values().any(is_unused)).then(|| {
            "its depth updates were not used, because no snapshot gives them a book to start from.".to_owned()
        })
    }
}
