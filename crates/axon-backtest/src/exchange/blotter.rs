//! The record of a run: counts, fills, round trips and refusals.

use serde::{Deserialize, Serialize};

use super::market::Market;
use crate::models::Liquidity;
use crate::{Instrument, Lots, Money, OrderId, Reason, Side, Ticks};

/// Refusals beyond this many are only counted: a strategy can cause one on every event.
const REJECTIONS_KEPT: usize = 1000;

/// One own order's side of a trade.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fill {
    pub time: i64,
    /// The instrument's place in [`Engine::symbols`](crate::Engine::symbols).
    pub market: usize,
    pub order_id: OrderId,
    pub side: Side,
    pub price: f64,
    pub quantity: f64,
    pub fee: f64,
    pub liquidity: Liquidity,
    /// After the fill.
    pub position: f64,
}

/// A position's life from flat to flat. Prices are averages, and `pnl` is after both fees and
/// with dividends. Prices and the quantity are in the units that the last split left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClosedTrade {
    pub market: usize,
    /// Of the entry.
    pub side: Side,
    pub quantity: f64,
    pub entry_time: i64,
    pub exit_time: i64,
    pub entry_price: f64,
    pub exit_price: f64,
    pub entry_fee: f64,
    pub exit_fee: f64,
    pub pnl: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rejection {
    pub time: i64,
    pub market: usize,
    pub order_id: OrderId,
    pub reason: Reason,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Counts {
    pub events_processed: u64,
    pub orders_accepted: u64,
    pub orders_rejected: u64,
    /// By the trader, by their time in force, or by another order's fill.
    pub orders_canceled: u64,
    /// Two own orders that trade with each other make one.
    pub fills: u64,
    pub closed_trades: u64,
    pub liquidations: u64,
    pub sequence_gaps: u64,
    /// Messages of an order-by-order feed about an order that it never listed.
    pub unknown_order_ids: u64,
}

/// The entries or the exits of a round trip.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Leg {
    value: Money,
    fee: Money,
    quantity: f64,
    price: f64,
}

impl Leg {
    #[inline]
    fn add(&mut self, instrument: &Instrument, price: Ticks, lots: Lots, fee: Money) {
        let quantity = instrument.quantity(lots);
        self.value += instrument.value(price, lots);
        self.fee += fee;
        self.quantity += quantity;
        // A running mean gives a single fill's price exactly, which value over quantity may not.
        self.price += (instrument.price(price) - self.price) * (quantity / self.quantity);
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct OpenTrade {
    pub since: i64,
    entry: Leg,
    exit: Leg,
    #[serde(default, skip_serializing_if = "Money::is_zero")]
    pub dividends: Money,
    /// The cash for the fractions of a lot that splits left.
    #[serde(default, skip_serializing_if = "Money::is_zero")]
    pub in_lieu: Money,
}

impl OpenTrade {
    pub fn split(&mut self, ratio: f64) {
        for leg in [&mut self.entry, &mut self.exit] {
            (leg.quantity, leg.price) = (leg.quantity * ratio, leg.price / ratio);
        }
    }

    /// What it has made, where what is left of it is worth `value`.
    fn profit(&self, side: Side, value: Money) -> Money {
        let Self { entry, exit, dividends, in_lieu, .. } = *self;
        let gain = exit.value - entry.value;
        (if side == Side::Buy { gain } else { -gain }) + value + dividends + in_lieu
            - entry.fee
            - exit.fee
    }
}

/// What one market's round trips came to.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Tally {
    /// By the side of their entry, after fees and funding, and with dividends.
    pub profit: [Money; 2],
    pub fees: Money,
    pub dividends: Money,
    pub traded: Money,
}

impl Tally {
    pub fn add(&mut self, trade: &OpenTrade, side: Side, value: Money) {
        self.profit[side as usize] += trade.profit(side, value);
        self.fees += trade.entry.fee + trade.exit.fee;
        self.dividends += trade.dividends;
        self.traded += trade.entry.value.abs() + trade.exit.value.abs();
    }
}

#[derive(Debug, Default)]
pub(crate) struct Blotter {
    pub counts: Counts,
    /// All value traded.
    pub volume: Money,
    pub fills: Vec<Fill>,
    pub trades: Vec<ClosedTrade>,
    pub rejections: Vec<Rejection>,
}

impl Blotter {
    pub fn drop_logs(&mut self) {
        *self = Self { counts: self.counts, volume: self.volume, ..Self::default() };
    }

    pub fn refuse(&mut self, time: i64, market: usize, order_id: OrderId, reason: Reason) {
        if self.rejections.len() < REJECTIONS_KEPT {
            self.rejections.push(Rejection { time, market, order_id, reason });
        }
    }

    /// Adds the latest fill, which found `held` lots, to its market's round trip. A reversal ends
    /// one and starts the next, and they share its fee.
    #[inline]
    pub fn follow_trade(&mut self, market: &mut Market, held: Lots, price: Ticks, fee: Money) {
        let Some(&Fill { time, market: index, side, .. }) = self.fills.last() else { return };
        let lots = (market.position.lots() - held).abs();
        let closing = lots.min((-side.sign() * held).max(0));
        let fresh = || OpenTrade { since: time, ..OpenTrade::default() };
        let exit_fee = if closing > 0 { fee.share(closing, lots) } else { Money::ZERO };
        if closing > 0 {
            let trade = market.open_trade.get_or_insert_with(fresh);
            trade.exit.add(&market.instrument, price, closing, exit_fee);
            if closing == held.abs() {
                self.close_trade(index, market, Side::of(held), time);
            }
        }
        if lots > closing {
            let trade = market.open_trade.get_or_insert_with(fresh);
            trade.entry.add(&market.instrument, price, lots - closing, fee - exit_fee);
        }
    }

    pub fn close_trade(&mut self, index: usize, market: &mut Market, side: Side, time: i64) {
        let Some(trade) = market.open_trade.take() else { return };
        market.tally.add(&trade, side, Money::ZERO);
        self.counts.closed_trades += 1;
        self.trades.push(ClosedTrade {
            market: index,
            side,
            quantity: trade.entry.quantity,
            entry_time: trade.since,
            exit_time: time,
            entry_price: trade.entry.price,
            exit_price: trade.exit.price,
            entry_fee: trade.entry.fee.to_f64(),
            exit_fee: trade.exit.fee.to_f64(),
            pnl: trade.profit(side, Money::ZERO).to_f64(),
        });
    }
}
