//! Dates and clock times written as text.

use jiff::civil::Date;

use super::date_words::{AFTERNOON, FILLERS, MONTHS, MORNING, ZONE_NAMES};
use super::words::{among, fold, narrow};
use crate::calendar::{DAY, HOUR, MINUTE, SECOND};
use crate::zone::{self, Zone, parse_offset};

/// Nanoseconds since 1970: in UTC if the source gave a zone, or else on its wall clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub time: i64,
    pub zoned: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

impl DateOrder {
    pub const ALL: [Self; 3] = [Self::Dmy, Self::Mdy, Self::Ymd];
}

/// Without an `order`, only dates that have a single reading are accepted.
pub fn parse(text: &str, order: Option<DateOrder>) -> Option<Stamp> {
    if let Some(time) = iso_midnight(text.as_bytes()) {
        return Some(Stamp { time, zoned: false });
    }
    let text = narrow(text);
    let parts = Parts::scan(&text, false)?;
    let local = zone::midnight(parts.date(order)?)?.checked_add(parts.time_of_day()?)?;
    parts.stamp(local)
}

/// The short way for `2024-01-31`, since daily bars bring a new date on every row.
fn iso_midnight(text: &[u8]) -> Option<i64> {
    let [_, _, _, _, b'-', _, _, b'-', _, _] = text else { return None };
    let number = |digits: &[u8]| {
        let add = |sum: i16, digit: &u8| {
            digit.is_ascii_digit().then(|| sum * 10 + i16::from(digit - b'0'))
        };
        digits.iter().try_fold(0, add)
    };
    // Other years may be of another calendar.
    let year = number(&text[..4]).filter(|year| (1900..2100).contains(year))?;
    zone::midnight(Date::new(year, number(&text[5..7])? as i8, number(&text[8..])? as i8).ok()?)
}

/// A time of day alone, such as `9:30 PM` or `09:30:00+01:00`, counted from midnight.
pub fn parse_clock(text: &str) -> Option<Stamp> {
    let text = narrow(text);
    // Databases and spreadsheets store a clock as a time on the first day of their calendar.
    let first_days = ["1899-12-30 ", "1899-12-31 ", "1900-01-01 ", "1970-01-01 "];
    let clock = first_days.iter().find_map(|day| text.strip_prefix(day)).unwrap_or(&text);
    let parts = Parts::scan(clock, true)?;
    let is_clock = parts.clock.is_some() && parts.month.is_none() && parts.strange_words == 0;
    (is_clock && parts.zone.is_none()).then(|| parts.stamp(parts.time_of_day()?))?
}

/// The pieces of a stamp, in whatever order they came.
#[derive(Default)]
struct Parts<'a> {
    numbers: [&'a str; 3],
    count: usize,
    month: Option<u32>,
    clock: Option<i64>,
    afternoon: Option<bool>,
    offset: Option<i32>,
    zone: Option<Zone>,
    /// Weekdays, in any language.
    strange_words: usize,
}

fn take_digits<'a>(rest: &mut &'a str) -> &'a str {
    let digits;
    (digits, *rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    digits
}

/// The digits after one of `marks`, if that is what comes next.
fn take_marked<'a>(rest: &mut &'a str, marks: &[char]) -> Option<&'a str> {
    let mut after = rest.strip_prefix(marks)?;
    let digits = take_digits(&mut after);
    (!digits.is_empty()).then(|| *rest = after).map(|()| digits)
}

impl<'a> Parts<'a> {
    fn scan(text: &'a str, clock_only: bool) -> Option<Self> {
        if text.len() > 100 || !text.bytes().any(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let mut parts = Self::default();
        let mut rest = text;
        while let Some(next) = rest.chars().next() {
            // What stands in brackets repeats the weekday or the zone.
            if matches!(next, '(' | '[') && parts.count > 0 {
                rest = rest.split_once([')', ']'])?.1;
            } else if next.is_ascii_digit() {
                let digits = take_digits(&mut rest);
                if clock_only || (rest.starts_with(':') && digits.len() <= 2) || parts.has_date() {
                    parts.read_clock(digits, &mut rest)?;
                } else {
                    parts.read_date_number(digits)?;
                }
            } else if let Some(offset) = parts.take_offset(&mut rest) {
                parts.offset = Some(offset);
            } else if next.is_alphabetic() {
                parts.read_word(&mut rest)?;
            } else if matches!(next, ' ' | '-' | '/' | '.' | ',' | '_' | ':' | '\'') && rest != text
            {
                rest = &rest[1..];
            } else {
                return None;
            }
        }
        Some(parts)
    }

    fn has_date(&self) -> bool {
        self.count + usize::from(self.month.is_some()) >= 3 || self.numbers[0].len() > 4
    }

    fn read_date_number(&mut self, digits: &'a str) -> Option<()> {
        let (date, mut clock) = digits.split_at(digits.len().min(8));
        if !clock.is_empty() {
            [2, 4, 6, 9].contains(&clock.len()).then_some(())?;
            self.read_clock(take_digits(&mut clock), &mut clock)?;
        }
        self.numbers[self.count] = date;
        self.count += 1;
        Some(())
    }

    fn read_clock(&mut self, first: &str, rest: &mut &'a str) -> Option<()> {
        let (hours, minutes, seconds, fraction) = match first.len() {
            1 | 2 => {
                // A hyphen after the seconds, or after a colon, begins an offset.
                let marks: &[char] = if rest.starts_with('-') {
                    &['-']
                } else {
                    &[':', '.', 'h', '时', '時', '分']
                };
                let minutes = take_marked(rest, marks);
                let seconds = take_marked(rest, marks);
                let fraction = seconds.and_then(|_| take_marked(rest, &['.', ',', ':']));
                (first, minutes.unwrap_or("0"), seconds.unwrap_or("0"), fraction)
            }
            4 => (&first[..2], &first[2..], "0", None),
            6 => (&first[..2], &first[2..4], &first[4..], take_marked(rest, &['.', ' '])),
            9 => (&first[..2], &first[2..4], &first[4..6], Some(&first[6..])),
            _ => return None,
        };
        let sixtieths =
            |digits: &str| digits.parse::<i64>().ok().filter(|n| *n < 60 && digits.len() <= 2);
        let fraction = fraction.unwrap_or("").bytes().chain(std::iter::repeat(b'0')).take(9);
        let clock: i64 = sixtieths(hours)? * HOUR
            + sixtieths(minutes)? * MINUTE
            + sixtieths(seconds)? * SECOND
            + fraction.fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
        (self.clock.replace(clock).is_none() && clock <= DAY).then_some(())
    }

    fn take_offset(&self, rest: &mut &'a str) -> Option<i32> {
        // A hyphen within a date that follows its clock is no offset.
        if self.clock.is_none() || (rest.starts_with('-') && self.count > 0 && !self.has_date()) {
            return None;
        }
        let (word, after) = rest.split_at(rest.find([' ', '[']).unwrap_or(rest.len()));
        parse_offset(word).inspect(|_| *rest = after)
    }

    fn read_word(&mut self, rest: &mut &'a str) -> Option<()> {
        let whole = rest.split(' ').next()?;
        if self.clock.is_some()
            && whole.contains('/')
            && let Ok(zone) = whole.parse()
        {
            self.zone = Some(zone);
            *rest = &rest[whole.len()..];
            return Some(());
        }
        for (dotted, afternoon) in [("a.m", false), ("a. m", false), ("p.m", true), ("p. m", true)]
        {
            if rest.get(..dotted.len()).is_some_and(|start| start.eq_ignore_ascii_case(dotted)) {
                self.afternoon = Some(afternoon);
                *rest = &rest[dotted.len()..];
                return Some(());
            }
        }
        let written;
        (written, *rest) =
            rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        let word = fold(written);
        if let Some(Some(month)) = MONTHS.get(&word) {
            // Of two month names, the first was a weekday: "mar" is also martes and mardi.
            self.month = Some(*month);
        } else if among(MORNING, &word) || among(AFTERNOON, &word) {
            self.afternoon = Some(among(AFTERNOON, &word));
        } else if word == "q" {
            let quarter: u32 = take_digits(rest).parse().ok().filter(|n| (1..=4).contains(n))?;
            self.month = Some(quarter * 3 - 2);
        } else if let Some((hours, _)) = ZONE_NAMES.iter().find(|(_, names)| among(names, written))
        {
            self.offset = self.offset.or(Some(hours * 3600));
        } else if let Some(offset) = parse_offset(written) {
            self.offset = Some(offset);
        } else if !among(FILLERS, &word) {
            // After the clock it would be a zone, and within the date a month, that is not known.
            self.strange_words += 1;
            let is_beside_date = self.count == 0
                || (self.has_date() && !rest.starts_with(|c: char| c.is_ascii_digit()));
            (self.clock.is_none() && is_beside_date && self.strange_words <= 2).then_some(())?;
        }
        Some(())
    }

    fn date(&self, order: Option<DateOrder>) -> Option<Date> {
        use DateOrder::{Dmy, Mdy, Ymd};
        let is_year = |digits: &str| digits.len() > 2;
        let (year, month, day) = match (self.month, &self.numbers[..self.count]) {
            (Some(month), &[year]) if year.len() >= 2 => (year, Err(month), "1"),
            (Some(month), &[year, day]) if is_year(year) => (year, Err(month), day),
            (Some(month), &[day, year]) if is_year(year) => (year, Err(month), day),
            (Some(month), &[year, day]) if order? == Ymd => (year, Err(month), day),
            (Some(month), &[day, year]) => (year, Err(month), day),
            (Some(_), _) => return None,
            (None, &[year, month, day]) if is_year(year) => (year, Ok(month), day),
            (None, &[year, month] | &[month, year]) if year.len() == 4 => (year, Ok(month), "1"),
            (None, &[a, b, c]) => match order? {
                Dmy => (c, Ok(b), a),
                Mdy => (c, Ok(a), b),
                Ymd => (a, Ok(b), c),
            },
            (None, &[all]) if matches!(all.len(), 6 | 8) => match order.unwrap_or(Ymd) {
                Dmy => (&all[4..], Ok(&all[2..4]), &all[..2]),
                Mdy => (&all[4..], Ok(&all[..2]), &all[2..4]),
                Ymd => {
                    let (year, rest) = all.split_at(all.len() - 4);
                    (year, Ok(&rest[..2]), &rest[2..])
                }
            },
            _ => return None,
        };
        let small = |digits: &str| digits.parse::<i8>().ok().filter(|_| digits.len() <= 2);
        let month = month.map_or_else(|named| i8::try_from(named).ok(), small)?;
        Date::new(full_year(year)?, month, small(day)?).ok()
    }

    fn time_of_day(&self) -> Option<i64> {
        let clock = self.clock.unwrap_or(0);
        match self.afternoon {
            Some(afternoon) if clock < 13 * HOUR => {
                Some(clock % (12 * HOUR) + i64::from(afternoon) * 12 * HOUR)
            }
            Some(false) => None,
            _ => Some(clock),
        }
    }

    fn stamp(&self, local: i64) -> Option<Stamp> {
        let time = match (self.offset, &self.zone) {
            (Some(seconds), _) => local.checked_sub(i64::from(seconds) * SECOND)?,
            (None, Some(zone)) => zone.to_utc(local)?[0],
            (None, None) => return Some(Stamp { time: local, zoned: false }),
        };
        Some(Stamp { time, zoned: true })
    }
}

fn full_year(digits: &str) -> Option<i16> {
    let year: i16 = digits.parse().ok()?;
    match (digits.len(), year) {
        (2, ..50) => Some(year + 2000),
        (2, _) => Some(year + 1900),
        // Taiwan counts from 1912, and Thailand from 543 BC.
        (3, 100..150) => Some(year + 1911),
        (4, 2500..2600) => Some(year - 543),
        (4, _) => Some(year),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, order: Option<DateOrder>) -> Option<String> {
        parse(text, order).map(|stamp| zone::iso(stamp.time).to_string())
    }

    #[test]
    fn one_day_in_many_spellings() {
        for text in [
            "2024-03-05",
            "2024/3/5",
            "2024. 3. 5.",
            "20240305",
            "2024年3月5日(火)",
            "2024년 03월 05일",
            "Mar 5th, 2024",
            "05MAR2024",
            "Tuesday, March 5, 2024",
            "mar., 5 de marzo de 2024",
            "5. März 2024",
            "5 марта 2024 г.",
            "113/03/05",
            "2567-03-05",
            "2024-03-04 24:00",
        ] {
            assert_eq!(read(text, None).as_deref(), Some("2024-03-05T00:00:00Z"), "{text}");
        }
    }

    #[test]
    fn one_instant_in_many_spellings() {
        for text in [
            "2024-03-05T21:30:00.000Z",
            "2024-03-05 16:30-05:00",
            "2024-03-06T03:00:00+0530",
            "2024-03-05T22:30:00+01:00[Europe/Paris]",
            "20240305 213000",
            "20240305T213000Z",
            "202403052130",
            "2024-03-05 9:30 PM",
            "2024-03-05 9:30:00 p. m.",
            "2024/3/5 下午 9:30",
            "2024-03-05 21.30.00",
            "2024-03-05_21-30-00",
            "2024-03-05 21h30",
            "05MAR2024:21:30:00",
            "21:30 2024-03-05",
            "2024-03-05 16:30:00 EST",
            "20240305 16:30:00 America/New_York",
            "Tue Mar 5 21:30:00 UTC 2024",
            "Wed Mar 06 2024 03:00:00 GMT+0530 (India Standard Time)",
        ] {
            assert_eq!(read(text, None).as_deref(), Some("2024-03-05T21:30:00Z"), "{text}");
        }
    }

    #[test]
    fn twelve_in_the_morning_is_midnight() {
        assert_eq!(read("2019-10-17 12-AM", None).unwrap(), "2019-10-17T00:00:00Z");
        assert_eq!(read("2019-10-17 12-PM", None).unwrap(), "2019-10-17T12:00:00Z");
    }

    #[test]
    fn an_open_order_is_never_assumed() {
        assert_eq!(read("05/03/2024", None), None);
        assert_eq!(read("05/03/2024", Some(DateOrder::Dmy)).unwrap(), "2024-03-05T00:00:00Z");
        assert_eq!(read("05/03/99", Some(DateOrder::Mdy)).unwrap(), "1999-05-03T00:00:00Z");
    }

    #[test]
    fn what_is_no_time_is_refused() {
        for text in ["2023-02-29", "2024-03-05 25:00", "2024-03-05 09:30 CST", "5 Xyz 2024", "12"] {
            assert_eq!(read(text, Some(DateOrder::Dmy)), None, "{text}");
        }
    }
}
