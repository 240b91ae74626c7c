//! One model for any number of instruments:
//!
//! ```text
//! bars -> features -> forecast in [-1, 1] -> smoothing -> sizing -> target weights -> band -> engine
//! ```
//!
//! Every stage takes one time after another and cannot read ahead. Fitting, backtests, prediction
//! and live trading all run these same stages.

mod allocator;
mod columns;
mod features;
mod forecaster;
pub mod linear;
mod manifest;
mod model;
mod network;
mod panel;
mod rebalance;
mod replay;
mod rules;
mod section;
mod sizing;
mod strategy;
mod stream;
#[cfg(test)]
mod tests;
mod tracker;
pub mod trees;
mod weights;
mod year;

pub use allocator::smoothing_rate;
pub use features::{Across, PanelFeature, PanelSource, PanelSpec};
pub use forecaster::Forecaster;
pub use linear::Linear;
pub use manifest::{
    Member, PORTFOLIO_FORMAT_VERSION, PortfolioManifest, PortfolioOptions, PortfolioSpec,
};
pub use model::{PortfolioModel, Provenance};
pub use network::Network;
pub use panel::{Labels, Panel};
pub use sizing::SizingOptions;
pub use strategy::{ForecastTrader, PortfolioStrategy};
pub use trees::{MAX_DEPTH, Split, Tree, Trees};
pub use weights::{Weights, weights};

/// An instrument still counts among its peers for this many times after its latest bar, so that a
/// holiday on one exchange moves neither the others' ranks nor their sizes.
const GRACE_TIMES: u64 = 10;
