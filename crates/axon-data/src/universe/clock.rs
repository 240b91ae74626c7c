//! The times that instruments share, and what must hold for one step to serve them all.

use std::sync::Arc;

use axon_core::{Result, ensure, error};

use super::dates::{self, Calendar};
use super::{quoted, some_of};
use crate::calendar::{DAY, HOUR, MINUTE, SECOND, WEEK, usual_step};
use crate::{Bars, zone};

#[derive(Clone, Debug)]
pub struct Clock {
    pub time: Vec<i64>,
    /// For each instrument, the index in `time` of each of its bars.
    pub places: Vec<Vec<u32>>,
}

impl Clock {
    pub fn of(series: &[Arc<Bars>]) -> Self {
        Self::merge(&series.iter().map(|bars| bars.time.as_slice()).collect::<Vec<_>>())
    }

    pub fn merge(series: &[impl AsRef<[i64]>]) -> Self {
        let mut time: Vec<i64> = Vec::new();
        for own in series.iter().map(AsRef::as_ref) {
            if !time[first_place(&time, own)..].starts_with(own) {
                // Two runs, which this sort merges in one pass.
                time.extend(own);
                time.sort();
                time.dedup();
            }
        }
        let places_of = |own: &[i64]| {
            let mut place = first_place(&time, own);
            let next = |wanted: &i64| {
                while time[place] < *wanted {
                    place += 1;
                }
                place as u32
            };
            own.iter().map(next).collect()
        };
        let places = series.iter().map(|own| places_of(own.as_ref())).collect();
        Self { time, places }
    }
}

fn first_place(time: &[i64], own: &[i64]) -> usize {
    own.first().map_or(0, |first| time.partition_point(|time| time < first))
}

/// The clock of the series, which are restamped if they need it to share one.
pub fn align(
    symbols: &[String],
    series: &mut [Arc<Bars>],
    offsets: &[Option<i64>],
    warnings: &mut Vec<String>,
) -> Result<Clock> {
    let interval = if series.len() > 1 { common_interval(symbols, series)? } else { None };
    let clock = Clock::of(series);
    let Some(interval) = interval else { return Ok(clock) };
    match Calendar::of(interval) {
        Some(calendar) => dates::align(symbols, series, offsets, calendar, clock, warnings),
        None => check_overlap(symbols, &clock, interval, warnings).map(|()| clock),
    }
}

/// None where no series is long enough to show its interval.
fn common_interval(symbols: &[String], series: &[Arc<Bars>]) -> Result<Option<i64>> {
    const TELLING: usize = 8;
    let telling = || symbols.iter().zip(series).filter(|(_, bars)| bars.len() >= TELLING);
    let steps = telling().filter_map(|(symbol, bars)| Some((usual_step(&bars.time)?, symbol)));
    let Some((interval, finest)) = steps.min() else { return Ok(None) };
    // A thinly traded instrument skips many bars, but now and then has two in a row.
    let is_longer = |bars: &Bars| {
        let is_short = |pair: &&[i64]| pair[1].abs_diff(pair[0]) / 3 <= interval as u64 / 2;
        bars.time.windows(2).filter(is_short).nth(bars.len() / 50).is_none()
    };
    let longer: Vec<_> = telling().filter(|(_, bars)| is_longer(bars)).collect();
    let Some(longest) = longer.iter().filter_map(|(_, bars)| usual_step(&bars.time)).max() else {
        return Ok(Some(interval));
    };
    Err(error!(
        InvalidData,
        "The instruments have mixed intervals: the bars of {} are {} apart, and those of {} up to \
         {}. Join them into one length with the option period (--period {3}), or choose symbols of \
         one interval (--symbols).",
        quoted(finest),
        written(interval),
        some_of(longer.iter().map(|(symbol, _)| symbol)),
        written(longest),
    ))
}

/// An interval as the option `period` takes it.
fn written(interval: i64) -> String {
    const MONTH: i64 = 2_629_746 * SECOND;
    let units = [(MONTH, "mo"), (WEEK, "w"), (DAY, "d"), (HOUR, "h"), (MINUTE, "m"), (SECOND, "s")];
    let fitting = units.into_iter().find_map(|(unit, name)| {
        let count = interval.saturating_add(unit / 2) / unit;
        let is_near = interval.abs_diff(count.saturating_mul(unit)) <= unit as u64 / 12;
        (count > 0 && is_near).then(|| format!("{count}{name}"))
    });
    fitting.unwrap_or_else(|| format!("{}ms", interval / 1_000_000))
}

/// A bar of 9:30 to 10:30 would show its close before another's bar of 10:00 had opened.
fn check_overlap(
    symbols: &[String],
    clock: &Clock,
    interval: i64,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let Clock { time, places } = clock;
    let is_short = |pair: &[i64]| pair[1].abs_diff(pair[0]) < (interval - interval / 100) as u64;
    let mut overlaps: Vec<bool> = time.windows(2).map(is_short).collect();
    // A bar that its own instrument cuts short, as at the start of a session, overlaps nothing.
    for pair in places.iter().flat_map(|own| own.windows(2)).filter(|pair| pair[0] + 1 == pair[1]) {
        overlaps[pair[0] as usize] = false;
    }
    let Some(first) = overlaps.iter().position(|overlaps| *overlaps) else { return Ok(()) };
    let count = overlaps.iter().filter(|overlaps| **overlaps).count();
    let bar_at = |place: usize| {
        let owner = places.iter().position(|own| own.binary_search(&(place as u32)).is_ok());
        format!("{} at {}", quoted(&symbols[owner.unwrap_or(0)]), zone::iso(time[place]))
    };
    let finding = format!(
        "Bars of {} overlap between instruments at {count} of {} times, first {} and {}, so one \
         shows prices from after the other's open. Load shorter bars that share their times, and \
         join them with the option period (--period).",
        written(interval),
        time.len(),
        bar_at(first),
        bar_at(first + 1)
    );
    ensure!(count * 20 <= time.len(), InvalidData, "{finding}");
    warnings.push(finding);
    Ok(())
}
