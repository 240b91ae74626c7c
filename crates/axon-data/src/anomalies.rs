//! Moves in a series that nobody could have earned.

use serde::Serialize;

use crate::actions::{Actions, total_return};
use crate::calendar::{DAY, usual_step};
use crate::{Bars, zone};

/// No smaller move is taken for a bad print, however calm the market.
const LEAST_SPIKE: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum AnomalyKind {
    /// A price of the bar is far from those before and after it, which agree.
    BadPrint,
    /// After a pause, the price is so different that the symbol may name another instrument.
    Relisting,
    /// The price jumps across a month or more without bars.
    LongPause,
    /// The closes are adjusted and the other prices are not, so every fill at an open is false.
    AdjustedClose,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Anomaly {
    pub kind: AnomalyKind,
    pub row: usize,
    /// The doubtful price over the last sound one.
    pub ratio: f64,
    /// What was found, and what to do about it.
    pub message: String,
}

/// The anomalies of a series, oldest first. Its dividends and splits explain their own jumps.
pub fn find(bars: &Bars) -> Vec<Anomaly> {
    let total = (!Actions::of(bars).is_empty()).then(|| total_return(bars));
    let bars = total.as_ref().unwrap_or(bars);
    if let Some(mismatch) = adjusted_close(bars) {
        return vec![mismatch];
    }
    let step = usual_step(&bars.time).unwrap_or(DAY);
    let pause = step.saturating_mul(10).max(7 * DAY);
    let mut found = Vec::new();
    let steps = bars.time.windows(2).zip(bars.close.windows(2));
    let ranges = bars.open.iter().zip(&bars.high).zip(&bars.low).skip(1);
    for (row, ((time, close), ((open, high), low))) in (1..).zip(steps.zip(ranges)) {
        let reach = (high - low) + (open - close[0]).abs() + (close[1] - close[0]).abs();
        if time[1].saturating_sub(time[0]) >= pause {
            found.extend(jump_after_pause(bars, row));
        } else if reach >= LEAST_SPIKE * 0.9 * close[0] {
            found.extend(bad_print(bars, row));
        }
    }
    found
}

fn date(time: i64) -> String {
    let written = zone::iso(time).to_string();
    written.strip_suffix("T00:00:00Z").unwrap_or(&written).into()
}

/// The size of a move, alike up and down. NaN where a price is below zero.
fn distance(from: f64, to: f64) -> f64 {
    libm::log(to / from).abs()
}

fn adjusted_close(bars: &Bars) -> Option<Anomaly> {
    const ROUNDING: f64 = 1e-4;
    let stride = bars.len() / 4096 + 1;
    let outside = |prices: &[f64]| {
        let rows = || prices.iter().zip(&bars.low).zip(&bars.high).step_by(stride);
        let below = rows().filter(|((price, low), _)| **price < **low * (1.0 - ROUNDING)).count();
        let above = rows().filter(|((price, _), high)| **price > **high * (1.0 + ROUNDING)).count();
        (below.max(above), below + above)
    };
    // A settlement price strays to both sides of the range, and an adjusted one to one side.
    let (one_sided, all) = outside(&bars.close);
    if all < 5.max(bars.len() / stride / 20)
        || one_sided * 10 < all * 9
        || outside(&bars.open).1 * 10 > all
    {
        return None;
    }
    let row = bars.iter().position(|bar| !(bar.low..=bar.high).contains(&bar.close))?;
    let message = "the close is adjusted and the open, high and low are not, so a fill at the open \
        is false. Trade on the closes alone with the option closeOnly (--close-only).";
    let ratio = bars.close[row] / bars.open[row];
    Some(Anomaly { kind: AnomalyKind::AdjustedClose, row, ratio, message: message.into() })
}

fn jump_after_pause(bars: &Bars, row: usize) -> Option<Anomaly> {
    let days = bars.time[row].saturating_sub(bars.time[row - 1]) / DAY;
    let (before, open) = (bars.close[row - 1], bars.open[row]);
    let (kind, cause) = match distance(before, open) {
        jump if jump >= libm::log(3.0) => {
            (AnomalyKind::Relisting, "a relisting, perhaps of another instrument")
        }
        jump if jump >= 0.1 && days >= 30 => (AnomalyKind::LongPause, "a jump after a long pause"),
        _ => return None,
    };
    let (ratio, date) = (open / before, date(bars.time[row]));
    let message = format!(
        "{cause}: after {days} days without bars, {date} opens at {} times the last close. Load \
         one side of it with the option from (--from) or to (--to).",
        figure(ratio)
    );
    Some(Anomaly { kind, row, ratio, message })
}

fn bad_print(bars: &Bars, row: usize) -> Option<Anomaly> {
    let (before, bar) = (bars.close[row - 1], bars.bar(row));
    let next = |prices: &[f64]| prices.get(row + 1).copied().unwrap_or(f64::NAN);
    // Some vendors open each bar at the last close, which then repeats a bad one.
    let next_price = next(if next(&bars.open) == bar.close { &bars.close } else { &bars.open });
    // Each test is the least size of the spike, and how many usual moves it must make. Thin
    // markets have true wicks, so a high or a low must be much further out.
    let (traded, wick) = ([(0.15, 15.0), (LEAST_SPIKE, 40.0)], [(libm::log(2.0), 30.0); 2]);
    let candidates = [
        ("close", bar.close, next_price, traded),
        ("open", bar.open, bar.close, traded),
        ("low", bar.low, bar.close, wick),
        ("high", bar.high, bar.close, wick),
    ];
    // Short of the least spike, and known to be without a logarithm. Most prices are.
    let is_near = |a: f64, b: f64| (a - b).abs() < LEAST_SPIKE * a.min(b);
    let (name, price, ..) = candidates.into_iter().find(|(_, price, after, tests)| {
        if is_near(before, *price) || is_near(*after, *price) {
            return false;
        }
        let spike = distance(before, *price).min(distance(*after, *price));
        let holds = |(least, moves): &(f64, f64)| {
            spike > *least && usual_move(bars, row).is_some_and(|usual| spike > moves * usual)
        };
        distance(before, *after) < spike / 3.0 && spike.is_finite() && tests.iter().any(holds)
    })?;
    let (ratio, date) = (price / before, date(bar.time));
    let message = format!(
        "a likely bad print: the {name} of {date} is {} times the close before it, and the price \
         comes straight back. Correct the row, or remove it.",
        figure(ratio)
    );
    Some(Anomaly { kind: AnomalyKind::BadPrint, row, ratio, message })
}

/// The mean move between the closes around `row`, if there are enough of them and they move.
fn usual_move(bars: &Bars, row: usize) -> Option<f64> {
    const AROUND: usize = 20;
    let rows =
        (row.saturating_sub(AROUND).max(1)..row).chain(row + 2..bars.len().min(row + 2 + AROUND));
    let moves = rows.map(|row| distance(bars.close[row - 1], bars.close[row]));
    let (count, sum) = moves.fold((0.0, 0.0), |(count, sum), size| (count + 1.0, sum + size));
    (count >= 10.0 && sum > 0.0).then(|| sum / count)
}

/// Three significant digits, or a whole number.
fn figure(value: f64) -> String {
    let decimals = (2.0 - libm::log10(value.abs()).floor()).clamp(0.0, 12.0);
    format!("{value:.*}", decimals as usize)
}
