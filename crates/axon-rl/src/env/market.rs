//! A series with its features, built once and shared by every environment that trades it.

use std::sync::{Arc, OnceLock};

use axon_backtest::{Conditions, Trader, TraderStep};
use axon_core::Result;
use axon_data::Bars;
use axon_data::actions::{Action, Actions};
use axon_data::features::{AccountFeature, FeatureSet, FeatureTable};

use axon_model::agent::AccountView;

#[derive(Debug)]
pub(super) struct Market {
    pub bars: Arc<Bars>,
    /// The account with which an episode begins.
    pub trader: Trader,
    conditions: Conditions,
    table: FeatureTable,
    window: usize,
    account: Vec<AccountFeature>,
    hash: OnceLock<String>,
}

impl Market {
    pub fn new(bars: Arc<Bars>, features: &FeatureSet, trader: Trader) -> Result<Self> {
        Ok(Self {
            table: features.table(&bars)?,
            conditions: Conditions::of(&bars),
            window: features.window,
            account: features.stream()?.account_features().to_vec(),
            hash: OnceLock::new(),
            bars,
            trader,
        })
    }

    /// The first bar with a whole window of features.
    pub fn first_observed(&self) -> usize {
        self.table.first + if self.table.width == 0 { 0 } else { self.window - 1 }
    }

    pub fn hash(&self) -> &str {
        self.hash.get_or_init(|| self.bars.hash())
    }

    /// Takes a trader through `bar`, with the target that was decided at the close before it.
    #[inline(always)]
    pub fn follow(&self, trader: &mut Trader, target: f64, bar: usize) -> TraderStep {
        trader.step_bar(target, &self.bars, &self.conditions, bar)
    }

    /// By what a holding grows from the close before `bar` to its own, with any dividend.
    #[inline]
    pub fn growth_over(&self, bar: usize) -> f64 {
        let is_plain = self.conditions.is_plain(bar);
        let action = if is_plain { Action::NONE } else { Actions::of(&self.bars).at(bar) };
        (self.bars.close[bar] + action.dividend) * action.split / self.bars.close[bar - 1]
    }

    /// Writes what a policy sees at the close of `bar`.
    #[inline(always)]
    pub fn observe(&self, bar: usize, account: &AccountView, observation: &mut [f32]) {
        let FeatureTable { first, width, ref values } = self.table;
        let end = (bar + 1 - first) * width;
        account.observe(&values[end - self.window * width..end], &self.account, observation);
    }
}
