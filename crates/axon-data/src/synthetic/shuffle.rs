use axon_core::{Result, Rng, error};

use crate::{Bars, actions};

/// The same bars in a random order, each rescaled to follow on from the one before.
///
/// The returns, and so the first and last price, are kept; whatever predicted them is destroyed.
/// Times and extra columns stay where they are. Dividends and splits are folded into the prices.
pub fn shuffle_returns(bars: &Bars, seed: u64) -> Result<Bars> {
    if let Some(index) = bars.close.iter().position(|close| *close <= 0.0) {
        return Err(error!(
            InvalidData,
            "Bar {index} closes at {}, so it has no return. Shuffle only prices above 0.",
            bars.close[index]
        ));
    }
    let bars = &actions::total_return(bars);
    let mut order: Vec<usize> = (1..bars.len()).collect();
    Rng::stream(seed, 1).shuffle(&mut order);
    let mut shuffled = bars.clone();
    for (to, from) in (1..).zip(order) {
        let previous = shuffled.close[to - 1];
        let rescale = |prices: &[f64]| previous * (prices[from] / bars.close[from - 1]);
        shuffled.open[to] = rescale(&bars.open);
        shuffled.high[to] = rescale(&bars.high);
        shuffled.low[to] = rescale(&bars.low);
        shuffled.close[to] = rescale(&bars.close);
        shuffled.volume[to] = bars.volume[from];
    }
    Ok(shuffled)
}
