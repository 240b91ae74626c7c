//! Databento's market-by-order schema, as CSV.

use axon_core::{Result, ensure};
use axon_data::calendar::DAY;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fields::{Header, Row};
use super::{Parser, part};
use crate::{Body, Event, ListedOrder, Side, Tape, Trade};

/// The last record of an update to one instrument.
const FLAG_LAST: u8 = 128;
const FLAG_SNAPSHOT: u8 = 32;
/// The record is a whole price level, from a venue that does not show its orders.
const FLAGS_AGGREGATED: u8 = 64 | 16;
/// The vendor found a gap in the channel. Its `sequence` column cannot show one: it counts the
/// messages of every instrument on that channel.
const FLAG_MAYBE_BAD_BOOK: u8 = 4;
/// The highest 64-bit number stands for no price.
const UNDEFINED_PRICE: f64 = 9.2e18;

/// How a file writes its prices.
#[derive(Clone, Copy, PartialEq)]
enum Scale {
    /// With the vendor's `pretty_px`.
    Decimal,
    Billionths,
}

pub(super) struct Databento {
    header: Header,
    columns: [usize; 7],
    symbol: Option<usize>,
    instrument: Option<usize>,
    /// The instrument and the day of each symbol's latest record.
    instruments: FxHashMap<u16, (u32, i64)>,
    /// The column that names the venue, and the one venue seen in it.
    publisher: Option<(usize, Option<u32>)>,
    /// The instruments whose latest record was flagged as past a gap.
    bad_books: FxHashSet<u16>,
    scale: Option<Scale>,
    /// The prices would be plausible on the other scale too.
    is_scale_doubtful: bool,
    /// Whether the file marks the ends of updates at all.
    has_flags: bool,
}

impl Databento {
    pub fn new(header: Header) -> Result<Self> {
        let time = if header.has("ts_recv") { "ts_recv" } else { "ts_event" };
        let columns =
            header.columns([time, "action", "side", "price", "size", "order_id", "flags"])?;
        let instrument = header.position("instrument_id");
        let symbol = header.position("symbol").or(instrument);
        let publisher = header.position("publisher_id").map(|column| (column, None));
        Ok(Self {
            header,
            columns,
            symbol,
            instrument,
            instruments: FxHashMap::default(),
            publisher,
            bad_books: FxHashSet::default(),
            scale: None,
            is_scale_doubtful: false,
            has_flags: false,
        })
    }
}

/// The scale of the prices in `rows`, if they have any, and whether it is in doubt.
///
/// The vendor's decimals always have a point, but a spreadsheet drops it from whole prices, and
/// pandas adds one to billionths.
fn find_scale(rows: &[Row], [time, _, _, price, ..]: [usize; 7]) -> Option<(Scale, bool)> {
    let sizes = rows.iter().filter_map(|row| row.number(price).ok()).map(f64::abs);
    let sizes: Vec<_> = sizes.filter(|size| *size > 0.0 && *size < UNDEFINED_PRICE).collect();
    let highest = sizes.iter().copied().reduce(f64::max)?;
    let has_point = rows.iter().any(|row| row.text(price).contains(['.', ',']));
    let has_iso_times = rows.iter().any(|row| row.text(time).contains(':'));
    Some(if sizes.iter().any(|size| size.fract() != 0.0) || has_point && highest < 1e8 {
        (Scale::Decimal, false)
    } else if highest >= 1e5 {
        (Scale::Billionths, false)
    } else if highest < 1e3 || has_iso_times {
        (Scale::Decimal, true)
    } else {
        (Scale::Billionths, true)
    })
}

fn read_price(row: &Row, column: usize, scale: Option<Scale>) -> Result<f64> {
    let number = row.number(column)?;
    match scale {
        _ if number.abs() >= UNDEFINED_PRICE => Err(row.fault(column, "a price")),
        Some(Scale::Billionths) if number.fract() == 0.0 => Ok(number / 1e9),
        Some(Scale::Billionths) => Err(row.fault(column, "whole billionths, as the rows above do")),
        _ if number.abs() >= 1e9 && !row.text(column).contains('.') => {
            Err(row.fault(column, "a decimal price, as the rows above do"))
        }
        _ => Ok(number),
    }
}

impl Parser for Databento {
    fn preview(&mut self, lines: &[&str]) {
        let rows = lines.iter().filter(|line| !self.header.is(line));
        let rows: Vec<_> = rows.filter_map(|line| self.header.row(line).ok()).collect();
        let [.., flags] = self.columns;
        self.has_flags =
            rows.iter().any(|row| row.whole::<u8>(flags).is_ok_and(|flags| flags & FLAG_LAST != 0));
        if let Some((scale, is_doubtful)) = find_scale(&rows, self.columns) {
            (self.scale, self.is_scale_doubtful) = (Some(scale), is_doubtful);
        }
    }

    fn parse(&mut self, line: &str, tape: &mut Tape) -> Result<()> {
        if self.header.is(line) {
            return Ok(());
        }
        let row = self.header.row(line)?;
        let [time, action, side_column, price, size, id, flags] = self.columns;
        let flags = row.whole::<u8>(flags)?;
        ensure!(
            flags & FLAGS_AGGREGATED == 0,
            InvalidData,
            "this venue shows price levels, not orders. Give a venue with a full book."
        );
        if let Some((column, first)) = &mut self.publisher {
            let publisher = row.whole(*column)?;
            ensure!(
                *first.get_or_insert(publisher) == publisher,
                AmbiguousData,
                "the file mixes the books of several publishers. Split it by publisher_id."
            );
        }
        if self.scale.is_none()
            && let Some((scale, is_doubtful)) = find_scale(std::slice::from_ref(&row), self.columns)
        {
            (self.scale, self.is_scale_doubtful) = (Some(scale), is_doubtful);
        }
        let side = match row.text(side_column) {
            "B" => Some(Side::Buy),
            "A" => Some(Side::Sell),
            "N" => None,
            _ => return Err(row.fault(side_column, "A, B or N")),
        };
        let order = || -> Result<_> {
            let side = side.ok_or_else(|| row.fault(side_column, "A or B"))?;
            Ok(ListedOrder {
                id: row.whole(id)?,
                side,
                price: read_price(&row, price, self.scale)?,
                quantity: row.size(size)?,
            })
        };
        let body = match row.text(action) {
            "A" => Body::Add(order()?),
            "M" => Body::Modify(order()?),
            "C" => {
                Body::Remove { id: row.whole(id)?, quantity: Some(row.size(size)?), level: None }
            }
            "R" => Body::Clear { partial: false },
            "T" => Body::Trade(Trade {
                side,
                price: read_price(&row, price, self.scale)?,
                quantity: row.size(size)?,
            }),
            // A fill's change to the book follows in a record of its own.
            "F" | "N" => Body::Nothing,
            _ => return Err(row.fault(action, "A, C, M, R, T, F or N")),
        };
        let time = row.time(time, 1)?;
        let venue = self.publisher.map_or("", |(column, _)| row.text(column));
        let symbol = tape.symbol_on(venue, self.symbol.map_or("", |column| row.text(column)))?;
        self.has_flags |= flags & (FLAG_LAST | FLAG_SNAPSHOT) != 0;
        let unsettled = self.has_flags && flags & FLAG_LAST == 0;
        let (is_bad, is_clear) = (flags & FLAG_MAYBE_BAD_BOOK != 0, row.text(action) == "R");
        // A continuous contract's symbol passes to the next instrument at midnight.
        if let Some(instrument) = self.instrument.and_then(|column| row.whole(column).ok())
            && let Some((old, day)) = self.instruments.insert(symbol, (instrument, time / DAY))
            && old != instrument
        {
            ensure!(
                is_clear || day != time / DAY,
                AmbiguousData,
                "the instruments {old} and {instrument} share a symbol, and so would share a book. Remove the column `symbol`, or split the file by instrument_id."
            );
            self.bad_books.remove(&symbol);
            tape.events.push(part(Body::Clear { partial: false }));
        }
        if !is_bad || is_clear {
            self.bad_books.remove(&symbol);
        }
        // A clear ends a gap, so one that is itself flagged must come first.
        let last = match is_bad && self.bad_books.insert(symbol) {
            false => body,
            true if is_clear => {
                tape.events.push(part(body));
                Body::Gap
            }
            true => {
                tape.events.push(part(Body::Gap));
                body
            }
        };
        tape.events.push(Event { symbol, unsettled, ..Event::new(time, last) });
        Ok(())
    }

    fn warnings(&self) -> Vec<String> {
        let reading = if self.scale == Some(Scale::Decimal) { "they stand" } else { "billionths" };
        let warning = format!(
            "its prices are small whole numbers, and were read as {reading}. If that is wrong, export the file with `pretty_px`."
        );
        self.is_scale_doubtful.then_some(warning).into_iter().collect()
    }
}
