//! The record of a run: counts, fills, round trips and refusals.

use serde::{Deserialize, Serialize};

use super::market::Market;
use crate::models::Liquidity;
use crate::{Lots, Money, OrderId, Reason, Side, Ticks};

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

/// A position's life from flat to flat. Prices are averages, and `pnl` is after both fees.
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
    fn add(&mut self, market: &Market, price: Ticks, lots: Lots, fee: Money) {
        let quantity = market.instrument.quantity(lots);
        self.value += market.instrument.value(price, lots);
        self.fee += fee;
        self.quantity += quantity;
        // A running mean gives a single fill's price exactly, which value over quantity may not.
        self.price += (market.instrument.price(price) - self.price) * (quantity / self.quantity);
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct OpenTrade {
    pub since: i64,
    entry: Leg,
    exit: Leg,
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
    pub fn follow_trade(&mut self, market: &mut Market, held: Lots, price: Ticks, fee: Money) {
        let Some(fill) = self.fills.last() else { return };
        let lots = (market.position.lots() - held).abs();
        let closing = lots.min((-fill.side.sign() * held).max(0));
        let exit_fee = if closing > 0 { fee.share(closing, lots) } else { Money::ZERO };
        let fresh = OpenTrade { since: fill.time, ..OpenTrade::default() };
        let mut trade = market.open_trade.unwrap_or(fresh);
        if closing > 0 {
            trade.exit.add(market, price, closing, exit_fee);
        }
        if closing > 0 && closing == held.abs() {
            let OpenTrade { since, entry, exit } = std::mem::replace(&mut trade, fresh);
            let gain = if held > 0 { exit.value - entry.value } else { entry.value - exit.value };
            self.counts.closed_trades += 1;
            self.trades.push(ClosedTrade {
                market: fill.market,
                side: Side::of(held),
                quantity: entry.quantity,
                entry_time: since,
                exit_time: fill.time,
                entry_price: entry.price,
                exit_price: exit.price,
                entry_fee: entry.fee.to_f64(),
                exit_fee: exit.fee.to_f64(),
                pnl: (gain - entry.fee - exit.fee).to_f64(),
            });
        }
        if lots > closing {
            trade.entry.add(market, price, lots - closing, fee - exit_fee);
        }
        market.open_trade = (market.position.lots() != 0).then_some(trade);
    }
}
