//! Finds a column that tells several series apart, whatever its name.

use std::collections::HashSet;

use super::fields::Fields;
use super::frame::Frame;
use super::shapes::Shapes;
use super::times::Timing;
use super::vocabulary::Role;
use crate::calendar::usual_step;
use crate::read::values::{Cell, flag_argument};

/// A column in which rows of one time and symbol differ, such as their exchange.
#[derive(Clone, Debug)]
pub struct Separator {
    pub label: String,
    /// One of its values.
    pub example: String,
}

impl Separator {
    /// The remedy, as the end of a sentence.
    pub fn remedy(&self) -> String {
        format!(
            "keep one with the option where (--where {})",
            flag_argument(&self.label, &self.example)
        )
    }
}

/// Whether a series breaks off between two rows: it pauses or turns back, and its price leaps.
pub fn is_splice(times: [i64; 2], closes: [f64; 2], step: i64) -> bool {
    let pause = times[1].saturating_sub(times[0]);
    let is_break =
        pause.signum() != step.signum() || pause.unsigned_abs() / 10 > step.unsigned_abs();
    is_break && !(1.0 / 1.45..1.45).contains(&(closes[1] / closes[0]))
}

/// The column that explains why the sample's times repeat, or at whose every change it is spliced.
pub fn find(
    frame: &Frame,
    shapes: &Shapes,
    timing: &Timing,
    fields: &Fields,
    taken: &[usize],
) -> Option<usize> {
    let timed = frame
        .rows
        .iter()
        .filter_map(|row| Some((timing.stamp(row.line, &row.cells)?.time, &row.cells[..])));
    let rows: Vec<(i64, &[Cell])> = timed.collect();
    let text = |cells: &[Cell], column: Option<usize>| {
        column.map(|column| Cell::at(cells, column).to_string())
    };
    let distinct = |column: Option<usize>| {
        let keys = rows
            .iter()
            .map(|(time, cells)| (*time, text(cells, fields.symbol), text(cells, column)));
        keys.collect::<HashSet<_>>().len()
    };
    let times = distinct(None);
    let explains_repeats = |column: usize| {
        let values =
            rows.iter().map(|(_, cells)| text(cells, Some(column))).collect::<HashSet<_>>().len();
        // A day of a large universe may fill the whole sample.
        let is_one_day = shapes.is_text(column) && times <= 2;
        (values * 2 <= rows.len() || is_one_day) && distinct(Some(column)) * 50 >= rows.len() * 49
    };
    let step = usual_step(&rows.iter().map(|(time, _)| *time).collect::<Vec<_>>())?;
    let splices = |column: usize| {
        let close = |cells| Cell::at(cells, fields.close).any_number().unwrap_or(f64::NAN);
        let mut changes = rows
            .windows(2)
            .filter(|pair| Cell::at(pair[0].1, column) != Cell::at(pair[1].1, column))
            .peekable();
        changes.peek().is_some()
            && changes.all(|pair| {
                is_splice([pair[0].0, pair[1].0], [close(pair[0].1), close(pair[1].1)], step)
            })
    };
    let is_label = |column: &usize| {
        !taken.contains(column)
            && matches!(frame.role(*column), None | Some(Role::Symbol))
            && !shapes.is_counter(*column)
            && (shapes.is_text(*column)
                || shapes.numbers(*column).all(|value| value.fract() == 0.0))
    };
    let mut labels: Vec<usize> = (0..frame.headings.len()).filter(is_label).collect();
    labels.sort_by_key(|column| !shapes.is_text(*column));
    match times * 10 <= rows.len() * 9 {
        true => labels.into_iter().find(|column| explains_repeats(*column)),
        false => labels.into_iter().find(|column| fields.symbol.is_none() && splices(*column)),
    }
}
