//! What happens to an instrument apart from its price: dividends, splits and delistings.

use axon_data::actions::Action;
use axon_data::zone::to_milliseconds;
use serde::{Serialize, Serializer};

use super::Exchange;
use super::findings::Finding;
use super::order::Order;
use crate::ledger::{round, whole_lots};
use crate::{Command, Instrument, Lots, Money, Reason, Side, Target, Ticks};

/// A holding that was closed because its series ended.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Delisting {
    pub symbol: Option<String>,
    /// When it was closed.
    #[serde(serialize_with = "as_milliseconds")]
    pub time: i64,
    /// Negative for a short.
    pub quantity: f64,
    pub price: f64,
}

fn as_milliseconds<S: Serializer>(time: &i64, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(to_milliseconds(*time))
}

impl Exchange {
    /// Comes before the bar's open is marked. The dividend is on what the split leaves.
    #[inline(never)]
    pub(super) fn book_action(&mut self, index: usize, action: Action) {
        if action.split != 1.0 {
            self.split_position(index, action.split);
            self.split_orders(index, action.split);
        }
        let market = &mut self.markets[index];
        let received =
            self.account.book_dividend(&market.position, &market.instrument, action.dividend);
        if let Some(trade) = &mut market.open_trade {
            trade.dividends += received;
        }
    }

    fn split_position(&mut self, index: usize, ratio: f64) {
        let market = &mut self.markets[index];
        let (held, before) = (market.position.lots(), market.position.value());
        let in_lieu = self.account.book_split(&mut market.position, &market.instrument, ratio);
        if let Some(trade) = &mut market.open_trade {
            trade.split(ratio);
            trade.in_lieu += in_lieu;
        }
        if held != 0 && market.position.lots() == 0 {
            self.blotter.close_trade(index, market, Side::of(held), self.now);
            (self.held, market.reached) = (self.held - 1, None);
            self.note(Finding::Split, index);
        }
        self.follow_value(index, before);
    }

    /// Targets, working orders and those on their way all keep their value.
    fn split_orders(&mut self, index: usize, ratio: f64) {
        let market = &mut self.markets[index];
        let split = Split { ratio, instrument: market.instrument };
        let pending = market.pending_target.as_mut().map(|(target, _)| target);
        market.target.iter_mut().chain(pending).for_each(|target| split.target(target));
        for message in self.wire.in_flight.iter_mut().chain(&mut self.held_back) {
            let market = match message.command {
                Command::Amend { id, .. } => {
                    self.orders.get(&id).map_or(message.market, |order| order.market)
                }
                _ => message.market,
            };
            if market == index {
                split.command(&mut message.command);
            }
        }
        let mut ids = self.working_ids(index);
        ids.sort_unstable_by_key(|id| self.orders[id].sequence);
        for id in ids {
            let Some(order) = self.remove(id).map(|order| split.order(order)) else { continue };
            if order.remaining() > 0 {
                self.insert(order);
            } else {
                self.blotter.counts.orders_canceled += 1;
                self.blotter.refuse(self.now, index, id, Reason::OffLot);
                self.note(Finding::Split, index);
            }
        }
        self.cancel_spent_reducers(index);
    }

    /// Closes the holding at its last price less the delisting loss, without costs, and refuses
    /// orders until the market has another bar.
    pub fn delist(&mut self, index: usize) {
        for id in self.working_ids(index) {
            let order = self.orders[&id];
            self.cancel_for(&order, Reason::NoMarket);
        }
        let market = &mut self.markets[index];
        self.members -= usize::from(market.is_member);
        (market.is_member, market.is_delisted, market.must_close) = (false, true, false);
        let (unmet, held) = (market.pending_target.take(), market.position.lots());
        if held != 0 {
            let price = round(market.position.mark() as f64 * (1.0 - self.options.delisting_loss));
            self.findings.delistings.push(Delisting {
                symbol: market.symbol.clone(),
                time: self.now,
                quantity: market.instrument.quantity(held),
                price: market.instrument.price(price),
            });
            self.mark(index, price);
            self.close_out(index, price, Money::ZERO);
        } else if let Some((target, _)) = unmet {
            self.accept_target(index, target);
        }
    }
}

/// Restates prices and sizes in the new units. Sizes round down to whole lots.
struct Split {
    ratio: f64,
    instrument: Instrument,
}

impl Split {
    fn lots(&self, lots: Lots) -> Lots {
        whole_lots(lots as f64 * self.ratio)
    }

    fn ticks(&self, price: Ticks) -> Ticks {
        round(price as f64 / self.ratio)
    }

    fn quantity(&self, quantity: f64) -> f64 {
        self.instrument.quantity(self.lots(self.instrument.lots(quantity)))
    }

    /// A size that must stay above zero.
    fn size(&self, quantity: f64) -> f64 {
        Some(self.quantity(quantity)).filter(|size| *size > 0.0).unwrap_or(quantity * self.ratio)
    }

    fn price(&self, price: f64) -> f64 {
        self.instrument.price(self.instrument.ticks(price / self.ratio))
    }

    fn target(&self, target: &mut Target) {
        if let Target::Quantity(quantity) = target {
            *quantity = self.quantity(*quantity);
        }
    }

    fn order(&self, order: Order) -> Order {
        let ticks = |price: Option<Ticks>| price.map(|price| self.ticks(price));
        let filled = self.lots(order.filled).max(order.filled.min(1));
        Order {
            quantity: filled + self.lots(order.remaining()),
            filled,
            limit: ticks(order.limit),
            stop: ticks(order.stop),
            trail: ticks(order.trail),
            display: order.display.map(|shown| self.lots(shown).max(1)),
            slice: self.lots(order.slice).max(1),
            take_profit: ticks(order.take_profit),
            stop_loss: ticks(order.stop_loss),
            reserved_at: self.ticks(order.reserved_at),
            ..order
        }
    }

    fn command(&self, command: &mut Command) {
        let (prices, sizes) = match command {
            Command::Submit(_, order) => (
                vec![
                    &mut order.price,
                    &mut order.stop_price,
                    &mut order.trail,
                    &mut order.take_profit,
                    &mut order.stop_loss,
                ],
                [Some(&mut order.quantity), order.display_quantity.as_mut()],
            ),
            Command::Amend { price, stop_price, quantity, .. } => {
                (vec![price, stop_price], [quantity.as_mut(), None])
            }
            Command::Target(target) => return self.target(target),
            Command::Cancel(_) | Command::CancelAll => return,
        };
        prices.into_iter().flatten().for_each(|price| *price = self.price(*price));
        sizes.into_iter().flatten().for_each(|size| *size = self.size(*size));
    }
}
