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
/// The means before a range take at least so many times. That of the forecasts samples about so many.
const TIMES_FOR_MEANS: usize = 200;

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
        let centers = means_before(model, &samples, times.start)?;
        Ok(Correlation { horizon, value: correlation_about(centers, &Vec::from_iter(pairs)) })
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

    let centers = means_before(model, samples, times.start)?;
    let mut forecasts = vec![0.0; rows.len()];
    let mut score = |features: &[f32]| -> Result<f64> {
        cancel.check()?;
        model.forecast(features, &mut forecasts)?;
        let pairs: Vec<_> = forecasts.iter().copied().zip(labels.iter().copied()).collect();
        Ok(correlation_about(centers, &pairs).unwrap_or(0.0))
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

/// The mean forecast and the mean label before `end`. A slow forecast repeats the returns that came
/// before it, so about a range's own means it would seem to correlate negatively even on noise.
fn means_before(model: &PortfolioModel, samples: &Samples, end: usize) -> Result<Option<[f64; 2]>> {
    let mean_label = mean(samples.rows(0..end, end).map(|row| samples.label(row)));
    if end < TIMES_FOR_MEANS || mean_label.is_nan() {
        return Ok(None);
    }
    let panel = samples.panel();
    let times = (0..end).rev().step_by(end / TIMES_FOR_MEANS);
    let features: Vec<f32> =
        times.flat_map(|time| panel.features_of(panel.rows(time..time + 1))).copied().collect();
    let mut forecasts = vec![0.0; features.len() / panel.width()];
    model.forecast(&features, &mut forecasts)?;
    Ok((!forecasts.is_empty()).then(|| [mean(forecasts.into_iter()), mean_label]))
}

fn mean(values: impl Iterator<Item = f32>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), x| (sum + f64::from(x), count + 1.0));
    sum / count
}

/// Of forecasts with labels. Without `centers`, it is about their own means.
fn correlation_about(centers: Option<[f64; 2]>, pairs: &[(f32, f32)]) -> Option<f64> {
    let (first, _) = *pairs.first()?;
    let own = || [mean(pairs.iter().map(|pair| pair.0)), mean(pairs.iter().map(|pair| pair.1))];
    let (centers, [mut xx, mut yy, mut xy]) = (centers.unwrap_or_else(own), [0.0; 3]);
    for &(forecast, label) in pairs {
        let (x, y) = (f64::from(forecast) - centers[0], f64::from(label) - centers[1]);
        (xx, yy, xy) = (xx + x * x, yy + y * y, xy + x * y);
    }
    let varies = pairs.iter().any(|(forecast, _)| *forecast != first);
    Some(if varies && yy > 0.0 { xy / (xx * yy).sqrt() } else { 0.0 })
}
