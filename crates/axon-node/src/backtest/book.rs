//! The order book. Messages and their outcomes cross as rows of numbers: see `ts/backtest/book-batch.ts`.

use std::path::Path;

use axon_backtest::book::{Match, NewOrder, OrderBook, Snapshot, Uncrossing};
use axon_backtest::feeds;
use axon_backtest::{Increment, Lots, Reason, Side, Ticks, TimeInForce};
use axon_core::{ensure, error};
use napi::Result;
use napi::bindgen_prelude::{Float64Array, Uint32Array};
use napi_derive::napi;

use crate::support::{IntoJs, from_json, to_json};

/// Flags, id, price, quantity and display quantity. NaN stands for a value that is not given.
type Row = [f64; 5];

const ACTION: u32 = 0b11;
const SUBMIT: u32 = 0;
const CANCEL: u32 = 1;
const SELL: u32 = 1 << 2;
const POST_ONLY: u32 = 1 << 3;
const IOC: u32 = 1 << 4;
const FOK: u32 = 1 << 5;

/// A refusal's reason crosses as its place here.
const REASONS: [Reason; 6] = [
    Reason::UnknownOrder,
    Reason::DuplicateId,
    Reason::PostOnly,
    Reason::OffTick,
    Reason::OffLot,
    Reason::Auction,
];

pub fn whole_id(id: f64) -> axon_core::Result<u64> {
    ensure!(
        id as u64 as f64 == id,
        InvalidOption,
        "The order id is {id}. Give the number that the order got."
    );
    Ok(id as u64)
}

#[napi(object, object_from_js = false)]
pub struct NativeBookOutcome {
    /// Rows of a message's place and its reason.
    pub refusals: Uint32Array,
    /// Rows of maker, taker, the taker's side, price and quantity.
    pub trades: Float64Array,
}

#[napi]
pub struct NativeBook {
    book: OrderBook,
    tick: Increment,
    lot: Increment,
}

impl NativeBook {
    #[inline]
    fn ticks(&self, price: f64) -> std::result::Result<Option<Ticks>, Reason> {
        (!price.is_nan()).then(|| self.tick.exact_count(price).ok_or(Reason::OffTick)).transpose()
    }

    #[inline]
    fn lots(&self, quantity: f64) -> std::result::Result<Option<Lots>, Reason> {
        let lots = || self.lot.exact_count(quantity).filter(|lots| *lots > 0).ok_or(Reason::OffLot);
        (!quantity.is_nan()).then(lots).transpose()
    }

    #[inline]
    fn handle(&mut self, row: &Row, matches: &mut Vec<Match>) -> std::result::Result<(), Reason> {
        let [flags, id, price, quantity, display] = *row;
        let (flags, id) = (flags as i32 as u32, id as i64 as u64);
        if flags & ACTION == CANCEL {
            return self.book.cancel(id).then_some(()).ok_or(Reason::UnknownOrder);
        }
        let (limit, quantity) = (self.ticks(price)?, self.lots(quantity)?);
        if flags & ACTION != SUBMIT {
            return self.book.amend(id, limit, quantity, matches).map(drop);
        }
        let order = NewOrder {
            id,
            side: if flags & SELL == 0 { Side::Buy } else { Side::Sell },
            quantity: quantity.ok_or(Reason::OffLot)?,
            limit,
            display: self.lots(display)?,
            time_in_force: match flags & (IOC | FOK) {
                0 => TimeInForce::Gtc,
                IOC => TimeInForce::Ioc,
                _ => TimeInForce::Fok,
            },
            post_only: flags & POST_ONLY != 0,
        };
        self.book.submit(&order, matches).map(drop)
    }

    fn trade_rows(&self, matches: Vec<Match>) -> Float64Array {
        let row = |trade: Match| {
            let (price, quantity) = (self.tick.value(trade.price), self.lot.value(trade.quantity));
            [trade.maker as f64, trade.taker as f64, trade.side.sign() as f64, price, quantity]
        };
        // A row is as large as a match, so the rows take the matches' memory.
        matches.into_iter().map(row).collect::<Vec<_>>().into_flattened().into()
    }

    fn auction_row(&self, at: Uncrossing) -> Vec<f64> {
        let quantity = |lots: i128| self.lot.mean_value(lots as f64);
        vec![self.tick.value(at.price), quantity(at.volume), quantity(at.imbalance)]
    }
}

#[napi]
impl NativeBook {
    #[napi(constructor, catch_unwind)]
    pub fn new(tick: f64, lot: f64) -> Result<Self> {
        let (tick, lot) = (Increment::new(tick, "tick").js()?, Increment::new(lot, "lot").js()?);
        Ok(Self { book: OrderBook::default(), tick, lot })
    }

    #[napi(catch_unwind)]
    pub fn restore(&mut self, snapshot: String) -> Result<()> {
        let snapshot = Snapshot::parse(&snapshot).js()?;
        *self = Self {
            book: OrderBook::restore(&snapshot).js()?,
            ..Self::new(snapshot.tick, snapshot.lot)?
        };
        Ok(())
    }

    #[napi(catch_unwind)]
    pub fn snapshot(&self) -> Result<String> {
        to_json(&self.book.snapshot(self.tick.size(), self.lot.size()))
    }

    #[napi(catch_unwind)]
    pub fn apply(&mut self, rows: &[f64]) -> Result<NativeBookOutcome> {
        let (rows, []) = rows.as_chunks() else {
            return Err(error!(Internal, "A message is cut short.")).js();
        };
        let (mut matches, mut refusals) = (Vec::new(), Vec::new());
        for (place, row) in (0..).zip(rows) {
            if let Err(reason) = self.handle(row, &mut matches) {
                let code = REASONS.iter().position(|known| *known == reason).unwrap_or_default();
                refusals.extend([place, code as u32]);
            }
        }
        Ok(NativeBookOutcome { refusals: refusals.into(), trades: self.trade_rows(matches) })
    }

    #[napi(getter)]
    pub fn size(&self) -> u32 {
        self.book.len() as u32
    }

    /// The side's sign, the price, what is filled and what remains.
    #[napi(catch_unwind)]
    pub fn order(&self, id: f64) -> Result<Option<Vec<f64>>> {
        Ok(self.book.order(whole_id(id).js()?).map(|order| {
            let [filled, remaining] =
                [order.filled, order.remaining].map(|lots| self.lot.value(lots));
            vec![order.side.sign() as f64, self.tick.value(order.price), filled, remaining]
        }))
    }

    #[napi(catch_unwind)]
    pub fn depth(&self, levels: u32) -> Result<String> {
        let level = |(price, size)| (self.tick.value(price), self.lot.value(size));
        to_json(
            &Side::BOTH.map(|side| {
                self.book.depth(side).take(levels as usize).map(level).collect::<Vec<_>>()
            }),
        )
    }

    #[napi(catch_unwind)]
    pub fn start_auction(&mut self) {
        self.book.start_auction();
    }

    /// The price, the volume and the imbalance.
    #[napi(catch_unwind)]
    pub fn indicative(&self, reference: Option<f64>) -> Option<Vec<f64>> {
        self.book
            .indicative(reference.map(|price| self.tick.count(price)))
            .map(|at| self.auction_row(at))
    }

    #[napi(catch_unwind)]
    pub fn uncross(&mut self, reference: Option<f64>) -> Float64Array {
        let mut matches = Vec::new();
        self.book.uncross(reference.map(|price| self.tick.count(price)), &mut matches);
        self.trade_rows(matches)
    }
}

#[napi(catch_unwind)]
pub fn holds_events(path: String, options: String) -> Result<bool> {
    Ok(feeds::holds_events(Path::new(&path), from_json(&options)?))
}
