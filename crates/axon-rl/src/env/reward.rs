//! Rewards. All are read off the account's NAV, so all are net of costs.

use axon_core::{Result, ensure};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

const DEFAULT_RETURN_WINDOW: usize = 20;
const MAX_RETURN_WINDOW: usize = 10_000;
/// Ruin has no logarithm. It counts as keeping this share of NAV.
const LEFT_AFTER_RUIN: f64 = 1e-6;

/// A weight for each term. A term's bare name is short for a weight of 1 on it alone.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(remote = "Self", rename_all = "camelCase", deny_unknown_fields)]
pub struct Reward {
    /// The change in NAV, in currency.
    #[serde(default)]
    pub pnl: f64,
    #[serde(default)]
    pub log_return: f64,
    /// The mean over the standard deviation of the window's returns.
    #[serde(default)]
    pub sharpe: f64,
    /// The mean over the downside deviation of the window's returns.
    #[serde(default)]
    pub sortino: f64,
    /// A penalty on the traded value over NAV.
    #[serde(default)]
    pub turnover: f64,
    /// A penalty on each deepening of the drawdown.
    #[serde(default)]
    pub drawdown: f64,
}

impl Default for Reward {
    fn default() -> Self {
        Self { pnl: 0.0, log_return: 1.0, sharpe: 0.0, sortino: 0.0, turnover: 0.0, drawdown: 0.0 }
    }
}

impl<'de> Deserialize<'de> for Reward {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        const NAMES: &[&str] = &["pnl", "logReturn", "sharpe", "sortino"];
        let weights = match Value::deserialize(input)? {
            Value::String(name) if NAMES.contains(&name.as_str()) => json!({ name: 1 }),
            Value::String(name) => return Err(serde::de::Error::unknown_variant(&name, NAMES)),
            weights @ Value::Object(_) => weights,
            _ => return Err(serde::de::Error::custom("expected a name or an object of weights")),
        };
        Self::deserialize(weights).map_err(serde::de::Error::custom)
    }
}

/// What one step did to the account.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outcome {
    pub nav_before: f64,
    pub nav: f64,
    /// The highest NAV before this step.
    pub peak: f64,
    pub traded: f64,
    /// Only the ratios read it.
    pub market_growth: f64,
}

impl Outcome {
    /// The account's return and the market's.
    fn returns(&self) -> [f64; 2] {
        let market = self.market_growth - 1.0;
        [self.nav / self.nav_before - 1.0, if market.is_finite() { market } else { 0.0 }]
    }
}

impl Reward {
    /// Checks the weights, and returns the window that they need.
    pub(super) fn window(&self, length: Option<usize>) -> Result<ReturnWindow> {
        let gains = [self.pnl, self.log_return, self.sharpe, self.sortino];
        let mut weights = gains.iter().chain([&self.turnover, &self.drawdown]);
        ensure!(
            weights.all(|weight| (0.0..=1e12).contains(weight)) && gains != [0.0; 4],
            InvalidOption,
            "Option reward needs weights from 0 to 1e12, and one above 0 on pnl, logReturn, sharpe \
             or sortino. Penalties are subtracted, so theirs are positive too."
        );
        let length = length.unwrap_or(DEFAULT_RETURN_WINDOW);
        ensure!(
            (2..=MAX_RETURN_WINDOW).contains(&length),
            InvalidOption,
            "Option returnWindow is {length}. Give 2 to {MAX_RETURN_WINDOW}."
        );
        let kept = if self.has_ratio() { length - 1 } else { 0 };
        Ok(ReturnWindow(vec![[0.0; 2]; kept]))
    }

    #[inline]
    fn has_ratio(&self) -> bool {
        self.sharpe != 0.0 || self.sortino != 0.0
    }

    #[inline(always)]
    pub(super) fn of(&self, outcome: &Outcome, window: &ReturnWindow) -> f64 {
        let &Outcome { nav_before, nav, peak, traded, .. } = outcome;
        let mut reward = self.pnl * (nav - nav_before);
        if self.log_return != 0.0 && nav != nav_before {
            let growth = if nav > 0.0 { nav / nav_before } else { LEFT_AFTER_RUIN };
            reward += self.log_return * libm::log(growth);
        }
        if self.has_ratio() {
            let (sharpe, sortino) = window.ratios(outcome.returns());
            reward += self.sharpe * sharpe + self.sortino * sortino;
        }
        if self.turnover != 0.0 || self.drawdown != 0.0 {
            reward -= self.turnover * traded / nav_before;
            reward -= self.drawdown * (nav_before - nav).max(0.0) / peak;
        }
        reward
    }
}

/// The returns before the current step, of the account and of the market. It starts as zeros.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct ReturnWindow(Vec<[f64; 2]>);

impl ReturnWindow {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether the reward has a use for it.
    #[inline]
    pub fn is_kept(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn clear(&mut self) {
        self.0.fill([0.0; 2]);
    }

    #[inline]
    pub fn push(&mut self, outcome: &Outcome) {
        if let Some(oldest) = self.0.first_mut() {
            *oldest = outcome.returns();
            self.0.rotate_left(1);
        }
    }

    /// The Sharpe and Sortino ratios, per period.
    ///
    /// Risk counts as no less than one typical bar of the market would add to the window. Else a
    /// window without a loss would have an endless Sortino ratio, and the way to earn it would be
    /// to win once and stop trading. A flat account scores 0.
    fn ratios(&self, latest: [f64; 2]) -> (f64, f64) {
        let count = (self.0.len() + 1) as f64;
        let (mut sum, mut squares, mut downside, mut market_squares) = (0.0, 0.0, 0.0, 0.0);
        for &[own, market] in self.0.iter().chain([&latest]) {
            sum += own;
            squares += own * own;
            downside += own.min(0.0) * own.min(0.0);
            market_squares += market * market;
        }
        let mean = sum / count;
        let least = f64::max(market_squares, squares) / (count * count);
        let ratio = |risk: f64| if least > 0.0 { mean / risk.max(least).sqrt() } else { 0.0 };
        (ratio(squares / count - mean * mean), ratio(downside / count))
    }
}
