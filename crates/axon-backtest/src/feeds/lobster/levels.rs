//! LOBSTER's order book file, whose every row is the best levels after the message of that number.
//!
//! The messages tell only of what happens within those levels. An order that has dropped out of
//! them may be cancelled unseen, so the book cannot be kept from the messages alone.

use std::path::Path;

use axon_core::{Result, ensure};
use axon_data::text::{Limits, Lines};

use super::PRICE_SCALE;
use crate::event::Signal;
use crate::feeds::fields::Header;
use crate::{Body, ListedOrder, Side};

/// One side of a row.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Levels {
    side: Side,
    /// Prices and sizes, best first.
    shown: Vec<(f64, f64)>,
    /// Every place is taken, so there may be more levels beyond.
    is_full: bool,
}

impl Levels {
    /// None for a price beyond those that the row can show.
    pub fn size_at(&self, price: f64) -> Option<f64> {
        let is_better = |other: f64| self.side.sign() as f64 * (other - price) > 0.0;
        match self.shown.get(self.shown.partition_point(|(other, _)| is_better(*other))) {
            Some(&(other, size)) => Some(if other == price { size } else { 0.0 }),
            None => (!self.is_full).then_some(0.0),
        }
    }

    /// Each level as one order, which stands for all that rest there.
    pub fn as_orders(&self) -> impl Iterator<Item = Body> {
        self.shown.iter().map(|&(price, quantity)| {
            let id = ListedOrder::id_of_unlisted(self.side, price);
            Body::Add(ListedOrder { id, side: self.side, price, quantity })
        })
    }

    /// What makes these levels of those `before`, to which a message has been applied at `touched`.
    pub fn changes<'a>(
        &'a self,
        before: &'a Self,
        touched: Option<f64>,
    ) -> impl Iterator<Item = Body> {
        let side = self.side;
        let new = self.shown.iter().filter(|(price, size)| before.size_at(*price) != Some(*size));
        let gone =
            before.shown.iter().filter(|(price, _)| self.size_at(*price).is_none_or(|s| s == 0.0));
        let others = new.chain(gone).map(|(price, _)| *price);
        others.filter(move |price| Some(*price) != touched).chain(touched).map(move |price| {
            match self.size_at(price) {
                Some(quantity) => Body::Depth { side, price, quantity },
                None => Signal::OutOfView(side, price).into(),
            }
        })
    }
}

pub(super) struct BookFile {
    lines: Lines,
    limits: Limits,
    header: Option<Header>,
}

impl BookFile {
    pub fn open(path: &Path, limits: &Limits) -> Result<Self> {
        Ok(Self { lines: Lines::open(path, limits)?, limits: *limits, header: None })
    }

    pub fn name(&self) -> &str {
        self.lines.name()
    }

    /// The bids and the asks of the next row.
    pub fn next_row(&mut self) -> Result<Option<[Levels; 2]>> {
        while let Some(line) = self.lines.next_line()? {
            let (number, text) = (line.number, crate::feeds::content(&line.text));
            let Some(text) = text else { continue };
            let row = read_row(text, &mut self.header, &self.limits);
            return row
                .map(Some)
                .map_err(|fault| fault.at(format_args!("{}, line {number}", self.name())));
        }
        Ok(None)
    }
}

/// A row gives ask price, ask size, bid price and bid size for each level. An empty one has size 0.
fn read_row(line: &str, header: &mut Option<Header>, limits: &Limits) -> Result<[Levels; 2]> {
    let header = match header {
        Some(header) => header,
        None => header.insert(Header::new(line, limits)?.named("order book")),
    };
    let (row, columns) = (header.row(line)?, header.names.len());
    ensure!(columns % 4 == 0, InvalidData, "it has {columns} fields. Give four for each level.");
    let read_side = |side: Side, first: usize| -> Result<Levels> {
        let mut shown = Vec::with_capacity(columns / 4);
        for column in (first..columns).step_by(4) {
            let size = row.size(column + 1)?;
            if size > 0.0 {
                shown.push((row.number(column)? / PRICE_SCALE, size));
            }
        }
        ensure!(
            shown.is_sorted_by(|a, b| side.sign() as f64 * (a.0 - b.0) > 0.0),
            InvalidData,
            "its levels are not in order, best first. Mend the line."
        );
        Ok(Levels { side, is_full: shown.len() == columns / 4, shown })
    };
    Ok([read_side(Side::Buy, 2)?, read_side(Side::Sell, 0)?])
}
