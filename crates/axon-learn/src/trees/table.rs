//! The rows that trees are grown on: thinned, with each feature cut into bins.

use std::ops::Range;

use axon_core::{Result, Rng, error};
use forust_ml::Matrix;
use forust_ml::binning::bin_matrix;
use forust_ml::data::JaggedMatrix;
use rayon::prelude::*;

use super::TreesSettings;
use crate::Samples;
use crate::sums::common_share;

/// Rows of an instrument for each label's span. More of them would repeat nearly the same returns.
const ROWS_PER_HORIZON: usize = 3;
/// Thinning by default keeps about this many rows at least, and at most.
const KEPT_ROWS: Range<usize> = 5_000..250_000;
/// The quantiles are those of this many rows for each bin.
const ROWS_PER_BIN: usize = 128;

pub(super) struct Table<'a> {
    samples: &'a Samples,
    /// The panel's rows, and the place of each on the clock.
    pub rows: Vec<usize>,
    times: Vec<u32>,
    /// Column after column. Bin 0 is for missing values, which a panel never has.
    pub bins: Vec<u16>,
    pub cuts: JaggedMatrix<f64>,
    /// The share of a time's mean residual to discount.
    pub share: f64,
    /// How many of an instrument's rows share a return.
    pub overlap: f64,
    pub parallel: bool,
}

/// Some rows of a table, in order.
pub(super) struct Part {
    pub rows: Vec<usize>,
    /// The places in `rows` of each time.
    pub times: Vec<Range<usize>>,
}

impl Part {
    /// The sum of `a` times `b`, less `share` of what each time's means account for.
    pub fn product(&self, a: &[f32], b: &[f32], share: f64) -> f64 {
        let of_time = |time: &Range<usize>| {
            let (mut products, mut sum_a, mut sum_b) = (0.0, 0.0, 0.0);
            for (&a, &b) in a[time.clone()].iter().zip(&b[time.clone()]) {
                let (a, b) = (f64::from(a), f64::from(b));
                (products, sum_a, sum_b) = (products + a * b, sum_a + a, sum_b + b);
            }
            products - share * sum_a * sum_b / time.len() as f64
        };
        self.times.iter().map(of_time).sum()
    }
}

impl<'a> Table<'a> {
    pub fn new(
        samples: &'a Samples,
        train: &Range<usize>,
        settings: &TreesSettings,
        parallel: bool,
    ) -> Result<Self> {
        let available = samples.rows(train.clone(), train.end).count();
        let stride = settings.thinning.unwrap_or_else(|| {
            let by_overlap = samples.horizon().div_ceil(ROWS_PER_HORIZON);
            by_overlap
                .min(available / KEPT_ROWS.start)
                .max(available.div_ceil(KEPT_ROWS.end))
                .max(1)
        });
        // One time is drawn from each stride, since a fixed step could always land on one weekday.
        let mut rng = Rng::stream(settings.seed, 0);
        let (mut rows, mut times) = (Vec::new(), Vec::new());
        for start in train.clone().step_by(stride) {
            let time = start + rng.below(stride.min(train.end - start));
            rows.extend(samples.rows(time..time + 1, train.end));
            times.resize(rows.len(), time as u32);
        }
        if rows.is_empty() {
            return Err(samples.too_few(train));
        }

        let cuts = cuts(samples, &rows, settings.bins, &mut rng)?;
        let bins = bins(samples, &rows, &cuts, parallel);
        let overlap = (samples.horizon() as f64 / stride as f64).max(1.0);
        let mut table = Self { samples, rows, times, bins, cuts, share: 0.0, overlap, parallel };
        if settings.decorrelate {
            let whole = table.whole();
            let labels = table.labels_of(&whole);
            let [all, within] = [0.0, 1.0].map(|share| whole.product(&labels, &labels, share));
            table.share = common_share(labels.len(), whole.times.len(), all, all - within);
        }
        Ok(table)
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn width(&self) -> usize {
        self.cuts.cols
    }

    pub fn whole(&self) -> Part {
        self.part(|_| true)
    }

    pub fn known_before(&self, time: usize) -> Part {
        self.part(|row| self.samples.known(self.rows[row]) < time)
    }

    pub fn since(&self, time: usize) -> Part {
        self.part(|row| self.times[row] as usize >= time)
    }

    pub fn features(&self, row: usize) -> &[f32] {
        self.samples.panel().features(self.rows[row])
    }

    pub fn label(&self, row: usize) -> f32 {
        self.samples.label(self.rows[row])
    }

    pub fn features_of(&self, part: &Part) -> Vec<f32> {
        part.rows.iter().flat_map(|&row| self.features(row)).copied().collect()
    }

    pub fn labels_of(&self, part: &Part) -> Vec<f32> {
        part.rows.iter().map(|&row| self.label(row)).collect()
    }

    fn part(&self, keep: impl Fn(usize) -> bool) -> Part {
        let rows: Vec<usize> = (0..self.len()).filter(|&row| keep(row)).collect();
        let times = rows.chunk_by(|&a, &b| self.times[a] == self.times[b]).scan(0, |end, time| {
            *end += time.len();
            Some(*end - time.len()..*end)
        });
        Part { times: times.collect(), rows }
    }
}

/// Each feature's quantiles, from a sample of the rows.
fn cuts(
    samples: &Samples,
    rows: &[usize],
    bins: usize,
    rng: &mut Rng,
) -> Result<JaggedMatrix<f64>> {
    let panel = samples.panel();
    let strides = rows.chunks(rows.len().div_ceil(bins * ROWS_PER_BIN));
    let drawn: Vec<&[f32]> =
        strides.map(|rows| panel.features(rows[rng.below(rows.len())])).collect();
    let columns =
        (0..panel.width()).flat_map(|column| drawn.iter().map(move |row| f64::from(row[column])));
    let columns: Vec<f64> = columns.collect();
    let matrix = Matrix::new(&columns, drawn.len(), panel.width());
    bin_matrix(&matrix, &vec![1.0; drawn.len()], bins as u16, f64::NAN, false)
        .map(|binned| binned.cuts)
        .map_err(|cause| {
            error!(Internal, "The features cannot be binned: {cause}. Please report it.")
        })
}

fn bins(samples: &Samples, rows: &[usize], cuts: &JaggedMatrix<f64>, parallel: bool) -> Vec<u16> {
    /// Columns filled in one pass over the rows: a cache line of features.
    const GROUP: usize = 16;
    let mut bins = vec![0; rows.len() * cuts.cols];
    let fill = |(group, bins): (usize, &mut [u16])| {
        let columns = group * GROUP..cuts.cols.min((group + 1) * GROUP);
        // The first cut is the sample's least value, and whatever lies below it joins the first bin.
        let cuts: Vec<&[f64]> = columns.clone().map(|column| &cuts.get_col(column)[1..]).collect();
        for (at, &row) in rows.iter().enumerate() {
            let features = &samples.panel().features(row)[columns.clone()];
            for (column, (cuts, &value)) in cuts.iter().zip(features).enumerate() {
                let below = cuts.partition_point(|&cut| cut <= f64::from(value));
                bins[column * rows.len() + at] = 1 + below as u16;
            }
        }
    };
    if parallel {
        bins.par_chunks_mut(GROUP * rows.len()).enumerate().for_each(fill);
    } else {
        bins.chunks_mut(GROUP * rows.len()).enumerate().for_each(fill);
    }
    bins
}
