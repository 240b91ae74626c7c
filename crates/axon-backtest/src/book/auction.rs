//! The call auction: orders gather without matching, and then all trade at one price.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Match, OrderBook};
use crate::{Side, Ticks};

/// What an auction trades. Sums of lots may exceed 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uncrossing {
    pub price: Ticks,
    pub volume: i128,
    /// Demand less supply at the price.
    pub imbalance: i128,
}

impl OrderBook {
    /// From now until [`OrderBook::uncross`], limit orders rest without matching.
    pub fn start_auction(&mut self) {
        self.in_auction = true;
    }

    /// The limit price that trades the most, hidden size included. Ties go to the least imbalance,
    /// then to the highest price if all leave buyers over and the lowest if all leave sellers, then
    /// to the nearest to `reference`, then to the lowest.
    pub fn indicative(&self, reference: Option<Ticks>) -> Option<Uncrossing> {
        let mut sizes: BTreeMap<Ticks, [i128; 2]> = BTreeMap::new();
        for order in self.orders(Side::Buy).chain(self.orders(Side::Sell)) {
            sizes.entry(order.price).or_default()[order.side as usize] +=
                i128::from(order.remaining);
        }
        let (mut demand, mut supply) = (sizes.values().map(|[bid, _]| bid).sum::<i128>(), 0);
        let mut candidates = Vec::with_capacity(sizes.len());
        for (price, [bid, offered]) in sizes {
            supply += offered;
            candidates.push(Uncrossing {
                price,
                volume: demand.min(supply),
                imbalance: demand - supply,
            });
            demand -= bid;
        }
        let merit = |at: &Uncrossing| (at.volume, Reverse(at.imbalance.abs()));
        let best = candidates.iter().map(merit).max().filter(|(volume, _)| *volume > 0)?;
        candidates.retain(|at| merit(at) == best);
        if candidates.iter().all(|at| at.imbalance > 0) {
            return candidates.pop();
        }
        let reference = reference.filter(|_| candidates.iter().any(|at| at.imbalance >= 0));
        candidates.into_iter().min_by_key(|at| reference.map(|price| price.abs_diff(at.price)))
    }

    /// Ends the auction, trades in priority order at its price, and returns to continuous matching.
    pub fn uncross(
        &mut self,
        reference: Option<Ticks>,
        matches: &mut Vec<Match>,
    ) -> Option<Uncrossing> {
        self.in_auction = false;
        let result = self.indicative(reference)?;
        let price = result.price;
        while let Some(bid) = self.first_offer(Side::Sell, Some(price))
            && let Some(ask) = self.first_offer(Side::Buy, Some(price))
        {
            let mut pair = [self.nodes.at(bid).order, self.nodes.at(ask).order];
            pair.sort_unstable_by_key(|order| order.sequence);
            let [maker, taker] = pair;
            let quantity = maker.remaining.min(taker.remaining);
            matches.push(Match {
                maker: maker.id,
                taker: taker.id,
                side: taker.side,
                price,
                quantity,
            });
            self.fill(bid, quantity);
            self.fill(ask, quantity);
        }
        Some(result)
    }
}
