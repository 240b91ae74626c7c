//! The rows of a whole universe, for a learner.

use std::ops::Range;

use axon_core::{Result, ensure, error, nearest};
use axon_data::actions::{Actions, is_reserved};
use axon_data::{Bars, Universe};

use super::PanelSpec;
use super::section::{Row, Section, SectionStream};

const MAX_VALUES: usize = 1 << 30;

/// What each row of a [`Panel`] went on to earn.
#[derive(Clone, Debug, PartialEq)]
pub struct Labels {
    /// With a deviation of about 1. NaN where the bars end too soon.
    pub value: Vec<f32>,
    /// The place on the clock at which the value is known, or `u32::MAX`.
    pub known: Vec<u32>,
}

/// The opens of the bars on which one instrument traded.
#[derive(Clone, Debug, Default)]
struct Opens {
    /// The sum of the returns from each open to the next, which is what a steady weight earns.
    earned: Vec<f64>,
    places: Vec<u32>,
    latest: f64,
}

impl Opens {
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
    /// Where each time's rows and outsiders begin, and where the last time's end.
    starts: Vec<[usize; 2]>,
    rows: Vec<Row>,
    features: Vec<f32>,
    outsiders: Vec<u32>,
    /// For each row, the index of the next of its instrument's opens.
    entries: Vec<u32>,
    opens: Vec<Opens>,
}

impl Panel {
    /// # Errors
    ///
    /// If an instrument lacks a column that a feature reads, or the panel would be over 4 GiB.
    pub fn build(universe: &Universe, spec: &PanelSpec) -> Result<Self> {
        let mut stream = SectionStream::new(spec)?;
        let series: Vec<&Bars> = (0..universe.count()).map(|at| &**universe.series(at)).collect();
        let columns = series.iter().map(|bars| columns_of(bars, stream.columns()));
        let columns = columns.collect::<Result<Vec<_>>>()?;
        let actions: Vec<Actions> = series.iter().map(|bars| Actions::of(bars)).collect();
        let count: usize = series.iter().map(|bars| bars.len()).sum();
        ensure!(
            count.saturating_mul(spec.width()) <= MAX_VALUES,
            LimitExceeded,
            "{} features of {count} bars are over the limit of 4 GiB. Give fewer of either.",
            spec.width()
        );
        let mut panel = Self {
            spec: spec.clone(),
            time: universe.time().to_vec(),
            starts: vec![[0, 0]],
            rows: Vec::with_capacity(count),
            features: Vec::with_capacity(count * spec.width()),
            outsiders: Vec::new(),
            entries: Vec::with_capacity(count),
            opens: vec![Opens::default(); series.len()],
        };
        let (mut next, mut extra) = (vec![0; series.len()], Vec::new());
        for (place, &time) in universe.time().iter().enumerate() {
            stream.begin();
            for (instrument, bars) in series.iter().enumerate() {
                let row = next[instrument];
                if bars.time.get(row) != Some(&time) {
                    continue;
                }
                next[instrument] += 1;
                extra.clear();
                let cell = |column: &&[f64]| column.get(row).copied().unwrap_or(f64::NAN);
                extra.extend(columns[instrument].iter().map(cell));
                let bar = (&bars.bar(row), actions[instrument].at(row));
                let is_member = universe.is_member(instrument, time);
                if let Some((reading, has_row)) = stream.push(instrument, bar, is_member, &extra)? {
                    let opens = &mut panel.opens[instrument];
                    opens.push(reading.open, place);
                    panel.entries.extend(has_row.then_some(opens.places.len() as u32));
                }
            }
            let section = stream.finish(time);
            panel.rows.extend_from_slice(section.rows);
            panel.features.extend_from_slice(section.features);
            panel.outsiders.extend_from_slice(section.outsiders);
            panel.starts.push([panel.rows.len(), panel.outsiders.len()]);
        }
        Ok(panel)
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
        let label = |(row, &entry): (&Row, &u32)| {
            let Opens { earned, places, .. } = &self.opens[row.instrument as usize];
            let (entry, exit) = (entry as usize, horizon.saturating_add(entry as usize));
            places.get(exit).map_or((f32::NAN, u32::MAX), |&known| {
                let risk = f64::from(row.volatility) * root;
                (((earned[exit] - earned[entry]) / risk) as f32, known)
            })
        };
        let (value, known) = self.rows.iter().zip(&self.entries).map(label).unzip();
        Labels { value, known }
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

/// Bars without actions have no column for them, and get an empty one.
fn columns_of<'a>(bars: &'a Bars, names: &[String]) -> Result<Vec<&'a [f64]>> {
    let column = |name: &String| {
        bars.column(name).or(is_reserved(name).then_some(&[])).ok_or_else(|| {
            let hint = nearest(name, bars.columns().map(|(known, _)| known));
            let hint = hint.map_or("Add it, or give other features.".into(), |known| {
                format!("Did you mean `{known}`?")
            });
            let whose = bars.symbol.as_deref().unwrap_or("the series");
            error!(InvalidData, "A feature reads the column `{name}`, which {whose} lacks. {hint}")
        })
    };
    names.iter().map(column).collect()
}
