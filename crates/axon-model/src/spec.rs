use axon_backtest::{Costs, Instrument, Trader};
use axon_core::Result;
use axon_data::features::FeatureSet;
use serde::{Deserialize, Serialize};

use crate::{ActionSpace, Positions};

/// All that a policy needs to act from raw bars. A saved model carries one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct TradingSpec {
    pub symbol: Option<String>,
    /// The features, with their fitted normalisers, and the window.
    pub observation: FeatureSet,
    pub positions: Positions,
    pub cash: f64,
    pub costs: Costs,
    pub instrument: Instrument,
}

impl TradingSpec {
    /// Checks a spec that came from a file.
    pub fn check(&self) -> Result<()> {
        self.observation.stream()?;
        self.positions.check()?;
        self.trader().map(drop)
    }

    /// The account before its first trade.
    pub fn trader(&self) -> Result<Trader> {
        Trader::new(self.cash, self.instrument, self.costs)
    }

    pub fn observation_size(&self) -> usize {
        self.observation.size()
    }

    pub fn action_space(&self) -> ActionSpace {
        self.positions.action_space()
    }
}
