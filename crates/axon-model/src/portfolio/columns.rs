//! Which extra columns are safe to learn from unasked.
//!
//! A vendor adjusts past prices for later splits and dividends. The level of such a column, ranked
//! across instruments, therefore tells which will split: the winners of the future.

use axon_data::actions::states_actions;
use axon_data::{Bars, Universe};

/// Only a series' first bars are looked at, so that later ones change nothing.
const BARS_COMPARED: usize = 250;
/// A column that stays within this factor of the close is a price: a mean, a band, a quote.
const PRICE_FACTOR: f64 = 1.25;

/// `Adj. Close`, `adjVolume`, `close_adjusted`, `adj_factor`, CRSP's `CFACPR`, a Chinese `close_qfq`.
fn is_adjusted(name: &str) -> bool {
    let name = name.to_lowercase();
    ["adj", "cfac", "qfq", "hfq", "复权"].iter().any(|mark| name.contains(mark))
}

fn is_price(values: &[f64], bars: &Bars) -> bool {
    let pairs = values.iter().zip(&bars.close).filter(|(value, _)| !value.is_nan());
    let ratios: Vec<f64> = pairs.take(BARS_COMPARED).map(|(value, close)| value / close).collect();
    let near = ratios.iter().filter(|ratio| (1.0 / PRICE_FACTOR..=PRICE_FACTOR).contains(*ratio));
    2 * near.count() > ratios.len()
}

/// The columns that every instrument has, less actions, the adjusted ones and, among several instruments,
/// those that are prices in most of them.
pub(super) fn default_columns(universe: &Universe) -> impl Iterator<Item = &String> {
    let count = universe.count();
    let is_safe = move |name: &&String| {
        let mut prices = 0;
        for bars in (0..count).map(|instrument| universe.series(instrument)) {
            let Some(values) = bars.column(name) else { return false };
            prices += usize::from(is_price(values, bars));
        }
        !states_actions(name) && !is_adjusted(name) && (count == 1 || 2 * prices <= count)
    };
    universe.series(0).extra.iter().map(|(name, _)| name).filter(is_safe)
}
