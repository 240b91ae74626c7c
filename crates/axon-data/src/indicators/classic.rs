//! The classic indicators, with TA-Lib's seeding, warm-up and answers to a zero denominator.

use super::{Delay, Highest, Lowest, Sma, StdDev};

#[inline]
fn ratio(numerator: f64, denominator: f64) -> f64 {
    if denominator == 0.0 { 0.0 } else { numerator / denominator }
}

/// The log return from one price to another; 0 where a price at or below zero leaves none.
#[inline]
pub fn log_return(from: f64, to: f64) -> f64 {
    if from > 0.0 && to > 0.0 { libm::log(to / from) } else { 0.0 }
}

/// The exponential moving average, seeded with the mean of the first `period` values.
#[derive(Clone, Debug)]
pub struct Ema {
    period: usize,
    weight: f64,
    seen: usize,
    average: f64,
}

impl Ema {
    pub fn new(period: usize) -> Self {
        Self { weight: 2.0 / (period.max(1) as f64 + 1.0), ..Self::wilder(period) }
    }

    /// Wilder's smoothing, which gives each new value a weight of `1 / period`.
    pub fn wilder(period: usize) -> Self {
        let period = period.max(1);
        Self { period, weight: 1.0 / period as f64, seen: 0, average: 0.0 }
    }

    #[inline]
    pub fn update(&mut self, value: f64) -> Option<f64> {
        if self.seen == self.period {
            self.average += (value - self.average) * self.weight;
            return Some(self.average);
        }
        self.seen += 1;
        self.average += (value - self.average) / self.seen as f64;
        (self.seen == self.period).then_some(self.average)
    }
}

/// The rate of change, in percent.
#[derive(Clone, Debug)]
pub struct Roc(Delay);

impl Roc {
    pub fn new(period: usize) -> Self {
        Self(Delay::new(period))
    }

    #[inline]
    pub fn update(&mut self, value: f64) -> Option<f64> {
        self.0.update(value).map(|earlier| 100.0 * ratio(value - earlier, earlier))
    }
}

/// The relative strength index, from 0 to 100.
#[derive(Clone, Debug)]
pub struct Rsi {
    previous: Option<f64>,
    gain: Ema,
    loss: Ema,
}

impl Rsi {
    pub fn new(period: usize) -> Self {
        Self { previous: None, gain: Ema::wilder(period), loss: Ema::wilder(period) }
    }

    #[inline]
    pub fn update(&mut self, value: f64) -> Option<f64> {
        let change = value - self.previous.replace(value)?;
        let (gain, loss) =
            self.gain.update(change.max(0.0)).zip(self.loss.update((-change).max(0.0)))?;
        Some(100.0 * ratio(gain, gain + loss))
    }
}

/// Moving-average convergence and divergence.
#[derive(Clone, Debug)]
pub struct Macd {
    fast: Ema,
    slow: Ema,
    signal: Ema,
    /// The fast average starts this much later, so that both are first ready on the same bar.
    head_start: usize,
}

impl Macd {
    pub fn new(fast: usize, slow: usize, signal: usize) -> Self {
        Self {
            fast: Ema::new(fast),
            slow: Ema::new(slow),
            signal: Ema::new(signal),
            head_start: slow.saturating_sub(fast),
        }
    }

    /// The line, its signal and the histogram.
    #[inline]
    pub fn update(&mut self, value: f64) -> Option<[f64; 3]> {
        let slow = self.slow.update(value);
        if self.head_start > 0 {
            self.head_start -= 1;
            return None;
        }
        let line = self.fast.update(value)? - slow?;
        self.signal.update(line).map(|signal| [line, signal, line - signal])
    }
}

/// Bollinger bands.
#[derive(Clone, Debug)]
pub struct Bollinger {
    spread: StdDev,
    deviations: f64,
}

impl Bollinger {
    pub fn new(period: usize, deviations: f64) -> Self {
        Self { spread: StdDev::new(period), deviations }
    }

    /// The upper, middle and lower band.
    #[inline]
    pub fn update(&mut self, value: f64) -> Option<[f64; 3]> {
        let (mean, deviation) = self.spread.update_with_mean(value)?;
        let width = self.deviations * deviation;
        Some([mean + width, mean, mean - width])
    }
}

/// The standard deviation of log returns, per bar.
#[derive(Clone, Debug)]
pub struct Volatility {
    previous: Option<f64>,
    spread: StdDev,
}

impl Volatility {
    pub fn new(period: usize) -> Self {
        Self { previous: None, spread: StdDev::new(period) }
    }

    #[inline]
    pub fn update(&mut self, value: f64) -> Option<f64> {
        self.spread.update(log_return(self.previous.replace(value)?, value))
    }
}

/// The average true range.
#[derive(Clone, Debug)]
pub struct Atr {
    previous_close: Option<f64>,
    range: Ema,
}

impl Atr {
    pub fn new(period: usize) -> Self {
        Self { previous_close: None, range: Ema::wilder(period) }
    }

    #[inline]
    pub fn update(&mut self, high: f64, low: f64, close: f64) -> Option<f64> {
        let previous = self.previous_close.replace(close)?;
        self.range.update((high - low).max((high - previous).abs()).max((low - previous).abs()))
    }
}

/// The average directional index, from 0 to 100.
#[derive(Clone, Debug)]
pub struct Adx {
    period: usize,
    previous: Option<(f64, f64)>,
    moves_seen: usize,
    /// Wilder's sums of directional movement. The true range would divide both, and so cancels.
    up: f64,
    down: f64,
    index: Ema,
}

impl Adx {
    pub fn new(period: usize) -> Self {
        let index = Ema::wilder(period);
        Self { period: index.period, previous: None, moves_seen: 0, up: 0.0, down: 0.0, index }
    }

    #[inline]
    pub fn update(&mut self, high: f64, low: f64) -> Option<f64> {
        let (previous_high, previous_low) = self.previous.replace((high, low))?;
        let (rise, fall) = (high - previous_high, previous_low - low);
        self.moves_seen += 1;
        let is_seeded = self.moves_seen >= self.period;
        let kept = if is_seeded { 1.0 - self.index.weight } else { 1.0 };
        self.up = self.up * kept + if rise > fall { rise.max(0.0) } else { 0.0 };
        self.down = self.down * kept + if fall > rise { fall.max(0.0) } else { 0.0 };
        if !is_seeded {
            return None;
        }
        self.index.update(100.0 * ratio((self.up - self.down).abs(), self.up + self.down))
    }
}

/// The slow stochastic oscillator, from 0 to 100.
#[derive(Clone, Debug)]
pub struct Stochastic {
    highest: Highest,
    lowest: Lowest,
    k: Sma,
    d: Sma,
}

impl Stochastic {
    pub fn new(period: usize, smoothing: usize, signal: usize) -> Self {
        Self {
            highest: Highest::new(period),
            lowest: Lowest::new(period),
            k: Sma::new(smoothing),
            d: Sma::new(signal),
        }
    }

    /// %K and %D.
    #[inline]
    pub fn update(&mut self, high: f64, low: f64, close: f64) -> Option<[f64; 2]> {
        let (highest, lowest) = self.highest.update(high).zip(self.lowest.update(low))?;
        let k = self.k.update(100.0 * ratio(close - lowest, highest - lowest))?;
        self.d.update(k).map(|d| [k, d])
    }
}

/// On-balance volume.
#[derive(Clone, Debug, Default)]
pub struct Obv {
    previous_close: Option<f64>,
    balance: f64,
}

impl Obv {
    #[inline]
    pub fn update(&mut self, close: f64, volume: f64) -> f64 {
        match self.previous_close.replace(close) {
            Some(previous) if close < previous => self.balance -= volume,
            Some(previous) if close == previous => {}
            _ => self.balance += volume,
        }
        self.balance
    }
}
