//! A panel's rows with their labels.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use axon_core::{Cancel, Error, Result, ensure, error};
use axon_model::portfolio::{Labels, Panel};

use crate::sums::Sums;

const MAX_HORIZON: usize = 10_000;

/// In standard deviations. Beyond it, a few jumps would decide a fit by least squares.
const LABEL_LIMIT: f32 = 4.0;

/// A panel with the labels of one horizon, and the sums over them that fits have needed so far.
pub struct Samples {
    panel: Arc<Panel>,
    horizon: usize,
    labels: Labels,
    block_length: usize,
    /// Each is summed when the first fit takes all of it.
    blocks: Vec<OnceLock<Sums>>,
    /// When the last label of each block is known.
    last_known: Vec<usize>,
}

/// The sums over a stretch of the clock.
pub(crate) struct Block<'a> {
    pub start: usize,
    pub sums: Cow<'a, Sums>,
}

pub(crate) fn check_horizon(horizon: usize) -> Result<()> {
    ensure!(
        (1..=MAX_HORIZON).contains(&horizon),
        InvalidOption,
        "Option horizon is {horizon}. Give a number of bars from 1 to {MAX_HORIZON}."
    );
    Ok(())
}

impl Samples {
    /// # Errors
    ///
    /// If the horizon is out of range.
    pub fn new(panel: Arc<Panel>, horizon: usize) -> Result<Self> {
        check_horizon(horizon)?;
        let labels = panel.labels(horizon);
        // Wider rows get longer blocks, so that the sums take about 256 bytes for each time.
        let block_length = 64 * (panel.width().pow(2) / 1024).max(1);
        let last_known = (0..panel.times()).step_by(block_length).map(|start| {
            let rows = panel.rows(start..(start + block_length).min(panel.times()));
            let labelled = rows.filter(|&row| !labels.value[row].is_nan());
            labelled.map(|row| labels.known[row] as usize).max().unwrap_or(0)
        });
        let last_known: Vec<usize> = last_known.collect();
        let blocks = last_known.iter().map(|_| OnceLock::new()).collect();
        Ok(Self { panel, horizon, labels, block_length, blocks, last_known })
    }

    pub fn panel(&self) -> &Panel {
        &self.panel
    }

    pub fn horizon(&self) -> usize {
        self.horizon
    }

    /// The features, the label and the place on the clock of each row that a fit on `train` uses.
    ///
    /// # Errors
    ///
    /// Unless `train` is a stretch of the clock.
    pub fn table(&self, train: Range<usize>) -> Result<(Vec<f32>, Vec<f32>, Vec<u32>)> {
        self.check_range(&train)?;
        let (mut features, mut labels, mut times) = (Vec::new(), Vec::new(), Vec::new());
        for time in train.clone() {
            for row in self.rows(time..time + 1, train.end) {
                features.extend(self.panel.features(row));
                labels.push(self.label(row));
                times.push(time as u32);
            }
        }
        Ok((features, labels, times))
    }

    /// The rows at `times` whose labels are known before `end`. This is the purge.
    pub(crate) fn rows(&self, times: Range<usize>, end: usize) -> impl Iterator<Item = usize> {
        let usable = move |&row: &usize| !self.labels.value[row].is_nan() && self.known(row) < end;
        self.panel.rows(times).filter(usable)
    }

    pub(crate) fn label(&self, row: usize) -> f32 {
        self.labels.value[row].clamp(-LABEL_LIMIT, LABEL_LIMIT)
    }

    /// The place on the clock at which a row's label is known.
    pub(crate) fn known(&self, row: usize) -> usize {
        self.labels.known[row] as usize
    }

    /// The sums of a training range, in order. A shared block holds the very bits that summing it
    /// afresh would give, so neither earlier fits nor later bars change a result.
    pub(crate) fn blocks(&self, train: &Range<usize>, cancel: &Cancel) -> Result<Vec<Block<'_>>> {
        let length = self.block_length;
        let block = |index: usize| {
            cancel.check()?;
            let whole = index * length..(index + 1) * length;
            let times = whole.start.max(train.start)..whole.end.min(train.end);
            let sum = || Sums::over(self, times.clone(), train.end);
            let sums = if times == whole && self.last_known[index] < train.end {
                Cow::Borrowed(self.blocks[index].get_or_init(sum))
            } else {
                Cow::Owned(sum())
            };
            Ok(Block { start: times.start, sums })
        };
        (train.start / length..train.end.div_ceil(length)).map(block).collect()
    }

    pub(crate) fn check_range(&self, times: &Range<usize>) -> Result<()> {
        let (Range { start, end }, length) = (times, self.panel.times());
        ensure!(
            start < end && *end <= length,
            InvalidOption,
            "The range from {start} to {end} is not within the market's {length} bars. Give a start below the end, and an end of at most {length}."
        );
        Ok(())
    }

    pub(crate) fn too_few(&self, train: &Range<usize>) -> Error {
        error!(
            NotEnoughData,
            "The {} bars to train on hold no return over {} bars that follows the features' warm-up. Give more bars, or a shorter horizon.",
            train.len(),
            self.horizon
        )
    }
}
