//! Ridge regression, from shared sums.

use std::ops::Range;

use axon_core::{Cancel, Result, ensure};
use axon_model::portfolio::Linear;
use serde::{Deserialize, Serialize};

use crate::Samples;
use crate::calibration::{Evidence, Summary, gain};
use crate::samples::{Block, check_horizon};
use crate::sums::{Sums, place};

/// How often an adaptive fit sets its penalties anew.
const REWEIGHTINGS: usize = 3;
/// The parts of the training range, each of which is predicted from those before it.
const STAGES: usize = 8;

/// Options of the linear learner.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LinearSettings {
    /// The bars that a label spans.
    pub horizon: usize,
    /// Ridge's penalty for each row, on features scaled to a root mean square of 1.
    pub penalty: f64,
    /// Whether features that matter less are penalised more.
    pub adaptive: bool,
    /// Whether the move that instruments share counts once, and not once for each of them.
    pub decorrelate: bool,
}

impl Default for LinearSettings {
    fn default() -> Self {
        Self { horizon: 5, penalty: 1.0, adaptive: true, decorrelate: true }
    }
}

impl LinearSettings {
    pub(crate) fn check(&self) -> Result<()> {
        let penalty = self.penalty;
        ensure!(
            (1e-9..=1e9).contains(&penalty),
            InvalidOption,
            "Option penalty is {penalty}. Give a number from 1e-9 to 1e9, such as 1."
        );
        check_horizon(self.horizon)
    }

    fn share(&self, sums: &Sums) -> f64 {
        if self.decorrelate { sums.common_share() } else { 0.0 }
    }
}

pub(crate) fn fit_linear(
    samples: &Samples,
    train: Range<usize>,
    settings: &LinearSettings,
    smoothing: f64,
    cancel: &Cancel,
) -> Result<(Linear, Summary)> {
    let panel = samples.panel();
    let width = panel.width();
    let blocks = samples.blocks(&train, cancel)?;
    let sums = Sums::total(width, blocks.iter().map(|block| &*block.sums));
    if sums.rows == 0 {
        return Err(samples.too_few(&train));
    }

    let coefficients = coefficients(&sums, settings);
    let weight = coefficients[..width].iter().map(|&weight| weight as f32).collect();
    let linear = Linear::new(weight, coefficients[width] as f32);

    let share = settings.share(&sums);
    let variance = sums.product(sums.label(), sums.label(), share) / sums.rows as f64;
    let evidence = walk_forward(&blocks, width, settings, share)
        .t_statistic(variance, samples.horizon() as f64);
    let features = panel.features_of(panel.rows(train.clone()));
    let mut predictions = vec![0.0; features.len() / width];
    linear.predict(features, &mut predictions);
    let gain = gain(panel, &train, &predictions, smoothing, evidence);
    Ok((linear.with_gain(gain), Summary { rows: sums.rows, evidence }))
}

/// The weights, then the bias. The bias is penalised like a weight: a market's mean return is the
/// hardest thing of all to estimate.
fn coefficients(sums: &Sums, settings: &LinearSettings) -> Vec<f64> {
    let share = settings.share(sums);
    let squares: Vec<f64> = (0..sums.label()).map(|term| sums.product(term, term, 0.0)).collect();
    let mut penalties: Vec<f64> = squares.iter().map(|sum| settings.penalty * sum).collect();
    let mut coefficients = ridge(sums, share, &penalties);
    for _ in 0..if settings.adaptive { REWEIGHTINGS } else { 0 } {
        let effects = coefficients.iter().zip(&squares).map(|(w, sum)| w.abs() * sum.sqrt());
        let largest = effects.clone().fold(0.0, f64::max);
        for ((penalty, effect), sum) in penalties.iter_mut().zip(effects).zip(&squares) {
            *penalty = settings.penalty * sum * (largest / effect).min(1e6);
        }
        coefficients = ridge(sums, share, &penalties);
    }
    coefficients
}

/// Solves the penalised normal equations by Cholesky's method. A feature that is always zero, or
/// adds nothing to those before it, gets no weight.
fn ridge(sums: &Sums, share: f64, penalties: &[f64]) -> Vec<f64> {
    let count = penalties.len();
    // With the label as its last row, the factorisation does the forward substitution too.
    let mut lower = vec![0.0; place(count, count)];
    let divided = |value: f64, pivot: f64| if pivot > 0.0 { value / pivot } else { 0.0 };
    for row in 0..=count {
        for column in 0..(row + 1).min(count) {
            let known: f64 =
                (0..column).map(|at| lower[place(row, at)] * lower[place(column, at)]).sum();
            let rest = sums.product(row, column, share) - known;
            lower[place(row, column)] = if row == column {
                (rest + penalties[column]).max(0.0).sqrt()
            } else {
                divided(rest, lower[place(column, column)])
            };
        }
    }
    let mut solution = vec![0.0; count];
    for column in (0..count).rev() {
        let known: f64 =
            (column + 1..count).map(|row| lower[place(row, column)] * solution[row]).sum();
        solution[column] =
            divided(lower[place(count, column)] - known, lower[place(column, column)]);
    }
    solution
}

/// Predicts each stage from a fit to the labels that were known when it began.
fn walk_forward(blocks: &[Block], width: usize, settings: &LinearSettings, share: f64) -> Evidence {
    let mut evidence = Evidence::default();
    for stage in blocks.chunks(blocks.len().div_ceil(STAGES)) {
        let begins = stage[0].start;
        let earlier = blocks.iter().filter(|block| block.start < begins).map(|block| &*block.sums);
        let past = Sums::total(width, earlier.filter(|sums| sums.last_known < begins));
        let next = Sums::total(width, stage.iter().map(|block| &*block.sums));
        let weights = coefficients(&past, settings);
        let with = |sums: &Sums, term: usize| -> f64 {
            weights.iter().enumerate().map(|(at, w)| w * sums.product(at, term, share)).sum()
        };
        let squares = |sums: &Sums| -> f64 {
            weights.iter().enumerate().map(|(term, w)| w * with(sums, term)).sum()
        };
        // Each stage bets alike, or the early ones, whose noise makes their weights large, would rule.
        let mean_square = squares(&past) / past.rows as f64;
        if mean_square > 0.0 {
            evidence.products += with(&next, next.label()) / mean_square.sqrt();
            evidence.squares += squares(&next) / mean_square;
        }
    }
    evidence
}
