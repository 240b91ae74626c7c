//! Longer bars from shorter ones, and from trades.

use std::str::FromStr;

use axon_core::{Error, Result, ensure, error};
use jiff::civil::Date;

use crate::Bars;
use crate::actions::{Actions, carry_into_periods};
use crate::calendar::{DAY, HOUR, MINUTE, SECOND, WEEK, usual_step};
use crate::zone::{self, Zone};

/// The length of a bar, written like `15m`, `4h`, `1d`, `1w` or `3mo`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Period {
    /// Nanoseconds. Whole weeks begin on Mondays.
    Fixed(i64),
    /// Calendar months, counted from January.
    Months(i32),
}

impl FromStr for Period {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unit = text.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &text[..text.len() - unit.len()];
        let count = if digits.is_empty() { Some(1) } else { digits.parse::<u16>().ok() };
        let period = count.filter(|count| *count > 0).and_then(|count| {
            let fixed = |unit: i64| unit.checked_mul(count.into()).map(Self::Fixed);
            let months = |unit: i32| Some(Self::Months(unit * i32::from(count)));
            // Exchanges and pandas write months as `M` and minutes as `m`.
            let unit = if unit == "M" { "mo".into() } else { unit.trim().to_lowercase() };
            match unit.as_str() {
                "ms" => fixed(SECOND / 1000),
                "s" | "sec" | "second" | "seconds" => fixed(SECOND),
                "m" | "min" | "minute" | "minutes" => fixed(MINUTE),
                "h" | "hour" | "hours" => fixed(HOUR),
                "d" | "day" | "days" => fixed(DAY),
                "w" | "wk" | "week" | "weeks" => fixed(WEEK),
                "mo" | "month" | "months" => months(1),
                "q" | "quarter" | "quarters" => months(3),
                "y" | "year" | "years" => months(12),
                _ => None,
            }
        });
        period.ok_or_else(|| {
            error!(
                InvalidOption,
                "`{text}` is not a period. Give a count and a unit: 30s, 15m, 4h, 1d, 1w, 1mo or 1y."
            )
        })
    }
}

impl Period {
    /// Nanoseconds, for months at their longest.
    pub fn length(self) -> i64 {
        match self {
            Self::Fixed(length) => length,
            Self::Months(count) => i64::from(count).saturating_mul(31 * DAY),
        }
    }

    /// When the period that holds `time` begins, by the clocks of `zone`.
    fn start(self, time: i64, zone: &Zone) -> Option<i64> {
        const FIRST_MONDAY: i64 = 4 * DAY;
        let local = time.checked_add(zone.offset_at(time))?;
        let start = match self {
            Self::Fixed(length) => {
                let origin = if length % WEEK == 0 { FIRST_MONDAY } else { 0 };
                let elapsed = local.checked_sub(origin)?.rem_euclid(length);
                // The hour that is repeated when the clocks go back makes bars of its own.
                if length <= HOUR {
                    return time.checked_sub(elapsed);
                }
                local.checked_sub(elapsed)?
            }
            Self::Months(count) => {
                let date = zone::civil(local);
                let month = i32::from(date.year()) * 12 + i32::from(date.month()) - 1;
                let first = month - month % count;
                zone::midnight(Date::new((first / 12) as i16, (first % 12 + 1) as i8, 1).ok()?)?
            }
        };
        zone.to_utc(start).map(|[earlier, _]| earlier)
    }
}

impl Bars {
    /// Joins bars into longer ones, each stamped with its period's start in `zone`. Periods
    /// without a bar are left out. An extra column keeps its last value, but actions add up.
    pub fn resample(&self, period: Period, zone: &Zone) -> Result<Self> {
        ensure!(
            usual_step(&self.time).is_none_or(|step| step <= period.length()),
            InvalidOption,
            "The period is shorter than the bars are. Bars can only be joined into longer ones."
        );
        self.aggregate(period, zone)
    }

    /// As `resample`, for rows whose times may repeat or be far apart, as those of trades do.
    pub(crate) fn aggregate(&self, period: Period, zone: &Zone) -> Result<Self> {
        let (mut joined, mut starts) = (self.slice(0..0), Vec::new());
        for (row, mut bar) in self.iter().enumerate() {
            bar.time = period.start(bar.time, zone).ok_or_else(|| {
                error!(InvalidOption, "The period would begin before 1678. Give a shorter one.")
            })?;
            if joined.time.last().is_none_or(|last| *last < bar.time) {
                joined.push(bar);
                starts.push(row);
            } else {
                let last = joined.len() - 1;
                joined.high[last] = joined.high[last].max(bar.high);
                joined.low[last] = joined.low[last].min(bar.low);
                joined.close[last] = bar.close;
                joined.volume[last] += bar.volume;
            }
            let last = joined.len() - 1;
            for ((_, kept), (_, values)) in joined.extra.iter_mut().zip(&self.extra) {
                if !values[row].is_nan() {
                    kept[last] = values[row];
                }
            }
        }
        if !Actions::of(self).is_empty() {
            carry_into_periods(self, &starts, &mut joined);
        }
        Ok(joined)
    }
}
