use axon_core::Result;
use serde::{Deserialize, Serialize};

use super::{Account, Costs, Instrument, Lots, Money, Position, Ticks, lots_to_trade};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TraderFill {
    pub price: Ticks,
    /// Negative for a sale.
    pub lots: Lots,
    pub fee: Money,
}

/// What one bar did to a [`Trader`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TraderStep {
    /// The trade at the open.
    pub fill: Option<TraderFill>,
    /// NAV fell to zero or below, so the position was sold at the close. It ends an episode.
    pub ruined: bool,
}

/// An account that follows a target weight in one instrument, bar by bar.
///
/// It sizes, prices and books with the functions that the event engine uses for a target, and
/// leaves out the engine's orders and records, which training does not need.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trader {
    instrument: Instrument,
    costs: Costs,
    account: Account,
    position: Position,
    target: f64,
}

impl Trader {
    pub fn new(cash: f64, instrument: Instrument, costs: Costs) -> Result<Self> {
        costs.check()?;
        let (account, position) = (Account::new(cash)?, Position::default());
        Ok(Self { instrument, costs, account, position, target: 0.0 })
    }

    /// Lives through the bar after a decision: trades to a changed `target` at its `open`, and
    /// marks at its `close`. `elapsed` is the nanoseconds since the decision's bar.
    #[inline(always)]
    pub fn step(&mut self, target: f64, open: f64, close: f64, elapsed: i64) -> TraderStep {
        let mut fill = None;
        if target != self.target {
            self.target = target;
            self.mark(open);
            let nav = self.account.nav();
            fill = self.take(lots_to_trade(
                target,
                nav,
                &self.position,
                &self.instrument,
                &self.costs,
            ));
        }
        self.mark(close);
        if self.costs.has_carry() && self.position.lots() != 0 {
            self.pay_carry(elapsed);
        }
        let ruined = self.account.nav() <= Money::ZERO;
        if ruined {
            self.liquidate();
        }
        TraderStep { fill, ruined }
    }

    #[inline(never)]
    fn pay_carry(&mut self, elapsed: i64) {
        let (value, cash) = (self.position.value(), self.account.cash());
        self.account.pay_funding(self.costs.carry(&self.instrument, value, cash, elapsed));
    }

    #[cold]
    #[inline(never)]
    fn liquidate(&mut self) {
        self.take(-self.position.lots());
    }

    #[inline(always)]
    fn mark(&mut self, price: f64) {
        self.account.mark(&mut self.position, &self.instrument, self.instrument.ticks(price));
    }

    #[inline(always)]
    fn take(&mut self, lots: Lots) -> Option<TraderFill> {
        if lots == 0 {
            return None;
        }
        let price = self.costs.slipped(self.position.mark(), lots.signum());
        let fee = self.costs.charge(self.costs.fee, self.instrument.value(price, lots), true);
        self.account.book(&mut self.position, &self.instrument, price, lots, fee);
        Some(TraderFill { price, lots, fee })
    }

    #[inline]
    pub fn account(&self) -> &Account {
        &self.account
    }

    #[inline]
    pub fn position(&self) -> &Position {
        &self.position
    }

    #[inline]
    pub fn instrument(&self) -> &Instrument {
        &self.instrument
    }

    /// The weight last asked for. It starts at 0.
    #[inline]
    pub fn target(&self) -> f64 {
        self.target
    }
}
