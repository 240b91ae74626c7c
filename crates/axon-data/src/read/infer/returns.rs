//! Tells returns from prices.

use axon_core::{Error, Result, ensure, error};

use super::frame::Frame;
use super::shapes::Shapes;
use super::times::Timing;
use super::vocabulary::meaning;
use crate::read::options::ReturnUnit;
use crate::read::table::{Table, go_on_while};
use crate::read::values::words::{self, among};
use crate::read::values::{Cell, quoted};

const WORDS: &str = "ret retx return returns vwretd vwretx ewretd ewretx sprtrn dlyret mthret rendite \
    logret logreturn logreturns rendement retorno rendimiento 收益率";

fn is_named(frame: &Frame, column: usize) -> bool {
    words::split(&frame.headings[column].name).iter().any(|word| among(WORDS, word))
}

/// The columns whose names say that they hold returns.
pub fn named(frame: &Frame, shapes: &Shapes) -> Vec<usize> {
    (0..frame.headings.len())
        .filter(|column| is_named(frame, *column) && shapes.has_numbers(*column))
        .collect()
}

/// A "total return" may be an index, so a name counts only beside a loss or tiny values.
pub fn are_in(frame: &Frame, shapes: &Shapes, column: usize) -> bool {
    let is_no_price =
        || shapes.numbers(column).any(|value| value < 0.0) || shapes.typical_size(column) < 0.1;
    shapes.swings_around(column, 0.0)
        || are_gross(frame, shapes, column)
        || (is_named(frame, column) && shapes.has_numbers(column) && is_no_price())
}

/// One plus each return. A pegged coin swings around 1 too, but by less, and is named as a price.
fn are_gross(frame: &Frame, shapes: &Shapes, column: usize) -> bool {
    let count = shapes.numbers(column).count();
    let is_loose = || {
        let far = shapes.numbers(column).filter(|value| (value - 1.0).abs() > 0.003).count();
        count >= 20 && far * 2 > count && meaning(&frame.headings[column].name).is_none()
    };
    shapes.numbers(column).all(|value| (0.0..2.0).contains(&value))
        && shapes.swings_around(column, 1.0)
        && (is_named(frame, column) || is_loose())
}

/// The unit of returns that are not simple ones, and what to call them.
fn other_unit(
    frame: &Frame,
    shapes: &Shapes,
    column: usize,
) -> Option<(&'static str, &'static str)> {
    let name = words::split(&frame.headings[column].name);
    if name.iter().any(|word| among("log ln logret logreturn logreturns", word)) {
        return Some(("log", "log returns"));
    }
    are_gross(frame, shapes, column).then_some(("gross", "one plus each return"))
}

pub fn refusal(frame: &Frame, shapes: &Shapes, column: usize) -> Error {
    if let Some((unit, what)) = other_unit(frame, shapes, column) {
        return error!(
            InvalidData,
            "the column {} holds {what}. Compound it with the option returns (--returns {unit}).",
            quoted(&frame.label(column))
        );
    }
    let is_percent = shapes.typical_size(column) > 0.15
        || frame.headings[column].name.contains('%')
        || frame.column(column).any(|cell| cell.text().ends_with('%'));
    let (likely, other) =
        if is_percent { ("percent", "fraction") } else { ("fraction", "percent") };
    error!(
        InvalidData,
        "the column {} holds returns, not prices. Compound them with the option returns (--returns \
         {likely}), or give {other} if one percent is written as {}.",
        quoted(&frame.label(column)),
        if is_percent { "0.01" } else { "1" }
    )
}

/// Refuses to compound what are plainly prices, or returns in another unit.
pub fn check(frame: &Frame, shapes: &Shapes, column: usize, unit: ReturnUnit) -> Result<()> {
    if unit == ReturnUnit::Fraction && other_unit(frame, shapes, column).is_some() {
        return Err(refusal(frame, shapes, column));
    }
    let are_prices = shapes.numbers(column).count() >= 5
        && shapes.numbers(column).all(|value| value > 0.0)
        && shapes.typical_size(column) > 2.0
        && shapes.is_smooth(column);
    ensure!(
        !are_prices,
        InvalidOption,
        "the column {} holds prices, not returns. Leave out the option returns, or name the column \
         of returns with columns.close (--columns close=NAME).",
        quoted(&frame.label(column))
    );
    Ok(())
}

/// The line on which a second table begins. Researchers' files follow the monthly returns with
/// yearly ones, or with the same months under other weights.
pub fn second_table(table: &dyn Table, frame: &Frame, timing: &Timing) -> Result<Option<u64>> {
    let (mut span, mut title, mut found) = (None::<(i64, i64)>, None, None);
    let is_year = |cells: &[Cell]| Cell::at(cells, timing.column.unwrap_or(0)).text().len() == 4;
    let mut is_yearly = false;
    table.scan(&mut |line, cells| {
        match timing.stamp(line, cells).filter(|_| line >= frame.start) {
            None => title = title.or(span.map(|_| line)),
            Some(stamp) => {
                let (first, last) = span.unwrap_or((stamp.time, stamp.time));
                let was_yearly = std::mem::replace(&mut is_yearly, is_year(cells));
                let starts_over = (first..=last).contains(&stamp.time) || is_yearly != was_yearly;
                found = title.take().filter(|_| starts_over);
                span = Some((first.min(stamp.time), last.max(stamp.time)));
            }
        }
        go_on_while(found.is_none())
    })?;
    Ok(found)
}
