//! The cross-section: the rows of all instruments at one time.

use axon_core::{Result, ensure};
use axon_data::actions::Action;
use axon_data::{Bar, zone};

use super::tracker::{Reading, Tracker};
use super::{Across, GRACE_TIMES, PanelSpec};

/// What sizing needs of an instrument that has features.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub instrument: u32,
    pub volatility: f32,
    /// The total return since its close before.
    pub change: f32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Section<'a> {
    pub time: i64,
    pub rows: &'a [Row],
    pub features: &'a [f32],
    /// The instruments that have a bar, and are no members of the universe.
    pub outsiders: &'a [u32],
}

/// Makes sections: [`Self::begin`], [`Self::push`] for each bar in any order, [`Self::finish`].
#[derive(Clone, Debug)]
pub(super) struct SectionStream {
    spec: PanelSpec,
    columns: Vec<String>,
    fresh: Tracker,
    trackers: Vec<Tracker>,
    /// For each instrument, the count of times up to which it is among its peers.
    counts_until: Vec<u64>,
    times: u64,
    rows: Vec<Row>,
    features: Vec<f32>,
    outsiders: Vec<u32>,
    peers: Vec<usize>,
    sorted: Vec<f64>,
}

impl SectionStream {
    pub fn new(spec: &PanelSpec) -> Result<Self> {
        let (fresh, columns) = Tracker::new(spec)?;
        Ok(Self {
            spec: spec.clone(),
            columns,
            fresh,
            trackers: Vec::new(),
            counts_until: Vec::new(),
            times: 0,
            rows: Vec::new(),
            features: Vec::new(),
            outsiders: Vec::new(),
            peers: Vec::new(),
            sorted: Vec::new(),
        })
    }

    /// The extra columns whose values `push` takes.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    pub fn begin(&mut self) {
        self.times += 1;
        self.rows.clear();
        self.outsiders.clear();
    }

    /// Says what the bar has told, unless it is a halt, and whether it makes a row.
    #[inline]
    pub fn push(
        &mut self,
        instrument: usize,
        (bar, action): (&Bar, Action),
        is_member: bool,
        extra: &[f64],
    ) -> Result<Option<(Reading, bool)>> {
        ensure!(
            bar.open > 0.0 && bar.close > 0.0,
            InvalidData,
            "A price at {} is at or below zero, so it has no return to size by. Use prices that \
             are adjusted by ratio.",
            zone::iso(bar.time)
        );
        if self.trackers.len() <= instrument {
            self.trackers.resize(instrument + 1, self.fresh.clone());
            self.counts_until.resize(instrument + 1, 0);
        }
        if !is_member {
            self.outsiders.push(instrument as u32);
            self.counts_until[instrument] = 0;
        }
        let Some(reading) = self.trackers[instrument].update(bar, action, extra) else {
            return Ok(None);
        };
        let volatility = reading.volatility.map(|volatility| volatility as f32);
        let volatility = volatility.filter(|volatility| is_member && volatility.is_normal());
        if let Some(volatility) = volatility {
            let change = reading.change as f32;
            self.rows.push(Row { instrument: instrument as u32, volatility, change });
            self.counts_until[instrument] = self.times + GRACE_TIMES;
        }
        Ok(Some((reading, volatility.is_some())))
    }

    pub fn finish(&mut self, time: i64) -> Section<'_> {
        let Self { spec, trackers, rows, features, outsiders, peers, sorted, .. } = self;
        features.resize(rows.len() * spec.width(), 0.0);
        peers.clear();
        peers.extend((0..trackers.len()).filter(|&peer| self.counts_until[peer] >= self.times));
        for (column, feature) in spec.features().iter().enumerate() {
            let bound = feature.bound();
            let clipped = |value: f64| value.clamp(-bound, bound);
            let of_peers = peers.iter().map(|&peer| trackers[peer].values[column]);
            let of_peers = of_peers.filter(|value| !value.is_nan());
            let mut center = 0.0;
            match feature.across {
                None => {}
                Some(Across::Demean) => center = mean(of_peers.map(clipped)),
                Some(Across::Rank) => {
                    sorted.clear();
                    sorted.extend(of_peers);
                    sorted.sort_unstable_by(f64::total_cmp);
                }
            }
            for (row, cells) in rows.iter().zip(features.chunks_exact_mut(spec.width())) {
                let value = trackers[row.instrument as usize].values[column];
                cells[column] = clipped(match feature.across {
                    _ if value.is_nan() => 0.0,
                    Some(Across::Rank) => rank(sorted, value),
                    _ => clipped(value) - center,
                }) as f32;
            }
        }
        Section { time, rows, features, outsiders }
    }
}

/// Sums in fixed point, which gives the same in any order.
#[inline]
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    const ONE: f64 = (1u64 << 26) as f64;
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
