//! Seeded markets whose truth is known: pure noise, or noise with one planted edge.

mod lifelike;
mod shuffle;
mod universe;

use axon_core::{Result, Rng, ensure};
use serde::Deserialize;

use lifelike::{Memory, Move, next_variance, noise};
pub use shuffle::shuffle_returns;
pub use universe::{
    PlantedEdge, SyntheticUniverse, UniverseEdge, UniverseOptions, generate_universe,
};

use crate::calendar::{DAY, HOUR, MINUTE, SECOND};
use crate::{Bar, Bars};

const MAX_BARS: usize = 50_000_000;
/// 1 January 1980.
const FIRST_TIME: i64 = 3652 * DAY;
/// An edge reads this many past returns at most.
const MEMORY: usize = 10;

/// How past returns predict the next one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Edge {
    #[default]
    None,
    /// The return `lag` bars back tends to repeat.
    Momentum,
    /// The return `lag` bars back tends to be undone.
    Reversal,
    /// A large move either way tends to be followed by a rise, a small one by a fall. No linear
    /// rule sees it.
    Nonlinear,
    /// Momentum while the other nine of the last ten returns add up to a rise, else reversal.
    Regime,
}

impl Edge {
    /// A forecast of mean 0 and variance 1, from standardised returns with the latest first.
    fn signal(self, past: &[f64; MEMORY], lag: usize) -> f64 {
        use std::f64::consts::FRAC_2_PI;
        let cue = past[lag - 1];
        match self {
            Self::None => 0.0,
            Self::Momentum => cue,
            Self::Reversal => -cue,
            Self::Nonlinear => (cue.abs() - FRAC_2_PI.sqrt()) / (1.0 - FRAC_2_PI).sqrt(),
            Self::Regime if past.iter().sum::<f64>() > cue => cue,
            Self::Regime => -cue,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
pub struct SyntheticOptions {
    pub bars: usize,
    pub seed: u64,
    pub edge: Edge,
    /// The correlation between the edge's forecast and the next return.
    pub strength: f64,
    /// Which past return the edge reads: 5 for reversal, else 1.
    pub lag: Option<usize>,
    /// The mean log return of a bar.
    pub drift: f64,
    /// The standard deviation of a bar's log return.
    pub volatility: f64,
    /// Student's t with five degrees of freedom in place of normal noise.
    pub fat_tails: bool,
    /// GARCH(1,1) in place of a constant volatility.
    pub volatility_clusters: bool,
    /// The first open.
    pub price: f64,
    /// A day, or the longest of an hour, a minute and a second at which the times still fit.
    pub interval_seconds: Option<u32>,
}

impl Default for SyntheticOptions {
    fn default() -> Self {
        Self {
            bars: 5000,
            seed: 0,
            edge: Edge::None,
            strength: 0.15,
            lag: None,
            drift: 0.0,
            volatility: 0.01,
            fat_tails: false,
            volatility_clusters: false,
            price: 100.0,
            interval_seconds: None,
        }
    }
}

impl SyntheticOptions {
    fn lag(&self) -> usize {
        self.lag.unwrap_or(if self.edge == Edge::Reversal { 5 } else { 1 })
    }

    fn check(&self) -> Result<()> {
        let Self { bars, strength, volatility, price, .. } = *self;
        let lag = self.lag();
        ensure!(bars > 0, InvalidOption, "Option bars is 0. Give 1 or more.");
        ensure!(bars <= MAX_BARS, LimitExceeded, "Option bars is {bars}. Give at most {MAX_BARS}.");
        ensure!(
            (0.0..1.0).contains(&strength),
            InvalidOption,
            "Option strength is {strength}. Give 0 to below 1."
        );
        ensure!(
            (1..=MEMORY).contains(&lag),
            InvalidOption,
            "Option lag is {lag}. Give 1 to {MEMORY}."
        );
        ensure!(
            volatility >= 0.0,
            InvalidOption,
            "Option volatility is {volatility}. Give 0 or more."
        );
        ensure!(price > 0.0, InvalidOption, "Option price is {price}. Give more than 0.");
        Ok(())
    }

    fn interval(&self) -> Result<i64> {
        let fits = |step: &i64| (1..=(i64::MAX - FIRST_TIME) / self.bars as i64).contains(step);
        let step = match self.interval_seconds {
            Some(seconds) => i64::from(seconds) * SECOND,
            None => [DAY, HOUR, MINUTE].into_iter().find(fits).unwrap_or(SECOND),
        };
        ensure!(
            fits(&step),
            InvalidOption,
            "Option intervalSeconds must be 1 or more, and the bars must end before the year 2262."
        );
        Ok(step)
    }
}

/// What makes a synthetic market more like a traded one. By default, nothing does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Realism {
    /// Opens apart from closes, true ranges, and volume that rises with the move.
    pub lifelike: bool,
    pub wandering_drift: Option<WanderingDrift>,
}

/// A mean return that changes slowly and at random, and shows only in the returns.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[non_exhaustive]
pub struct WanderingDrift {
    /// The share of it that is kept from one bar to the next.
    pub persistence: f64,
    /// Its standard deviation, over that of the noise.
    pub deviation: f64,
}

impl Default for WanderingDrift {
    fn default() -> Self {
        Self { persistence: 0.99, deviation: 0.12 }
    }
}

impl WanderingDrift {
    fn check(self) -> Result<Self> {
        let Self { persistence, deviation } = self;
        ensure!(
            (0.0..1.0).contains(&persistence),
            InvalidOption,
            "Option wanderingDrift.persistence is {persistence}. Give 0 to below 1."
        );
        ensure!(
            deviation >= 0.0,
            InvalidOption,
            "Option wanderingDrift.deviation is {deviation}. Give 0 or more."
        );
        Ok(self)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct SyntheticMarket {
    pub bars: Bars,
    /// What one who knew the edge would hold after each close: 1, -1, or 0 without a forecast.
    pub positions: Vec<f64>,
}

/// Each bar opens at the last close, so an order filled at the open earns the bar's whole return.
pub fn generate(options: &SyntheticOptions) -> Result<SyntheticMarket> {
    generate_with(options, Realism::default())
}

/// As [`generate`]. In a lifelike bar, an order filled at the open still earns the whole edge.
///
/// # Errors
///
/// If an option is out of range.
pub fn generate_with(options: &SyntheticOptions, realism: Realism) -> Result<SyntheticMarket> {
    options.check()?;
    let wandering = realism.wandering_drift.map(WanderingDrift::check).transpose()?;
    let (interval, lag) = (options.interval()?, options.lag());
    let strength = if options.edge == Edge::None { 0.0 } else { options.strength };
    let unexplained = (1.0 - strength * strength).sqrt();
    // The drift has draws of its own, so that it leaves the noise of a seed as it is.
    let (mut rng, mut drift_rng) = (Rng::stream(options.seed, 0), Rng::stream(options.seed, 2));
    let mut drift = wandering.map(|WanderingDrift { persistence, deviation }| {
        (Memory { value: drift_rng.normal(), persistence }, deviation)
    });
    let mut market = SyntheticMarket { bars: Bars::default(), positions: Vec::new() };
    let mut past = [0.0; MEMORY];
    let (mut last, mut variance, mut forecast) = (options.price, 1.0_f64, 0.0);
    for index in 0..options.bars {
        let surprise = noise(options.fat_tails, &mut rng);
        let shock = forecast + unexplained * surprise;
        let deviation = options.volatility * variance.sqrt();
        let time = FIRST_TIME + index as i64 * interval;
        let bar = if realism.lifelike {
            let expected = options.drift + deviation * forecast;
            Move { expected, surprise, deviation: deviation * unexplained }
                .bar(time, last, &mut rng)
        } else {
            let (open, close) = (last, last * libm::exp(options.drift + deviation * shock));
            let mut wick = || libm::exp(0.5 * deviation * rng.normal().abs());
            let (high, low) = (open.max(close) * wick(), open.min(close) / wick());
            let volume = (1e6 * libm::exp(0.3 * rng.normal())).round();
            Bar { time, open, high, low, close, volume }
        };
        ensure!(
            bar.high.is_finite() && bar.low > 0.0,
            InvalidOption,
            "The price leaves the range of numbers at bar {index}. Give less drift or volatility."
        );
        market.bars.push(bar);

        if options.volatility_clusters {
            variance = next_variance(variance, shock);
        }
        past.rotate_right(1);
        past[0] = shock;
        forecast = strength * options.edge.signal(&past, lag);
        if let Some((level, deviation)) = &mut drift {
            forecast += *deviation * level.update(drift_rng.normal());
        }
        market.positions.push(if forecast == 0.0 { 0.0 } else { forecast.signum() });
        last = bar.close;
    }
    Ok(market)
}
