//! One instrument's volatility and features, a bar at a time.

use axon_core::Result;
use axon_data::Bar;
use axon_data::actions::{Action, Halts, TotalReturn};
use axon_data::features::FeatureStream;

use super::{PanelSource, PanelSpec};

/// The span, in bars, of the exponential estimate of volatility.
const VOLATILITY_SPAN: f64 = 60.0;
/// Volatility counts as at least this share of its mean so far, or a lull would be levered up.
const VOLATILITY_FLOOR: f64 = 0.3;
/// The values that an estimate of a deviation waits for.
const MIN_VALUES: u64 = 20;

#[derive(Clone, Copy, Debug, Default)]
struct Volatility {
    squares: f64,
    weight: f64,
    returns: u64,
    sum_of_estimates: f64,
}

impl Volatility {
    #[inline]
    fn update(&mut self, log_return: f64) -> Option<f64> {
        const KEPT: f64 = 1.0 - 2.0 / (VOLATILITY_SPAN + 1.0);
        // Prices that were filled backwards to before a listing say nothing of its risk.
        if self.returns == 0 && log_return == 0.0 {
            return None;
        }
        self.squares = KEPT * self.squares + log_return * log_return;
        self.weight = KEPT * self.weight + 1.0;
        self.returns += 1;
        let estimate = (self.squares / self.weight).sqrt();
        self.sum_of_estimates += estimate;
        let floor = VOLATILITY_FLOOR * self.sum_of_estimates / self.returns as f64;
        (self.returns >= MIN_VALUES).then_some(estimate.max(floor))
    }
}

/// The mean and deviation of all values so far, by Welford's method.
#[derive(Clone, Copy, Debug, Default)]
struct Standardiser {
    count: u64,
    mean: f64,
    squares: f64,
}

impl Standardiser {
    fn update(&mut self, value: f64) -> f64 {
        self.count += 1;
        let step = value - self.mean;
        self.mean += step / self.count as f64;
        self.squares += step * (value - self.mean);
        let deviation = (self.squares / self.count as f64).sqrt();
        if self.count < MIN_VALUES { f64::NAN } else { (value - self.mean) / deviation }
    }
}

/// The return from `reach` bars ago to `lag` bars ago, for a `place` among the values.
#[derive(Clone, Copy, Debug)]
struct ScaledReturn {
    place: usize,
    lag: usize,
    reach: usize,
    per_bar: f64,
}

#[derive(Clone, Debug)]
struct SeriesInput {
    place: usize,
    stream: FeatureStream,
    /// Among the extra columns.
    column: usize,
    standardiser: Option<Standardiser>,
}

/// What a bar that traded has told of its instrument.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    /// On total return.
    pub open: f64,
    /// The total return since the close before.
    pub change: f32,
    /// For one bar. NaN until there have been enough.
    pub volatility: f32,
    /// On how many bars it has traded, this one included.
    pub bars: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Tracker {
    returns: Vec<ScaledReturn>,
    series: Vec<SeriesInput>,
    holding: TotalReturn,
    halts: Halts,
    volatility: Volatility,
    close: f64,
    /// At least the latest `memory` of them, once there are so many.
    log_closes: Vec<f64>,
    memory: usize,
    bars: u32,
}

impl Tracker {
    /// Also lists the extra columns that the features read.
    pub fn new(spec: &PanelSpec) -> Result<(Self, Vec<String>)> {
        let (mut returns, mut series) = (Vec::new(), Vec::new());
        let (mut columns, mut memory) = (Vec::<String>::new(), 1);
        for (place, feature) in spec.features().iter().enumerate() {
            match &feature.source {
                &PanelSource::ScaledReturn { period } => {
                    let (lag, per_bar) = (feature.lag, (period as f64).sqrt().recip());
                    memory = memory.max(lag + period + 1);
                    returns.push(ScaledReturn { place, lag, reach: lag + period, per_bar });
                }
                PanelSource::Series(source) => {
                    let stream = feature.series(source)?.stream()?;
                    let name = stream.columns().first();
                    columns.extend(name.filter(|name| !columns.contains(name)).cloned());
                    let column = columns.iter().position(|known| Some(known) == name).unwrap_or(0);
                    let standardiser = feature.is_standardised_so_far().then(Standardiser::default);
                    series.push(SeriesInput { place, stream, column, standardiser });
                }
            }
        }
        let tracker = Self {
            returns,
            series,
            holding: TotalReturn::default(),
            halts: Halts::default(),
            volatility: Volatility::default(),
            close: f64::NAN,
            log_closes: Vec::new(),
            memory,
            bars: 0,
        };
        Ok((tracker, columns))
    }

    /// Takes a bar whose prices are above zero. A halt is passed over, as a day without a bar is.
    /// Any other bar sets `values` to each feature before it is clipped or set against other
    /// instruments, or to NaN where it has none.
    #[inline(always)]
    pub fn update(
        &mut self,
        bar: &Bar,
        action: Action,
        extra: &[f64],
        values: &mut [f64],
    ) -> Option<Reading> {
        let is_halt = self.halts.update(bar);
        let bar = self.holding.update(bar, action);
        if is_halt {
            return None;
        }
        let log_close = libm::log(bar.close);
        let before = self.log_closes.last().copied();
        let volatility = before.and_then(|before| self.volatility.update(log_close - before));
        let change = bar.close / std::mem::replace(&mut self.close, bar.close) - 1.0;
        if self.log_closes.len() == 2 * self.memory {
            self.log_closes.drain(..self.memory);
        }
        self.log_closes.push(log_close);

        // A period that reaches back before the first bar counts the return so far.
        let (logs, last) = (&self.log_closes[..], self.log_closes.len() - 1);
        let back = |bars: usize| logs[last.saturating_sub(bars)];
        let volatility = volatility.unwrap_or(f64::NAN);
        let per_risk = volatility.recip();
        for &ScaledReturn { place, lag, reach, per_bar } in &self.returns {
            values[place] = (back(lag) - back(reach)) * per_risk * per_bar;
        }
        for SeriesInput { place, stream, column, standardiser } in &mut self.series {
            values[*place] = stream.push(&bar, |_| extra[*column]).map_or(f64::NAN, |row| {
                let value = f64::from(row[0]);
                standardiser.as_mut().map_or(value, |so_far| so_far.update(value))
            });
        }
        self.bars += 1;
        Some(Reading {
            open: bar.open,
            change: change as f32,
            volatility: volatility as f32,
            bars: self.bars,
        })
    }
}
