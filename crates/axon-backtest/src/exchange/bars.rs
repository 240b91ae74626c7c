//! Matching without a book: on bars, and on trades, each of which is a bar of one price.
//!
//! A bar does not say in which order its prices came. So after the open, stops go before limits,
//! and a limit fills only when the price passes through it.

use axon_data::Bar;

use super::Exchange;
use super::findings::Finding;
use super::market::Market;
use super::order::{Order, Stage};
use crate::{Lots, Reason, Side, Ticks, TimeInForce};

pub(super) struct Span {
    pub open: Ticks,
    high: Ticks,
    low: Ticks,
    pub close: Ticks,
    /// What own orders may still fill.
    pub room: Lots,
    /// Orders that arrived at this time or later came too late.
    cutoff: i64,
}

impl Span {
    pub fn of_trade(price: Ticks, lots: Lots) -> Self {
        Self { open: price, high: price, low: price, close: price, room: lots, cutoff: i64::MAX }
    }

    pub fn of_bar(bar: &Bar, market: &Market) -> Self {
        let [open, high, low, close] =
            [bar.open, bar.high, bar.low, bar.close].map(|price| market.instrument.ticks(price));
        let (high, low) = (high.max(open).max(close), low.min(open).min(close));
        Self { open, high, low, close, room: market.room, cutoff: bar.time }
    }

    /// The worst price for a trader on `side`.
    pub fn worst(&self, side: Side) -> Ticks {
        if side == Side::Buy { self.high } else { self.low }
    }

    fn best(&self, side: Side) -> Ticks {
        self.worst(side.opposite())
    }
}

impl Exchange {
    /// Matches one trade, where there is no book.
    pub(super) fn match_span(&mut self, index: usize, span: &mut Span) {
        self.mark(index, span.open);
        if self.markets[index].pending_target.is_some() {
            self.markets[index].room = span.room;
            self.trade_targets([index], self.account.nav() - self.after_open);
            span.room = self.markets[index].room;
        }
        self.match_open(index, span);
        if self.markets[index].working > 0 {
            self.match_within(index, span);
        }
    }

    pub(super) fn match_open(&mut self, index: usize, span: &mut Span) {
        self.pass(index, span, Self::meet_open);
    }

    /// As `match_open`, for those orders alone that would make the position smaller.
    pub(super) fn reduce_at_open(&mut self, index: usize, span: &mut Span) {
        self.pass(index, span, |exchange, order, span| {
            if exchange.fillable(order.id) <= exchange.markets[order.market].reducible(order.side) {
                exchange.meet_open(order, span);
            }
        });
    }

    /// Orders wait for a halt to end, except those that may not wait.
    pub(super) fn match_halt(&mut self, index: usize, span: &mut Span) {
        self.pass(index, span, |exchange, order, _| {
            if order.stage == Stage::Arriving && !order.time_in_force.may_rest() {
                exchange.cancel_for(order, Reason::NoMarket);
            }
        });
    }

    /// Triggers the stops that the price meets on its way from the open to `reached`.
    pub(super) fn match_stops_to(&mut self, index: usize, reached: Ticks, span: &mut Span) {
        let (high, low) = (span.open.max(reached), span.open.min(reached));
        let mut part = Span { high, low, ..*span };
        self.pass(index, &mut part, Self::trigger_within);
        span.room = part.room;
    }

    pub(super) fn match_within(&mut self, index: usize, span: &mut Span) {
        self.pass(index, span, Self::trigger_within);
        let exits_before = self.exits_placed;
        self.pass(index, span, Self::fill_within);
        if self.exits_placed > exits_before {
            self.pass(index, span, Self::trigger_within);
        }
        self.pass(index, span, Self::trail_within);
    }

    /// Visits the orders that the span can affect, oldest first, and then the exits that they place.
    fn pass(&mut self, index: usize, span: &mut Span, visit: fn(&mut Self, &Order, &mut Span)) {
        let mut visited_to = 0;
        while self.markets[index].working > 0 {
            let (market, exits_before) = (&self.markets[index], self.exits_placed);
            let reached = |side: Side| market.resting_from(side, side.rank(span.best(side)));
            let ids = reached(Side::Buy).chain(reached(Side::Sell));
            let orders =
                ids.chain(&market.arriving).chain(&market.untriggered).map(|id| &self.orders[id]);
            let mut due: Vec<_> = orders
                .filter(|order| order.since < span.cutoff)
                .filter(|order| {
                    visited_to == 0 || (order.parent.is_some() && order.sequence > visited_to)
                })
                .map(|order| (order.sequence, order.id))
                .collect();
            due.sort_unstable();
            visited_to = self.sequence;
            for (_, id) in due {
                if let Some(&order) = self.orders.get(&id) {
                    visit(self, &order, span);
                }
            }
            if self.exits_placed == exits_before {
                break;
            }
        }
    }

    fn meet_open(&mut self, order: &Order, span: &mut Span) {
        match order.stage {
            Stage::Arriving => self.arrive_at(order, span.open, span),
            Stage::Untriggered if order.is_triggered_by(span.open) => {
                self.move_to(order.id, Stage::Arriving);
                self.arrive_at(order, span.open, span);
            }
            Stage::Untriggered => self.follow(order, span.open),
            Stage::Resting if Self::passes_through(order, span.open) => {
                span.room -= self.make(order.id, span.open, span.room);
            }
            Stage::Resting => {}
        }
    }

    fn passes_through(order: &Order, price: Ticks) -> bool {
        order.side.allows(order.limit, price) && order.limit != Some(price)
    }

    fn arrive_at(&mut self, order: &Order, price: Ticks, span: &mut Span) {
        let wanted = self.fillable(order.id);
        let lots = wanted.min(span.room);
        if order.side.allows(order.limit, price) {
            if order.post_only {
                return self.cancel_for(order, Reason::PostOnly);
            }
            let slipped = self.markets[order.market].costs.slipped(price, order.side.sign());
            if lots < wanted && order.time_in_force.may_rest() && order.filled == 0 {
                self.note(Finding::Volume, order.market);
            }
            let may_fill = lots == wanted || order.time_in_force != TimeInForce::Fok;
            if may_fill && self.take(order.id, slipped, lots, self.impact_on(order, lots)) {
                span.room -= lots;
                self.leave_impact(order, lots);
            }
        }
        // What the volume cap leaves of a market order waits for the next open.
        if order.limit.is_some() || !order.time_in_force.may_rest() {
            self.rest_or_cancel(order);
        }
    }

    fn trigger_within(&mut self, order: &Order, span: &mut Span) {
        self.trigger_at_stop(order, span.worst(order.side), span);
    }

    fn trigger_at_stop(&mut self, order: &Order, reached: Ticks, span: &mut Span) {
        let Some(stop) = order.stop.filter(|_| order.is_triggered_by(reached)) else { return };
        let price = stop.clamp(span.low, span.high);
        self.move_to(order.id, Stage::Arriving);
        self.mark(order.market, price);
        self.arrive_at(order, price, span);
        // The bar's best price may have come before the trigger.
        self.orders.entry(order.id).and_modify(|order| order.since = self.now);
    }

    fn fill_within(&mut self, order: &Order, span: &mut Span) {
        if let (Stage::Resting, Some(limit)) = (order.stage, order.limit)
            && Self::passes_through(order, span.best(order.side))
        {
            span.room -= self.make(order.id, limit, span.room);
        }
    }

    /// Only the close is known to have come after the bar's best price.
    fn trail_within(&mut self, order: &Order, span: &mut Span) {
        if order.stage == Stage::Untriggered && order.trail.is_some() {
            self.follow(order, span.best(order.side));
            let order = self.orders[&order.id];
            self.trigger_at_stop(&order, span.close, span);
        }
    }

    fn follow(&mut self, order: &Order, price: Ticks) {
        self.orders.entry(order.id).and_modify(|order| order.follow(price));
    }
}
