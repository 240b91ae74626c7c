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

/// A trade in the ledger's units. The lots and the value are negative for a sale.
#[derive(Clone, Copy)]
pub(crate) struct Deal {
    pub price: Ticks,
    pub lots: Lots,
    pub value: Money,
}

impl Deal {
    #[inline(always)]
    pub fn of(instrument: &Instrument, price: Ticks, lots: Lots) -> Self {
        Self { price, lots, value: instrument.value(price, lots) }
    }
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
    #[inline(always)]
    fn add(&mut self, Self { value, fee, quantity, price }: Self) {
        self.value += value;
        self.fee += fee;
        self.quantity += quantity;
        // A running mean gives a single fill's price exactly, which value over quantity may not.
        self.price += (price - self.price) * (quantity / self.quantity);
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
    #[inline(always)]
    fn since(since: i64) -> Self {
        Self { since, ..Self::default() }
    }

    pub fn split(&mut self, ratio: f64) {
        for leg in [&mut self.entry, &mut self.exit] {
            (leg.quantity, leg.price) = (leg.quantity * ratio, leg.price / ratio);
        }
    }

    /// What it has made, where what is left of it is worth `value`.
    #[inline(always)]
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
    /// Gives the trade's profit.
    #[inline(always)]
    pub fn add(&mut self, trade: &OpenTrade, side: Side, value: Money) -> Money {
        let profit = trade.profit(side, value);
        self.profit[side as usize] += profit;
        self.fees += trade.entry.fee + trade.exit.fee;
        self.dividends += trade.dividends;
        self.traded += trade.entry.value.abs() + trade.exit.value.abs();
        profit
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

    /// Logs a fill that has been booked, and adds it to its market's round trip.
    #[inline(always)]
    pub fn record(&mut self, fill: Fill, market: &mut Market, deal: Deal, fee: Money) {
        self.fills.push(fill);
        let (after, held) = (market.position.lots(), market.position.lots() - deal.lots);
        let value = if deal.lots < 0 { -deal.value } else { deal.value };
        let leg = Leg { value, fee, quantity: fill.quantity, price: fill.price };
        let trade = market.open_trade.get_or_insert_with(|| OpenTrade::since(fill.time));
        if held == 0 || (held < 0) == (deal.lots < 0) {
            trade.entry.add(leg);
        } else if after == 0 || (after < 0) == (held < 0) {
            trade.exit.add(leg);
            if after == 0 {
                self.close_trade(fill.market, market, Side::of(held), fill.time);
            }
        } else {
            self.reverse(&fill, market, deal, fee);
        }
    }

    /// A reversal ends one round trip and starts the next, and they share its fee.
    #[inline(never)]
    fn reverse(&mut self, fill: &Fill, market: &mut Market, deal: Deal, fee: Money) {
        let (after, instrument) = (market.position.lots(), &market.instrument);
        let held = after - deal.lots;
        let exit_fee = fee.share(held.abs(), deal.lots.abs());
        let leg = |lots: Lots, fee| Leg {
            value: instrument.value(deal.price, lots.abs()),
            fee,
            quantity: instrument.quantity(lots.abs()),
            price: fill.price,
        };
        let (exit, entry) = (leg(held, exit_fee), leg(after, fee - exit_fee));
        market.open_trade.iter_mut().for_each(|trade| trade.exit.add(exit));
        self.close_trade(fill.market, market, Side::of(held), fill.time);
        market.open_trade = Some(OpenTrade { entry, ..OpenTrade::since(fill.time) });
    }

    pub fn close_trade(&mut self, index: usize, market: &mut Market, side: Side, time: i64) {
        let Some(trade) = &market.open_trade else { return };
        let profit = market.tally.add(trade, side, Money::ZERO);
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
            pnl: profit.to_f64(),
        });
        market.open_trade = None;
    }
}
