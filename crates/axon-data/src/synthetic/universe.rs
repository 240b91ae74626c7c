//! Instruments that share a common factor, with one planted edge or none.

use std::f64::consts::FRAC_2_PI;
use std::ops::Range;

use axon_core::{Result, Rng, ensure};
use serde::Deserialize;

use super::lifelike::{Memory, Move, next_variance, noise};
use super::{FIRST_TIME, MAX_BARS};
use crate::calendar::DAY;
use crate::{Bars, Universe};

/// This many days end before the year 2262.
const MAX_TIMES: usize = 100_000;
const MONTH: usize = 21;
const WEEK: usize = 5;

/// What predicts an instrument's next return. A surprise is a return less what was expected of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum UniverseEdge {
    #[default]
    None,
    /// Its own surprises go on, fading by 1% a bar.
    Trend,
    /// Its last five surprises are undone.
    Reversal,
    /// Its lead over the other instruments goes on, fading by 2% a bar.
    CrossSection,
    /// It rises after a month's large move either way, and falls after a small one.
    Nonlinear,
    /// The extra column `signal`, which owes nothing to prices and fades by 5% a bar.
    Column,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[non_exhaustive]
pub struct PlantedEdge {
    pub kind: UniverseEdge,
    /// The correlation between the edge's forecast and the next return.
    pub strength: f64,
}

impl Default for PlantedEdge {
    fn default() -> Self {
        Self { kind: UniverseEdge::None, strength: 0.05 }
    }
}

/// `SyntheticUniverseOptions` in `ts/features/synthetic-universe.ts` documents the fields.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[non_exhaustive]
pub struct UniverseOptions {
    pub instruments: usize,
    pub bars: usize,
    pub seed: u64,
    pub edge: PlantedEdge,
    pub drift: f64,
    pub volatility: f64,
    pub correlation: f64,
    pub staggered: bool,
    pub fat_tails: bool,
    pub volatility_clusters: bool,
}

impl Default for UniverseOptions {
    fn default() -> Self {
        Self {
            instruments: 30,
            bars: 4000,
            seed: 0,
            edge: PlantedEdge::default(),
            drift: 0.0,
            volatility: 0.01,
            correlation: 0.3,
            staggered: false,
            fat_tails: false,
            volatility_clusters: false,
        }
    }
}

impl UniverseOptions {
    fn check(&self) -> Result<()> {
        let Self { instruments, bars, volatility, .. } = *self;
        ensure!(
            instruments > 1,
            InvalidOption,
            "Option instruments is {instruments}. Give 2 or more."
        );
        ensure!(
            (1..=MAX_TIMES).contains(&bars),
            InvalidOption,
            "Option bars is {bars}. Give 1 to {MAX_TIMES}."
        );
        ensure!(
            instruments.saturating_mul(bars.max(100)) <= MAX_BARS,
            LimitExceeded,
            "{instruments} instruments of {bars} bars are too many. Give at most {MAX_BARS} in all."
        );
        for (name, value) in
            [("edge.strength", self.edge.strength), ("correlation", self.correlation)]
        {
            ensure!(
                (0.0..1.0).contains(&value),
                InvalidOption,
                "Option {name} is {value}. Give 0 to below 1."
            );
        }
        ensure!(
            volatility >= 0.0,
            InvalidOption,
            "Option volatility is {volatility}. Give 0 or more."
        );
        Ok(())
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SyntheticUniverse {
    pub universe: Universe,
    /// The true forecast after each close, of mean 0 and variance 1: a row for each time, a column
    /// for each instrument. It is 0 without an edge, and NaN where an instrument has no bar.
    pub forecasts: Vec<f64>,
}

/// One instrument on its way. Its draws are its own, so another instrument changes none of them.
struct Walk {
    rng: Rng,
    bars: Bars,
    listed: Range<usize>,
    volatility: f64,
    variance: f64,
    close: f64,
    /// The latest first.
    surprises: [f64; MONTH],
    memory: Memory,
    forecast: f64,
}

impl Walk {
    fn new(index: usize, options: &UniverseOptions) -> Self {
        let UniverseOptions { bars, edge, .. } = *options;
        let mut rng = Rng::stream(options.seed, 1 + index as u64);
        let (first, last) = (rng.below(bars.div_ceil(2)), bars - rng.below(bars.div_ceil(2)));
        // The first instrument is there throughout, so that the clock has every time.
        let listed = match index % 6 {
            1 | 4 if options.staggered => first..bars,
            2 if options.staggered => 0..last,
            _ => 0..bars,
        };
        let mut series = Bars::default();
        if edge.kind == UniverseEdge::Column {
            series.extra.push(("signal".into(), Vec::new()));
        }
        series.reserve(listed.len());
        let persistence = match edge.kind {
            UniverseEdge::CrossSection => 0.98,
            UniverseEdge::Column => 0.95,
            _ => 0.99,
        };
        Self {
            bars: series,
            listed,
            volatility: options.volatility * libm::exp2(2.0 * rng.uniform() - 1.0),
            variance: 1.0,
            close: 50.0 * libm::exp2(4.0 * rng.uniform() - 2.0),
            surprises: [0.0; MONTH],
            memory: Memory { value: 0.0, persistence },
            forecast: 0.0,
            rng,
        }
    }

    fn step(&mut self, place: usize, factor: f64, options: &UniverseOptions) -> Result<()> {
        let UniverseOptions { correlation, edge: PlantedEdge { kind, strength }, .. } = *options;
        let strength = if kind == UniverseEdge::None { 0.0 } else { strength };
        let own = noise(options.fat_tails, &mut self.rng);
        let surprise = correlation.sqrt() * factor + (1.0 - correlation).sqrt() * own;
        let deviation = self.volatility * self.variance.sqrt();
        let change = Move {
            expected: options.drift + deviation * strength * self.forecast,
            surprise,
            deviation: deviation * (1.0 - strength * strength).sqrt(),
        };
        let bar = change.bar(FIRST_TIME + place as i64 * DAY, self.close, &mut self.rng);
        ensure!(
            bar.high.is_finite() && bar.low > 0.0,
            InvalidOption,
            "A price leaves the range of numbers at bar {place}. Give less drift or volatility."
        );
        self.close = bar.close;
        if options.volatility_clusters {
            self.variance = next_variance(self.variance, surprise);
        }
        self.surprises.rotate_right(1);
        self.surprises[0] = surprise;
        let recent =
            |count: usize| self.surprises[..count].iter().sum::<f64>() / (count as f64).sqrt();
        self.forecast = match kind {
            UniverseEdge::None => 0.0,
            UniverseEdge::Trend => self.memory.update(surprise),
            UniverseEdge::Reversal => -recent(WEEK),
            UniverseEdge::CrossSection => self.memory.update(own),
            UniverseEdge::Nonlinear => {
                (recent(MONTH).abs() - FRAC_2_PI.sqrt()) / (1.0 - FRAC_2_PI).sqrt()
            }
            UniverseEdge::Column => self.memory.update(self.rng.normal()),
        };
        if self.listed.contains(&place) {
            self.bars.push(bar);
            if let Some((_, signal)) = self.bars.extra.first_mut() {
                signal[place - self.listed.start] = self.forecast;
            }
        }
        Ok(())
    }
}

/// Daily bars from 1980 on. Every forecast can be worked out from the bars up to it.
///
/// # Errors
///
/// If an option is out of range.
pub fn generate_universe(options: &UniverseOptions) -> Result<SyntheticUniverse> {
    options.check()?;
    let count = options.instruments;
    let mut rng = Rng::stream(options.seed, 0);
    let mut walks: Vec<Walk> = (0..count).map(|index| Walk::new(index, options)).collect();
    let mut forecasts = Vec::with_capacity(count * options.bars);
    for place in 0..options.bars {
        let factor = noise(options.fat_tails, &mut rng);
        walks.iter_mut().try_for_each(|walk| walk.step(place, factor, options))?;
        if options.edge.kind == UniverseEdge::CrossSection {
            let mean = walks.iter().map(|walk| walk.forecast).sum::<f64>() / count as f64;
            let deviation = (1.0 - 1.0 / count as f64).sqrt();
            walks.iter_mut().for_each(|walk| walk.forecast = (walk.forecast - mean) / deviation);
        }
        let shown =
            |walk: &Walk| if walk.listed.contains(&place) { walk.forecast } else { f64::NAN };
        forecasts.extend(walks.iter().map(shown));
    }
    let width = count.to_string().len().max(3);
    let named = (1..).zip(walks).map(|(number, walk)| (format!("S{number:0width$}"), walk.bars));
    Ok(SyntheticUniverse { universe: Universe::new(named.collect())?, forecasts })
}
