//! One line of a capture: a message, bare or in its stream's envelope, after an optional stamp.

use std::borrow::Cow;

use axon_core::{Result, error};
use axon_data::calendar::SECOND;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::depth::{Levels, Snapshot, Update};
use crate::feeds::json::{self, Number};
use crate::{Quote, Side, Trade};

/// A whole count as it stands, or the nanoseconds of seconds with a fraction.
fn read_stamp(text: &str) -> Option<i64> {
    let Some((seconds, fraction)) = text.split_once('.') else { return text.parse().ok() };
    (seconds.len() == 10).then(|| format!("{seconds}{fraction:0<9.9}").parse().ok())?
}

pub(super) fn split_stamp(line: &str) -> (Option<i64>, &str) {
    let stamped =
        line.split_once([' ', '\t']).and_then(|(stamp, rest)| Some((read_stamp(stamp)?, rest)));
    stamped.map_or((None, line), |(stamp, rest)| (Some(stamp), rest.trim_start()))
}

/// The nanoseconds of a count since 1970. Its size shows its unit, or else that is `usual`.
fn nanoseconds(count: i64, usual: i64) -> i64 {
    let unit = match count.checked_ilog10() {
        Some(12) => 1_000_000,
        Some(15) => 1000,
        Some(18) => 1,
        _ => usual,
    };
    count.saturating_mul(unit)
}

/// The one-letter keys mean different things in different streams, so some are read late.
#[derive(Deserialize)]
pub(super) struct Message<'a> {
    #[serde(skip)]
    stamp: Option<i64>,
    stream: Option<&'a str>,
    #[serde(borrow)]
    data: Option<&'a RawValue>,
    #[serde(rename = "e")]
    pub kind: Option<&'a str>,
    #[serde(rename = "E")]
    sent: Option<i64>,
    #[serde(rename = "s", alias = "symbol")]
    symbol: Option<&'a str>,
    #[serde(rename = "lastUpdateId")]
    pub snapshot_id: Option<u64>,
    #[serde(rename = "U")]
    first_id: Option<u64>,
    #[serde(rename = "u")]
    pub last_id: Option<u64>,
    #[serde(rename = "pu")]
    previous_id: Option<u64>,
    #[serde(rename = "b", alias = "bids", borrow)]
    bids: Option<&'a RawValue>,
    /// In an `aggTrade`, its id.
    #[serde(rename = "a", alias = "asks", borrow)]
    asks: Option<&'a RawValue>,
    #[serde(rename = "B")]
    pub bid_size: Option<Number>,
    #[serde(rename = "A")]
    ask_size: Option<Number>,
    #[serde(rename = "t", borrow)]
    trade_id: Option<&'a RawValue>,
    #[serde(rename = "p")]
    price: Option<Number>,
    #[serde(rename = "q")]
    quantity: Option<Number>,
    /// The quantity less that of retail price improvement orders, which the book does not show.
    #[serde(rename = "nq")]
    normal_quantity: Option<Number>,
    #[serde(rename = "m")]
    buyer_is_maker: Option<bool>,
    /// Futures only: anything but MARKET was not traded on the book.
    #[serde(rename = "X")]
    pub venue: Option<&'a str>,
}

fn read<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    serde_json::from_str(text).map_err(|cause| json::fault(&cause))
}

fn need<T>(key: &str, value: Option<T>) -> Result<T> {
    value.ok_or_else(|| {
        error!(InvalidData, "the message lacks `{key}`. Keep messages as Binance sent them.")
    })
}

impl<'a> Message<'a> {
    pub fn parse(line: &'a str) -> Result<Self> {
        let (stamp, text) = split_stamp(line);
        let envelope: Self = read(text)?;
        let (stream, payload) = (envelope.stream, envelope.data.map(RawValue::get));
        let message = payload.filter(|data| data.starts_with('{')).map_or(Ok(envelope), read)?;
        Ok(Self { stamp, stream, ..message })
    }

    /// When it arrived, or else when it was sent.
    pub fn time(&self, has_stamps_in_seconds: bool) -> Option<i64> {
        let sent = self.sent.map(|sent| nanoseconds(sent, 1_000_000));
        if has_stamps_in_seconds {
            // Such a stamp is rounded down, and nothing arrives before it is sent.
            return self.stamp.map(|stamp| nanoseconds(stamp, SECOND)).max(sent);
        }
        self.stamp.map(|stamp| nanoseconds(stamp, 1)).or(sent)
    }

    /// Whether its stamp could be a date in whole seconds, if it has one.
    pub fn has_stamp_in_seconds(&self) -> Option<bool> {
        let is_dated = self.sent.is_none_or(|sent| sent.checked_ilog10() >= Some(12));
        self.stamp.map(|stamp| stamp.checked_ilog10() == Some(9) && is_dated)
    }

    pub fn symbol(&self) -> Option<Cow<'a, str>> {
        // A stream of all symbols starts with `!`.
        let of_stream = || self.stream?.split_once('@').filter(|(name, _)| !name.starts_with('!'));
        self.symbol.map(Cow::from).or_else(|| Some(of_stream()?.0.to_uppercase().into()))
    }

    /// Such as `depth5` of `btcusdt@depth5@100ms`.
    pub fn channel(&self) -> Option<&'a str> {
        self.stream?.split('@').nth(1)
    }

    fn levels(&self) -> Result<Levels> {
        Ok([read(need("b", self.bids)?.get())?, read(need("a", self.asks)?.get())?])
    }

    /// Whether it could be the best 5, 10 or 20 levels of a futures book.
    pub fn looks_shallow(&self) -> bool {
        self.previous_id.is_some()
            && self.levels().is_ok_and(|[bids, asks]| {
                [5, 10, 20].contains(&bids.len())
                    && bids.len() == asks.len()
                    && bids.iter().chain(&asks).all(|(_, size)| size.0 > 0.0)
            })
    }

    pub fn snapshot(&self, is_shallow: bool) -> Result<Snapshot> {
        let id = need("u", self.snapshot_id.or(self.last_id))?;
        Ok(Snapshot { id, is_shallow, levels: self.levels()? })
    }

    pub fn update(&self) -> Result<Update> {
        // Futures' ids are not consecutive, so each update names the one before it.
        let follows = self.previous_id.unwrap_or(need("U", self.first_id)?.saturating_sub(1));
        Ok(Update { follows, last_id: need("u", self.last_id)?, levels: self.levels()? })
    }

    pub fn quote(&self) -> Result<Quote> {
        let (bid, ask): (Number, Number) =
            (read(need("b", self.bids)?.get())?, read(need("a", self.asks)?.get())?);
        let (bid_size, ask_size) = (need("B", self.bid_size)?.0, need("A", self.ask_size)?.0);
        Ok(Quote { bid: bid.0, bid_size, ask: ask.0, ask_size })
    }

    pub fn trade(&self) -> Result<Trade> {
        let side = if need("m", self.buyer_is_maker)? { Side::Sell } else { Side::Buy };
        let quantity = need("q", self.normal_quantity.or(self.quantity))?.0;
        Ok(Trade { side: Some(side), price: need("p", self.price)?.0, quantity })
    }

    /// When a trade was sent and its id, which together rise from each trade to the next.
    pub fn trade_rank(&self) -> Option<(i64, u64)> {
        let id = if self.kind == Some("aggTrade") { self.asks } else { self.trade_id };
        Some((self.sent?, id?.get().parse().ok()?))
    }
}
