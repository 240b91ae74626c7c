//! Booking a trade, and what follows from one.

use super::Exchange;
use super::blotter::{Deal, Fill};
use super::order::{Order, Stage};
use crate::ledger::worsened;
use crate::models::Liquidity;
use crate::{Lots, Money, OrderId, Side, Ticks};

/// The ids of brackets' exits count up from here, clear of any that a file of orders will use.
const EXIT_IDS: OrderId = 1_000_000_000_000_000;

impl Exchange {
    /// How much of an order may trade now. Zero once it has gone.
    pub(super) fn fillable(&self, id: OrderId) -> Lots {
        self.orders.get(&id).map_or(0, |order| match order.reduce_only {
            true => order.remaining().min(self.markets[order.market].reducible(order.side)),
            false => order.remaining(),
        })
    }

    /// The fraction of the price that impact adds to an order about to take `lots`.
    pub(super) fn impact_on(&self, order: &Order, lots: Lots) -> f64 {
        self.impact_of(order.market, order.side.sign() * lots)
    }

    /// The same for `lots` that are negative for a sale.
    #[inline]
    pub(super) fn impact_of(&self, index: usize, lots: Lots) -> f64 {
        let Some(impact) = &self.impact else { return 0.0 };
        let market = &self.markets[index];
        let quantity = market.instrument.quantity(lots.abs());
        let earlier = (market.pushed_by * lots.signum() as f64).max(0.0);
        // On average, an order meets half of the lasting move that it causes.
        earlier + impact.temporary(quantity) + impact.permanent(quantity) / 2.0
    }

    pub(super) fn leave_impact(&mut self, order: &Order, lots: Lots) {
        self.push_price(order.market, order.side.sign() * lots);
    }

    #[inline]
    pub(super) fn push_price(&mut self, index: usize, lots: Lots) {
        if let Some(impact) = &self.impact {
            let market = &mut self.markets[index];
            let moved = impact.permanent(market.instrument.quantity(lots.abs()));
            market.pushed_by += moved * lots.signum() as f64;
        }
    }

    /// Fills a taker at `price` worsened by `impact`, though never through its limit. An order
    /// that cannot be paid for at that price is cancelled instead. Says whether it traded.
    pub(super) fn take(&mut self, id: OrderId, price: Ticks, lots: Lots, impact: f64) -> bool {
        let Some(&order) = self.orders.get(&id).filter(|_| lots > 0) else { return false };
        let price = worsened(price, order.side.sign(), impact);
        let price = order.limit.filter(|_| !order.side.allows(order.limit, price)).unwrap_or(price);
        if let Err(reason) = self.check_fill(&order, price, lots) {
            self.cancel_for(&order, reason);
            return false;
        }
        self.fill(&order, price, lots, Liquidity::Taker);
        true
    }

    /// Fills a resting order by up to `lots`, and returns by how much.
    pub(super) fn make(&mut self, id: OrderId, price: Ticks, lots: Lots) -> Lots {
        let lots = lots.min(self.fillable(id));
        if let Some(&order) = self.orders.get(&id).filter(|_| lots > 0) {
            self.fill(&order, price, lots, Liquidity::Maker);
        }
        lots
    }

    fn fill(&mut self, order: &Order, price: Ticks, lots: Lots, liquidity: Liquidity) {
        self.blotter.counts.fills += 1;
        self.book(order, price, lots, liquidity);
        self.follow_up(order, lots);
        self.cancel_spent_reducers(order.market);
    }

    /// Two own orders trade with each other: one fill, with both sides booked.
    pub(super) fn cross(&mut self, maker: &Order, taker: &Order, price: Ticks, lots: Lots) {
        self.markets[maker.market].last_trade = Some(price);
        self.mark(maker.market, price);
        self.blotter.counts.fills += 1;
        self.book(maker, price, lots, Liquidity::Maker);
        self.book(taker, price, lots, Liquidity::Taker);
        self.follow_up(maker, lots);
        self.follow_up(taker, lots);
        self.cancel_spent_reducers(maker.market);
    }

    fn book(&mut self, order: &Order, price: Ticks, lots: Lots, liquidity: Liquidity) {
        let deal =
            Deal::of(&self.markets[order.market].instrument, price, order.side.sign() * lots);
        let fee = self.fee(order.market, deal.value.abs(), liquidity, order.filled == 0);
        self.book_trade(order.market, order.id, deal, fee, liquidity);
    }

    #[inline(always)]
    pub(super) fn fee(
        &self,
        index: usize,
        value: Money,
        liquidity: Liquidity,
        is_first: bool,
    ) -> Money {
        let market = &self.markets[index];
        if self.has_plain_fees || market.has_own_fees {
            return market.costs.charge(liquidity.rate(&market.costs), value, is_first);
        }
        self.fees.fee(value, liquidity, is_first, self.blotter.volume)
    }

    /// Every trade comes through here.
    #[inline(always)]
    pub(super) fn book_trade(
        &mut self,
        index: usize,
        id: OrderId,
        deal: Deal,
        fee: Money,
        liquidity: Liquidity,
    ) {
        let (market, Deal { price, lots, value }) = (&mut self.markets[index], deal);
        let (held, before) = (market.position.lots(), market.position.value());
        self.account.book_paid(&mut market.position, &market.instrument, (price, lots), value, fee);
        if market.target_order != Some(id) {
            (market.target, market.reached) = (None, None);
        }
        self.held = self.held + usize::from(held + lots != 0) - usize::from(held != 0);
        self.blotter.volume += value.abs();
        let fill = Fill {
            time: self.now,
            market: index,
            order_id: id,
            side: Side::of(lots),
            price: market.instrument.price(price),
            quantity: market.instrument.quantity(lots.abs()),
            fee: fee.to_f64(),
            liquidity,
            position: market.instrument.quantity(held + lots),
        };
        self.blotter.record(fill, market, deal, fee);
        self.follow_value(index, before);
    }

    /// Closes a whole position at once, outside any order.
    pub(super) fn close_out(&mut self, index: usize, price: Ticks, fee: Money) {
        let (id, lots) = (self.new_id(), -self.markets[index].position.lots());
        self.blotter.counts.fills += 1;
        let deal = Deal::of(&self.markets[index].instrument, price, lots);
        self.book_trade(index, id, deal, fee, Liquidity::Taker);
    }

    pub(super) fn pay_funding(&mut self, index: usize, amount: Money) {
        let market = &mut self.markets[index];
        self.account.pay_funding(amount);
        market.tally.profit[Side::of(market.position.lots()) as usize] -= amount;
    }

    fn follow_up(&mut self, order: &Order, lots: Lots) {
        if let Some(working) = self.orders.get_mut(&order.id) {
            working.filled += lots;
            working.slice -= lots;
            self.markets[order.market].commit(working, -lots);
            if working.remaining() == 0 {
                self.remove(order.id);
            } else if working.stage == Stage::Resting && working.shown() <= 0 {
                self.move_to(order.id, Stage::Resting);
            }
        }
        self.follow_reserve(order.market);
        if let Some(sibling) = order.sibling {
            self.shrink(sibling, lots);
        }
        if let Some(group) = order.oco_group {
            let members = self.oco_groups.get(&group).cloned().unwrap_or_default();
            members.into_iter().filter(|id| *id != order.id).for_each(|id| self.cancel(id));
        }
        self.place_exits(order, lots);
    }

    fn place_exits(&mut self, entry: &Order, lots: Lots) {
        if entry.stop_loss.or(entry.take_profit).is_none() {
            return;
        }
        self.exits_placed += 2;
        let (stop_id, limit_id) = (EXIT_IDS + self.exits_placed - 1, EXIT_IDS + self.exits_placed);
        let exit = Order {
            market: entry.market,
            side: entry.side.opposite(),
            quantity: lots,
            reduce_only: true,
            parent: Some(entry.id),
            since: entry.since,
            ..Order::default()
        };
        let stop = Order { id: stop_id, stop: entry.stop_loss, sibling: Some(limit_id), ..exit };
        let limit =
            Order { id: limit_id, limit: entry.take_profit, sibling: Some(stop_id), ..exit };
        for exit in [stop, limit] {
            if exit.stop.or(exit.limit).is_some() && !self.orders.contains_key(&exit.id) {
                self.blotter.counts.orders_accepted += 1;
                self.place(exit);
            }
        }
    }

    /// A reduce-only order ends with the position that it was to reduce.
    #[inline]
    pub(super) fn cancel_spent_reducers(&mut self, index: usize) {
        let market = &self.markets[index];
        if market.working == 0 {
            return;
        }
        let is_spent = Side::BOTH.map(|side| market.reducible(side) == 0);
        let spent = market.reduce_only.iter().filter(|id| is_spent[self.orders[id].side as usize]);
        for id in spent.copied().collect::<Vec<_>>() {
            self.cancel(id);
        }
    }
}
