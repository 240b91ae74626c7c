//! Other people's orders, as quotes, as depth or one by one, and own orders' places among them.

use axon_core::Result;

use super::Exchange;
use super::market::Data;
use super::order::Order;
use crate::event::Signal;
use crate::{Level, ListedOrder, Lots, Quote, Side};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Listing {
    side: Side,
    rank: i64,
    size: Lots,
    sequence: u64,
}

impl Exchange {
    pub(super) fn on_quote(&mut self, index: usize, quote: &Quote) -> Result<()> {
        let market = &mut self.markets[index];
        if market.data == Data::Orders {
            // A quote cannot say which of the listed orders have gone.
            return Ok(());
        }
        market.data = market.data.max(Data::Quotes);
        let mut tops = [None; 2];
        let sides =
            [(Side::Buy, quote.bid, quote.bid_size), (Side::Sell, quote.ask, quote.ask_size)];
        for (side, price, size) in sides.into_iter().filter(|(_, _, size)| *size > 0.0) {
            tops[side as usize] = Some((side.rank(market.ticks(price)?), market.lots(size)?));
        }
        let is_same = [0, 1].map(|side| market.ladders[side].best() == tops[side]);
        for (side, ladder) in market.ladders.iter_mut().enumerate() {
            // A quote sent for the other side's change does not renew what was taken from this one.
            if is_same[side] && !is_same[1 - side] {
                continue;
            }
            match tops[side] {
                Some((rank, _)) if market.data == Data::Depth => ladder.remove_better_than(rank),
                _ => ladder.clear(),
            }
            if let Some((rank, size)) = tops[side] {
                ladder.set(rank, size);
            }
        }
        market.is_replaced |= market.data == Data::Depth;
        Ok(())
    }

    #[inline]
    pub(super) fn on_depth(
        &mut self,
        index: usize,
        side: Side,
        price: f64,
        size: f64,
    ) -> Result<()> {
        let market = &mut self.markets[index];
        market.data = market.data.max(Data::Depth);
        let (rank, size) = (side.rank(market.ticks(price)?), market.lots(size)?);
        let ladder = &mut market.ladders[side as usize];
        if market.data == Data::Orders {
            // This only corrects the sum of the listed orders, so what was taken stays taken.
            ladder.change(rank, size - ladder.rung(rank).size);
        } else {
            ladder.set(rank, size);
        }
        if self.options.level != Level::L1 {
            self.each_resting_at(index, side, rank, |order| order.queue.cap(size));
        }
        Ok(())
    }

    pub(super) fn on_add(&mut self, index: usize, order: &ListedOrder) -> Result<()> {
        self.shrink_listing(index, order.id, Lots::MAX);
        let sequence = self.next_in_sequence();
        let market = &mut self.markets[index];
        // Own orders that came before any of the feed's are first in their queues.
        let is_first = std::mem::replace(&mut market.data, Data::Orders) == Data::None;
        let (side, id) = (order.side, order.id);
        let (rank, size) = (side.rank(market.ticks(order.price)?), market.lots(order.quantity)?);
        if is_first && id >> 63 == 0 {
            let own = self.orders.values_mut().filter(|order| order.market == index);
            own.for_each(|order| order.queue.cap(0));
        }
        // What rested before the feed began is older than any own order.
        let sequence =
            if id == ListedOrder::id_of_unlisted(side, order.price) { 0 } else { sequence };
        market.ladders[side as usize].change(rank, size);
        market.listings.insert(id, Listing { side, rank, size, sequence });
        Ok(())
    }

    /// As on exchanges, an order keeps its place only if it shrinks at the same price.
    pub(super) fn on_modify(&mut self, index: usize, order: &ListedOrder) -> Result<()> {
        let market = &mut self.markets[index];
        let (rank, size) =
            (order.side.rank(market.ticks(order.price)?), market.lots(order.quantity)?);
        match market.listings.get(&order.id).copied() {
            Some(old) if (old.side, old.rank) == (order.side, rank) && size <= old.size => {
                self.shrink_listing(index, order.id, old.size - size);
                return Ok(());
            }
            Some(_) => {}
            None => self.blotter.counts.unknown_order_ids += 1,
        }
        self.on_add(index, order)
    }

    pub(super) fn on_remove(
        &mut self,
        index: usize,
        id: u64,
        size: Option<f64>,
        level: Option<(Side, f64)>,
    ) {
        if let Some(signal) = Signal::of_removal(id, level) {
            return self.on_signal(index, signal);
        }
        let lots = size.map_or(Lots::MAX, |size| self.markets[index].instrument.lots(size).max(0));
        if !self.shrink_listing(index, id, lots) {
            self.blotter.counts.unknown_order_ids += 1;
            if let Some((side, price)) = level {
                self.shrink_listing(index, ListedOrder::id_of_unlisted(side, price), lots);
            }
        }
    }

    fn on_signal(&mut self, index: usize, signal: Signal) {
        let market = &mut self.markets[index];
        match signal {
            Signal::Halted | Signal::Resumed => market.health.is_halted = signal == Signal::Halted,
            Signal::Restated => market.health.is_past_gap = false,
            Signal::Unapplied => {
                if market.data == Data::Depth && !market.health.is_past_gap {
                    market.health.is_past_gap = true;
                    self.blotter.counts.sequence_gaps += 1;
                }
            }
            // Own orders there keep their places: nobody ahead of them is known to have left.
            Signal::OutOfView(side, price) => {
                let rank = side.rank(market.instrument.ticks(price));
                market.ladders[side as usize].remove_from(rank);
            }
        }
    }

    /// Says whether the order was known.
    fn shrink_listing(&mut self, index: usize, id: u64, by: Lots) -> bool {
        let market = &mut self.markets[index];
        let Some(listing) = market.listings.get_mut(&id) else { return false };
        let by = by.min(listing.size);
        listing.size -= by;
        let Listing { side, rank, size, sequence } = *listing;
        if size == 0 {
            market.listings.remove(&id);
        }
        market.ladders[side as usize].change(rank, -by);
        match self.options.level {
            Level::L1 => {}
            Level::L2 => {
                let left = market.ladders[side as usize].rung(rank).size;
                self.each_resting_at(index, side, rank, |order| order.queue.cap(left));
            }
            Level::L3 => self.each_resting_at(index, side, rank, |order| {
                if sequence < order.sequence {
                    order.queue.shorten(by);
                }
            }),
        }
        true
    }

    #[inline]
    fn each_resting_at(
        &mut self,
        index: usize,
        side: Side,
        rank: i64,
        change: impl Fn(&mut Order),
    ) {
        let market = &self.markets[index];
        if market.resting[side as usize].may_rest_at(rank) {
            for id in market.resting_at(side, rank) {
                self.orders.get_mut(id).map(&change);
            }
        }
    }
}
