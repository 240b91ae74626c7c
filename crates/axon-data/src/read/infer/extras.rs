//! The columns that are kept beside a bar's own.

use axon_core::Result;

use super::frame::{Frame, split_tuple};
use super::shapes::Shapes;
use super::vocabulary::Role;
use crate::read::options::{ColumnChoice, ReadOptions};
use crate::read::values::listed;
use crate::read::values::words::among;

/// Those that the options name, or else every named column of numbers among `free`.
pub fn find(
    frame: &Frame,
    shapes: &Shapes,
    free: impl Iterator<Item = usize>,
    close: usize,
    options: &ReadOptions,
) -> Result<Vec<(String, usize)>> {
    let is_extra = |column: &usize| {
        let heading = &frame.headings[*column];
        !frame.is_index(*column)
            && !shapes.is_text(*column)
            && frame.role(*column) != Some(Role::Time)
            && (heading.symbol.is_none() || heading.symbol == frame.headings[close].symbol)
    };
    let chosen = |name: &String| frame.chosen("extra", Some(&ColumnChoice::Name(name.clone())));
    let columns: Vec<usize> = match &options.extra {
        Some(names) => {
            names.iter().filter_map(|name| chosen(name).transpose()).collect::<Result<_>>()?
        }
        None => free.filter(is_extra).collect(),
    };
    let mut extras: Vec<(String, usize)> = Vec::new();
    for column in columns {
        let label = frame.label(column);
        let name = split_tuple(&label).map_or(label.as_str(), |(field, _)| field);
        let is_taken = among("time open high low close volume symbol", name)
            || extras.iter().any(|(known, _)| known == name);
        extras
            .push((if is_taken { format!("{name}_{}", column + 1) } else { name.into() }, column));
    }
    Ok(extras)
}

/// Names the `free` columns that [`find`] takes for times, though their numbers may be a feature.
pub fn warning(frame: &Frame, shapes: &Shapes, free: &[usize]) -> Option<String> {
    /// From here up, a number may be a date such as 20240131, or seconds since 1970.
    const LEAST_STAMP: f64 = 1e7;
    let is_doubtful = |column: &&usize| {
        let numbers = shapes.numbers(**column);
        frame.role(**column) == Some(Role::Time)
            && shapes.has_numbers(**column)
            && shapes.typical_size(**column) < LEAST_STAMP
            && numbers.clone().zip(numbers.skip(1)).any(|(a, b)| a != b)
    };
    let names: Vec<String> = free.iter().filter(is_doubtful).map(|at| frame.label(*at)).collect();
    (!names.is_empty()).then(|| {
        format!(
            "left out for being named like a time: {}. To use such a column, rename it, or name it \
             in the option extra (--extra).",
            listed(&names)
        )
    })
}
