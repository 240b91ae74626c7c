//! One file's rows, apart by symbol.

use axon_core::{Result, ensure, error};

use super::choice::choose_tables;
use super::formats;
use super::infer::{Layout, Traits};
use super::options::Request;
use super::report::{FileReport, Kind};
use super::row_reader::RowReader;
use super::rows::Rows;
use super::table::{About, Table};
use super::values::stamp::DateOrder;
use super::values::time::TimeFormat;
use super::values::{listed, quoted};
use crate::Bars;
use crate::text::Source;

/// The rows of one symbol in one file, unsorted and unchecked.
pub struct Part {
    /// As a column, the header, a sheet or a JSON key gives it.
    pub symbol: Option<String>,
    /// The offset from UTC that the file's first time states, in nanoseconds.
    pub offset: Option<i64>,
    pub(super) about: About,
    pub(super) kind: Kind,
    pub(super) traits: Traits,
    pub(super) rows: Rows,
}

impl Part {
    /// The rows as read. They may have extra columns that joining removes.
    pub fn bars(&self) -> &Bars {
        &self.rows.bars
    }
}

pub struct Parts {
    pub parts: Vec<Part>,
    pub file: FileReport,
    pub warnings: Vec<String>,
    /// The order of day and month, if this file shows one.
    pub date_order: Option<DateOrder>,
    /// Symbols that were passed over for the one requested.
    pub(super) others: Vec<String>,
}

/// Reads a file in one pass, whether it holds one symbol or many. `is_universe` settles a doubt in
/// favour of many.
pub fn read_parts(source: &Source, request: &Request, is_universe: bool) -> Result<Parts> {
    let request = &Request { is_universe, ..request.clone() };
    let source = &source.clone().with_cancel(request.cancel);
    let tables = choose_tables(formats::open(source, request)?, source, request)?;
    source.last_pass();
    let mut all: Option<Parts> = None;
    for (table, layout, symbol) in tables {
        let mut read = read_table(&*table, layout, request)?;
        for part in read.parts.iter_mut().filter(|part| part.symbol.is_none()) {
            part.symbol.clone_from(&symbol);
        }
        match &mut all {
            None => all = Some(read),
            Some(all) => {
                all.file.rows += read.file.rows;
                all.parts.append(&mut read.parts);
                all.warnings.append(&mut read.warnings);
            }
        }
    }
    all.ok_or_else(|| error!(Internal, "No table was chosen."))
}

fn read_table(table: &dyn Table, mut layout: Layout, request: &Request) -> Result<Parts> {
    let about = table.about();
    let mut rows = table.read(&RowReader { about, layout: &layout, request })?;
    let mut warnings = std::mem::take(&mut layout.warnings);
    warnings.extend(rows.error_values_warning(about));
    let others = std::mem::take(&mut rows.others);
    let mut series = rows.finish(&layout)?;
    let count = series.iter().map(|(_, rows)| rows.bars.len()).sum();
    ensure!(
        layout.filter.is_empty()
            || count > 0
            || !others.is_empty()
            || series.iter().any(|(_, rows)| rows.outside.is_some()),
        InvalidOption,
        "{}: no row with prices has {}. Give the option where a value that the file holds.",
        about.name,
        layout
            .filter
            .iter()
            .map(|(column, value)| format!("{} in {}", quoted(value), layout.labels[*column]))
            .collect::<Vec<_>>()
            .join(" and ")
    );
    if !layout.siblings.is_empty() {
        let is_blank =
            |(_, rows): &mut (Option<String>, Rows)| rows.bars.is_empty() && rows.outside.is_none();
        let blank: Vec<String> =
            series.extract_if(.., is_blank).filter_map(|(symbol, _)| symbol).collect();
        if !blank.is_empty() {
            warnings.push(format!(
                "{}: left out for having no prices: {}.",
                about.name,
                listed(blank)
            ));
        }
    }
    name_the_nameless(&mut series, about, request, &mut warnings)?;
    let Layout { kind, traits, .. } = &layout;
    let part = |(symbol, rows)| Part {
        symbol,
        offset: traits.offset,
        about: about.clone(),
        kind: *kind,
        traits: traits.clone(),
        rows,
    };
    Ok(Parts {
        parts: series.into_iter().map(part).collect(),
        file: FileReport::new(about, &layout, count),
        warnings,
        date_order: if let TimeFormat::Dates(order) = layout.timing.format { order } else { None },
        others,
    })
}

/// Rows whose symbol is blank belong to the file's only symbol, and to none of several.
fn name_the_nameless(
    series: &mut Vec<(Option<String>, Rows)>,
    about: &About,
    request: &Request,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let Some(place) = series.iter().position(|(symbol, _)| symbol.is_none()) else { return Ok(()) };
    match series.len() {
        1 => {}
        2 => series[place].0 = series[1 - place].0.clone(),
        _ => {
            let (_, rows) = series.remove(place);
            let Some((_, line)) = rows.lines.first() else { return Ok(()) };
            let place = about.place(*line);
            ensure!(
                request.options.drop_bad_rows,
                InvalidData,
                "{place}: the row has no symbol, and the file has several. Correct the row, or \
                 leave such rows out with the option dropBadRows (--drop-bad-rows)."
            );
            warnings.push(format!(
                "{place}: rows without a symbol were dropped, {} in all.",
                rows.bars.len()
            ));
        }
    }
    Ok(())
}
