//! What a model's forecasts know of later returns, and which features they owe it to.

use std::ops::Range;
use std::sync::Arc;

use axon_core::{Cancel, Result, Rng};
use axon_model::portfolio::PortfolioModel;
use axon_model::{Kind, Predictor};
use serde::Serialize;

use crate::Samples;

const HORIZONS: [usize; 6] = [1, 2, 5, 10, 21, 63];
/// The horizon of importance, for a model that was not fitted to labels.
const USUAL_HORIZON: usize = 5;
/// Importance is measured on this many rows at most, since each feature costs a pass.
const MAX_ROWS: usize = 20_000;

/// What [`explain`] finds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// For each feature, the correlation that is lost when it is shuffled among the rows. It is
    /// exactly 0 for a feature that the model does not use.
    pub importance: Vec<f64>,
    pub correlation: Vec<Correlation>,
}

/// Of the forecasts, before smoothing, with the scaled returns over the next `horizon` bars.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Correlation {
    pub horizon: usize,
    /// `None` if no such return lies within the range, and 0 if the forecast never varies.
    pub value: Option<f64>,
}

/// Sets a model's forecasts at `times` against the labels that are known within `times`.
/// `samples_at` gives the samples of a horizon, with the model's features.
///
/// # Errors
///
/// If `times` is no stretch of the clock, the samples have other features, or `cancel` is set.
pub fn explain(
    model: &PortfolioModel,
    samples_at: impl Fn(usize) -> Result<Arc<Samples>>,
    times: Range<usize>,
    cancel: &Cancel,
) -> Result<Explanation> {
    let samples = samples_at(own_horizon(model))?;
    samples.check_range(&times)?;
    let rows = samples.panel().rows(times.clone());
    let mut forecasts = vec![0.0; rows.len()];
    model.forecast(samples.panel().features_of(rows.clone()), &mut forecasts)?;
    let correlation = |horizon| {
        cancel.check()?;
        let samples = samples_at(horizon)?;
        let labelled = samples.rows(times.clone(), times.end);
        let pairs = labelled.map(|row| (forecasts[row - rows.start], samples.label(row)));
        Ok(Correlation { horizon, value: pearson(pairs) })
    };
    Ok(Explanation {
        correlation: HORIZONS.into_iter().map(correlation).collect::<Result<_>>()?,
        importance: importance(model, &samples, times, cancel)?,
    })
}

fn own_horizon(model: &PortfolioModel) -> usize {
    let members = model.manifest().portfolio.members.iter();
    let mut fitted = members.filter(|member| matches!(member.kind, Kind::Linear | Kind::Trees));
    let horizon = fitted.find_map(|member| member.params["horizon"].as_u64());
    horizon.map_or(USUAL_HORIZON, |horizon| horizon as usize)
}

fn importance(
    model: &PortfolioModel,
    samples: &Samples,
    times: Range<usize>,
    cancel: &Cancel,
) -> Result<Vec<f64>> {
    let (panel, mut rng) = (samples.panel(), Rng::new(0));
    let mut rows: Vec<usize> = samples.rows(times.clone(), times.end).collect();
    rng.shuffle(&mut rows);
    rows.truncate(MAX_ROWS);
    let labels: Vec<f32> = rows.iter().map(|&row| samples.label(row)).collect();
    let mut features: Vec<f32> =
        rows.iter().flat_map(|&row| panel.features(row)).copied().collect();

    let mut forecasts = vec![0.0; rows.len()];
    let mut score = |features: &[f32]| -> Result<f64> {
        cancel.check()?;
        model.forecast(features, &mut forecasts)?;
        Ok(pearson(forecasts.iter().copied().zip(labels.iter().copied())).unwrap_or(0.0))
    };
    let intact = score(&features)?;
    let loss = |column: usize| {
        // The rows are in random order, so each can take its neighbour's value.
        let fill = |features: &mut [f32], shift: usize| {
            for (at, row) in features.chunks_exact_mut(panel.width()).enumerate() {
                row[column] = panel.features(rows[(at + shift) % rows.len()])[column];
            }
        };
        fill(&mut features, 1);
        let shuffled = score(&features)?;
        fill(&mut features, 0);
        Ok(intact - shuffled)
    };
    (0..panel.width()).map(loss).collect()
}

fn pearson(pairs: impl Iterator<Item = (f32, f32)>) -> Option<f64> {
    let mut pairs = pairs.map(|(x, y)| (f64::from(x), f64::from(y))).peekable();
    // Measured from the first pair, a constant has a variance of exactly zero.
    let origin = *pairs.peek()?;
    let [mut n, mut x, mut y, mut xx, mut yy, mut xy] = [0.0; 6];
    for (a, b) in pairs.map(|(a, b)| (a - origin.0, b - origin.1)) {
        (n, x, y) = (n + 1.0, x + a, y + b);
        (xx, yy, xy) = (xx + a * a, yy + b * b, xy + a * b);
    }
    let variances = (xx - x * x / n) * (yy - y * y / n);
    Some(if variances > 0.0 { (xy - x * y / n) / variances.sqrt() } else { 0.0 })
}
