//! An environment's options.

use axon_backtest::{Account, Contract, Costs, Instrument, InstrumentOptions};
use axon_core::{Result, ensure, error};
use axon_data::Bars;
use axon_data::features::{FeatureOptions, FeatureSet};
use serde::Deserialize;

use super::{Direction, Positions, Reward, TradingSpec};

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
pub struct EnvOptions {
    /// A trained model's spec, or another environment's, to use in place of fitting a new one.
    pub spec: Option<TradingSpec>,
    pub symbol: Option<String>,
    pub cash: Option<f64>,
    pub costs: Option<Costs>,
    pub instrument: Option<InstrumentOptions>,
    pub positions: Option<Positions>,
    pub direction: Direction,
    pub max_leverage: Option<f64>,
    pub features: Option<Vec<FeatureOptions>>,
    pub window: Option<usize>,
    pub reward: Reward,
    /// How many returns the Sharpe and Sortino rewards look back on.
    pub return_window: Option<usize>,
    /// The first bar that may see a decision. Earlier ones only warm the features up.
    pub start: usize,
    pub random_start: Option<bool>,
    pub max_steps: Option<usize>,
    pub seed: u64,
}

/// Terms of an environment's account that the engine has too, with the same meaning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[non_exhaustive]
pub struct AccountTerms {
    /// Of the instrument. It becomes part of the spec.
    pub multiplier: Option<f64>,
    pub rebalance_band: Option<f64>,
}

impl EnvOptions {
    /// Fits a spec on one or more markets, or adapts the one in the options.
    pub(super) fn spec_for(&self, markets: &[&Bars], terms: &AccountTerms) -> Result<TradingSpec> {
        let first = markets.first().filter(|_| markets.iter().all(|bars| !bars.is_empty()));
        let first =
            first.ok_or_else(|| error!(NotEnoughData, "Option bars is empty. Give some bars."))?;
        let given = self.spec.as_ref();
        ensure!(
            given.is_none()
                || (&self.features, self.window, &self.positions) == (&None, None, &None),
            InvalidOption,
            "Option spec settles features, window and positions. Leave those out, or the spec."
        );
        let positions = given.map(|spec| &spec.positions).or(self.positions.as_ref());
        let symbol = given.and_then(|spec| spec.symbol.as_ref());
        Ok(TradingSpec {
            symbol: self.symbol.as_ref().or(first.symbol.as_ref()).or(symbol).cloned(),
            positions: Positions::within(positions, self.direction, self.max_leverage)?,
            cash: self.cash.or(given.map(|spec| spec.cash)).unwrap_or(Account::DEFAULT_CASH),
            costs: self.costs.or(given.map(|spec| spec.costs)).unwrap_or_default(),
            instrument: self.instrument_for(first, terms)?,
            observation: match given {
                Some(spec) => spec.observation.clone(),
                None => FeatureSet::fit(markets, self.features.as_deref(), self.window)?,
            },
        })
    }

    /// `bars` must not be empty.
    pub(super) fn instrument_for(&self, bars: &Bars, terms: &AccountTerms) -> Result<Instrument> {
        let given = self.spec.as_ref().map(|spec| spec.instrument.into());
        let mut contract = self.instrument.map(Contract::from).or(given).unwrap_or_default();
        contract.multiplier = terms.multiplier.or(contract.multiplier);
        contract.resolve(bars.open[0])
    }
}
