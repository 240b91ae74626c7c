//! LOBSTER's message files: time, type, order id, size, price times 10,000, and the order's side.

mod levels;

use std::path::{Path, PathBuf};

use axon_core::{Result, ensure, error};
use axon_data::calendar::SECOND;
use axon_data::zone::{Zone, midnight};

use self::levels::{BookFile, Levels};
use super::fields::{Header, Row};
use super::{FeedOptions, Parser, close_record, part};
use crate::event::Signal;
use crate::{Body, ListedOrder, Side, Tape, Trade};

const COLUMNS: [&str; 6] = ["time", "type", "order id", "size", "price", "direction"];
const PRICE_SCALE: f64 = 10_000.0;
const WITHOUT_BOOK: &str = "A book kept from messages alone lacks the orders from before them, and \
    keeps any that were cancelled beyond the file's levels. Give the vendor's whole order book file.";

pub(super) fn recognises(first: &Header) -> bool {
    matches!(first.names.as_slice(), [_, kind, _, _, _, direction, rest @ ..]
        if rest.len() <= 1 && kind.parse::<u8>().is_ok() && ["1", "_1"].contains(&direction.as_str()))
}

pub(super) struct Lobster {
    header: Header,
    symbol: String,
    midnight: i64,
    book: Option<BookFile>,
    /// The book file's row for the latest message, for as long as it has rows.
    levels: Option<[Levels; 2]>,
    messages: u64,
    /// The latest row that could be checked was not what its message makes of the row before.
    is_out_of_step: bool,
    warnings: Vec<String>,
}

/// The vendor names a file `TICKER_DATE_START_END_message_LEVELS.csv`.
fn ticker_and_day(path: &Path) -> Option<(&str, i64)> {
    let mut parts = path.file_name()?.to_str()?.split('_');
    Some((parts.next()?, midnight(parts.next()?.parse().ok()?)?))
}

impl Lobster {
    pub fn new(mut header: Header, path: &Path, options: &FeedOptions) -> Result<Self> {
        header.names.splice(..COLUMNS.len(), COLUMNS.map(str::to_owned));
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let dated = ticker_and_day(path);
        let is_vendors = |book: &&Path| book.to_string_lossy().contains("_orderbook_");
        let of_book =
            options.order_book_file.as_deref().filter(is_vendors).and_then(ticker_and_day);
        ensure!(
            dated.zip(of_book).is_none_or(|(ours, theirs)| ours == theirs),
            InvalidOption,
            "the order book file is named for another ticker or day. Leave out orderBookFile (--order-book), and keep each book beside its messages."
        );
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
        let book = book.map(|book| BookFile::open(&book, &options.limits)).transpose()?;
        let missing = format!("no order book file was found. {WITHOUT_BOOK}");
        Ok(Self {
            header,
            symbol: symbol.to_owned(),
            midnight,
            warnings: book.is_none().then_some(missing).into_iter().collect(),
            book,
            levels: None,
            messages: 0,
            is_out_of_step: false,
        })
    }

    fn next_levels(&mut self) -> Result<Option<[Levels; 2]>> {
        let Some(book) = &mut self.book else { return Ok(None) };
        let levels = book.next_row()?;
        if levels.is_none() {
            let (name, rows) = (book.name(), self.messages);
            if rows == 0 {
                return Err(error!(NotEnoughData, "{name} is empty. Check the file."));
            }
            self.warnings.push(format!("{name} ends after message {rows}. {WITHOUT_BOOK}"));
            self.book = None;
        }
        Ok(levels)
    }

    /// Neither file has sequence numbers, but a line lost from one shows against the other.
    fn check_step(&mut self, message: &Message, rows: [&[Levels; 2]; 2]) -> Option<Body> {
        let (side, price, by) = message.change()?;
        let [before, after] = rows.map(|row| row[side as usize].size_at(price));
        let is_out_of_step = before? + by != after?;
        let has_changed =
            std::mem::replace(&mut self.is_out_of_step, is_out_of_step) != is_out_of_step;
        has_changed.then(|| if is_out_of_step { Body::Gap } else { Signal::Restated.into() })
    }
}

struct Message {
    kind: u8,
    /// For an execution, the order that was resting.
    order: ListedOrder,
}

impl Message {
    fn read(row: &Row) -> Result<Self> {
        let kind = row.whole(1)?;
        if !(1..=7).contains(&kind) {
            return Err(row.fault(1, "a type from 1 to 7"));
        }
        let side = match row.whole(5)? {
            1 => Side::Buy,
            -1 => Side::Sell,
            _ => return Err(row.fault(5, "1 or -1")),
        };
        let (id, quantity) = (row.whole::<i64>(2)? as u64, row.size(3)?);
        let price = row.number(4)? / PRICE_SCALE;
        Ok(Self { kind, order: ListedOrder { id, side, price, quantity } })
    }

    /// The visible level that it changes, and by how much.
    fn change(&self) -> Option<(Side, f64, f64)> {
        let ListedOrder { side, price, quantity, .. } = self.order;
        (self.kind <= 4).then_some((side, price, if self.kind == 1 { quantity } else { -quantity }))
    }

    /// Type 7 has the price -1 for a halt, 0 once quoting resumes, and 1 once trading does.
    fn is_halt(&self) -> bool {
        self.kind == 7 && self.order.price <= 0.0
    }

    fn bodies(&self) -> impl Iterator<Item = Body> {
        let ListedOrder { id, side, price, quantity } = self.order;
        let trade = |side| Body::Trade(Trade { side, price, quantity });
        let execution = (self.kind == 4).then(|| trade(Some(side.opposite())));
        execution.into_iter().chain([match self.kind {
            1 => Body::Add(self.order),
            2..=4 => Body::Remove { id, quantity: Some(quantity), level: Some((side, price)) },
            // Hidden orders and auctions leave the visible book alone.
            5 | 6 => trade(None),
            _ if self.is_halt() => Signal::Halted.into(),
            _ => Signal::Resumed.into(),
        }])
    }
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
        let message = Message::read(&row)?;
        let (before, after) = (self.levels.take(), self.next_levels()?);
        match (&before, &after) {
            // The first row already holds the first message.
            (None, Some(opening)) => {
                let state = if message.is_halt() { Signal::Halted } else { Signal::Resumed };
                tape.events.extend([Body::Clear { partial: true }, state.into()].map(part));
                tape.events.extend(opening.iter().flat_map(Levels::as_orders).map(part));
            }
            (Some(before), Some(after)) => {
                tape.events.extend(self.check_step(&message, [before, after]).map(part));
                tape.events.extend(message.bodies().map(part));
                for (index, side) in Side::BOTH.into_iter().enumerate() {
                    let touched = message.change().filter(|change| change.0 == side);
                    let changes = after[index].changes(&before[index], touched.map(|at| at.1));
                    tape.events.extend(changes.map(part));
                }
            }
            (_, None) => tape.events.extend(message.bodies().map(part)),
        }
        (self.levels, self.messages) = (after, self.messages + 1);
        close_record(tape, time, symbol);
        Ok(())
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }
}
