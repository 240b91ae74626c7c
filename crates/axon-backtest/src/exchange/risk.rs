//! What an account may order, and what happens when it has lost too much.

use super::Exchange;
use super::market::{Commitment, Market};
use super::order::Order;
use crate::models::Liquidity;
use crate::{Increment, InstrumentKind, Lots, Money, Reason, Side, Target, Ticks};

/// Room for binary noise, so that an order for exactly all the cash passes.
const TOLERANCE: f64 = 1.0 + 1e-12;

impl Market {
    fn exposure(&self) -> f64 {
        self.position.value().abs().to_f64()
    }

    /// The position's size in currency if these orders on `side` all filled.
    fn exposure_after(&self, side: Side, orders: Commitment) -> f64 {
        match self.reducible(side) {
            0 => self.exposure() + orders.value.to_f64(),
            closing if orders.lots <= i128::from(closing) => 0.0,
            closing => orders.value.to_f64() * (1.0 - closing as f64 / orders.lots as f64),
        }
    }

    /// The largest size that the position has or that working orders could give it.
    fn worst_exposure(&self) -> f64 {
        let after = |side| self.exposure_after(side, self.committed[side as usize]);
        self.exposure().max(after(Side::Buy)).max(after(Side::Sell))
    }
}

impl Exchange {
    fn leverage(&self) -> f64 {
        self.options.risk.max_leverage.unwrap_or(1.0)
    }

    /// The cash or margin that working orders tie up.
    pub fn reserved(&self) -> f64 {
        let reserved =
            self.markets.iter().map(|market| market.worst_exposure() - market.exposure());
        reserved.sum::<f64>() / self.leverage()
    }

    pub(super) fn check_risk(&self, order: &Order) -> Result<(), Reason> {
        if order.reduce_only {
            return Ok(());
        }
        let (market, risk) = (&self.markets[order.market], &self.options.risk);
        let value = market.instrument.value(order.reserved_at, order.remaining());
        let mut orders = market.committed[order.side as usize];
        orders.lots += i128::from(order.remaining());
        orders.value += value;

        let reach = i128::from(order.side.sign() * market.position.lots()) + orders.lots;
        let most =
            risk.max_position.map_or(Increment::MAX_COUNT, |most| market.instrument.lots(most));
        if self.options.unchecked {
            return Ok(());
        } else if reach > i128::from(most) {
            return Err(Reason::PositionLimit);
        } else if order.side == Side::Sell && reach > 0 && !risk.allow_short {
            return Err(Reason::ShortSale);
        }

        let is_covered = if order.is_sized {
            risk.max_leverage
                .is_none_or(|most| reach <= 0 || self.gross_target() <= most * TOLERANCE)
        } else {
            let after = market.exposure_after(order.side, orders);
            after <= market.worst_exposure() || self.can_carry(order, after, value, Money::ZERO)
        };
        if is_covered { Ok(()) } else { Err(self.shortfall(order)) }
    }

    /// An order without a limit was checked at a price that a gap may since have left behind.
    pub(super) fn check_fill(&self, order: &Order, price: Ticks, lots: Lots) -> Result<(), Reason> {
        if order.limit.is_some() || order.is_sized || self.options.unchecked {
            return Ok(());
        }
        let Market { position, instrument, .. } = &self.markets[order.market];
        let signed = order.side.sign() * lots;
        let after = position.lots() + signed;
        let exposure = instrument.value(position.mark(), after).abs().to_f64();
        let loss = instrument.value(price - position.mark(), signed);
        let is_covered = after.abs() <= position.lots().abs()
            || self.can_carry(order, exposure, instrument.value(price, lots), loss);
        if is_covered { Ok(()) } else { Err(self.shortfall(order)) }
    }

    /// Whether NAV, less a `loss` and the fee on trading `value`, supports this `exposure` in the
    /// order's market beside all that the other markets need.
    fn can_carry(&self, order: &Order, exposure: f64, value: Money, loss: Money) -> bool {
        let others = self.markets.iter().enumerate().filter(|(index, _)| *index != order.market);
        let gross = exposure + others.map(|(_, market)| market.worst_exposure()).sum::<f64>();
        let fee = self.fees.fee(value, Liquidity::Taker, order.filled == 0, self.blotter.volume);
        gross <= (self.account.nav() - fee - loss).to_f64() * self.leverage() * TOLERANCE
    }

    fn shortfall(&self, order: &Order) -> Reason {
        let is_perpetual =
            self.markets[order.market].declared.kind == Some(InstrumentKind::Perpetual);
        if order.side == Side::Buy && self.leverage() <= 1.0 && !is_perpetual {
            Reason::InsufficientCash
        } else {
            Reason::InsufficientMargin
        }
    }

    /// The leverage that all markets' targets add up to.
    fn gross_target(&self) -> f64 {
        let nav = self.account.nav().to_f64();
        let weight = |market: &Market| match market.target {
            Some(Target::Weight(weight)) => weight,
            _ => market.position.weight(nav),
        };
        self.markets.iter().map(weight).map(f64::abs).sum()
    }

    #[inline]
    pub(super) fn check_margin(&mut self) {
        if self.account.nav() <= Money::ZERO || self.options.risk.maintenance_margin > 0.0 {
            self.call_margin();
        }
    }

    #[inline(never)]
    fn call_margin(&mut self) {
        let gross: f64 = self.markets.iter().map(Market::exposure).sum();
        let floor = Money::from_f64(gross * self.options.risk.maintenance_margin);
        if self.ruined || self.options.unchecked || self.account.nav() > floor {
            return;
        }
        self.blotter.counts.liquidations += 1;
        for index in 0..self.markets.len() {
            self.cancel_all(index);
            self.markets[index].pending_target = None;
            self.liquidate(index);
        }
        self.ruined = self.account.nav() <= Money::ZERO;
    }

    /// Closes a position at once and in full, at the going price.
    fn liquidate(&mut self, index: usize) {
        let market = &self.markets[index];
        let (held, mark) = (market.position.lots(), market.position.mark());
        if held == 0 {
            return;
        }
        let side = Side::of(-held);
        let slipped = self.options.costs.slipped(mark, side.sign());
        let price = market.best(side.opposite()).map_or(slipped, |(price, _)| price);
        let order = Order { id: self.new_id(), market: index, side, ..Order::default() };
        self.blotter.counts.fills += 1;
        self.book(&order, price, held.abs(), Liquidity::Taker);
    }

    /// Charges interest and funding at their yearly rates, for the time since the last charge.
    pub(super) fn charge_carry(&mut self, index: usize) {
        let since = self.markets[index].carried_to.replace(self.now).unwrap_or(self.now);
        let Market { position, instrument, .. } = &self.markets[index];
        if position.lots() == 0 {
            return;
        }
        let mut cash = self.account.cash();
        if self.markets.len() > 1 && cash < Money::ZERO {
            // The long positions share the loan that paid for them.
            let long = |market: &Market| market.position.value().to_f64().max(0.0);
            let share = long(&self.markets[index]) / self.markets.iter().map(long).sum::<f64>();
            cash = Money::from_f64(cash.to_f64() * share);
        }
        let elapsed = self.now.saturating_sub(since);
        self.account.pay_funding(self.options.costs.carry(
            instrument,
            position.value(),
            cash,
            elapsed,
        ));
    }
}
