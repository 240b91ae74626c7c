//! Bars as a traded market prints them.

use axon_core::Rng;

use crate::Bar;

/// The share of a bar's variance that falls between the last close and the open.
const OVERNIGHT: f64 = 0.2;

/// One bar's log return, split into what was expected and what was not.
#[derive(Clone, Copy)]
pub struct Move {
    pub expected: f64,
    /// In units of `deviation`.
    pub surprise: f64,
    pub deviation: f64,
}

impl Move {
    /// The bar that makes this move from the `last` close.
    ///
    /// All that is expected comes after the open, so an order filled there earns it. The gap is
    /// drawn given the surprise, which leaves it uncorrelated with the session. The high and the
    /// low are those of a Brownian bridge from open to close, and volume rises with the move.
    pub fn bar(self, time: i64, last: f64, rng: &mut Rng) -> Bar {
        let Self { expected, surprise, deviation } = self;
        let gap = OVERNIGHT * surprise + (OVERNIGHT * (1.0 - OVERNIGHT)).sqrt() * rng.normal();
        let session = expected + deviation * (surprise - gap);
        let variance = (1.0 - OVERNIGHT) * deviation * deviation;
        let mut reach =
            || (session * session - 2.0 * variance * libm::log(1.0 - rng.uniform())).sqrt();
        let (up, down) = (0.5 * (session + reach()), 0.5 * (session - reach()));
        let open = last * libm::exp(deviation * gap);
        let close = open * libm::exp(session);
        Bar {
            time,
            open,
            high: (open * libm::exp(up)).max(open).max(close),
            low: (open * libm::exp(down)).min(open).min(close),
            close,
            volume: (1e6 * libm::exp(0.25 * surprise.abs().min(6.0) + 0.3 * rng.normal())).round(),
        }
    }
}

/// A value of variance 1 that keeps a share of itself from each bar to the next.
#[derive(Clone, Copy)]
pub struct Memory {
    pub value: f64,
    pub persistence: f64,
}

impl Memory {
    /// Takes in a draw of variance 1.
    pub fn update(&mut self, draw: f64) -> f64 {
        let kept = self.persistence;
        self.value = kept * self.value + (1.0 - kept * kept).sqrt() * draw;
        self.value
    }
}

/// A draw of variance 1: normal, or Student's t with five degrees of freedom.
pub fn noise(fat_tails: bool, rng: &mut Rng) -> f64 {
    if !fat_tails {
        return rng.normal();
    }
    let chi_squared: f64 = (0..5).map(|_| rng.normal()).map(|draw| draw * draw).sum();
    rng.normal() * (3.0 / chi_squared).sqrt()
}

/// GARCH(1,1) with a mean of 1.
pub fn next_variance(variance: f64, shock: f64) -> f64 {
    0.02 + variance * (0.9 + 0.08 * shock * shock)
}
