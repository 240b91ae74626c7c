use std::collections::BTreeMap;

use axon_core::{Result, ensure};
use serde::Deserialize;

use crate::ledger::check_band;
use crate::models::{FeeTier, ImpactOptions, LatencyOptions};
use crate::{Account, Contract, Costs, InstrumentOptions};

/// The most detail of a book that matching may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Level {
    /// The best quotes.
    L1,
    /// The size at every price.
    L2,
    /// Every order.
    #[default]
    L3,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
pub struct RiskLimits {
    /// Gross exposure over NAV. Unless given, it is 1 for orders, and target weights state their own.
    pub max_leverage: Option<f64>,
    /// In units of one instrument, long or short, working orders included.
    pub max_position: Option<f64>,
    pub allow_short: bool,
    /// All is liquidated once NAV is at or below this share of gross exposure.
    pub maintenance_margin: f64,
}

impl Default for RiskLimits {
    fn default() -> Self {
        Self { max_leverage: None, max_position: None, allow_short: true, maintenance_margin: 0.0 }
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
pub struct EngineOptions {
    pub cash: f64,
    pub costs: Costs,
    /// For every symbol that `instruments` does not name.
    pub instrument: InstrumentOptions,
    pub instruments: BTreeMap<String, InstrumentOptions>,
    pub risk: RiskLimits,
    pub level: Level,
    /// The share of a bar's volume that own orders may fill.
    pub volume_cap: Option<f64>,
    pub fee_tiers: Vec<FeeTier>,
    pub latency: LatencyOptions,
    pub impact: Option<ImpactOptions>,
    /// Accepts orders whatever the account could afford, to rebuild a book from them.
    #[serde(skip)]
    pub unchecked: bool,
}

impl Default for EngineOptions {
    fn default() -> Self {
        Self {
            cash: Account::DEFAULT_CASH,
            costs: Costs::default(),
            instrument: InstrumentOptions::default(),
            instruments: BTreeMap::new(),
            risk: RiskLimits::default(),
            level: Level::default(),
            volume_cap: None,
            fee_tiers: Vec::new(),
            latency: LatencyOptions::default(),
            impact: None,
            unchecked: false,
        }
    }
}

/// All that an engine can be told: the [`EngineOptions`], with a [`Contract`] for each symbol, and
/// what a portfolio needs besides. Start from the default or from options, and set its fields.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[non_exhaustive]
pub struct EngineSettings {
    pub cash: f64,
    pub costs: Costs,
    /// For every symbol that `instruments` does not name.
    pub instrument: Contract,
    pub instruments: BTreeMap<String, Contract>,
    pub risk: RiskLimits,
    pub level: Level,
    pub volume_cap: Option<f64>,
    pub fee_tiers: Vec<FeeTier>,
    pub latency: LatencyOptions,
    pub impact: Option<ImpactOptions>,
    /// A holding is traded back to its target weight once a close leaves it further away than this.
    pub rebalance_band: Option<f64>,
    /// The share of its last price that an instrument loses when it is delisted.
    pub delisting_loss: f64,
    /// Keeps every instrument's weight at each point of the equity curve.
    pub record_weights: bool,
    #[serde(skip)]
    pub unchecked: bool,
}

impl Default for EngineSettings {
    fn default() -> Self {
        EngineOptions::default().into()
    }
}

impl From<EngineOptions> for EngineSettings {
    fn from(options: EngineOptions) -> Self {
        let instruments = options.instruments.into_iter();
        Self {
            cash: options.cash,
            costs: options.costs,
            instrument: options.instrument.into(),
            instruments: instruments.map(|(symbol, terms)| (symbol, terms.into())).collect(),
            risk: options.risk,
            level: options.level,
            volume_cap: options.volume_cap,
            fee_tiers: options.fee_tiers,
            latency: options.latency,
            impact: options.impact,
            rebalance_band: None,
            delisting_loss: 0.0,
            record_weights: false,
            unchecked: options.unchecked,
        }
    }
}

impl EngineSettings {
    pub(crate) fn check(&self) -> Result<()> {
        self.costs.check()?;
        self.instrument.check()?;
        for (symbol, contract) in &self.instruments {
            contract.check().map_err(|fault| fault.at(format_args!("Instrument {symbol}")))?;
        }
        check_band(self.rebalance_band)?;
        ensure!(
            (0.0..=1.0).contains(&self.delisting_loss),
            InvalidOption,
            "Option delistingLoss is {}. Give a fraction from 0 to 1: 0.3 is 30%.",
            self.delisting_loss
        );
        let positive = [
            ("risk.maxLeverage", self.risk.max_leverage, 1e6),
            ("risk.maxPosition", self.risk.max_position, 1e18),
            ("volumeCap", self.volume_cap, 1.0),
        ];
        for (name, value, most) in positive {
            let value = value.unwrap_or(most);
            ensure!(
                value > 0.0 && value <= most,
                InvalidOption,
                "Option {name} is {value}. Give a number above 0 and at most {most}."
            );
        }
        let margin = self.risk.maintenance_margin;
        ensure!(
            (0.0..1.0).contains(&margin),
            InvalidOption,
            "Option risk.maintenanceMargin is {margin}. Give a fraction from 0 to below 1."
        );
        Ok(())
    }
}
