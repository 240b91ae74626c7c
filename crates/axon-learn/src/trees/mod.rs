//! Gradient-boosted trees. Forust grows each tree. The loop around it is ours, so that it can
//! discount the common move, draw from AXON's generator, and stop when asked.

mod booster;
mod settings;
mod table;

use std::ops::Range;

use axon_core::{Cancel, Result, error};
use axon_model::portfolio::{Panel, Tree, Trees};

use crate::Samples;
use crate::calibration::{Evidence, Summary, gain};
use booster::Booster;
pub use settings::TreesSettings;
use table::Table;

/// The gain restores the size of any sum of trees, and that of very few would be a coarse guess.
const LEAST_TREES: usize = 20;
/// Trees without a better loss on the tail before boosting stops.
const PATIENCE: usize = 10;

pub(crate) fn fit_trees(
    samples: &Samples,
    train: Range<usize>,
    settings: &TreesSettings,
    smoothing: f64,
    threads: usize,
    cancel: &Cancel,
) -> Result<(Trees, Summary)> {
    let fit = || {
        let table = Table::new(samples, &train, settings, threads > 1)?;
        let (count, evidence) = if settings.tail > 0.0 {
            let tail_start = train.end - (settings.tail * train.len() as f64) as usize;
            stop_early(&table, tail_start, settings, cancel)?
        } else {
            (settings.trees, 0.0)
        };
        // The tail is the latest data, and too valuable to leave out of the model.
        let mut booster = Booster::new(&table, table.whole(), settings);
        let trees = (0..count).map(|_| cancel.check().map(|()| booster.grow()));
        let trees = Trees::new(samples.panel().width(), trees.collect::<Result<Vec<Tree>>>()?)?;
        let predictions = predict_range(samples.panel(), &train, &trees, booster.predictions());
        let gain = gain(samples.panel(), &train, &predictions, smoothing, evidence);
        Ok((trees.with_gain(gain), Summary { rows: table.len(), evidence }))
    };
    if threads <= 1 {
        return fit();
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|cause| {
        error!(LimitExceeded, "Cannot start {threads} threads ({cause}). Lower option threads.")
    })?;
    pool.install(fit)
}

/// A prediction for each row of `train`. Only rows that boosting left out need descend the trees.
fn predict_range(
    panel: &Panel,
    train: &Range<usize>,
    trees: &Trees,
    fitted: impl Iterator<Item = (usize, f32)>,
) -> Vec<f32> {
    let rows = panel.rows(train.clone());
    let mut predictions = Vec::with_capacity(rows.len());
    let fill_until = |predictions: &mut Vec<f32>, row: usize| {
        let done = predictions.len();
        predictions.resize(row - rows.start, 0.0);
        trees.predict(panel.features_of(rows.start + done..row), &mut predictions[done..]);
    };
    for (row, prediction) in fitted {
        fill_until(&mut predictions, row);
        predictions.push(prediction);
    }
    fill_until(&mut predictions, rows.end);
    predictions
}

/// Boosts on the labels known before the tail. Gives the number of trees that predicts the tail
/// best, and the t statistic of those predictions.
fn stop_early(
    table: &Table,
    tail_start: usize,
    settings: &TreesSettings,
    cancel: &Cancel,
) -> Result<(usize, f64)> {
    let least = LEAST_TREES.min(settings.trees);
    let (head, tail) = (table.known_before(tail_start), table.since(tail_start));
    if head.rows.is_empty() || tail.rows.is_empty() {
        return Ok((least, 0.0));
    }
    let (features, labels) = (table.features_of(&tail), table.labels_of(&tail));
    let mut booster = Booster::new(table, head, settings);
    let product = |a: &[f32], b: &[f32]| tail.product(a, b, table.share);

    let mut predictions = vec![0.0; labels.len()];
    let (mut best, mut least_loss) = ((least, Evidence::default()), f64::INFINITY);
    for count in 1..=settings.trees {
        cancel.check()?;
        booster.grow().add_to(&features, table.width(), &mut predictions);
        if count < least {
            continue;
        }
        let evidence = Evidence {
            products: product(&predictions, &labels),
            squares: product(&predictions, &predictions),
        };
        // The squared error, less the labels' own squares, which no tree changes.
        let loss = evidence.squares - 2.0 * evidence.products;
        if loss < least_loss {
            (best, least_loss) = ((count, evidence), loss);
        } else if count >= best.0 + PATIENCE {
            break;
        }
    }
    let variance = product(&labels, &labels) / labels.len() as f64;
    Ok((best.0, best.1.t_statistic(variance, table.overlap)))
}
