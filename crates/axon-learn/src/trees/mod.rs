//! Gradient-boosted trees. Forust grows each tree. The loop around it is ours, so that it can
//! discount the common move, draw from AXON's generator, and stop when asked.

mod booster;
mod settings;
mod table;

use std::ops::Range;

use axon_core::{Cancel, Result, error};
use axon_model::portfolio::{Tree, Trees};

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
        let predict = |rows: &[f32], out: &mut [f32]| trees.predict(rows, out);
        let gain = gain(samples.panel(), &train, smoothing, evidence, predict);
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
