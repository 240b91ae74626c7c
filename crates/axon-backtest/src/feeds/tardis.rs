//! Tardis's CSV data sets: trades, quotes, incremental L2 and book snapshots.

use axon_core::Result;
use axon_data::zone::iso;
use rustc_hash::FxHashMap;

use super::fields::{Header, Row};
use super::{Parser, close_record, part};
use crate::event::Signal;
use crate::{Body, Event, Quote, Side, Tape, Trade};

const MICROSECOND: i64 = 1000;

enum DataSet {
    Trades([usize; 3]),
    Quotes([usize; 4]),
    Increments([usize; 4]),
    /// The price and amount columns of each level.
    Snapshots(Vec<(Side, [usize; 2])>),
}

pub(super) struct Tardis {
    header: Header,
    data_set: DataSet,
    /// The arrival time, by which the vendor sorts its files.
    time: usize,
    symbol: Option<usize>,
    exchange: Option<usize>,
    /// The exchange's own time.
    sent: Option<usize>,
    /// The arrival and the book of the latest row of increments.
    previous: Option<(i64, u16)>,
    /// Each book that has had a snapshot, with that snapshot's times while its rows go on.
    snapshots: FxHashMap<u16, Option<(i64, Option<i64>)>>,
    /// The number of rows that came before their book's first snapshot, and their first and last time.
    skipped: Option<(u64, i64, i64)>,
}

impl Tardis {
    pub fn new(header: Header) -> Result<Self> {
        let data_set = if header.has("is_snapshot") {
            DataSet::Increments(header.columns(["is_snapshot", "side", "price", "amount"])?)
        } else if header.has("bid_price") {
            DataSet::Quotes(header.columns([
                "bid_price",
                "bid_amount",
                "ask_price",
                "ask_amount",
            ])?)
        } else if header.has("bids[0].price") {
            let mut levels = Vec::new();
            let depth =
                (0..).take_while(|level| header.has(&format!("bids[{level}].price"))).count();
            for level in 0..depth {
                for (side, name) in [(Side::Buy, "bids"), (Side::Sell, "asks")] {
                    let [price, amount] =
                        ["price", "amount"].map(|field| format!("{name}[{level}].{field}"));
                    levels.push((side, header.columns([&price, &amount])?));
                }
            }
            DataSet::Snapshots(levels)
        } else {
            DataSet::Trades(header.columns(["side", "price", "amount"])?)
        };
        let ([time], symbol) = (header.columns(["local_timestamp"])?, header.position("symbol"));
        Ok(Self {
            exchange: header.position("exchange"),
            sent: header.position("timestamp"),
            header,
            data_set,
            time,
            symbol,
            previous: None,
            snapshots: FxHashMap::default(),
            skipped: None,
        })
    }
}

/// The price and amount of a level. An absent one has empty cells.
fn level(row: &Row, [price, amount]: [usize; 2]) -> Result<(f64, f64)> {
    if row.text(price).is_empty() && row.text(amount).is_empty() {
        return Ok((0.0, 0.0));
    }
    Ok((row.number(price)?, row.size(amount)?))
}

/// Which of two words a cell holds, in any case: true for the first.
fn either(row: &Row, column: usize, [yes, no]: [&str; 2]) -> Result<bool> {
    let is = |word| row.text(column).eq_ignore_ascii_case(word);
    if is(yes) || is(no) { Ok(is(yes)) } else { Err(row.fault(column, &format!("{yes} or {no}"))) }
}

fn read_side(row: &Row, column: usize, words: [&str; 2]) -> Result<Side> {
    Ok(if either(row, column, words)? { Side::Buy } else { Side::Sell })
}

impl Parser for Tardis {
    fn parse(&mut self, line: &str, tape: &mut Tape) -> Result<()> {
        if self.header.is(line) {
            return Ok(());
        }
        let row = self.header.row(line)?;
        let time = row.time(self.time, MICROSECOND)?;
        let cell = |column: Option<usize>| column.map_or("", |column| row.text(column));
        let symbol = tape.symbol_on(cell(self.exchange), cell(self.symbol))?;
        let body = match self.data_set {
            DataSet::Trades([side, price, amount]) => {
                let side =
                    (row.text(side) != "unknown").then(|| read_side(&row, side, ["buy", "sell"]));
                Body::Trade(Trade {
                    side: side.transpose()?,
                    price: row.number(price)?,
                    quantity: row.size(amount)?,
                })
            }
            DataSet::Quotes([bid, bid_amount, ask, ask_amount]) => {
                let (bid, bid_size) = level(&row, [bid, bid_amount])?;
                let (ask, ask_size) = level(&row, [ask, ask_amount])?;
                Body::Quote(Quote { bid, bid_size, ask, ask_size })
            }
            DataSet::Increments([is_snapshot, side, price, amount]) => {
                let side = read_side(&row, side, ["bid", "ask"])?;
                let change =
                    Body::Depth { side, price: row.number(price)?, quantity: row.size(amount)? };
                // Rows that arrived together are one update.
                let goes_on = self.previous.replace((time, symbol)) == Some((time, symbol));
                if let Some(last) = tape.events.last_mut() {
                    last.unsettled = goes_on;
                }
                if either(&row, is_snapshot, ["true", "false"])? {
                    let times = Some((time, self.sent.and_then(|sent| row.time(sent, 1).ok())));
                    if self.snapshots.insert(symbol, times) != Some(times) {
                        tape.events.push(part(Body::Clear { partial: false }));
                    }
                    change
                } else if let Some(snapshot) = self.snapshots.get_mut(&symbol) {
                    *snapshot = None;
                    change
                } else {
                    let (rows, first, _) = self.skipped.unwrap_or((0, time, time));
                    self.skipped = Some((rows + 1, first, time));
                    Signal::Unapplied.into()
                }
            }
            DataSet::Snapshots(ref levels) => {
                tape.events.push(part(Body::Clear { partial: true }));
                for (side, columns) in levels {
                    let (price, quantity) = level(&row, *columns)?;
                    tape.events.extend(
                        (quantity > 0.0)
                            .then(|| part(Body::Depth { side: *side, price, quantity })),
                    );
                }
                close_record(tape, time, symbol);
                return Ok(());
            }
        };
        tape.events.push(Event { symbol, ..Event::new(time, body) });
        Ok(())
    }

    fn warnings(&self) -> Vec<String> {
        let describe = |(rows, first, last)| {
            let (first, last) = (iso(first), iso(last));
            format!(
                "rows before a book's first snapshot were skipped, and nothing could fill on them: {rows}, from {first} to {last}."
            )
        };
        self.skipped.map(describe).into_iter().collect()
    }
}
