//! Puts bars of a day or longer on their trading dates, whatever instant their stamps name.
//!
//! Vendors stamp a day with its local midnight, its open, its close or the midnight after it. By
//! such stamps, Tokyo's Tuesday comes on Monday, and a strategy would trade New York's Monday with
//! it in hand. So each bar gets its date, and all bars of one date make one step.

use std::sync::Arc;

use axon_core::{Result, ensure, error};

use super::clock::Clock;
use super::{quoted, some_of};
use crate::calendar::{DAY, HOUR, MINUTE};
use crate::{Bars, zone};

/// How much earlier than usual a stamp may be: summer time, and the close of a half day.
const EARLY: i64 = 5 * HOUR;
/// No midnight east of Greenwich comes before this time of the UTC day before.
const FIRST_MIDNIGHT: i64 = 10 * HOUR;
/// Round-the-clock markets begin their next day at this local time or later.
const EVENING: i64 = 17 * HOUR;
const SUNDAY: i64 = 6;

/// The lengths of bar that dates name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calendar {
    Days,
    Weeks,
    Months,
}

impl Calendar {
    pub fn of(interval: i64) -> Option<Self> {
        match interval / HOUR {
            20..=36 => Some(Self::Days),
            144..=192 => Some(Self::Weeks),
            648..=768 => Some(Self::Months),
            _ => None,
        }
    }

    /// Midnight in UTC of the first day of the period that holds `date`.
    fn stamp(self, date: i64) -> i64 {
        let days_in = match self {
            Self::Days => 0,
            Self::Weeks => weekday(date),
            Self::Months => i64::from(zone::civil(date.saturating_mul(DAY)).day()) - 1,
        };
        (date - days_in).saturating_mul(DAY)
    }
}

/// Monday is 0. Dates count days from 1970, which began on a Thursday.
fn weekday(date: i64) -> i64 {
    (date + 3).rem_euclid(7)
}

/// How one series' stamps name its dates.
#[derive(Clone, Copy, Debug)]
pub struct Dating {
    /// The usual time of day of the stamps, in UTC.
    usual: i64,
    /// The date less the stamp's date in UTC: -1, 0 or 1.
    shift: i64,
    evidence: Evidence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Evidence {
    /// The file's offset, or weekends that are empty under one reading alone.
    Clear,
    /// Too few bars to reach a weekend.
    NoWeekend,
    /// Bars at weekends under either reading.
    EveryDay,
}

impl Dating {
    /// `offset` is the one from UTC in which the file wrote the stamps.
    pub fn of(times: &[i64], offset: Option<i64>, calendar: Calendar) -> Self {
        let sample = &times[times.len().saturating_sub(512)..];
        let usual = usual_time_of_day(sample);
        let offset = offset.filter(|offset| *offset != 0);
        let mut local = usual + offset.unwrap_or(0);
        // The offset may be winter's and the usual stamp summer's midnight.
        if offset.is_some() && local.rem_euclid(DAY) == 23 * HOUR {
            local += HOUR;
        }
        let written = Self { usual, shift: local.div_euclid(DAY), evidence: Evidence::Clear };
        let local = local.rem_euclid(DAY);
        let may_begin_next_day = local % (15 * MINUTE) == 0
            && local >= if offset.is_some() { EVENING } else { FIRST_MIDNIGHT };
        let other = match local {
            _ if may_begin_next_day => Self { shift: written.shift + 1, ..written },
            ..FIRST_MIDNIGHT => Self { shift: written.shift - 1, ..written },
            _ => return written,
        };
        let weekends =
            |dating: Self| sample.iter().filter(|at| weekday(dating.date(**at)) > 4).count();
        let is_free = |count: usize| count * 50 <= sample.len();
        let (as_written, otherwise) = (weekends(written), weekends(other));
        match (is_free(as_written), is_free(otherwise)) {
            (false, true) if as_written * 10 >= sample.len() && sample.len() >= 5 => other,
            (true, false) => written,
            _ if offset.is_some() => written,
            // Months begin on any weekday, so this is the local midnight of the first.
            (false, false) if calendar == Calendar::Months && may_begin_next_day => other,
            (false, false) if sample.len() >= 5 => Self { evidence: Evidence::EveryDay, ..written },
            _ => Self { evidence: Evidence::NoWeekend, ..written },
        }
    }

    /// How long after midnight in UTC the stamps of that date can begin.
    pub fn day_start(self) -> i64 {
        self.usual - EARLY - self.shift * DAY
    }

    pub fn date(self, time: i64) -> i64 {
        time.saturating_sub(self.day_start()).div_euclid(DAY)
    }

    /// A series that cannot show its own dating takes that of one with the same stamps.
    fn or_like(self, others: &[Self]) -> Self {
        let is_alike = |other: &&Self| {
            let apart = (self.usual - other.usual).rem_euclid(DAY);
            other.evidence == Evidence::Clear
                && apart.min(DAY - apart) <= HOUR
                && (self.evidence == Evidence::NoWeekend || other.shift >= 0)
        };
        let nearest = others.iter().filter(is_alike).min_by_key(|other| other.usual != self.usual);
        *nearest.filter(|_| self.evidence != Evidence::Clear).unwrap_or(&self)
    }

    /// Whether the day runs round the clock from another hour than midnight in UTC.
    fn straddles_midnight(self) -> bool {
        self.evidence == Evidence::EveryDay && (HOUR..=23 * HOUR).contains(&self.usual)
    }
}

fn usual_time_of_day(times: &[i64]) -> i64 {
    let mut of_day: Vec<i64> = times.iter().map(|time| time.rem_euclid(DAY)).collect();
    of_day.sort_unstable();
    of_day.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0])
}

/// The stamp of each bar's day, week or month.
pub fn stamps(symbol: &str, times: &[i64], dating: Dating, calendar: Calendar) -> Result<Vec<i64>> {
    let stamps: Vec<i64> = times.iter().map(|time| calendar.stamp(dating.date(*time))).collect();
    let Some(row) = stamps.windows(2).position(|pair| pair[0] == pair[1]) else {
        return Ok(stamps);
    };
    let (unit, period) = match calendar {
        Calendar::Days => ("day", "1d"),
        Calendar::Weeks => ("week", "1w"),
        Calendar::Months => ("month", "1mo"),
    };
    Err(error!(
        InvalidData,
        "{} has two bars in one {unit}, at {} and {}, where the universe has one. Remove one, or \
         join them with the option period (--period {period}).",
        quoted(symbol),
        zone::iso(times[row]),
        zone::iso(times[row + 1])
    ))
}

/// Leaves the stamps alone if they already put the same bars together as the dates do.
pub fn align(
    symbols: &[String],
    series: &mut [Arc<Bars>],
    offsets: &[Option<i64>],
    calendar: Calendar,
    clock: Clock,
    warnings: &mut Vec<String>,
) -> Result<Clock> {
    let own = series.iter().zip(offsets);
    let own: Vec<_> = own.map(|(bars, offset)| Dating::of(&bars.time, *offset, calendar)).collect();
    let datings: Vec<Dating> = own.iter().map(|dating| dating.or_like(&own)).collect();
    let first = datings[0];
    if datings.iter().all(|dating| dating.day_start() == first.day_start())
        && stamps("", &clock.time, first, calendar).is_ok()
    {
        return Ok(clock);
    }
    let restamp = |at: usize| stamps(&symbols[at], &series[at].time, datings[at], calendar);
    let dated = (0..series.len()).map(restamp).collect::<Result<Vec<_>>>()?;
    let by_date = Clock::merge(&dated);
    if by_date.places == clock.places {
        return Ok(clock);
    }

    let those = |holds: &dyn Fn(usize) -> bool| -> Vec<&String> {
        (0..symbols.len()).filter(|at| holds(*at)).map(|at| &symbols[at]).collect()
    };
    let on_sundays = those(&|at| {
        let is_sunday = |time: &&i64| weekday(datings[at].date(**time)) == SUNDAY;
        calendar == Calendar::Weeks
            && series[at].time.iter().filter(is_sunday).count() * 2 > series[at].len()
    });
    ensure!(
        on_sundays.is_empty() || on_sundays.len() == symbols.len(),
        AmbiguousData,
        "The weekly bars of {} are dated on Sundays, which may begin or end their weeks, and the \
         others are not. Load daily bars, and join them with the option period (--period 1w).",
        some_of(on_sundays)
    );
    let mut warning =
        "The instruments stamp their bars at different times, so each bar was put on \
        its trading date at 00:00 UTC, and a decision waits for every close of that date."
            .to_owned();
    for (shift, day) in [(1, "after"), (-1, "before")] {
        let moved = those(&|at| datings[at].shift == shift);
        if !moved.is_empty() {
            warning += &format!(" For {}, that is the day {day} the stamp in UTC.", some_of(moved));
        }
    }
    warnings.push(warning);
    let straddling = those(&|at| calendar == Calendar::Days && datings[at].straddles_midnight());
    if !straddling.is_empty() {
        warnings.push(format!(
            "The bars of {} come on every day of the week and not at midnight in UTC, so they may \
             close after the others' next open, which is look-ahead. Load shorter bars, and join \
             them with the option period (--period 1d).",
            some_of(straddling)
        ));
    }
    for (bars, dated) in series.iter_mut().zip(dated).filter(|(bars, dated)| bars.time != *dated) {
        Arc::make_mut(bars).time = dated;
    }
    Ok(by_date)
}
