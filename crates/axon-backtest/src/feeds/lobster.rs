//! LOBSTER's message files: time, type, order id, size, price times 10,000, and the order's side.

use std::path::{Path, PathBuf};

use axon_core::{Result, ensure, error};
use axon_data::calendar::SECOND;
use axon_data::text::Lines;
use axon_data::zone::{Zone, midnight};

use super::fields::{Header, Row};
use super::{FeedOptions, Parser, close_record, part};
use crate::{Body, Event, ListedOrder, Side, Tape, Trade};

const COLUMNS: [&str; 6] = ["time", "type", "order id", "size", "price", "direction"];
const PRICE_SCALE: f64 = 10_000.0;

pub(super) fn recognises(first: &Header) -> bool {
    matches!(first.names.as_slice(), [_, kind, _, _, _, direction, rest @ ..]
        if rest.len() <= 1 && kind.parse::<u8>().is_ok() && ["1", "_1"].contains(&direction.as_str()))
}

pub(super) struct Lobster {
    header: Header,
    symbol: String,
    midnight: i64,
    /// The book after the first message, until that message is read.
    opening: Option<Vec<ListedOrder>>,
    has_book: bool,
}

impl Lobster {
    /// The vendor names a file `TICKER_DATE_START_END_message_LEVELS.csv`.
    pub fn new(mut header: Header, path: &Path, options: &FeedOptions) -> Result<Self> {
        header.names.splice(..COLUMNS.len(), COLUMNS.map(str::to_owned));
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let mut parts = name.split('_');
        let dated = parts.next().zip(parts.next().and_then(|date| midnight(date.parse().ok()?)));
        let (symbol, midnight) = match dated {
            Some((symbol, local)) => (
                symbol,
                "America/New_York".parse::<Zone>()?.to_utc(local).map_or(local, |[utc, _]| utc),
            ),
            None => ("", 0),
        };
        let beside = || -> Option<PathBuf> {
            let book = path.with_file_name(name.replace("message", "orderbook"));
            (book != path && book.is_file()).then_some(book)
        };
        let book = options.order_book_file.clone().or_else(beside);
        let opening = book.map(|book| read_opening(&book, options)).transpose()?;
        Ok(Self {
            header,
            symbol: symbol.to_owned(),
            midnight,
            has_book: opening.is_some(),
            opening,
        })
    }
}

/// A row of the order book file gives ask price, ask size, bid price and bid size for each level.
fn read_opening(path: &Path, options: &FeedOptions) -> Result<Vec<ListedOrder>> {
    let mut lines = Lines::open(path, &options.limits)?;
    let name = lines.name().to_owned();
    let line = lines
        .next_line()?
        .ok_or_else(|| error!(NotEnoughData, "{name} is empty. Check the file."))?;
    let read = || {
        let mut header = Header::new(&line.text, &options.limits)?;
        let columns = header.names.len();
        ensure!(
            columns % 4 == 0,
            InvalidData,
            "it has {columns} fields. Give four for each level."
        );
        header.names.fill("order book".to_owned());
        let row = header.row(&line.text)?;
        let mut orders = Vec::new();
        for (column, side) in
            (0..columns).step_by(2).zip([Side::Sell, Side::Buy].into_iter().cycle())
        {
            let (price, quantity) = (row.number(column)? / PRICE_SCALE, row.size(column + 1)?);
            let id = ListedOrder::id_of_unlisted(side, price);
            orders.extend((quantity > 0.0).then_some(ListedOrder { id, side, price, quantity }));
        }
        Ok(orders)
    };
    read().map_err(|fault| fault.at(format_args!("{name}, line 1")))
}

fn seconds_after_midnight(row: &Row) -> Result<i64> {
    let seconds = row.number(0)?;
    // A double holds a day's seconds to well under a nanosecond.
    let is_in_day = (0.0..=86_400.0).contains(&seconds);
    is_in_day
        .then(|| (seconds * SECOND as f64).round() as i64)
        .ok_or_else(|| row.fault(0, "seconds after midnight"))
}

impl Parser for Lobster {
    fn parse(&mut self, line: &str, tape: &mut Tape) -> Result<()> {
        let row = self.header.row(line)?;
        let time = self.midnight.saturating_add(seconds_after_midnight(&row)?);
        let symbol = tape.symbol(&self.symbol)?;
        if let Some(orders) = self.opening.take() {
            tape.events.push(Event::new(time, Body::Nothing));
            tape.events.extend(orders.into_iter().map(|order| part(Body::Add(order))));
            close_record(tape, time, symbol);
            return Ok(());
        }
        let side = match row.whole(5)? {
            1 => Side::Buy,
            -1 => Side::Sell,
            _ => return Err(row.fault(5, "1 or -1")),
        };
        let (id, quantity) = (row.whole::<i64>(2)? as u64, row.size(3)?);
        let price = row.number(4)? / PRICE_SCALE;
        let removal = Body::Remove { id, quantity: Some(quantity), level: Some((side, price)) };
        let trade = |side| Body::Trade(Trade { side, price, quantity });
        let body = match row.whole(1)? {
            1 => Body::Add(ListedOrder { id, side, price, quantity }),
            2 | 3 => removal,
            4 => {
                tape.events.push(part(trade(Some(side.opposite()))));
                removal
            }
            // Hidden orders and auctions leave the visible book alone. Type 7 is a halt.
            5 | 6 => trade(None),
            7 => Body::Nothing,
            _ => return Err(row.fault(1, "a type from 1 to 7")),
        };
        tape.events.push(Event { symbol, ..Event::new(time, body) });
        Ok(())
    }

    fn warning(&self) -> Option<String> {
        let warning = "no order book file was found, so the book lacks the orders from before the first message.";
        (!self.has_book).then(|| warning.to_owned())
    }
}
