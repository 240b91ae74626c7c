//! Own orders that rest on one side of a book.

use std::collections::BTreeMap;

use crate::OrderId;

/// An order's rank, negated, and then its place in time. The least goes first.
pub(crate) type Priority = (i64, u64);

/// With no more orders than this, the summary of their ranks is made afresh when one leaves.
const FEW: usize = 16;

/// Every event of a feed asks for the first order, and whether any rests at its price. Neither
/// question needs a search of the tree, as a rule.
#[derive(Default)]
pub(crate) struct Resting {
    orders: BTreeMap<Priority, OrderId>,
    first: Option<(i64, OrderId)>,
    /// No order rests at a rank whose bit is clear.
    ranks: u64,
}

#[inline(always)]
fn bit(rank: i64) -> u64 {
    1 << (rank & 63)
}

impl Resting {
    pub fn insert(&mut self, priority: Priority, id: OrderId) {
        self.orders.insert(priority, id);
        self.ranks |= bit(-priority.0);
        let first = self.iter().next();
        self.first = first;
    }

    pub fn remove(&mut self, priority: Priority) {
        self.orders.remove(&priority);
        if self.orders.len() <= FEW {
            self.ranks = self.iter().fold(0, |ranks, (rank, _)| ranks | bit(rank));
        }
        let first = self.iter().next();
        self.first = first;
    }

    /// Each order with its rank, in priority order.
    pub fn iter(&self) -> impl Iterator<Item = (i64, OrderId)> + use<'_> {
        self.orders.iter().map(|((key, _), id)| (-key, *id))
    }

    #[inline]
    pub fn first(&self) -> Option<(i64, OrderId)> {
        self.first
    }

    #[inline]
    pub fn may_rest_at(&self, rank: i64) -> bool {
        self.ranks & bit(rank) != 0
    }

    /// Those at one rank, oldest first.
    #[inline]
    pub fn at(&self, rank: i64) -> impl Iterator<Item = &OrderId> {
        let later = self.orders.range((-rank, 0)..);
        later.take_while(move |((key, _), _)| *key == -rank).map(|(_, id)| id)
    }

    /// Those at `rank` or keener, in priority order.
    #[inline]
    pub fn down_to(&self, rank: i64) -> impl Iterator<Item = &OrderId> {
        self.orders.iter().take_while(move |((key, _), _)| *key <= -rank).map(|(_, id)| id)
    }
}
