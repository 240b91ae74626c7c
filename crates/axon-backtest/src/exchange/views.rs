//! The exchange's state in the units that users think in.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Exchange;
use super::order::Stage;
use crate::{Level, Lots, Money, OrderId, Quote, Side, Target, Ticks};

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct OpenPosition {
    pub symbol: Option<String>,
    /// Negative for a short.
    pub quantity: f64,
    pub entry_price: f64,
    pub mark_price: f64,
    pub unrealized_pnl: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct WorkingOrder {
    pub id: OrderId,
    pub symbol: Option<String>,
    pub side: Side,
    pub quantity: f64,
    pub filled: f64,
    pub price: Option<f64>,
    pub stop_price: Option<f64>,
    /// Other people's size ahead of it, where the data shows that.
    pub queue_ahead: Option<f64>,
    /// For a bracket's exit, its entry.
    pub parent_id: Option<OrderId>,
}

/// Where the account stands in one instrument.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Holding {
    pub symbol: Option<String>,
    /// In units; negative for a short.
    pub position: f64,
    /// The mark.
    pub price: f64,
    pub weight: f64,
    pub target_weight: Option<f64>,
    pub target_quantity: Option<f64>,
    /// A target will trade at the next price.
    pub pending: bool,
}

/// What one instrument has made. Profits are after fees and funding, and with dividends.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct InstrumentProfit {
    pub symbol: Option<String>,
    pub pnl: f64,
    pub long_pnl: f64,
    pub short_pnl: f64,
    pub fees: f64,
    pub dividends: f64,
    pub traded_value: f64,
    pub multiplier: f64,
}

impl Exchange {
    pub fn holdings(&self) -> Vec<Holding> {
        let nav = self.account.nav().to_f64();
        let holdings = self.markets.iter().map(|market| {
            let (target_weight, target_quantity) = match market.target {
                Some(Target::Weight(weight)) => (Some(weight), None),
                Some(Target::Quantity(quantity)) => (None, Some(quantity)),
                None => (None, None),
            };
            Holding {
                symbol: market.symbol.clone(),
                position: market.instrument.quantity(market.position.lots()),
                price: market.instrument.price(market.position.mark()),
                weight: market.position.weight(nav),
                target_weight,
                target_quantity,
                pending: market.pending_target.is_some(),
            }
        });
        holdings.collect()
    }

    pub fn profits(&self) -> Vec<InstrumentProfit> {
        let profits = self.markets.iter().map(|market| {
            let (mut tally, position) = (market.tally, &market.position);
            if let Some(trade) = &market.open_trade {
                tally.add(trade, Side::of(position.lots()), position.value());
            }
            let [long_pnl, short_pnl] = tally.profit.map(Money::to_f64);
            InstrumentProfit {
                symbol: market.symbol.clone(),
                pnl: (tally.profit[0] + tally.profit[1]).to_f64(),
                long_pnl,
                short_pnl,
                fees: tally.fees.to_f64(),
                dividends: tally.dividends.to_f64(),
                traded_value: tally.traded.to_f64(),
                multiplier: market.instrument.multiplier(),
            }
        });
        profits.collect()
    }

    pub fn open_positions(&self) -> Vec<OpenPosition> {
        let held = self.markets.iter().filter(|market| market.position.lots() != 0);
        held.map(|market| {
            let (position, instrument) = (&market.position, &market.instrument);
            let one_tick = instrument.value(1, position.lots()).to_f64();
            OpenPosition {
                symbol: market.symbol.clone(),
                quantity: instrument.quantity(position.lots()),
                entry_price: instrument.tick.mean_value(position.cost().to_f64() / one_tick),
                mark_price: instrument.price(position.mark()),
                unrealized_pnl: position.unrealised().to_f64(),
            }
        })
        .collect()
    }

    /// Those of one market, or all.
    pub fn working_orders(&self, market: Option<usize>) -> Vec<WorkingOrder> {
        let all = || self.orders.keys().copied().collect();
        let ids = market.map_or_else(all, |market| self.working_ids(market));
        let orders = ids.iter().map(|id| {
            let order = &self.orders[id];
            let market = &self.markets[order.market];
            let (price, quantity) =
                (|ticks| market.instrument.price(ticks), |lots| market.instrument.quantity(lots));
            WorkingOrder {
                id: order.id,
                symbol: market.symbol.clone(),
                side: order.side,
                quantity: quantity(order.quantity),
                filled: quantity(order.filled),
                price: order.limit.map(price),
                stop_price: order.stop.map(price),
                queue_ahead: order
                    .queue
                    .ahead()
                    .filter(|_| order.stage == Stage::Resting)
                    .map(quantity),
                parent_id: order.parent,
            }
        });
        let mut orders: Vec<_> = orders.collect();
        orders.sort_unstable_by_key(|order| order.id);
        orders
    }

    /// Prices and sizes, best first: the feed's, less what own orders took, plus what they show.
    pub fn depth(&self, index: usize, side: Side, levels: usize) -> Vec<(f64, f64)> {
        let market = &self.markets[index];
        let reach = if self.options.level == Level::L1 { 1 } else { usize::MAX };
        let listed = market.ladders[side as usize].levels().take(reach);
        let listed = listed.map(|(rank, rung)| (-rank, rung.available()));
        let mut sizes: BTreeMap<i64, Lots> =
            listed.filter(|(_, size)| *size > 0).take(levels).collect();
        for (rank, id) in market.resting[side as usize].iter() {
            let size = sizes.entry(-rank).or_default();
            *size = size.saturating_add(self.orders[&id].shown());
        }
        let sizes = sizes.into_iter().take(levels);
        sizes
            .map(|(key, size)| {
                (market.instrument.price(side.rank(-key)), market.instrument.quantity(size))
            })
            .collect()
    }

    /// The feed's best bid and ask, as a pair that is cheap to compare.
    #[inline]
    pub fn top(&self, index: usize) -> [(Ticks, Lots); 2] {
        Side::BOTH.map(|side| self.markets[index].best(side).unwrap_or_default())
    }

    pub fn quote(&self, index: usize) -> Quote {
        let instrument = &self.markets[index].instrument;
        let [(bid, bid_size), (ask, ask_size)] = self
            .top(index)
            .map(|(price, size)| (instrument.price(price), instrument.quantity(size)));
        Quote { bid, bid_size, ask, ask_size }
    }
}
