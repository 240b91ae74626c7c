//! One instrument's volatility and features, a bar at a time.

use std::collections::VecDeque;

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

#[derive(Clone, Debug)]
enum Input {
    ScaledReturn { period: usize, lag: usize, per_bar: f64 },
    Series { stream: Box<FeatureStream>, column: usize, standardiser: Option<Standardiser> },
}

/// What a bar that traded has told of its instrument.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    /// On total return.
    pub open: f64,
    /// The total return since the close before.
    pub change: f64,
    /// For one bar. `None` until there have been enough.
    pub volatility: Option<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Tracker {
    inputs: Vec<Input>,
    holding: TotalReturn,
    halts: Halts,
    volatility: Volatility,
    close: f64,
    /// The latest first.
    log_closes: VecDeque<f64>,
    memory: usize,
    /// Each feature before it is clipped or set against other instruments. NaN where it has none.
    pub values: Vec<f64>,
}

impl Tracker {
    /// Also lists the extra columns that the features read.
    pub fn new(spec: &PanelSpec) -> Result<(Self, Vec<String>)> {
        let (mut inputs, mut columns, mut memory) = (Vec::new(), Vec::<String>::new(), 1);
        for feature in spec.features() {
            inputs.push(match &feature.source {
                &PanelSource::ScaledReturn { period } => {
                    memory = memory.max(period + feature.lag + 1);
                    let per_bar = (period as f64).sqrt().recip();
                    Input::ScaledReturn { period, lag: feature.lag, per_bar }
                }
                PanelSource::Series(source) => {
                    let stream = Box::new(feature.series(source)?.stream()?);
                    let name = stream.columns().first();
                    columns.extend(name.filter(|name| !columns.contains(name)).cloned());
                    let column = columns.iter().position(|known| Some(known) == name).unwrap_or(0);
                    let standardiser = feature.is_standardised_so_far().then(Standardiser::default);
                    Input::Series { stream, column, standardiser }
                }
            });
        }
        let tracker = Self {
            values: vec![f64::NAN; inputs.len()],
            inputs,
            holding: TotalReturn::default(),
            halts: Halts::default(),
            volatility: Volatility::default(),
            close: f64::NAN,
            log_closes: VecDeque::new(),
            memory,
        };
        Ok((tracker, columns))
    }

    /// Takes a bar whose prices are above zero. A halt is passed over, as a day without a bar is.
    #[inline]
    pub fn update(&mut self, bar: &Bar, action: Action, extra: &[f64]) -> Option<Reading> {
        let is_halt = self.halts.update(bar);
        let bar = self.holding.update(bar, action);
        if is_halt {
            return None;
        }
        let log_close = libm::log(bar.close);
        let before = self.log_closes.front().copied();
        let volatility = before.and_then(|before| self.volatility.update(log_close - before));
        let change = bar.close / std::mem::replace(&mut self.close, bar.close) - 1.0;
        self.log_closes.truncate(self.memory - 1);
        self.log_closes.push_front(log_close);

        // A period that reaches back before the first bar counts the return so far.
        let back = |bars: usize| self.log_closes[bars.min(self.log_closes.len() - 1)];
        let per_risk = volatility.map_or(f64::NAN, f64::recip);
        for (input, value) in self.inputs.iter_mut().zip(&mut self.values) {
            *value = match input {
                Input::ScaledReturn { period, lag, per_bar } => {
                    (back(*lag) - back(*lag + *period)) * per_risk * *per_bar
                }
                Input::Series { stream, column, standardiser } => {
                    stream.push(&bar, |_| extra[*column]).map_or(f64::NAN, |row| {
                        let value = f64::from(row[0]);
                        standardiser.as_mut().map_or(value, |so_far| so_far.update(value))
                    })
                }
            };
        }
        Some(Reading { open: bar.open, change, volatility })
    }
}
