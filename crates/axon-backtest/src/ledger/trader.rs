use axon_core::Result;
use axon_data::Bars;
use axon_data::actions::Actions;
use serde::{Deserialize, Serialize};

use super::conditions::Condition;
use super::{
    Account, Conditions, Costs, Instrument, Lots, Money, Position, Ticks, breach_price, check_band,
    funding_due, is_at_risk, lots_to_trade,
};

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
    /// NAV fell to zero or below, so the position was liquidated. It ends an episode.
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
    /// The target is to be traded at the next open, changed or not.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_due: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    band: Option<f64>,
}

impl Trader {
    pub fn new(cash: f64, instrument: Instrument, costs: Costs) -> Result<Self> {
        costs.check()?;
        let (account, position) = (Account::new(cash)?, Position::default());
        Ok(Self { instrument, costs, account, position, target: 0.0, is_due: false, band: None })
    }

    /// Trades back to the target whenever a close leaves the weight further than `band` from it.
    pub fn with_rebalance_band(self, band: Option<f64>) -> Result<Self> {
        check_band(band)?;
        Ok(Self { band, ..self })
    }

    /// Lives through the bar after a decision: trades to a changed `target` at its `open`, and
    /// marks at its `close`. `elapsed` is the nanoseconds since the decision's bar.
    ///
    /// It knows no more of the bar than that. [`Trader::step_bar`] takes the whole of one.
    #[inline(always)]
    pub fn step(&mut self, target: f64, open: f64, close: f64, elapsed: i64) -> TraderStep {
        let fill = self.trade(target, open);
        self.meet_range([open; 3], close);
        self.mark(close);
        self.finish(fill, || elapsed)
    }

    /// Lives through bar `row`, with the target that was decided at the close before it, as the
    /// engine would: with its corporate actions and funding, without a trade if it is a halt, and
    /// liquidated if its worst price ruins the account. `conditions` must be those of `bars`.
    #[inline(always)]
    pub fn step_bar(
        &mut self,
        target: f64,
        bars: &Bars,
        conditions: &Conditions,
        row: usize,
    ) -> TraderStep {
        let elapsed = || bars.time[row].saturating_sub(bars.time[row - 1]);
        let condition = conditions.at(row);
        if condition != Condition::Calm {
            return self.step_unusual(target, bars, row, elapsed(), condition == Condition::Halt);
        }
        // Read together, the two miss the cache at once.
        let (open, close) = (bars.open[row], bars.close[row]);
        let close = self.instrument.ticks(close);
        let fill = self.trade(target, open);
        if !self.outlasts_a_calm_bar() {
            self.meet_bar(bars, row);
        }
        self.account.mark(&mut self.position, &self.instrument, close);
        self.finish(fill, elapsed)
    }

    /// A calm bar takes less than a quarter of a position's value, even in coarse ticks. Asking
    /// this spares a step the bar's range, and a branch on the position's side.
    #[inline(always)]
    fn outlasts_a_calm_bar(&self) -> bool {
        const FINE_TICKS: Ticks = 16;
        self.position.mark() >= FINE_TICKS
            && self.position.value().rough_quarter() < self.account.nav()
    }

    #[inline(never)]
    fn step_unusual(
        &mut self,
        target: f64,
        bars: &Bars,
        row: usize,
        elapsed: i64,
        is_halted: bool,
    ) -> TraderStep {
        let actions = Actions::of(bars);
        let action = actions.at(row);
        if action.split != 1.0 {
            self.account.book_split(&mut self.position, &self.instrument, action.split);
        }
        self.account.book_dividend(&self.position, &self.instrument, action.dividend);
        let fill = if is_halted {
            self.is_due |= std::mem::replace(&mut self.target, target) != target;
            None
        } else {
            let fill = self.trade(target, bars.open[row]);
            self.meet_bar(bars, row);
            fill
        };
        self.mark(bars.close[row]);
        // Both are reckoned on the account as the close finds it.
        let funding = funding_due(&self.instrument, self.position.value(), actions.funding(row));
        if self.costs.has_carry() && self.position.lots() != 0 {
            self.pay_carry(elapsed);
        }
        self.account.pay_funding(funding);
        if is_halted && self.account.nav() <= Money::ZERO {
            return TraderStep { fill, ruined: true };
        }
        self.review(fill)
    }

    /// Trades at the open, if the target has changed or is due.
    #[inline(always)]
    fn trade(&mut self, target: f64, open: f64) -> Option<TraderFill> {
        if target == self.target && !self.is_due {
            return None;
        }
        (self.target, self.is_due) = (target, false);
        self.mark(open);
        let nav = self.account.nav();
        self.take(lots_to_trade(target, nav, &self.position, &self.instrument, &self.costs))
    }

    #[inline(never)]
    fn meet_bar(&mut self, bars: &Bars, row: usize) {
        self.meet_range([bars.open[row], bars.high[row], bars.low[row]], bars.close[row]);
    }

    /// Liquidates if the worst of these prices ruins the account.
    #[inline(always)]
    fn meet_range(&mut self, [open, high, low]: [f64; 3], close: f64) {
        if is_at_risk(&self.account, &self.position) {
            let lots = self.position.lots();
            let worst =
                self.instrument.ticks(if lots < 0 { high.max(open) } else { low.min(open) });
            if self.account.cash() + self.instrument.value(worst, lots) <= Money::ZERO {
                self.liquidate_within(open, worst, close);
            }
        }
    }

    /// Liquidates within the bar, unless that is left to a close which is worse still.
    #[cold]
    #[inline(never)]
    fn liquidate_within(&mut self, open: f64, worst: Ticks, close: f64) {
        self.mark(open);
        if self.account.nav() > Money::ZERO {
            let beyond = |price: &Ticks| {
                (self.instrument.ticks(close) - price).signum() == -self.position.lots().signum()
            };
            let breach = breach_price(&self.account, &self.position, &self.instrument, 0.0, worst);
            let Some(price) = breach.filter(|price| !beyond(price)) else { return };
            self.account.mark(&mut self.position, &self.instrument, price);
        }
        self.liquidate();
    }

    #[inline(always)]
    fn finish(&mut self, fill: Option<TraderFill>, elapsed: impl Fn() -> i64) -> TraderStep {
        if self.costs.has_carry() && self.position.lots() != 0 {
            self.pay_carry(elapsed());
        }
        self.review(fill)
    }

    /// Tests the account at the close, for ruin and for drift.
    #[inline(always)]
    fn review(&mut self, fill: Option<TraderFill>) -> TraderStep {
        let ruined = self.account.nav() <= Money::ZERO;
        if ruined {
            self.liquidate();
        } else if let Some(band) = self.band {
            let weight = self.position.weight(self.account.nav().to_f64());
            self.is_due |= (weight - self.target).abs() > band;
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
