//! Wall-clock time and UTC. A local time is nanoseconds since 1970 on the wall clock.

use std::str::FromStr;

use axon_core::{Error, Result, error};
use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use crate::calendar::SECOND;

/// An IANA time zone or a fixed offset. The default is UTC.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Zone(TimeZone);

impl Default for Zone {
    fn default() -> Self {
        Self(TimeZone::UTC)
    }
}

impl FromStr for Zone {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let fixed = parse_offset(name).and_then(|seconds| Offset::from_seconds(seconds).ok());
        fixed.map(TimeZone::fixed).or_else(|| TimeZone::get(name).ok()).map(Self).ok_or_else(|| {
            error!(
                InvalidOption,
                "`{name}` is not a time zone. Give a name such as America/New_York, or an offset \
                 such as +02:00."
            )
        })
    }
}

impl Zone {
    /// How far the wall clock is ahead of UTC at `time`.
    pub fn offset_at(&self, time: i64) -> i64 {
        nanoseconds(self.0.to_offset(timestamp(time)))
    }

    /// The earlier and the later instant at which clocks show `local`. They differ only in the
    /// hour that is repeated. A time that clocks skip is read as if they had not yet moved.
    pub fn to_utc(&self, local: i64) -> Option<[i64; 2]> {
        let [earlier, later] = match self.0.to_ambiguous_timestamp(civil(local)).offset() {
            AmbiguousOffset::Unambiguous { offset } => [offset; 2],
            AmbiguousOffset::Gap { before, .. } => [before; 2],
            AmbiguousOffset::Fold { before, after } => [before, after],
        };
        Some([local.checked_sub(nanoseconds(earlier))?, local.checked_sub(nanoseconds(later))?])
    }
}

/// Seconds east of UTC in `Z`, `UTC`, `+02:00`, `-0500`, `GMT+2` and the like.
pub fn parse_offset(text: &str) -> Option<i32> {
    let named = ["UTC", "GMT", "Z"].iter().find_map(|name| {
        let (start, rest) = text.split_at_checked(name.len())?;
        start.eq_ignore_ascii_case(name).then_some(rest.trim_start())
    });
    if named == Some("") {
        return Some(0);
    }
    let signed = named.unwrap_or(text);
    let digits = signed.strip_prefix(['+', '-', '−'])?;
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() > 2 => digits.split_at_checked(digits.len() - 2)?,
        None => (digits, "0"),
    };
    let (hours, minutes) = (hours.parse::<u8>().ok()?, minutes.parse::<u8>().ok()?);
    let seconds = i32::from(hours) * 3600 + i32::from(minutes) * 60;
    (hours <= 14 && minutes < 60).then_some(if signed.starts_with('+') {
        seconds
    } else {
        -seconds
    })
}

fn nanoseconds(offset: Offset) -> i64 {
    i64::from(offset.seconds()) * SECOND
}

fn timestamp(time: i64) -> Timestamp {
    Timestamp::from_nanosecond(time.into()).expect("64 bits of nanoseconds span under 600 years")
}

/// ISO 8601 in UTC.
pub fn iso(time: i64) -> impl std::fmt::Display {
    timestamp(time)
}

pub fn civil(local: i64) -> DateTime {
    Offset::UTC.to_datetime(timestamp(local))
}

/// The local time at which `date` begins, if 64 bits hold it.
pub fn midnight(date: Date) -> Option<i64> {
    date.duration_since(Date::constant(1970, 1, 1)).as_secs().checked_mul(SECOND)
}

/// JavaScript's time. Whole milliseconds are exact.
#[inline]
pub fn to_milliseconds(time: i64) -> f64 {
    // The usual case needs no floating-point division.
    if time % 1_000_000 == 0 {
        return (time / 1_000_000) as f64;
    }
    time.div_euclid(1_000_000) as f64 + time.rem_euclid(1_000_000) as f64 / 1e6
}

/// The inverse of [`to_milliseconds`], to the microsecond that a double can hold.
pub fn from_milliseconds(milliseconds: f64) -> Option<i64> {
    let microseconds = (milliseconds * 1e3).round();
    (microseconds.abs() < 9.2e15).then(|| microseconds as i64 * 1000)
}
