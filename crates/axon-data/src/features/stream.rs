//! The one implementation of features, a bar at a time. Tables are built by running it.

use axon_core::{Result, ensure, error};

use super::normalizer::Scaler;
use super::{AccountFigure, Cycle, Feature, FeatureSet, Source, Wave, column};
use crate::actions::{Action, TotalReturn};
use crate::indicators::{Delay, IndicatorState, check_period};
use crate::{Bar, Bars};

/// A source's values before normalising.
#[derive(Clone, Debug)]
pub(super) struct RawSeries {
    kind: Kind,
    /// The column's latest value, which stands in where it has none.
    input: Option<f64>,
}

#[derive(Clone, Debug)]
enum Kind {
    Column,
    Indicator { state: IndicatorState, output: usize, relative: bool },
    Calendar(Cycle, Wave),
}

impl RawSeries {
    pub fn new(source: &Source) -> Result<Self> {
        let kind = match *source {
            Source::Column(_) => Kind::Column,
            Source::Indicator { indicator, output, relative, .. } => {
                Kind::Indicator { state: indicator.start()?, output, relative }
            }
            Source::Calendar(cycle, wave) => Kind::Calendar(cycle, wave),
            Source::Account(_) => return Err(error!(Internal, "The account is no series.")),
        };
        Ok(Self { kind, input: None })
    }

    /// `None` during the warm-up only: once it has given a value it always does, and a finite one.
    #[inline]
    pub fn update(&mut self, bar: &Bar, input: f64) -> Option<f64> {
        if input.is_finite() {
            self.input = Some(input);
        }
        let close = self.input?;
        let value = match &mut self.kind {
            Kind::Column => close,
            Kind::Indicator { state, output, relative } => {
                let value = *state.update(&Bar { close, ..*bar })?.get(*output)?;
                if *relative { value / close } else { value }
            }
            Kind::Calendar(cycle, wave) => cycle.at(bar.time, *wave),
        };
        Some(if value.is_finite() { value } else { 0.0 })
    }
}

/// Where a feature's column is read.
#[derive(Clone, Copy, Debug)]
enum Input {
    Field(fn(&Bar) -> f64),
    /// An index into [`FeatureStream::columns`].
    Extra(usize),
}

impl Input {
    fn new(column: Option<&str>, extras: &mut Vec<String>) -> Self {
        Self::Field(match column {
            Some("open") => |bar| bar.open,
            Some("high") => |bar| bar.high,
            Some("low") => |bar| bar.low,
            Some("close") | None => |bar| bar.close,
            Some("volume") => |bar| bar.volume,
            Some(name) => {
                let slot = extras.iter().position(|known| known == name).unwrap_or_else(|| {
                    extras.push(name.into());
                    extras.len() - 1
                });
                return Self::Extra(slot);
            }
        })
    }
}

/// The bound on a feature's size, which also keeps it finite as an `f32`.
#[derive(Clone, Copy, Debug)]
struct Clip(f64);

impl Clip {
    fn new(feature: &Feature) -> Result<Self> {
        let limit = feature.clip.unwrap_or(f64::INFINITY);
        ensure!(limit > 0.0, InvalidOption, "Option clip is {limit}. Give more than 0.");
        Ok(Self(limit.min(f32::MAX.into())))
    }

    #[inline]
    fn apply(self, value: f64) -> f32 {
        if value.is_nan() { 0.0 } else { value.max(-self.0).min(self.0) as f32 }
    }
}

#[derive(Clone, Debug)]
struct MarketFeature {
    input: Input,
    series: RawSeries,
    scaler: Scaler,
    lag: Option<Delay>,
    clip: Clip,
}

impl MarketFeature {
    fn new(feature: &Feature, extras: &mut Vec<String>) -> Result<Self> {
        let lag = (feature.lag > 0).then(|| check_period("lag", feature.lag)).transpose()?;
        Ok(Self {
            input: Input::new(feature.source.column(), extras),
            series: RawSeries::new(&feature.source)?,
            scaler: feature.normalizer.start()?,
            lag: lag.map(Delay::new),
            clip: Clip::new(feature)?,
        })
    }

    #[inline]
    fn update(&mut self, bar: &Bar, extra: &impl Fn(usize) -> f64) -> Option<f32> {
        let input = match self.input {
            Input::Field(read) => read(bar),
            Input::Extra(slot) => extra(slot),
        };
        let value = self.scaler.update(self.series.update(bar, input)?)?;
        let value = self.lag.as_mut().map_or(Some(value), |lag| lag.update(value))?;
        Some(self.clip.apply(value))
    }
}

/// A feature that reads the account. It keeps no history, so that an episode can start anywhere.
#[derive(Clone, Copy, Debug)]
pub struct AccountFeature {
    pub figure: AccountFigure,
    center: f64,
    scale: f64,
    clip: Clip,
}

impl AccountFeature {
    fn new(feature: &Feature, figure: AccountFigure) -> Result<Self> {
        match feature.normalizer.start() {
            Ok(Scaler::Frozen { center, scale }) if feature.lag == 0 => {
                Ok(Self { figure, center, scale, clip: Clip::new(feature)? })
            }
            _ => Err(error!(
                InvalidOption,
                "The account depends on the policy, so it cannot be fitted, rolled or lagged. \
                 Give the normalizer `none`, or a center and a scale above 0."
            )),
        }
    }

    #[inline]
    pub fn normalize(&self, value: f64) -> f32 {
        self.clip.apply((value - self.center) / self.scale)
    }
}

/// A [`FeatureSet`] under way.
#[derive(Clone, Debug)]
pub struct FeatureStream {
    market: Vec<MarketFeature>,
    account: Vec<AccountFeature>,
    columns: Vec<String>,
    window: usize,
    holding: TotalReturn,
    /// The latest rows, oldest first. Up to two windows, so that dropping old ones is rare.
    rows: Vec<f32>,
}

impl FeatureStream {
    pub(super) fn new(set: &FeatureSet) -> Result<Self> {
        set.check_size()?;
        let (mut market, mut account, mut columns) = (Vec::new(), Vec::new(), Vec::new());
        for feature in &set.features {
            match feature.source {
                Source::Account(figure) => {
                    AccountFeature::new(feature, figure).map(|new| account.push(new))
                }
                _ => MarketFeature::new(feature, &mut columns).map(|new| market.push(new)),
            }
            .map_err(|failure| feature.blame(failure))?;
        }
        let holding = TotalReturn::default();
        Ok(Self { market, account, columns, window: set.window, holding, rows: Vec::new() })
    }

    /// The extra columns that the features read.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The values of [`Self::columns`] in a series.
    pub fn columns_of<'a>(&self, bars: &'a Bars) -> Result<Vec<&'a [f64]>> {
        self.columns.iter().map(|name| column(bars, name)).collect()
    }

    pub fn account_features(&self) -> &[AccountFeature] {
        &self.account
    }

    /// [`Self::push_with`], for a bar without a dividend or split.
    pub fn push(&mut self, bar: &Bar, extra: impl Fn(usize) -> f64) -> Option<&[f32]> {
        self.push_with(bar, Action::NONE, extra)
    }

    /// Takes the next bar and returns its row, once every feature is warm. Features see total
    /// return. `extra` gives the bar's value in each of [`Self::columns`].
    pub fn push_with(
        &mut self,
        bar: &Bar,
        action: Action,
        extra: impl Fn(usize) -> f64,
    ) -> Option<&[f32]> {
        let bar = &self.holding.update(bar, action);
        let span = self.window * self.market.len();
        if self.rows.len() >= 2 * span {
            self.rows.drain(..span);
        }
        let start = self.rows.len();
        self.rows.extend(self.market.iter_mut().filter_map(|feature| feature.update(bar, &extra)));
        if self.rows.len() - start < self.market.len() {
            self.rows.truncate(start);
            return None;
        }
        Some(&self.rows[start..])
    }

    /// The market's part of the observation, once there are `window` rows.
    pub fn window(&self) -> Option<&[f32]> {
        let start = self.rows.len().checked_sub(self.window * self.market.len())?;
        Some(&self.rows[start..])
    }
}
