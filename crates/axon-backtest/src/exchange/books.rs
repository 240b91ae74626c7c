//! Matching against a market's book or, where there is no market, against other own orders.

use axon_core::Result;

use super::Exchange;
use super::bars::Span;
use super::market::{Data, Market};
use super::order::{Order, Stage};
use crate::{Lots, OrderId, Reason, Side, Target, Ticks, TimeInForce, Trade};

impl Exchange {
    /// The book has finished changing: marks at its middle, and lets own orders meet it.
    #[inline]
    pub(super) fn settle(&mut self, index: usize) {
        let market = &self.markets[index];
        let middle = match (market.best(Side::Buy), market.best(Side::Sell)) {
            (Some((bid, _)), Some((ask, _))) => (bid + ask) / 2,
            (Some((price, _)), None) | (None, Some((price, _))) => price,
            (None, None) => market.position.mark(),
        };
        if middle != market.position.mark() {
            self.mark(index, middle);
        }
        let market = &mut self.markets[index];
        let is_replaced = std::mem::take(&mut market.is_replaced);
        if market.is_idle() {
            return;
        }
        if is_replaced || market.shows_top_only(self.options.level) {
            self.cap_queues(index, is_replaced);
        }
        for side in Side::BOTH {
            if self.markets[index].crossed(side).is_some() {
                self.fill_crossed(index, side);
            }
        }
        let market = &self.markets[index];
        if !market.arriving.is_empty()
            || !market.untriggered.is_empty()
            || market.pending_target.is_some()
        {
            self.work(index);
        }
    }

    /// Holds queues to the size now shown: all of them, or those at the best price and inside it.
    fn cap_queues(&mut self, index: usize, all: bool) {
        let market = &self.markets[index];
        for side in Side::BOTH {
            let best = market.ladders[side as usize].best().filter(|_| !all);
            for id in market.resting_from(side, best.map_or(-i64::MAX, |(rank, _)| rank)) {
                if let Some(order) = self.orders.get_mut(id) {
                    order.queue.cap(market.size_ahead(
                        side,
                        -order.priority().0,
                        self.options.level,
                    ));
                }
            }
        }
    }

    /// Someone offers what a resting own order bids for, so they would have traded, at its price.
    #[inline(never)]
    fn fill_crossed(&mut self, index: usize, side: Side) {
        while let Some((price, id)) = self.markets[index].crossed(side) {
            let Some((level, available)) = self.offers(index, side, Some(price)).next() else {
                break;
            };
            let lots = self.make(id, price, available.min(self.orders[&id].shown()));
            self.markets[index].take_offer(side, level, lots);
        }
    }

    /// The prices and sizes that a taker on `side` can reach in the market's book, best first.
    fn offers(
        &self,
        index: usize,
        side: Side,
        limit: Option<Ticks>,
    ) -> impl Iterator<Item = (Ticks, Lots)> {
        let (market, maker) = (&self.markets[index], side.opposite());
        let reach = if market.shows_top_only(self.options.level) { 1 } else { usize::MAX };
        let levels = market.ladders[maker as usize].levels().take(reach);
        levels
            .map(move |(rank, rung)| (maker.rank(rank), rung.available()))
            .take_while(move |(price, _)| side.allows(limit, *price))
            .filter(|(_, available)| *available > 0)
    }

    /// The own orders that a taker can reach, in priority order.
    fn own_offers(&self, taker: &Order) -> impl Iterator<Item = &Order> {
        let maker = taker.side.opposite();
        let rank = taker.limit.map_or(-i64::MAX, |limit| maker.rank(limit));
        self.markets[taker.market].resting_from(maker, rank).map(|id| &self.orders[id])
    }

    pub(super) fn would_take(&self, order: &Order) -> bool {
        let market = &self.markets[order.market];
        match market.data {
            Data::None => self.own_offers(order).next().is_some(),
            _ => market
                .best(order.side.opposite())
                .is_some_and(|(price, _)| order.side.allows(order.limit, price)),
        }
    }

    /// Executes arriving orders, and the stops and exits that they set off, until none is left.
    pub(super) fn work(&mut self, index: usize) {
        let market = &self.markets[index];
        if matches!(market.data, Data::Trades | Data::Bars) {
            return;
        }
        if market.health.stops_trading() {
            return self.cancel_immediate(index);
        }
        if market.is_unsettled {
            return;
        }
        if self.can_trade_to_target(index) {
            self.order_target(index);
        }
        loop {
            self.trigger_stops(index, Side::BOTH.map(|side| self.trigger_price(index, side)));
            let Some(id) = self.markets[index].arriving.front() else { break };
            let order = self.orders[id];
            if order.post_only && self.would_take(&order) {
                self.cancel_for(&order, Reason::PostOnly);
                continue;
            }
            if self.markets[index].has_book() {
                self.walk_depth(&order);
            } else {
                self.match_own(&order);
            }
            self.keep_unmet_target(&order);
            self.rest_or_cancel(&order);
        }
    }

    /// Other orders wait for a book that can be traded on, but these were for now or never.
    fn cancel_immediate(&mut self, index: usize) {
        let arriving = self.markets[index].arriving.iter().copied();
        let ids: Vec<_> = arriving.filter(|id| !self.orders[id].time_in_force.may_rest()).collect();
        ids.into_iter().for_each(|id| self.cancel(id));
    }

    /// A weight is sized at the middle of a two-sided book. A quantity waits for something to take.
    fn can_trade_to_target(&self, index: usize) -> bool {
        let market = &self.markets[index];
        match market.pending_target {
            Some((Target::Quantity(quantity), _)) => {
                let side = Side::of(market.instrument.lots(quantity) - market.position.lots());
                self.offers(index, side, None).next().is_some()
            }
            Some(_) => Side::BOTH.iter().all(|side| market.best(*side).is_some()),
            None => false,
        }
    }

    /// What the book could not give of a target is asked for again once it can.
    fn keep_unmet_target(&mut self, order: &Order) {
        let unmet = order.side.sign() * self.fillable(order.id);
        let market = &mut self.markets[order.market];
        if unmet != 0 && market.target_order == Some(order.id) {
            let quantity = market.instrument.quantity(market.position.lots() + unmet);
            market.pending_target = Some((Target::Quantity(quantity), order.since));
        }
    }

    fn trigger_stops(&mut self, index: usize, prices: [Option<Ticks>; 2]) {
        let mut triggered = Vec::new();
        for id in &self.markets[index].untriggered {
            if let Some(order) = self.orders.get_mut(id)
                && let Some(price) = prices[order.side as usize]
            {
                order.follow(price);
                triggered.extend(order.is_triggered_by(price).then_some(*id));
            }
        }
        triggered.into_iter().for_each(|id| self.move_to(id, Stage::Arriving));
    }

    fn walk_depth(&mut self, order: &Order) {
        let mut unfilled = self.fillable(order.id);
        let offers = self.offers(order.market, order.side, order.limit);
        let plan: Vec<_> = offers
            .map(|(price, available)| {
                let lots = available.min(unfilled);
                unfilled -= lots;
                (price, lots)
            })
            .take_while(|(_, lots)| *lots > 0)
            .collect();
        let total = plan.iter().map(|(_, lots)| lots).sum();
        let impact = self.impact_on(order, total);
        if order.time_in_force == TimeInForce::Fok
            && (unfilled > 0 || !self.can_pay_for_all(order, &plan, impact))
        {
            return;
        }
        let mut taken = 0;
        for (price, lots) in plan {
            if !self.take(order.id, price, lots, impact) {
                break;
            }
            self.markets[order.market].take_offer(order.side, price, lots);
            taken += lots;
        }
        self.leave_impact(order, taken);
    }

    /// Priced at the last level, so that a fill-or-kill order cannot run out of cash halfway.
    fn can_pay_for_all(&self, order: &Order, plan: &[(Ticks, Lots)], impact: f64) -> bool {
        plan.last().is_none_or(|(price, _)| {
            let price = crate::ledger::worsened(*price, order.side.sign(), impact);
            self.check_fill(order, price, self.fillable(order.id)).is_ok()
        })
    }

    fn match_own(&mut self, order: &Order) {
        if order.time_in_force == TimeInForce::Fok {
            let mut unfilled = self.fillable(order.id);
            if self.own_offers(order).all(|maker| {
                unfilled -= self.fillable(maker.id);
                unfilled > 0
            }) {
                return;
            }
        }
        while let Some(&taker) = self.orders.get(&order.id) {
            let Some(&maker) = self.own_offers(&taker).next() else { break };
            let lots = maker.shown().min(self.fillable(maker.id)).min(self.fillable(taker.id));
            self.cross(&maker, &taker, maker.limit.unwrap_or(0), lots);
        }
    }

    pub(super) fn on_trade(&mut self, index: usize, trade: &Trade) -> Result<()> {
        let market = &mut self.markets[index];
        let (price, volume) = (market.ticks(trade.price)?, market.lots(trade.quantity)?);
        if market.health.is_halted || market.has_book() && market.health.stops_trading() {
            return Ok(());
        }
        if market.data <= Data::Trades {
            market.data = Data::Trades;
            if self.has_carry {
                self.charge_carry(index, self.account.cash());
            }
            self.match_span(index, &mut Span::of_trade(price, volume));
        } else if market.has_book() && market.working > 0 {
            for side in Side::BOTH.into_iter().filter(|side| trade.side != Some(*side)) {
                let volume = self.fill_passed(index, side, price, volume);
                // A trade without a known taker may not have touched the visible queue.
                if trade.side.is_some() {
                    self.fill_queued(index, side, price, volume);
                }
            }
            self.trigger_stops(index, [Some(price); 2]);
        }
        Ok(())
    }

    /// A trade at a worse price would have met own orders first. Returns the volume left.
    fn fill_passed(&mut self, index: usize, side: Side, traded: Ticks, mut volume: Lots) -> Lots {
        while let Some((price, id)) = self.markets[index].first_resting(side)
            && side.rank(price) > side.rank(traded)
            && volume > 0
        {
            self.orders.entry(id).and_modify(|order| order.queue.cap(0));
            volume -= self.make(id, price, volume.min(self.orders[&id].shown()));
        }
        volume
    }

    /// A trade at own orders' price fills them once it has got through those ahead.
    fn fill_queued(&mut self, index: usize, side: Side, price: Ticks, mut volume: Lots) {
        let (resting, rank) = (&self.markets[index].resting[side as usize], side.rank(price));
        if !resting.may_rest_at(rank) {
            return;
        }
        let ids: Vec<_> = resting.at(rank).copied().collect();
        for id in ids {
            if let Some(order) = self.orders.get_mut(&id) {
                let lots = order.queue.trade(volume).min(order.shown());
                volume -= self.make(id, price, lots);
            }
        }
    }
}

impl Market {
    #[inline]
    fn first_resting(&self, side: Side) -> Option<(Ticks, OrderId)> {
        self.resting[side as usize].first().map(|(rank, id)| (side.rank(rank), id))
    }

    /// The first resting order on `side`, if the other side of the book has reached it.
    #[inline]
    fn crossed(&self, side: Side) -> Option<(Ticks, OrderId)> {
        let (touch, _) = self.best(side.opposite())?;
        self.first_resting(side).filter(|(price, _)| side.allows(Some(*price), touch))
    }

    fn take_offer(&mut self, taker: Side, price: Ticks, lots: Lots) {
        let maker = taker.opposite();
        self.ladders[maker as usize].take(maker.rank(price), lots);
    }
}
