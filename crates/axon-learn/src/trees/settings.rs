use axon_core::{Result, ensure};
use axon_model::portfolio::MAX_DEPTH;
use serde::{Deserialize, Serialize};

use crate::samples::check_horizon;

/// Options of the boosted trees.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TreesSettings {
    /// The bars that a label spans.
    pub horizon: usize,
    /// The most trees to grow.
    pub trees: usize,
    pub depth: usize,
    pub learning_rate: f64,
    /// The least share of the rows in a leaf.
    pub leaf_share: f64,
    /// The share of the features that each tree may use.
    pub feature_share: f64,
    /// The quantiles of a feature at which a tree may split.
    pub bins: usize,
    /// The last share of the training range, on which the number of trees is chosen. With 0, all
    /// the trees are grown and there is no evidence.
    pub tail: f64,
    /// One time in this many is learned from. By default it follows the horizon and the rows.
    pub thinning: Option<usize>,
    /// Whether the move that instruments share counts once, and not once for each of them.
    pub decorrelate: bool,
    pub seed: u64,
}

impl Default for TreesSettings {
    fn default() -> Self {
        Self {
            horizon: 5,
            trees: 200,
            depth: 2,
            learning_rate: 0.05,
            leaf_share: 0.1,
            feature_share: 0.5,
            bins: 16,
            tail: 0.3,
            thinning: None,
            decorrelate: true,
            seed: 0,
        }
    }
}

impl TreesSettings {
    pub(crate) fn check(&self) -> Result<()> {
        let ranges = [
            ("trees", self.trees as f64, 1.0, 10_000.0),
            ("depth", self.depth as f64, 1.0, MAX_DEPTH as f64),
            ("learningRate", self.learning_rate, 0.0001, 1.0),
            ("leafShare", self.leaf_share, 0.0, 0.5),
            ("featureShare", self.feature_share, 0.001, 1.0),
            ("bins", self.bins as f64, 2.0, 1024.0),
            ("tail", self.tail, 0.0, 0.5),
            ("thinning", self.thinning.unwrap_or(1) as f64, 1.0, 1e6),
        ];
        for (name, value, low, high) in ranges {
            ensure!(
                (low..=high).contains(&value),
                InvalidOption,
                "Option {name} is {value}. Give a number from {low} to {high}."
            );
        }
        check_horizon(self.horizon)
    }
}
