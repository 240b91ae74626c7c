//! The life of an own order: admission, amendment and removal.

use std::cmp::Reverse;

use axon_core::Result;

use super::Exchange;
use super::market::Data;
use super::order::{Order, Queue, Stage};
use super::targets::Attempt;
use super::wire::Message;
use crate::order::MAX_SLICES;
use crate::{Command, Increment, Lots, OrderId, OrderRequest, Reason, Side, Ticks};

type Admission<T> = std::result::Result<T, Reason>;

impl Exchange {
    /// Handles the next message on the wire, at the time of its arrival.
    pub fn receive(&mut self) -> Result<()> {
        let Some(message) = self.wire.in_flight.pop_front() else { return Ok(()) };
        self.advance_to(message.arrival);
        let Some(message) = self.hold_back(message) else { return Ok(()) };
        let mut market = message.market;
        match message.command {
            Command::Submit(id, request) => {
                if let Some(price) = request.price.or(request.stop_price)
                    && !self.markets[market].is_priced
                {
                    self.markets[market].ticks(price)?;
                }
                self.last_id = self.last_id.max(id);
                let order = self.read_request(market, id, &request);
                self.submit(market, id, order);
            }
            Command::Amend { id, price, stop_price, quantity } => {
                market = self.orders.get(&id).map_or(market, |order| order.market);
                if let Err(reason) = self.amend(id, price, stop_price, quantity) {
                    self.blotter.refuse(self.now, market, id, reason);
                }
            }
            Command::Cancel(id) if self.orders.contains_key(&id) => self.cancel(id),
            Command::Cancel(id) => self.blotter.refuse(self.now, market, id, Reason::UnknownOrder),
            Command::CancelAll => {
                self.cancel_all(market);
                // What the volume left of a target is a working order in all but name.
                let market = &mut self.markets[market];
                market.pending_target.take_if(|_| market.attempt == Attempt::Rest);
            }
            Command::Target(target) => self.accept_target(market, target),
        }
        self.work(market);
        self.check_margin();
        Ok(())
    }

    /// A bar that has opened and not closed may already have filled an order, and shorter bars
    /// would show whether it has. So that order cannot be changed until the bar has closed.
    fn hold_back(&mut self, message: Message) -> Option<Message> {
        let market = match message.command {
            Command::CancelAll => message.market,
            Command::Cancel(id) | Command::Amend { id, .. } if self.orders.contains_key(&id) => {
                self.orders[&id].market
            }
            _ => return Some(message),
        };
        if !self.markets[market].is_mid_bar {
            return Some(message);
        }
        let ids = match message.command {
            Command::Cancel(id) | Command::Amend { id, .. } => vec![id],
            _ => self.working_ids(market),
        };
        for id in ids {
            let command = match &message.command {
                Command::CancelAll => Command::Cancel(id),
                command => command.clone(),
            };
            match command {
                _ if self.orders[&id].since < self.markets[market].opened_at => {
                    self.held_back.push(Message { market, command, ..message });
                }
                Command::Cancel(id) => self.cancel(id),
                _ => return Some(message),
            }
        }
        None
    }

    /// Sends on what waited for bars that have now closed.
    pub(super) fn release_held_back(&mut self) {
        let is_free = |message: &mut Message| !self.markets[message.market].is_mid_bar;
        let released: Vec<_> = self.held_back.extract_if(.., is_free).collect();
        for message in released.into_iter().rev() {
            let (Command::Cancel(id) | Command::Amend { id, .. }) = message.command else {
                continue;
            };
            if self.orders.contains_key(&id) {
                self.wire.in_flight.push_front(Message { arrival: self.now, ..message });
            }
        }
    }

    pub(super) fn submit(&mut self, market: usize, id: OrderId, order: Admission<Order>) -> bool {
        match order.and_then(|order| self.admit(order)) {
            Ok(order) => {
                self.blotter.counts.orders_accepted += 1;
                self.place(order);
                true
            }
            Err(reason) => {
                self.reject(market, id, reason);
                false
            }
        }
    }

    pub(super) fn reject(&mut self, market: usize, id: OrderId, reason: Reason) {
        self.blotter.counts.orders_rejected += 1;
        self.findings.rejected_for.add(reason);
        self.blotter.refuse(self.now, market, id, reason);
    }

    /// A declared increment is a rule of the exchange. An inferred one is only a resolution.
    fn count(increment: Increment, declared: Option<f64>, value: f64) -> Option<i64> {
        let count = declared.map_or(Some(increment.count(value)), |_| increment.exact_count(value));
        count.filter(|count| count.abs() < Increment::MAX_COUNT)
    }

    fn read_price(&self, market: usize, price: Option<f64>) -> Admission<Option<Ticks>> {
        let market = &self.markets[market];
        let ticks = |price| Self::count(market.instrument.tick, market.declared.tick, price);
        price.map(|price| ticks(price).ok_or(Reason::OffTick)).transpose()
    }

    fn read_quantity(&self, market: usize, quantity: f64) -> Admission<Lots> {
        let market = &self.markets[market];
        let lots = Self::count(market.instrument.lot, market.declared.lot, quantity);
        lots.filter(|lots| *lots > 0).ok_or(Reason::OffLot)
    }

    fn read_request(&self, market: usize, id: OrderId, request: &OrderRequest) -> Admission<Order> {
        if self.orders.contains_key(&id) {
            return Err(Reason::DuplicateId);
        }
        if !self.markets[market].is_priced || self.markets[market].is_closed() {
            return Err(Reason::NoMarket);
        }
        let price = |price| self.read_price(market, price);
        let (side, trail) = (request.side, price(request.trail)?);
        let trailing_stop = trail.map(|trail| {
            let from = self.trigger_price(market, side).ok_or(Reason::NoMarket)?;
            Ok(from + side.sign() * trail)
        });
        let display = request.display_quantity.map(|shown| self.read_quantity(market, shown));
        Ok(Order {
            id,
            market,
            side,
            quantity: self.read_quantity(market, request.quantity)?,
            limit: price(request.price)?,
            stop: trailing_stop.transpose()?.or(price(request.stop_price)?),
            trail,
            display: display.transpose()?,
            time_in_force: request.time_in_force,
            expire_time: request.expire_time,
            post_only: request.post_only,
            reduce_only: request.reduce_only,
            oco_group: request.oco_group,
            take_profit: price(request.take_profit)?,
            stop_loss: price(request.stop_loss)?,
            since: self.now,
            ..Order::default()
        })
    }

    /// Checks an order that is not, or no longer, linked, and prices its reserve.
    fn admit(&self, mut order: Order) -> Admission<Order> {
        let market = &self.markets[order.market];
        if self.ruined {
            return Err(Reason::Liquidated);
        }
        if order.expire_time.is_some_and(|expiry| expiry <= self.now) {
            return Err(Reason::Expired);
        }
        if order.reduce_only && market.reducible(order.side) == 0 {
            return Err(Reason::ReduceOnly);
        }
        if order.post_only && order.stop.is_none() && self.would_take(&order) {
            return Err(Reason::PostOnly);
        }
        let going = self.trigger_price(order.market, order.side).unwrap_or(0);
        order.reserved_at = match (order.side, order.limit.or(order.stop)) {
            (Side::Buy, Some(price)) => price.abs(),
            (_, price) => price.unwrap_or(0).max(going).abs(),
        };
        self.check_risk(&order)?;
        Ok(order)
    }

    /// Makes an admitted order work, last in time.
    pub(super) fn place(&mut self, mut order: Order) {
        order.stage = if order.stop.is_some() { Stage::Untriggered } else { Stage::Arriving };
        order.sequence = self.next_in_sequence();
        self.insert(order);
    }

    pub(super) fn insert(&mut self, order: Order) {
        if let Some(expiry) = order.expire_time {
            self.expiries.push(Reverse((expiry, order.id)));
        }
        if let Some(group) = order.oco_group {
            self.oco_groups.entry(group).or_default().push(order.id);
        }
        self.markets[order.market].link(&order);
        self.orders.insert(order.id, order);
        self.follow_reserve(order.market);
    }

    /// Moves an order to the back of another stage.
    pub(super) fn move_to(&mut self, id: OrderId, stage: Stage) {
        let sequence = self.next_in_sequence();
        let Some(order) = self.orders.get_mut(&id) else { return };
        let market = &mut self.markets[order.market];
        market.unlink(order);
        (order.stage, order.sequence, order.stop) = (stage, sequence, None);
        if let (Stage::Resting, Some(limit)) = (stage, order.limit) {
            let ahead = market.size_ahead(order.side, order.side.rank(limit), self.options.level);
            (order.queue, order.slice) = (Queue::behind(ahead), order.display.unwrap_or(0));
        }
        market.link(order);
    }

    /// An arriving order has taken what it could: the rest of it rests or is cancelled.
    pub(super) fn rest_or_cancel(&mut self, order: &Order) {
        if order.limit.is_some() && order.time_in_force.may_rest() {
            self.move_to(order.id, Stage::Resting);
        } else {
            let is_target = self.markets[order.market].target_order == Some(order.id);
            if order.time_in_force.may_rest() && !is_target && self.fillable(order.id) > 0 {
                self.blotter.refuse(self.now, order.market, order.id, Reason::NoMarket);
            }
            self.cancel(order.id);
        }
    }

    pub(super) fn remove(&mut self, id: OrderId) -> Option<Order> {
        let order = self.orders.remove(&id)?;
        self.markets[order.market].unlink(&order);
        self.follow_reserve(order.market);
        if let Some(group) = order.oco_group
            && let Some(members) = self.oco_groups.get_mut(&group)
        {
            members.retain(|member| *member != id);
            if members.is_empty() {
                self.oco_groups.remove(&group);
            }
        }
        Some(order)
    }

    pub(super) fn cancel(&mut self, id: OrderId) {
        self.blotter.counts.orders_canceled += u64::from(self.remove(id).is_some());
    }

    /// Cancels an accepted order that turns out to break a rule when it meets the market.
    pub(super) fn cancel_for(&mut self, order: &Order, reason: Reason) {
        self.cancel(order.id);
        self.blotter.refuse(self.now, order.market, order.id, reason);
    }

    pub(super) fn working_ids(&self, market: usize) -> Vec<OrderId> {
        let lists = &self.markets[market];
        let resting = lists.resting.iter().flat_map(|side| side.iter().map(|(_, id)| id));
        resting.chain(lists.untriggered.iter().chain(&lists.arriving).copied()).collect()
    }

    pub(super) fn cancel_all(&mut self, market: usize) {
        self.working_ids(market).into_iter().for_each(|id| self.cancel(id));
    }

    pub(super) fn expire(&mut self) {
        while let Some(&Reverse((expiry, id))) = self.expiries.peek()
            && expiry <= self.now
        {
            self.expiries.pop();
            // The id may since have gone to another order.
            if self.orders.get(&id).is_some_and(|order| order.expire_time == Some(expiry)) {
                self.cancel(id);
            }
        }
    }

    /// Only an order that shrinks at the same price keeps its place. A refusal changes nothing.
    fn amend(
        &mut self,
        id: OrderId,
        price: Option<f64>,
        stop_price: Option<f64>,
        quantity: Option<f64>,
    ) -> Admission<()> {
        let old = *self.orders.get(&id).ok_or(Reason::UnknownOrder)?;
        let quantity = quantity.map(|quantity| self.read_quantity(old.market, quantity));
        let new = Order {
            quantity: quantity.transpose()?.unwrap_or(old.quantity),
            limit: self.read_price(old.market, price)?.or(old.limit),
            stop: self.read_price(old.market, stop_price)?.or(old.stop),
            ..old
        };
        if (new.limit, new.stop) == (old.limit, old.stop) && new.quantity <= old.quantity
            || new.quantity <= old.filled
        {
            self.shrink(id, old.quantity - new.quantity);
            return Ok(());
        }
        if new.display.is_some_and(|shown| new.quantity / shown > MAX_SLICES) {
            return Err(Reason::OffLot);
        }
        self.remove(id);
        match self.admit(Order { since: self.now, is_sized: false, ..new }) {
            Ok(order) => self.place(order),
            Err(reason) => {
                self.insert(old);
                return Err(reason);
            }
        }
        Ok(())
    }

    pub(super) fn shrink(&mut self, id: OrderId, by: Lots) {
        match self.orders.get_mut(&id) {
            Some(order) if by < order.remaining() => {
                order.quantity -= by;
                let market = order.market;
                self.markets[market].commit(order, -by);
                self.follow_reserve(market);
            }
            _ => self.cancel(id),
        }
    }

    /// The price that triggers a stop on `side`: the one at which it could trade.
    pub(super) fn trigger_price(&self, market: usize, side: Side) -> Option<Ticks> {
        let market = &self.markets[market];
        match market.data {
            Data::None => market.last_trade,
            Data::Trades | Data::Bars => Some(market.position.mark()),
            _ => market.best(side.opposite()).map(|(price, _)| price),
        }
    }
}
