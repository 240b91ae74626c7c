//! The ways in which a column can tell the time.

use std::fmt;
use std::str::FromStr;

use axon_core::{Error, Result, error};
use jiff::fmt::strtime;

use super::Cell;
use super::stamp::{self, DateOrder, Stamp};
use crate::calendar::{DAY, HOUR, MINUTE, SECOND};
use crate::zone;

const EPOCH_UNITS: [(&str, i64); 4] =
    [("seconds", SECOND), ("milliseconds", 1_000_000), ("microseconds", 1000), ("nanoseconds", 1)];
/// The spreadsheet serial of 1 January 1970.
const SERIAL_OF_1970: f64 = 25_569.0;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TimeFormat {
    /// Written dates, with an order if they need one.
    Dates(Option<DateOrder>),
    /// Taiwan's dates, whose year 1 is 1912: `99/01/04`, `113/03/05` or `1130305`.
    Minguo,
    /// `2024` or `202403`.
    YearsOrMonths,
    Pattern(String),
    /// Units of this many nanoseconds since 1970.
    Epoch(i64),
    Serial,
    /// Row numbers, this many nanoseconds apart.
    Rows(i64),
}

impl FromStr for TimeFormat {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some((_, unit)) = EPOCH_UNITS.iter().find(|(name, _)| *name == text) {
            return Ok(Self::Epoch(*unit));
        }
        match text {
            "minguo" => Ok(Self::Minguo),
            "serial" => Ok(Self::Serial),
            "rows" => Ok(Self::Rows(DAY)),
            _ if text.contains('%') => Ok(Self::Pattern(text.into())),
            _ => Err(error!(
                InvalidOption,
                "`{text}` is not a time format. Give a pattern such as %d.%m.%Y %H:%M, or one of \
                 seconds, milliseconds, microseconds, nanoseconds, minguo, serial and rows."
            )),
        }
    }
}

impl fmt::Display for TimeFormat {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Dates(None) => out.write_str("dates"),
            Self::Dates(Some(DateOrder::Dmy)) => out.write_str("dates, day first"),
            Self::Dates(Some(DateOrder::Mdy)) => out.write_str("dates, month first"),
            Self::Dates(Some(DateOrder::Ymd)) => out.write_str("dates, year first"),
            Self::Minguo => out.write_str("dates of the Minguo calendar"),
            Self::YearsOrMonths => out.write_str("years or months"),
            Self::Pattern(pattern) => out.write_str(pattern),
            Self::Epoch(unit) => {
                let name = EPOCH_UNITS.iter().find(|(_, known)| known == unit);
                write!(out, "{} since 1970", name.map_or("units", |(name, _)| name))
            }
            Self::Serial => out.write_str("spreadsheet serials"),
            Self::Rows(_) => out.write_str("row numbers"),
        }
    }
}

impl TimeFormat {
    pub fn parse(&self, cell: &Cell) -> Option<Stamp> {
        if let Cell::Time(stamp) = cell {
            return Some(*stamp);
        }
        let text = cell.text();
        // A column of integers with a hole in it comes out of pandas as floats.
        let digits =
            text.strip_suffix(".0").filter(|rest| rest.bytes().all(|b| b.is_ascii_digit()));
        let text = digits.unwrap_or(&text);
        let zoned = |time| Stamp { time, zoned: true };
        match self {
            Self::Dates(order) => stamp::parse(text, *order),
            Self::Minguo => {
                let (year, rest) = split_short_year(text)?;
                stamp::parse(&format!("{}{rest}", year + 1911), None)
            }
            Self::YearsOrMonths => {
                let (year, month) = text.split_at_checked(4)?;
                stamp::parse(
                    &format!("{year}-{}", if month.is_empty() { "1" } else { month }),
                    None,
                )
            }
            Self::Pattern(pattern) => by_pattern(pattern, &cell.text()),
            Self::Epoch(unit) => match text.parse() {
                Ok(count) => from_epoch(count, *unit).map(zoned),
                Err(_) => {
                    zone::from_milliseconds(cell.any_number()? * (*unit as f64 / 1e6)).map(zoned)
                }
            },
            Self::Serial => {
                // Spreadsheets print a serial to five decimals, which is just under a second.
                let seconds = ((cell.any_number()? - SERIAL_OF_1970) * 86_400.0).round();
                Some(Stamp { time: zone::from_milliseconds(seconds * 1e3)?, zoned: false })
            }
            Self::Rows(step) => text.parse::<i64>().ok()?.checked_mul(*step).map(zoned),
        }
    }
}

/// The year of two or three digits that `text` begins with, and the rest of it.
pub fn split_short_year(text: &str) -> Option<(u16, &str)> {
    let length = match text.bytes().take_while(u8::is_ascii_digit).count() {
        2 | 6 => 2,
        3 | 7 => 3,
        _ => return None,
    };
    Some((text[..length].parse().ok()?, &text[length..]))
}

/// A count too large for its unit is in the next finer one: exchanges change units midway. That
/// is a recent habit, so a count that would then fall before 2001 is no time.
#[inline]
pub fn from_epoch(count: i64, unit: i64) -> Option<i64> {
    const IN_2001: i64 = 1_000_000_000 * SECOND;
    let finer = || count.checked_mul(unit / 1000).filter(|time| *time >= IN_2001);
    count.checked_mul(unit).or_else(finer)
}

fn by_pattern(pattern: &str, text: &str) -> Option<Stamp> {
    let mut parts = strtime::parse(pattern, text).ok()?;
    if let Ok(instant) = parts.to_timestamp() {
        return Some(Stamp { time: instant.as_nanosecond().try_into().ok()?, zoned: true });
    }
    if parts.day().is_none() && parts.day_of_year().is_none() {
        parts.set_day(Some(1)).ok()?;
    }
    let local = parts.to_datetime().ok()?;
    let clock = local.time().duration_since(jiff::civil::Time::midnight()).as_nanos() as i64;
    Some(Stamp { time: zone::midnight(local.date())?.checked_add(clock)?, zoned: false })
}

/// How a column of its own tells the time of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClockFormat {
    Written,
    DayFraction,
    /// HHMMSSmmm as an integer, once multiplied by this.
    Digits(i64),
}

impl ClockFormat {
    pub fn parse(self, cell: &Cell) -> Option<Stamp> {
        let time = match (self, cell) {
            (_, Cell::Time(stamp)) => stamp.time.rem_euclid(DAY),
            (Self::Written, _) => return stamp::parse_clock(&cell.text()),
            (Self::DayFraction, _) => {
                let fraction = cell.any_number().filter(|part| (0.0..=1.0).contains(part))?;
                (fraction * 86_400.0).round() as i64 * SECOND
            }
            (Self::Digits(scale), _) => {
                let digits = i64::from(cell.text().parse::<u32>().ok()?) * scale;
                let (hours, minutes) = (digits / 10_000_000, digits / 100_000 % 100);
                let milliseconds = digits % 100_000;
                (hours <= 24 && minutes < 60 && milliseconds < 60_000)
                    .then(|| hours * HOUR + minutes * MINUTE + milliseconds * 1_000_000)?
            }
        };
        Some(Stamp { time, zoned: false })
    }
}
