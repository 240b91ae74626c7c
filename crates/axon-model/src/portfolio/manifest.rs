//! What a portfolio model is, apart from its tensors.

use axon_backtest::{Account, Contract, Costs};
use axon_core::{Result, ensure, error};
use axon_data::Universe;
use axon_nn::Activation;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{PanelSpec, SizingOptions};
use crate::header::parse;
use crate::{Header, Kind};

/// The version of a portfolio model's manifest, and of the `model.zip` around it.
pub const PORTFOLIO_FORMAT_VERSION: u64 = 2;

pub(super) const DEFAULT_BAND: f64 = 0.1;
const MAX_BAND: f64 = 1.0;
const MAX_SMOOTHING: f64 = 10_000.0;

/// What every kind of portfolio model is given.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[non_exhaustive]
pub struct PortfolioOptions {
    pub features: Option<PanelSpec>,
    pub sizing: SizingOptions,
    /// The half-life, in bars, of an exponential average of the forecast. 0 for none.
    pub smoothing: f64,
    /// How far a holding may stray from its target, as a share of its usual size.
    pub band: f64,
    pub cash: Option<f64>,
    pub costs: Option<Costs>,
    pub instrument: Option<Contract>,
}

impl Default for PortfolioOptions {
    fn default() -> Self {
        Self {
            features: None,
            sizing: SizingOptions::default(),
            smoothing: 0.0,
            band: DEFAULT_BAND,
            cash: None,
            costs: None,
            instrument: None,
        }
    }
}

impl PortfolioOptions {
    /// The features to learn from. This checks every option, so call it before any long work.
    pub fn panel_spec(&self, universe: &Universe) -> Result<PanelSpec> {
        self.check_on(universe)?;
        self.features.clone().map_or_else(|| PanelSpec::default_for(universe), Ok)
    }

    pub(super) fn check_on(&self, universe: &Universe) -> Result<()> {
        ensure!(
            !self.sizing.neutral || universe.count() > 1,
            InvalidOption,
            "A neutral portfolio of one instrument can hold nothing. Give a universe, or leave \
             neutral out."
        );
        self.check()
    }

    pub(super) fn check(&self) -> Result<()> {
        self.sizing.check()?;
        let Self { smoothing, band, .. } = *self;
        ensure!(
            (0.0..=MAX_SMOOTHING).contains(&smoothing),
            InvalidOption,
            "Option smoothing is {smoothing}. Give a half-life in bars, from 0 to {MAX_SMOOTHING}."
        );
        ensure!(
            (0.0..=MAX_BAND).contains(&band),
            InvalidOption,
            "Option band is {band}. Give a share of a holding's usual size, from 0 to {MAX_BAND}."
        );
        self.cash.map(Account::new).transpose()?;
        self.instrument.map(|contract| contract.resolve(0.0)).transpose()?;
        self.costs.as_ref().map_or(Ok(()), Costs::check)
    }
}

/// One predictor of a model. Only an average has several.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct Member {
    pub kind: Kind,
    /// Which of the model's features it reads.
    pub columns: Vec<usize>,
    pub smoothing: f64,
    /// Only a network has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub activation: Option<Activation>,
    /// The rule's parameters or the learner's settings, for the record.
    pub params: Value,
}

/// All that a model needs to go from raw bars to trades.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct PortfolioSpec {
    pub features: PanelSpec,
    pub members: Vec<Member>,
    pub sizing: SizingOptions,
    pub band: f64,
    pub cash: Option<f64>,
    pub costs: Option<Costs>,
    pub instrument: Option<Contract>,
    /// The length of the bars that it was made for, in milliseconds.
    pub interval: Option<f64>,
    /// The instruments that it was made on. It serves any other too.
    pub symbols: Vec<String>,
}

/// Stored in `model.zip` and in every export.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PortfolioManifest {
    pub format_version: u64,
    pub kind: Kind,
    /// How many features a row holds.
    pub observation_size: usize,
    pub portfolio: PortfolioSpec,
    /// The hash of the bars that it was trained on.
    pub data_hash: Option<String>,
    /// The time of the latest bar that its training has used, in epoch milliseconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trained_until: Option<i64>,
}

impl PortfolioManifest {
    /// # Errors
    ///
    /// If the manifest is damaged, contradicts itself, or is of another format.
    pub fn from_json(json: &str) -> Result<Self> {
        ensure!(
            Header::from_json(json)?.is_portfolio(),
            InvalidModel,
            "This model chooses its own weight in one instrument, and is no portfolio model. Give \
             it one series of bars."
        );
        let manifest: Self = parse(json)?;
        manifest.check().map(|()| manifest)
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a manifest is plain data with string keys")
    }

    pub(super) fn check(&self) -> Result<()> {
        let damaged = |cause| error!(InvalidModel, "The manifest is damaged: {cause}");
        let PortfolioSpec {
            ref features, ref members, sizing, band, cash, costs, instrument, ..
        } = self.portfolio;
        for &Member { smoothing, .. } in members {
            let features = None;
            let options =
                PortfolioOptions { features, sizing, smoothing, band, cash, costs, instrument };
            options.check().map_err(damaged)?;
        }
        let kinds_agree = match &members[..] {
            [] => false,
            [only] => only.kind == self.kind,
            _ => self.kind == Kind::Average,
        };
        let reads_features = |member: &Member| {
            !member.columns.is_empty() && member.columns.iter().all(|at| *at < features.width())
        };
        ensure!(
            kinds_agree
                && self.observation_size == features.width()
                && members.iter().all(reads_features),
            InvalidModel,
            "The manifest's kind, members and features do not agree. Save or export the model again."
        );
        Ok(())
    }
}
