//! Decides whether the year of 99/01/04 is 1999, or 2010 as Taiwan counts.

use axon_core::{Cancel, Result};

use super::frame::Frame;
use crate::read::table::{Table, go_on_while};
use crate::read::values::Cell;
use crate::read::values::time::{TimeFormat, split_short_year};

/// Taiwan's exchange opened in its year 51, so a lower number is of this century, or is a day.
const FIRST_YEAR: u16 = 51;

fn minguo_year(cell: &Cell) -> Option<u16> {
    let (year, _) = split_short_year(&cell.text())?;
    (year >= FIRST_YEAR && TimeFormat::Minguo.parse(cell).is_some()).then_some(year)
}

/// Yes if the years reach three digits, and likely under a header in traditional Chinese.
pub fn is_used(
    table: &dyn Table,
    frame: &Frame,
    column: usize,
    cancel: &Cancel,
    warnings: &mut Vec<String>,
) -> Result<bool> {
    let first = frame.rows.iter().find(|row| Cell::at(&row.cells, column).is_date());
    let Some(row) = first.filter(|row| minguo_year(Cell::at(&row.cells, column)).is_some()) else {
        return Ok(false);
    };
    // The year after 99 settles it: 100 or 00.
    let mut verdict = None;
    table.scan(&mut |line, cells| {
        cancel.check()?;
        let cell = Cell::at(cells, column);
        if line >= row.line {
            verdict = match minguo_year(cell) {
                Some(year) => (year >= 100).then_some(true),
                None => cell.is_date().then_some(false),
            };
        }
        go_on_while(verdict.is_none())
    })?;
    let is_likely = frame.headings.iter().any(|heading| heading.name.contains(['盤', '價']));
    if verdict.is_none() && is_likely {
        warnings.push(format!(
            "{}: the year of {} was read as Taiwan counts, from 1912. If it is of the 1900s, give \
             its pattern with the option timeFormat (--time-format), such as %y/%m/%d.",
            table.about().place(row.line),
            Cell::at(&row.cells, column).quoted()
        ));
    }
    Ok(verdict.unwrap_or(is_likely))
}
