//! Reads bars from files as brokers, exchanges and spreadsheets write them.
//!
//! Each format becomes a `Table` of cells (`formats`). Its layout is inferred (`infer`), and its
//! rows are read under that layout into a part for each symbol (`parts`). The parts of one symbol
//! are then joined and checked (`join`).

pub(crate) mod actions;
mod choice;
pub(crate) mod formats;
mod infer;
pub(crate) mod inputs;
mod join;
pub(crate) mod options;
mod parts;
mod report;
mod row_reader;
mod rows;
mod series;
mod stream;
pub(crate) mod table;
#[cfg(test)]
mod tests;
pub(crate) mod values;

use std::path::PathBuf;

use axon_core::{Cancel, Code, Error, Result, ensure, error};

use infer::Separator;
use inputs::Input;
pub(crate) use join::join;
use options::Request;
pub use options::{
    ActionSource, Bound, CellText, ColumnChoice, ColumnChoices, Columns, LoadOptions, ReadOptions,
    ReturnUnit,
};
pub(crate) use parts::{Part, Parts, read_parts};
pub use report::{Check, CheckKind, FileReport, Kind, Order, Report};
pub use stream::LineReader;
pub use table::{About, Format};
pub use values::number::Decimal;
pub use values::stamp::DateOrder;
use values::{listed, quoted, words};

use crate::Bars;

#[derive(Debug)]
pub struct Loaded {
    pub bars: Bars,
    pub report: Report,
}

/// [`load_with`], for the options that [`LoadOptions`] has.
pub fn load(paths: &[PathBuf], options: &LoadOptions, cancel: &Cancel) -> Result<Loaded> {
    load_with(paths, &options.clone().into(), cancel)
}

/// Loads files, folders or standard input (`-`) as one series.
///
/// # Errors
/// Each names the file, the place and the remedy. `AmbiguousData` means that an option must settle
/// a question, such as which of several symbols is meant.
pub fn load_with(paths: &[PathBuf], options: &ReadOptions, cancel: &Cancel) -> Result<Loaded> {
    ensure!(!paths.is_empty(), InvalidOption, "No file is given. Give at least one path.");
    let (request, mut warnings) = (Request::new(options, cancel)?, Vec::new());
    let inputs = inputs::expand(paths, &options.limits, &mut warnings)?;
    load_inputs(inputs, request, warnings)
}

/// [`load_with`], for paths that have been expanded already, with the warnings of that.
pub(crate) fn load_inputs(
    inputs: Vec<Input>,
    mut request: Request,
    mut warnings: Vec<String>,
) -> Result<Loaded> {
    let (mut read, mut ambiguous) = (Vec::<Parts>::new(), Vec::new());
    for Input { source, is_incidental } in &inputs {
        match read_parts(source, &request, false) {
            Err(cause) if cause.code == Code::AmbiguousData && inputs.len() > 1 => {
                ambiguous.push(source)
            }
            Err(cause) if cause.code == Code::NotEnoughData && *is_incidental => {
                warnings.push(cause.message)
            }
            outcome => read.push(outcome?),
        }
    }
    // The order of dates that some file has shown serves those that cannot show one.
    request.date_order = request.date_order.or(read.iter().rev().find_map(|file| file.date_order));
    for source in ambiguous {
        read.push(read_parts(source, &request, false)?);
    }
    let name = match &inputs[..] {
        [Input { source, .. }] => source.name.clone(),
        _ => format!("{} and {} more", inputs[0].source.name, inputs.len() - 1),
    };
    let (mut parts, mut files, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for mut file in read {
        parts.append(&mut file.parts);
        files.push(file.file);
        warnings.append(&mut file.warnings);
        others.append(&mut file.others);
    }
    let symbol = keep_one_symbol(&mut parts, others, &request).map_err(|cause| cause.at(&name))?;
    ensure!(
        !parts.is_empty(),
        NotEnoughData,
        "{name}: no row has prices. Check that the export worked."
    );
    let Loaded { bars, report } = join(parts, &request)?;
    warnings.extend(report.warnings);
    Ok(Loaded { bars: Bars { symbol, ..bars }, report: Report { files, warnings, ..report } })
}

/// Drops the parts of other symbols than the requested one, and gives its name.
fn keep_one_symbol(
    parts: &mut Vec<Part>,
    others: Vec<String>,
    request: &Request,
) -> Result<Option<String>> {
    let own: Vec<String> = parts.iter().filter_map(|part| part.symbol.clone()).collect();
    let mut symbols = distinct(own.iter().chain(&others));
    let Some(wanted) = request.symbol else {
        if symbols.len() > 1 && request.options.symbol.is_none() {
            refuse_several_tables(parts)?;
            let separator = parts.iter().find_map(|part| part.traits.separator.as_ref());
            return Err(several_symbols(&symbols, separator));
        }
        return Ok(symbols.pop().filter(|_| symbols.is_empty()));
    };
    parts.retain(|part| part.symbol.as_ref().is_none_or(|own| words::same(own, wanted)));
    let found = words::find(&own, wanted);
    ensure!(
        found.is_some() || symbols.is_empty() || parts.iter().any(|part| !part.bars().is_empty()),
        InvalidOption,
        "no prices are for the symbol {}. Choose one of {}.",
        quoted(wanted),
        listed(&symbols)
    );
    Ok(Some(found.map_or(wanted, String::as_str).into()))
}

fn refuse_several_tables(parts: &[Part]) -> Result<()> {
    let of_first_file = parts.iter().filter(|part| part.about.name == parts[0].about.name);
    let sheets = distinct(of_first_file.filter_map(|part| part.about.sheet.as_ref()));
    ensure!(
        sheets.len() <= 1,
        AmbiguousData,
        "there are several tables of prices: {}. Choose one with the option sheet (--sheet), or \
         load them all as a universe.",
        listed(sheets)
    );
    Ok(())
}

/// The first few symbols that differ in more than case and punctuation.
fn distinct<'a>(symbols: impl Iterator<Item = &'a String>) -> Vec<String> {
    let mut distinct: Vec<String> = Vec::new();
    for symbol in symbols {
        if distinct.len() < rows::SYMBOLS_LISTED && words::find(&distinct, symbol).is_none() {
            distinct.push(symbol.clone());
        }
    }
    distinct
}

fn several_symbols(symbols: &[String], separator: Option<&Separator>) -> Error {
    let also = separator.map(|separator| {
        format!(
            " Rows of one symbol and time also differ in {}: {}.",
            quoted(&separator.label),
            separator.remedy()
        )
    });
    error!(
        AmbiguousData,
        "there are several symbols: {}. Choose one with the option symbol (--symbol), or load them \
         all as a universe.{}",
        listed(symbols),
        also.unwrap_or_default()
    )
}
