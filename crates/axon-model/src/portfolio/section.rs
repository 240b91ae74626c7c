//! The cross-section: the rows of all instruments at one time.

use super::tracker::Reading;
use super::{Across, GRACE_TIMES, PanelSpec};

/// Means are summed in fixed point with this unit, which gives the same in any order.
const ONE: f64 = (1u64 << 26) as f64;

/// What sizing needs of an instrument that has features.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub instrument: u32,
    pub volatility: f32,
    /// The total return since its close before.
    pub change: f32,
    /// On how many bars it has traded, this one included.
    pub bars: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Section<'a> {
    pub time: i64,
    pub rows: &'a [Row],
    pub features: &'a [f32],
    /// The instruments that have a bar, and are no members of the universe.
    pub outsiders: &'a [u32],
}

/// Sets instruments' values against each other, and clips them.
#[derive(Clone, Debug)]
pub(super) struct SectionMaker {
    /// For each feature: its bound, and what is taken off it at this time.
    bounds: Vec<f64>,
    centers: Vec<f64>,
    demeaned: Vec<usize>,
    ranked: Vec<usize>,
    /// Each instrument's latest values, as its tracker gave them.
    values: Vec<f64>,
    /// For each instrument, the count of times up to which it is among its peers.
    counts_until: Vec<u64>,
    times: u64,
    rows: Vec<Row>,
    features: Vec<f32>,
    outsiders: Vec<u32>,
    /// Where the values of each of the peers begin.
    peers: Vec<usize>,
    sorted: Vec<f64>,
}

impl SectionMaker {
    pub fn new(spec: &PanelSpec) -> Self {
        let columns = |across| {
            (0..spec.width()).filter(|at| spec.features()[*at].across == Some(across)).collect()
        };
        Self {
            bounds: spec.features().iter().map(|feature| feature.bound()).collect(),
            centers: vec![0.0; spec.width()],
            demeaned: columns(Across::Demean),
            ranked: columns(Across::Rank),
            values: Vec::new(),
            counts_until: Vec::new(),
            times: 0,
            rows: Vec::new(),
            features: Vec::new(),
            outsiders: Vec::new(),
            peers: Vec::new(),
            sorted: Vec::new(),
        }
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.bounds.len()
    }

    pub fn widen(&mut self, instruments: usize) {
        self.values.resize(instruments * self.width(), f64::NAN);
        self.counts_until.resize(instruments, 0);
    }

    pub fn begin(&mut self) {
        self.times += 1;
        self.rows.clear();
        self.outsiders.clear();
    }

    #[inline]
    pub fn values_of(&mut self, instrument: usize) -> &mut [f64] {
        let width = self.width();
        &mut self.values[instrument * width..][..width]
    }

    /// Takes in an instrument that has a bar. A halt gives no reading.
    #[inline]
    pub fn add(&mut self, instrument: usize, reading: Option<Reading>, is_member: bool) {
        if !is_member {
            self.outsiders.push(instrument as u32);
            self.counts_until[instrument] = 0;
        } else if let Some(Reading { volatility, change, bars, .. }) = reading
            && volatility.is_normal()
        {
            self.rows.push(Row { instrument: instrument as u32, volatility, change, bars });
            self.counts_until[instrument] = self.times + GRACE_TIMES;
        }
    }

    pub fn finish(&mut self, time: i64) -> Section<'_> {
        let width = self.width();
        if width == 0 {
            return Section { time, rows: &self.rows, features: &[], outsiders: &self.outsiders };
        }
        let Self { bounds, centers, values, rows, features, peers, sorted, .. } = self;
        let counts = |peer: &usize| self.counts_until[*peer] >= self.times;
        peers.clear();
        peers.extend((0..self.counts_until.len()).filter(counts).map(|peer| peer * width));
        let of_peers = |column: usize| {
            let values = &*values;
            peers.iter().map(move |start| values[start + column]).filter(|value| !value.is_nan())
        };
        for &column in &self.demeaned {
            centers[column] = mean(of_peers(column).map(|value| clipped(value, bounds[column])));
        }

        features.resize(rows.len() * width, 0.0);
        let own = |row: &Row| &values[row.instrument as usize * width..][..width];
        for (row, cells) in rows.iter().zip(features.chunks_exact_mut(width)) {
            let terms = own(row).iter().zip(bounds.iter().zip(&*centers));
            for (cell, (&value, (&bound, center))) in cells.iter_mut().zip(terms) {
                let feature = clipped(clipped(value, bound) - center, bound);
                *cell = if value.is_nan() { 0.0 } else { feature as f32 };
            }
        }
        for &column in &self.ranked {
            sorted.clear();
            sorted.extend(of_peers(column));
            sorted.sort_unstable_by(f64::total_cmp);
            for (row, cells) in rows.iter().zip(features.chunks_exact_mut(width)) {
                let value = own(row)[column];
                if !value.is_nan() {
                    cells[column] = clipped(rank(sorted, value), bounds[column]) as f32;
                }
            }
        }
        Section { time, rows, features, outsiders: &self.outsiders }
    }
}

/// As `clamp`, whose check of its bounds keeps a loop from using vectors.
#[inline(always)]
fn clipped(value: f64, bound: f64) -> f64 {
    let value = if value < -bound { -bound } else { value };
    if value > bound { bound } else { value }
}

#[inline]
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let add =
        |(sum, count): (i64, u32), value| (sum.saturating_add((value * ONE) as i64), count + 1);
    let (sum, count) = values.fold((0, 0), add);
    sum as f64 / ONE / f64::from(count)
}

/// From about -√3 for the lowest to √3 for the highest. Equal values share their mean place.
#[inline]
fn rank(sorted: &[f64], value: f64) -> f64 {
    let below = sorted.partition_point(|other| *other < value);
    let is_tied = sorted.get(below + 1) == Some(&value);
    let through = if is_tied { sorted.partition_point(|other| *other <= value) } else { below + 1 };
    ((below + through) as f64 / sorted.len() as f64 - 1.0) * 3.0_f64.sqrt()
}
