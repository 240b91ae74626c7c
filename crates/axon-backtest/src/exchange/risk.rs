//! What an account may order, and what holding it costs.

use super::Exchange;
use super::market::{Commitment, Market};
use super::order::Order;
use crate::models::Liquidity;
use crate::{Increment, InstrumentKind, Lots, Money, Reason, Side, Ticks};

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
    pub(super) fn leverage(&self) -> f64 {
        self.options.risk.max_leverage.unwrap_or(1.0)
    }

    /// The cash or margin that working orders tie up.
    pub fn reserved(&self) -> f64 {
        let reserved =
            self.markets.iter().map(|market| market.worst_exposure() - market.exposure());
        reserved.sum::<f64>() / self.leverage()
    }

    /// Keeps the sum of the reserves, which one market has no use for.
    #[inline]
    pub(super) fn follow_reserve(&mut self, index: usize) {
        if self.markets.len() > 1 {
            let market = &mut self.markets[index];
            let reserve = Money::from_f64(market.worst_exposure() - market.exposure());
            self.reserve += reserve - std::mem::replace(&mut market.reserve, reserve);
        }
    }

    /// What all working orders could add to the exposure.
    pub(super) fn total_reserve(&self) -> f64 {
        match &self.markets[..] {
            [only] => only.worst_exposure() - only.exposure(),
            _ => self.reserve.to_f64(),
        }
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

        let after = market.exposure_after(order.side, orders);
        let is_covered = order.is_sized
            || after <= market.worst_exposure()
            || self.can_carry(order, after, value, Money::ZERO);
        if is_covered { Ok(()) } else { Err(self.shortfall(order.market, order.side)) }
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
        if is_covered { Ok(()) } else { Err(self.shortfall(order.market, order.side)) }
    }

    /// Whether NAV, less a `loss` and the fee on trading `value`, supports this `exposure` in the
    /// order's market beside all that the other markets need.
    fn can_carry(&self, order: &Order, exposure: f64, value: Money, loss: Money) -> bool {
        let own = &self.markets[order.market];
        let others = self.gross() + self.reserve - own.position.value().abs() - own.reserve;
        let gross = exposure + others.to_f64();
        let fee = self.fee(order.market, value, Liquidity::Taker, order.filled == 0);
        gross <= (self.account.nav() - fee - loss).to_f64() * self.leverage() * TOLERANCE
    }

    pub(super) fn shortfall(&self, index: usize, side: Side) -> Reason {
        let is_perpetual = self.markets[index].declared.kind == Some(InstrumentKind::Perpetual);
        if side == Side::Buy && self.leverage() <= 1.0 && !is_perpetual {
            Reason::InsufficientCash
        } else {
            Reason::InsufficientMargin
        }
    }

    /// Charges interest and funding at their yearly rates, for the time since the last charge.
    /// `cash` is the account's, before any other market paid for the same time.
    pub(super) fn charge_carry(&mut self, index: usize, mut cash: Money) {
        let since = self.markets[index].carried_to.replace(self.now).unwrap_or(self.now);
        let Market { position, instrument, costs, .. } = &self.markets[index];
        if position.lots() == 0 {
            return;
        }
        if self.held > 1 && cash < Money::ZERO {
            // The long positions share the loan that paid for them.
            let longs = self.account.holdings() - self.shorts;
            let share = position.value().to_f64().max(0.0) / longs.to_f64();
            cash = Money::from_f64(cash.to_f64() * share);
        }
        let elapsed = self.now.saturating_sub(since);
        self.pay_funding(index, costs.carry(instrument, position.value(), cash, elapsed));
    }
}
