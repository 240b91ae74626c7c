//! How a predicted return becomes a forecast in [-1, 1].
//!
//! The size of a prediction says more about the penalty or the number of trees than about the edge.
//! So predictions are brought to a standard size, and then shrunk by how they did on rows that
//! they were not fitted to.

use std::ops::Range;

use axon_model::portfolio::{Panel, smoothing_rate};
use serde::Serialize;

/// The root mean square of a trusted model's forecasts. The bounds then clip at two deviations,
/// which costs a normal forecast half a percent of its Sharpe ratio.
const STANDARD_FORECAST: f64 = 0.5;
/// The evidence at which a model is trusted in full.
const FULL_EVIDENCE: f64 = 2.0;
/// Without evidence a model still trades a little, so that validation can judge it.
const LEAST_TRUST: f64 = 0.2;

/// What a model records of its fit.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Summary {
    /// The rows that it was fitted to.
    pub rows: usize,
    /// The t statistic of its predictions on later rows of the training range.
    pub evidence: f64,
}

/// Sums over rows that a predictor had not seen, each less its common part.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Evidence {
    /// Of prediction times label.
    pub products: f64,
    /// Of the squared predictions.
    pub squares: f64,
}

impl Evidence {
    /// `overlap` is how many rows of an instrument share a return.
    pub fn t_statistic(self, label_variance: f64, overlap: f64) -> f64 {
        let variance = self.squares * label_variance * overlap;
        if variance > 0.0 { self.products / variance.sqrt() } else { 0.0 }
    }
}

/// The gain at which the smoothed forecasts of the training range have the size that `evidence`
/// deserves. `predictions` are those of its rows, and `smoothing` is a half-life in bars.
pub(crate) fn gain(
    panel: &Panel,
    train: &Range<usize>,
    predictions: &[f32],
    smoothing: f64,
    evidence: f64,
) -> f32 {
    let rate = smoothing_rate(smoothing);
    let rows = panel.rows(train.clone());
    let mut averages = vec![0.0; panel.instruments()];
    let (mut raw, mut smoothed) = (0.0, 0.0);
    for (row, prediction) in rows.clone().zip(predictions.iter().copied().map(f64::from)) {
        let average = &mut averages[panel.instrument(row)];
        *average += rate * (prediction - *average);
        raw += prediction * prediction;
        smoothed += *average * *average;
    }
    // Forecasts are clipped before they are smoothed, so more gain would only be clipped away.
    let size = (f64::max(smoothed, raw / 4.0) / rows.len() as f64).sqrt();
    let trust = (evidence / FULL_EVIDENCE).clamp(LEAST_TRUST, 1.0);
    let gain = (trust * STANDARD_FORECAST / size) as f32;
    if gain.is_finite() { gain } else { 0.0 }
}
