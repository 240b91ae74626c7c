//! The textbook rules, which need no training.

use axon_core::{Result, ensure, error, parse_options};
use axon_data::indicators::MAX_PERIOD;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Across, Forecaster, Linear, PanelFeature, PortfolioModel, PortfolioOptions};
use crate::Kind;

/// A year of daily bars.
const DEFAULT_HORIZON: usize = 252;

/// Features, each with its weight.
type Terms = Vec<(PanelFeature, f32)>;

/// Follows each instrument's own past (Moskowitz, Ooi and Pedersen, 2012).
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
struct Trend {
    horizon: usize,
}

impl Default for Trend {
    fn default() -> Self {
        Self { horizon: DEFAULT_HORIZON }
    }
}

impl Trend {
    /// The mean of the returns over the horizon, its half and its quarter. Each counts in full
    /// from one deviation on, so that no one of them outvotes the others.
    fn terms(&self) -> Terms {
        let term = |part: usize| {
            let feature = PanelFeature::scaled_return(self.horizon.div_ceil(part), None);
            (PanelFeature { clip: Some(1.0), ..feature }, 1.0 / 3.0)
        };
        [4, 2, 1].map(term).into()
    }
}

/// Buys the instruments that did best and sells those that did worst (Jegadeesh and Titman, 1993).
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
struct Momentum {
    horizon: usize,
    /// The latest bars, which are left out.
    skip: usize,
    /// -1 for reversal.
    sign: f64,
}

impl Default for Momentum {
    fn default() -> Self {
        Self { horizon: DEFAULT_HORIZON, skip: 0, sign: 1.0 }
    }
}

impl Momentum {
    fn terms(&self) -> Result<Terms> {
        let Self { horizon, skip, sign } = *self;
        ensure!(
            sign.abs() == 1.0,
            InvalidOption,
            "Parameter sign is {sign}. Give 1 for momentum, or -1 for reversal."
        );
        ensure!(
            skip < horizon,
            InvalidOption,
            "Parameter skip is {skip}. Give less than the horizon, {horizon}."
        );
        let rank = PanelFeature::scaled_return(horizon - skip, Some(Across::Rank));
        Ok(vec![(PanelFeature { lag: skip, ..rank }, (sign / 3.0_f64.sqrt()) as f32)])
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Long {}

fn check_horizon(horizon: usize) -> Result<()> {
    ensure!(
        (1..=MAX_PERIOD).contains(&horizon),
        InvalidOption,
        "Parameter horizon is {horizon}. Give from 1 to {MAX_PERIOD} bars."
    );
    Ok(())
}

impl PortfolioModel {
    /// The rule `trend`, `momentum` or `long`, with its parameters as a JSON object.
    ///
    /// # Errors
    ///
    /// If the name or a parameter is unknown or out of range, or the options name features.
    pub fn rule(name: &str, params: &str, options: &PortfolioOptions) -> Result<Self> {
        ensure!(
            options.features.is_none(),
            InvalidOption,
            "The rule {name} has its own features. Leave option features out."
        );
        let (kind, terms, bias, params) = match name {
            "trend" => {
                let trend: Trend = parse_options(params)?;
                check_horizon(trend.horizon)?;
                (Kind::Trend, trend.terms(), 0.0, json!(trend))
            }
            "momentum" => {
                let momentum: Momentum = parse_options(params)?;
                check_horizon(momentum.horizon)?;
                (Kind::Momentum, momentum.terms()?, 0.0, json!(momentum))
            }
            "long" => {
                let Long {} = parse_options(params)?;
                // A row needs a feature, though this one counts for nothing.
                (Kind::Long, vec![(PanelFeature::scaled_return(1, None), 0.0)], 1.0, json!({}))
            }
            _ => {
                return Err(error!(
                    InvalidOption,
                    "No portfolio rule is named `{name}`. Give trend, momentum or long."
                ));
            }
        };
        let (features, weights): (Vec<_>, _) = terms.into_iter().unzip();
        let rule = Forecaster::Rule(kind, Linear::new(weights, bias));
        Self::new(options, features.try_into()?, rule, params)
    }
}
