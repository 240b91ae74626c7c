//! Finds the time of day where it has a column of its own.

use super::frame::Frame;
use super::times::Timing;
use super::vocabulary::Role;
use crate::calendar::DAY;
use crate::read::values::Cell;
use crate::read::values::stamp::DateOrder;
use crate::read::values::time::{ClockFormat, TimeFormat};

/// The column with the time of day, if `timing` gives dates alone.
pub fn find(frame: &Frame, timing: &Timing) -> Option<(usize, ClockFormat)> {
    let date = timing.column?;
    let at_midnight = |cell: &Cell| {
        let any_order = DateOrder::ALL.map(|order| TimeFormat::Dates(Some(order)));
        let formats = if let TimeFormat::Dates(_) = timing.format {
            &any_order[..]
        } else {
            std::slice::from_ref(&timing.format)
        };
        formats
            .iter()
            .find_map(|format| format.parse(cell))
            .is_none_or(|stamp| stamp.time % DAY == 0)
    };
    if matches!(timing.format, TimeFormat::Rows(_)) || !frame.column(date).all(at_midnight) {
        return None;
    }
    let named = frame.named(Role::Time).into_iter().filter(|column| {
        *column != date
            && frame.meaning(*column).is_some_and(|found| {
                !found.vague || frame.label(*column).eq_ignore_ascii_case("hour")
            })
    });
    let named = named.into_iter().find_map(|column| Some((column, format_of(frame, column)?)));
    named.or_else(|| {
        let next = Some(date + 1)
            .filter(|next| *next < frame.headings.len() && frame.role(*next).is_none())?;
        let format = format_of(frame, next)?;
        // Bare digits are a clock only where they are needed to tell the rows of a day apart.
        let repeats =
            frame.column(date).zip(frame.column(date).skip(1)).filter(|(a, b)| a == b).count();
        let is_padded = frame.column(next).all(|cell| cell.text() == "000000");
        let is_needed = repeats * 2 >= frame.rows.len() && frame.headings.len() > next + 1;
        // 3.28 is a price far more often than a clock.
        let is_fraction = format == ClockFormat::Written
            && frame.column(next).any(|cell| cell.any_number().is_some());
        let is_clock = match is_fraction {
            true => is_needed && frame.is_index(next),
            false => format == ClockFormat::Written || is_needed || is_padded,
        };
        is_clock.then_some((next, format))
    })
}

pub fn format_of(frame: &Frame, column: usize) -> Option<ClockFormat> {
    let cells = || frame.column(column);
    let numbers: Vec<f64> = cells().filter_map(Cell::any_number).collect();
    let greatest = numbers.iter().copied().fold(0.0, f64::max);
    let digits = cells().map(|cell| cell.text().len()).max()?;
    let format = match digits {
        _ if numbers.len() * 2 <= frame.rows.len() => ClockFormat::Written,
        _ if greatest > 0.0 && greatest < 1.0 => ClockFormat::DayFraction,
        _ if numbers.iter().any(|number| number.fract() != 0.0) => ClockFormat::Written,
        ..=2 => ClockFormat::Digits(10_000_000),
        3..=4 => ClockFormat::Digits(100_000),
        5..=6 => ClockFormat::Digits(1000),
        _ => ClockFormat::Digits(1),
    };
    // A date is no clock, though a spreadsheet stores a clock as a time on its first day.
    let is_clock = |cell: &Cell| match cell {
        Cell::Time(stamp) => stamp.time < DAY,
        _ => format.parse(cell).is_some(),
    };
    let failures = cells().filter(|cell| !is_clock(cell)).count();
    (failures <= frame.rows.len().div_ceil(10).min(frame.rows.len() / 2)).then_some(format)
}
