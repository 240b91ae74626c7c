//! Files that hold several tables.

use axon_core::{Code, Error, Result, ensure, error};

use super::infer::vocabulary::{Role, meaning};
use super::infer::{self, Layout};
use super::options::Request;
use super::table::{About, Format, Table};
use super::values::{listed, quoted, words};
use crate::text::Source;

/// A table, its layout, and the symbol that its sheet or key names.
pub type Chosen = (Box<dyn Table>, Layout, Option<String>);

/// The table of prices among a workbook's sheets or the arrays of a JSON envelope, or one for each
/// symbol where they are named so.
pub fn choose_tables(
    mut tables: Vec<Box<dyn Table>>,
    source: &Source,
    request: &Request,
) -> Result<Vec<Chosen>> {
    let name = &source.name;
    let sheet = |table: &dyn Table| table.about().sheet.clone().unwrap_or_default();
    let is_named = |table: &dyn Table, wanted: &str| {
        let sheet = sheet(table);
        words::same(&sheet, wanted) || sheet.split('.').any(|key| words::same(key, wanted))
    };
    let options = request.options;
    let wanted = options.sheet.as_ref().or(options.symbol.as_ref());
    if let Some(wanted) =
        wanted.filter(|wanted| tables.iter().any(|table| is_named(&**table, wanted)))
    {
        tables.retain(|table| is_named(&**table, wanted));
    } else if let Some(wanted) = &options.sheet {
        let known = listed(tables.iter().map(|table| sheet(&**table)));
        return Err(error!(
            InvalidOption,
            "{name} has no sheet {}. Choose one of {known}.",
            quoted(wanted)
        ));
    }

    let (mut found, mut failure) = (Vec::new(), None::<Error>);
    for table in tables {
        match infer::layout(&*table, request) {
            Ok(layout) => found.push((table, layout)),
            // A sheet of prices with an open question must not lose to a sheet of notes.
            Err(cause)
                if !matches!(
                    cause.code,
                    Code::InvalidData | Code::InvalidOption | Code::NotEnoughData
                ) =>
            {
                return Err(cause);
            }
            Err(cause)
                if failure.as_ref().is_none_or(|first| first.code == Code::NotEnoughData) =>
            {
                failure = Some(cause)
            }
            Err(_) => {}
        }
    }
    let merit = |(table, layout): &(Box<dyn Table>, Layout)| {
        let is_close = |name: &str| meaning(name).is_some_and(|found| found.role == Role::Close);
        let is_priced = is_close(&layout.labels[layout.fields.close]) || is_close(&sheet(&**table));
        (
            layout.timing.column.is_some(),
            !layout.fields.has_close_only(),
            is_priced && layout.fields.has_close_only(),
        )
    };
    let best = found.iter().map(merit).max();
    found.retain(|candidate| Some(merit(candidate)) == best);
    if found.len() > 1 {
        let sheets: Vec<String> = found.iter().map(|(table, _)| sheet(&**table)).collect();
        let symbols = distinguishing_keys(&sheets);
        let is_ticker =
            |name: &String| name.contains(char::is_uppercase) && !name.contains(char::is_lowercase);
        ensure!(
            request.is_universe || (options.symbol.is_none() && symbols.iter().all(is_ticker)),
            AmbiguousData,
            "{name} holds several tables of prices: {}. Choose one with the option sheet (--sheet).",
            listed(sheets)
        );
        // A symbol whose sheet is faulty must not drop out unseen.
        if let Some(cause) = failure.filter(|cause| cause.code != Code::NotEnoughData) {
            return Err(cause);
        }
        let named = found.into_iter().zip(symbols);
        return Ok(named.map(|((table, layout), symbol)| (table, layout, Some(symbol))).collect());
    }
    let is_doubtful = best.is_some_and(|(_, has_range, is_priced)| !has_range && !is_priced);
    match (found.pop(), failure) {
        (Some(_), Some(cause)) if is_doubtful && cause.code != Code::NotEnoughData => Err(cause),
        (Some((table, layout)), _) => Ok(vec![(table, layout, None)]),
        (None, failure) => {
            Err(failure.unwrap_or_else(|| About::new(name, Format::Json).has_no_rows()))
        }
    }
}

/// Each path without the keys that all share at its start or end: `AAPL` for `data.AAPL.bars`. An
/// ending in capitals is an exchange, as in `SAP.DE`, and stays.
fn distinguishing_keys(paths: &[String]) -> Vec<String> {
    let mut keys: Vec<Vec<&str>> = paths.iter().map(|path| path.split('.').collect()).collect();
    while keys.iter().all(|own| own.len() > 1 && own[0] == keys[0][0]) {
        keys.iter_mut().for_each(|own| drop(own.drain(..1)));
    }
    let is_envelope = |key: &&str| key.contains(char::is_lowercase);
    while keys
        .iter()
        .all(|own| own.len() > 1 && own.last().filter(|key| is_envelope(key)) == keys[0].last())
    {
        keys.iter_mut().for_each(|own| own.truncate(own.len() - 1));
    }
    keys.iter().map(|own| own.join(".")).collect()
}
