//! A limit order book with price-time priority, in whole ticks and lots.
//!
//! Orders live in a slab and are linked in a queue for each price, so a message takes a few hash
//! lookups, and changes the tree of prices only when it opens or empties a level.

mod auction;
mod snapshot;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

pub use auction::Uncrossing;
pub use snapshot::Snapshot;

use crate::order::MAX_SLICES;
use crate::{Increment, Lots, OrderId, Reason, Side, Ticks, TimeInForce};

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NewOrder {
    pub id: OrderId,
    pub side: Side,
    pub quantity: Lots,
    /// None for a market order, whose remainder is cancelled.
    pub limit: Option<Ticks>,
    /// An iceberg shows this much at a time, and each new slice joins the back of the queue.
    pub display: Option<Lots>,
    pub time_in_force: TimeInForce,
    pub post_only: bool,
}

impl NewOrder {
    pub fn limit(id: OrderId, side: Side, quantity: Lots, price: Ticks) -> Self {
        Self { id, side, quantity, limit: Some(price), ..Self::default() }
    }
}

/// One trade. In an auction the older order counts as the maker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    pub maker: OrderId,
    pub taker: OrderId,
    /// The taker's.
    pub side: Side,
    pub price: Ticks,
    pub quantity: Lots,
}

/// An order in the book.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct RestingOrder {
    pub id: OrderId,
    pub side: Side,
    pub price: Ticks,
    pub filled: Lots,
    pub remaining: Lots,
    /// The part of `remaining` that the book shows, and the most that it ever shows.
    pub shown: Lots,
    pub display: Lots,
    pub post_only: bool,
    /// Counts arrivals.
    pub sequence: u64,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    order: RestingOrder,
    queue: u32,
    previous: u32,
    next: u32,
}

#[derive(Clone, Copy, Debug)]
struct Queue {
    first: u32,
    last: u32,
}

/// Values that keep their index until they are freed.
#[derive(Clone, Debug)]
struct Slab<T> {
    values: Vec<T>,
    free: Vec<u32>,
}

impl<T> Default for Slab<T> {
    fn default() -> Self {
        Self { values: Vec::new(), free: Vec::new() }
    }
}

impl<T> Slab<T> {
    #[inline]
    fn insert(&mut self, value: T) -> u32 {
        let Some(slot) = self.free.pop() else {
            self.values.push(value);
            return self.values.len() as u32 - 1;
        };
        self.values[slot as usize] = value;
        slot
    }

    #[inline]
    fn at(&mut self, slot: u32) -> &mut T {
        &mut self.values[slot as usize]
    }
}

#[derive(Clone, Debug, Default)]
pub struct OrderBook {
    nodes: Slab<Node>,
    queues: Slab<Queue>,
    /// For each side, the queue at each [`Side::rank`]. The best is last.
    levels: [BTreeMap<i64, u32>; 2],
    /// The same again, for the many orders that join a level which exists.
    queue_at: [FxHashMap<Ticks, u32>; 2],
    /// And each side's best price with its queue, which every new order looks at.
    best: [Option<(Ticks, u32)>; 2],
    slots: FxHashMap<OrderId, u32>,
    sequence: u64,
    in_auction: bool,
}

impl OrderBook {
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    pub fn order(&self, id: OrderId) -> Option<&RestingOrder> {
        self.slots.get(&id).map(|slot| &self.nodes.values[*slot as usize].order)
    }

    /// One side's orders in priority order.
    pub fn orders(&self, side: Side) -> impl Iterator<Item = &RestingOrder> {
        self.levels[side as usize].values().rev().flat_map(|queue| self.queued(*queue))
    }

    /// One side's prices and shown sizes, best first.
    pub fn depth(&self, side: Side) -> impl Iterator<Item = (Ticks, Lots)> {
        self.levels[side as usize].iter().rev().map(move |(rank, queue)| {
            (
                side.rank(*rank),
                self.queued(*queue).map(|order| order.shown).fold(0, Lots::saturating_add),
            )
        })
    }

    fn queued(&self, queue: u32) -> impl Iterator<Item = &RestingOrder> {
        let node = |slot: u32| self.nodes.values.get(slot as usize);
        let first = node(self.queues.values[queue as usize].first);
        std::iter::successors(first, move |before| node(before.next)).map(|node| &node.order)
    }

    /// Matches an order, appends its trades to `matches`, and returns how much of it now rests.
    /// A refused order changes nothing.
    #[inline]
    pub fn submit(&mut self, order: &NewOrder, matches: &mut Vec<Match>) -> Result<Lots, Reason> {
        if self.slots.contains_key(&order.id) {
            return Err(Reason::DuplicateId);
        }
        self.check(order)?;
        Ok(self.execute(order, 0, matches))
    }

    #[inline]
    fn check(&self, order: &NewOrder) -> Result<(), Reason> {
        let has_sound_slices = |shown: Lots| shown > 0 && order.quantity / shown <= MAX_SLICES;
        if !(1..Increment::MAX_COUNT).contains(&order.quantity)
            || !order.display.is_none_or(has_sound_slices)
        {
            Err(Reason::OffLot)
        } else if order
            .limit
            .is_some_and(|price| price.unsigned_abs() >= Increment::MAX_COUNT as u64)
        {
            Err(Reason::OffTick)
        } else if self.in_auction && !(order.limit.is_some() && order.time_in_force.may_rest()) {
            Err(Reason::Auction)
        } else if order.post_only
            && !self.in_auction
            && self.first_offer(order.side, order.limit).is_some()
        {
            Err(Reason::PostOnly)
        } else {
            Ok(())
        }
    }

    /// `filled` is what the order traded before an amendment.
    #[inline]
    fn execute(&mut self, order: &NewOrder, filled: Lots, matches: &mut Vec<Match>) -> Lots {
        let NewOrder { id, side, limit, post_only, .. } = *order;
        let mut remaining = order.quantity - filled;
        if order.time_in_force == TimeInForce::Fok && !self.can_fill(side, limit, remaining) {
            return 0;
        }
        while remaining > 0
            && !self.in_auction
            && let Some(slot) = self.first_offer(side, limit)
        {
            let maker = self.nodes.at(slot).order;
            let quantity = remaining.min(maker.shown);
            matches.push(Match { maker: maker.id, taker: id, side, price: maker.price, quantity });
            self.fill(slot, quantity);
            remaining -= quantity;
        }
        let Some(price) = limit.filter(|_| remaining > 0 && order.time_in_force.may_rest()) else {
            return 0;
        };
        let (display, filled) = (order.display.unwrap_or(Lots::MAX), order.quantity - remaining);
        let (shown, sequence) = (display.min(remaining), self.sequence);
        self.append(RestingOrder {
            id,
            side,
            price,
            filled,
            remaining,
            shown,
            display,
            post_only,
            sequence,
        });
        remaining
    }

    /// The order that a taker on `side` would meet first.
    #[inline]
    fn first_offer(&self, side: Side, limit: Option<Ticks>) -> Option<u32> {
        let (price, queue) = self.best[side.opposite() as usize]?;
        side.allows(limit, price).then(|| self.queues.values[queue as usize].first)
    }

    fn can_fill(&self, side: Side, limit: Option<Ticks>, mut wanted: Lots) -> bool {
        self.orders(side.opposite()).take_while(|maker| side.allows(limit, maker.price)).any(
            |maker| {
                wanted -= maker.remaining;
                wanted <= 0
            },
        )
    }

    #[inline]
    fn fill(&mut self, slot: u32, quantity: Lots) {
        let order = &mut self.nodes.at(slot).order;
        order.filled += quantity;
        order.remaining -= quantity;
        order.shown -= quantity;
        if order.shown <= 0 {
            let order = *order;
            self.cancel(order.id);
            if order.remaining > 0 {
                let shown = order.display.min(order.remaining);
                self.append(RestingOrder { shown, sequence: self.sequence, ..order });
            }
        }
    }

    #[inline(never)]
    fn open_level(&mut self, side: Side, price: Ticks) -> u32 {
        let queue = self.queues.insert(Queue { first: NONE, last: NONE });
        self.levels[side as usize].insert(side.rank(price), queue);
        self.queue_at[side as usize].insert(price, queue);
        self.find_best(side);
        queue
    }

    #[inline(never)]
    fn close_level(&mut self, side: Side, price: Ticks) {
        self.queues.free.extend(self.queue_at[side as usize].remove(&price));
        self.levels[side as usize].remove(&side.rank(price));
        self.find_best(side);
    }

    fn find_best(&mut self, side: Side) {
        let best = self.levels[side as usize].last_key_value();
        self.best[side as usize] = best.map(|(rank, queue)| (side.rank(*rank), *queue));
    }

    #[inline(always)]
    fn append(&mut self, order: RestingOrder) {
        let queue = self.queue_at[order.side as usize].get(&order.price).copied();
        let queue = queue.unwrap_or_else(|| self.open_level(order.side, order.price));
        let previous = self.queues.at(queue).last;
        let slot = self.nodes.insert(Node { order, queue, previous, next: NONE });
        match previous {
            NONE => self.queues.at(queue).first = slot,
            _ => self.nodes.at(previous).next = slot,
        }
        self.queues.at(queue).last = slot;
        self.slots.insert(order.id, slot);
        self.sequence = self.sequence.max(order.sequence.saturating_add(1));
    }

    /// Says whether the order was in the book.
    #[inline]
    pub fn cancel(&mut self, id: OrderId) -> bool {
        let Some(slot) = self.slots.remove(&id) else { return false };
        let Node { order, queue, previous, next } = *self.nodes.at(slot);
        self.nodes.free.push(slot);
        match previous {
            NONE => self.queues.at(queue).first = next,
            _ => self.nodes.at(previous).next = next,
        }
        match next {
            NONE => self.queues.at(queue).last = previous,
            _ => self.nodes.at(next).previous = previous,
        }
        if (previous, next) == (NONE, NONE) {
            self.close_level(order.side, order.price);
        }
        true
    }

    /// Changes an order's price or its total quantity, what has been filled included, and returns
    /// how much of it now rests. Only an order that shrinks at the same price keeps its place.
    pub fn amend(
        &mut self,
        id: OrderId,
        price: Option<Ticks>,
        quantity: Option<Lots>,
        matches: &mut Vec<Match>,
    ) -> Result<Lots, Reason> {
        let slot = *self.slots.get(&id).ok_or(Reason::UnknownOrder)?;
        let old = &mut self.nodes.at(slot).order;
        let (filled, total) = (old.filled, old.filled + old.remaining);
        let (price, quantity) = (price.unwrap_or(old.price), quantity.unwrap_or(total));
        if quantity <= filled {
            self.cancel(id);
            return Ok(0);
        }
        if price == old.price && quantity <= total {
            old.remaining = quantity - filled;
            old.shown = old.shown.min(old.remaining);
            return Ok(old.remaining);
        }
        let display = Some(old.display).filter(|display| *display != Lots::MAX);
        let new = NewOrder {
            display,
            post_only: old.post_only,
            ..NewOrder::limit(id, old.side, quantity, price)
        };
        self.check(&new)?;
        self.cancel(id);
        Ok(self.execute(&new, filled, matches))
    }
}
