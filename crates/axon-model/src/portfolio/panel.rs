//! The rows of a whole universe, for a learner.

use std::ops::Range;

use axon_core::{Result, ensure};
use axon_data::Universe;

use super::PanelSpec;
use super::replay::replay;
use super::section::{Row, Section};
use super::stream::SectionStream;
use super::tracker::Reading;

const MAX_VALUES: usize = 1 << 30;
/// With fewer instruments, waking other threads takes as long as their share of the work.
const WORTH_ALL_CORES: usize = 100;
/// About how many rows a back end is given at once.
const BATCH_ROWS: usize = 4096;

/// What each row of a [`Panel`] went on to earn.
#[derive(Clone, Debug, PartialEq)]
pub struct Labels {
    /// With a deviation of about 1. NaN where the bars end too soon.
    pub value: Vec<f32>,
    /// The place on the clock at which the value is known, or `u32::MAX`.
    pub known: Vec<u32>,
}

/// The opens of the bars on which one instrument traded.
#[derive(Clone, Debug)]
struct Opens {
    /// The sum of the returns from each open to the next, which is what a steady weight earns.
    earned: Vec<f64>,
    places: Vec<u32>,
    latest: f64,
}

impl Opens {
    fn for_bars(bars: usize) -> Self {
        Self { earned: Vec::with_capacity(bars), places: Vec::with_capacity(bars), latest: 0.0 }
    }

    fn push(&mut self, open: f64, place: usize) {
        self.earned.push(self.earned.last().map_or(0.0, |sum| sum + (open / self.latest - 1.0)));
        self.places.push(place as u32);
        self.latest = open;
    }
}

/// A row of features for each instrument at each time, in order of time and then of symbol.
///
/// An instrument has rows from its 21st bar on, while it is a member and is not halted. A row
/// depends on nothing later than its own time.
///
/// ```
/// use axon_data::{Universe, synthetic};
/// use axon_model::portfolio::{Panel, PanelSpec};
///
/// let universe = Universe::single(synthetic::generate(&Default::default())?.bars.into())?;
/// let panel = Panel::build(&universe, &PanelSpec::default_for(&universe)?)?;
/// let row = panel.rows(100..101).start;
/// assert_eq!(panel.features(row).len(), 8);
/// // Five bars from the next open.
/// assert_eq!(panel.labels(5).known[row], 106);
/// # Ok::<(), axon_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Panel {
    spec: PanelSpec,
    time: Vec<i64>,
    bar_counts: Vec<u32>,
    /// Where each time's rows and outsiders begin, and where the last time's end.
    starts: Vec<[usize; 2]>,
    rows: Vec<Row>,
    features: Vec<f32>,
    outsiders: Vec<u32>,
    opens: Vec<Opens>,
}

impl Panel {
    /// # Errors
    ///
    /// If an instrument lacks a column that a feature reads, or the panel would be over 4 GiB.
    pub fn build(universe: &Universe, spec: &PanelSpec) -> Result<Self> {
        let mut stream = SectionStream::new(spec)?;
        let count: usize = (0..universe.count()).map(|at| universe.series(at).len()).sum();
        ensure!(
            count.saturating_mul(spec.width()) <= MAX_VALUES,
            LimitExceeded,
            "{} features of {count} bars are over the limit of 4 GiB. Give fewer of either.",
            spec.width()
        );
        let mut bar_counts = vec![0; universe.len()];
        let places = (0..universe.count()).flat_map(|instrument| universe.places(instrument));
        places.for_each(|place| bar_counts[*place as usize] += 1);
        let mut panel = Self {
            spec: spec.clone(),
            time: universe.time().to_vec(),
            bar_counts,
            starts: vec![[0, 0]],
            rows: Vec::with_capacity(count),
            features: Vec::with_capacity(count * spec.width()),
            outsiders: Vec::new(),
            opens: (0..universe.count())
                .map(|at| Opens::for_bars(universe.series(at).len()))
                .collect(),
        };
        let Self { starts, rows, features, outsiders, opens, .. } = &mut panel;
        let traded = |instrument: usize, place, reading: Reading| {
            opens[instrument].push(reading.open, place)
        };
        replay(
            universe,
            universe.len(),
            &mut stream,
            universe.count() >= WORTH_ALL_CORES,
            traded,
            |section| {
                rows.extend_from_slice(section.rows);
                features.extend_from_slice(section.features);
                outsiders.extend_from_slice(section.outsiders);
                starts.push([rows.len(), outsiders.len()]);
                Ok(())
            },
        )?;
        Ok(panel)
    }

    pub(super) fn check_is_of(&self, universe: &Universe, spec: &PanelSpec) -> Result<()> {
        ensure!(
            self.spec == *spec
                && self.instruments() == universe.count()
                && self.time == universe.time(),
            InvalidOption,
            "The panel is not of this universe and of the model's features. Build it from those."
        );
        Ok(())
    }

    /// How many instruments have a bar at a place on the clock.
    pub(super) fn bars_at(&self, place: usize) -> usize {
        self.bar_counts[place] as usize
    }

    pub fn spec(&self) -> &PanelSpec {
        &self.spec
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.spec.width()
    }

    pub fn names(&self) -> Vec<String> {
        self.spec.features().iter().map(|feature| feature.name.clone()).collect()
    }

    /// The length of the universe's clock.
    pub fn times(&self) -> usize {
        self.time.len()
    }

    pub fn instruments(&self) -> usize {
        self.opens.len()
    }

    /// The rows of a range of the clock.
    #[inline]
    pub fn rows(&self, times: Range<usize>) -> Range<usize> {
        self.starts[times.start][0]..self.starts[times.end][0]
    }

    /// Always finite: a feature that has no value yet is 0.
    #[inline]
    pub fn features(&self, row: usize) -> &[f32] {
        self.features_of(row..row + 1)
    }

    #[inline]
    pub fn features_of(&self, rows: Range<usize>) -> &[f32] {
        &self.features[rows.start * self.width()..rows.end * self.width()]
    }

    #[inline]
    pub fn instrument(&self, row: usize) -> usize {
        self.rows[row].instrument as usize
    }

    /// The trailing deviation of one bar's return.
    #[inline]
    pub fn volatility(&self, row: usize) -> f32 {
        self.rows[row].volatility
    }

    /// The total return over `horizon` bars from the next open, which is the first price that a
    /// decision can get, over what the row's volatility would make of it.
    pub fn labels(&self, horizon: usize) -> Labels {
        let root = (horizon as f64).sqrt();
        let label = |row: &Row| {
            let Opens { earned, places, .. } = &self.opens[row.instrument as usize];
            let (entry, exit) = (row.bars as usize, horizon.saturating_add(row.bars as usize));
            places.get(exit).map_or((f32::NAN, u32::MAX), |&known| {
                let risk = f64::from(row.volatility) * root;
                (((earned[exit] - earned[entry]) / risk) as f32, known)
            })
        };
        let (value, known) = self.rows.iter().map(label).unzip();
        Labels { value, known }
    }

    /// Shows `visit` the section of each time before `end`, with its rows' outputs. Those are
    /// `members` for a row, and come from `outputs` in batches.
    pub(super) fn forecast(
        &self,
        end: usize,
        members: usize,
        mut outputs: impl FnMut(&[f32], &mut [f32]) -> Result<()>,
        mut visit: impl FnMut(usize, &Section, &[f32]) -> Result<()>,
    ) -> Result<()> {
        let (times_in_batch, mut batch) = (BATCH_ROWS.div_ceil(self.instruments()), Vec::new());
        for start in (0..end).step_by(times_in_batch) {
            let times = start..end.min(start + times_in_batch);
            let rows = self.rows(times.clone());
            batch.resize(rows.len() * members, 0.0);
            if !rows.is_empty() {
                outputs(self.features_of(rows), &mut batch)?;
            }
            let mut rest = &batch[..];
            for place in times {
                let section = self.section(place);
                let own;
                (own, rest) = rest.split_at(section.rows.len() * members);
                visit(place, &section, own)?;
            }
        }
        Ok(())
    }

    pub(super) fn section(&self, place: usize) -> Section<'_> {
        let rows = self.rows(place..place + 1);
        Section {
            time: self.time[place],
            features: self.features_of(rows.clone()),
            rows: &self.rows[rows],
            outsiders: &self.outsiders[self.starts[place][1]..self.starts[place + 1][1]],
        }
    }
}
