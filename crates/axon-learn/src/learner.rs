use std::ops::Range;

use axon_core::{Cancel, Result, ensure};
use axon_model::portfolio::{Forecaster, PortfolioModel, PortfolioOptions};
use serde_json::json;

use crate::linear::fit_linear;
use crate::trees::fit_trees;
use crate::{LinearSettings, Samples, TreesSettings};

/// A way to fit a portfolio model to labelled rows.
///
/// ```
/// use axon_data::{Universe, synthetic};
/// use axon_learn::{Learner, Samples};
/// use axon_model::portfolio::{Panel, PortfolioOptions};
///
/// let universe = Universe::single(synthetic::generate(&Default::default())?.bars.into())?;
/// let (learner, options) = (Learner::Linear(Default::default()), PortfolioOptions::default());
/// let panel = Panel::build(&universe, &options.panel_spec(&universe)?)?;
/// let samples = Samples::new(panel.into(), learner.horizon())?;
/// let model = learner.fit(&samples, 0..500, &options, 1, &Default::default())?;
/// let file = model.trained_on(&universe, 0..500).to_bytes()?;
/// # Ok::<(), axon_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Learner {
    /// Ridge regression.
    Linear(LinearSettings),
    /// Gradient-boosted trees.
    Trees(TreesSettings),
}

impl Learner {
    /// # Errors
    ///
    /// Names the option that is out of range.
    pub fn check(&self) -> Result<()> {
        match self {
            Self::Linear(settings) => settings.check(),
            Self::Trees(settings) => settings.check(),
        }
    }

    pub fn horizon(&self) -> usize {
        match self {
            Self::Linear(settings) => settings.horizon,
            Self::Trees(settings) => settings.horizon,
        }
    }

    /// A half-life that quiets a forecast, and delays it by only a small part of its horizon.
    pub fn usual_smoothing(&self) -> f64 {
        (self.horizon() / 4) as f64
    }

    /// Fits the labels that are known within `train`, a stretch of the clock. The number of
    /// `threads` changes no bit.
    ///
    /// # Errors
    ///
    /// If an option is out of range, `train` holds no label, or `cancel` is set.
    pub fn fit(
        &self,
        samples: &Samples,
        train: Range<usize>,
        options: &PortfolioOptions,
        threads: usize,
        cancel: &Cancel,
    ) -> Result<PortfolioModel> {
        self.check()?;
        samples.check_range(&train)?;
        let (wanted, given) = (self.horizon(), samples.horizon());
        ensure!(
            wanted == given,
            InvalidOption,
            "The learner's horizon is {wanted}, and that of the samples {given}. Give the same."
        );
        let smoothing = options.smoothing;
        let (forecaster, mut params, summary) = match self {
            Self::Linear(settings) => {
                let (linear, summary) = fit_linear(samples, train, settings, smoothing, cancel)?;
                (Forecaster::Linear(linear), json!(settings), summary)
            }
            Self::Trees(settings) => {
                let (trees, summary) =
                    fit_trees(samples, train, settings, smoothing, threads, cancel)?;
                (Forecaster::Trees(trees), json!(settings), summary)
            }
        };
        params["fit"] = json!(summary);
        PortfolioModel::new(options, samples.panel().spec().clone(), forecaster, params)
    }
}
