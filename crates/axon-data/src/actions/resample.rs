use std::ops::Range;

use super::{Actions, DIVIDEND, FUNDING_RATE, SPLIT, TotalReturn};
use crate::Bars;

/// Gives each bar of `joined` the actions of its rows in `bars`, which begin at `starts`.
///
/// A bar's action precedes its open, so the prices from before an action within the period are
/// restated as if it had happened already. Otherwise a short sold at the open would gain the drop
/// and owe nothing. The close and the total return stay as they were.
pub fn carry_into_periods(bars: &Bars, starts: &[usize], joined: &mut Bars) {
    let actions = Actions::of(bars);
    let ends = starts.iter().skip(1).copied().chain([bars.len()]);
    for (period, (start, end)) in starts.iter().copied().zip(ends).enumerate() {
        let funding = (start..end).map(|row| actions.funding(row)).sum();
        set(joined, FUNDING_RATE, period, funding);
        if (start..end).any(|row| !actions.at(row).is_none()) {
            restate(bars, start..end, joined, period);
        }
    }
}

fn restate(bars: &Bars, rows: Range<usize>, joined: &mut Bars, period: usize) {
    let (actions, mut holding) = (Actions::of(bars), TotalReturn::default());
    holding.update(&bars.bar(rows.start), actions.at(rows.start));
    let total: Bars = rows.map(|row| holding.update(&bars.bar(row), actions.at(row))).collect();
    let (split, close) = (holding.splits(), joined.close[period]);
    let dividend = total.close[total.len() - 1] / split - close;
    // Dividing out a split leaves a rounding error, which is no dividend.
    let dividend = if dividend.abs() > close.abs() * 1e-12 { dividend } else { 0.0 };
    let (high, low) = total
        .iter()
        .fold((f64::MIN, f64::MAX), |(high, low), bar| (high.max(bar.high), low.min(bar.low)));
    let [open, high, low] = [total.open[0], high, low].map(|price| price / split - dividend);
    (joined.open[period], joined.high[period], joined.low[period]) =
        (open, high.max(close), low.min(close));
    joined.volume[period] = total.volume.iter().sum::<f64>() * split;
    set(joined, DIVIDEND, period, dividend);
    set(joined, SPLIT, period, split);
}

fn set(bars: &mut Bars, name: &str, row: usize, value: f64) {
    if let Some((_, values)) = bars.extra.iter_mut().find(|(known, _)| known == name) {
        values[row] = value;
    }
}
