//! Loads a universe from a file for each symbol, a long table or a wide one.
//!
//! Every file is read into parts, each one symbol's rows (`files`). The parts are given their
//! symbols and joined into series, and the tables of members and instruments are laid over those.

mod files;
mod findings;
mod instruments_table;
mod members_table;
mod names;
mod overlap;
mod sheet;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use axon_core::{Cancel, Code, Result, ensure, error};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use files::{Files, NamedInput, Piece};
use findings::{Findings, fail_for_all};
use members_table::MembersReader;
use names::Spellings;
use sheet::Sheet;

use super::dates::{self, Calendar, Dating};
use super::{Universe, quoted, some_of, unknown_symbol};
use crate::calendar::{DAY, usual_step};
use crate::read::options::Request;
use crate::read::values::words;
use crate::read::{self, FileReport, Loaded, Part, ReadOptions};
use crate::zone::Zone;

/// Which instruments make the universe. Any of these settings asks for one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Selection {
    /// Reads a universe even from files that could be one series.
    pub universe: bool,
    pub symbols: Option<Vec<String>>,
    pub members: Option<PathBuf>,
    pub instruments: Option<PathBuf>,
}

/// What loading a universe read and found, beside [`Universe::warnings`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UniverseReport {
    pub files: Vec<FileReport>,
    pub warnings: Vec<String>,
}

#[derive(Debug)]
pub enum LoadedMarket {
    Series(Loaded),
    Universe(Universe, UniverseReport),
}

/// Loads a universe if the files hold several instruments or `selection` asks for one, and else
/// one series, as [`read::load_with`] does.
///
/// # Errors
///
/// If any file cannot be read, a universe has fewer than two instruments, or as [`Universe::new`].
pub fn load_market(
    paths: &[PathBuf],
    options: &ReadOptions,
    selection: &Selection,
    cancel: &Cancel,
) -> Result<LoadedMarket> {
    ensure!(!paths.is_empty(), InvalidOption, "No file is given. Give at least one path.");
    let request = Request::new(options, cancel)?;
    let is_asked = *selection != Selection::default();
    ensure!(
        !is_asked || request.symbol.is_none(),
        InvalidOption,
        "The option symbol (--symbol) takes one series. Choose a universe's with symbols (--symbols)."
    );
    let mut warnings = Vec::new();
    let tables = [&selection.members, &selection.instruments].map(Option::as_deref);
    let mut inputs = files::list(paths, tables, &options.limits, &mut warnings)?;
    let mut wanted = selection.symbols.clone().or(request.symbol.map(|symbol| vec![symbol.into()]));
    if wanted.as_ref().is_some_and(|wanted| keep_named(&mut inputs, wanted)) {
        wanted = None;
    } else if request.symbol.is_some() {
        let inputs = inputs.into_iter().map(|named| named.input).collect();
        return read::load_inputs(inputs, request, warnings).map(LoadedMarket::Series);
    }
    let mut files = files::read(&inputs, &request, is_asked)?;
    let (symbols, is_universe) = symbols_of(&files.pieces);
    if !is_asked && (!is_universe || options.symbol.is_some()) {
        return one_series(files, &request, warnings).map(LoadedMarket::Series);
    }

    let mut known = Spellings::default();
    let mut groups: BTreeMap<String, Vec<Piece>> = BTreeMap::new();
    for (symbol, piece) in symbols.into_iter().zip(std::mem::take(&mut files.pieces)) {
        known.add(&symbol, if piece.is_alone { piece.name } else { &symbol });
        groups.entry(symbol).or_default().push(piece);
    }
    if let Some(wanted) = wanted {
        let all: Vec<String> = groups.keys().cloned().collect();
        let found =
            wanted.iter().map(|typed| known.find(typed).ok_or_else(|| unknown_symbol(typed, &all)));
        let chosen = found.collect::<Result<BTreeSet<&str>>>()?;
        groups.retain(|symbol, _| chosen.contains(symbol.as_str()));
    }
    let mut findings = Findings::default();
    files.warnings.iter().for_each(|(file, warning)| findings.add_of_file(file, warning));
    let universe = join_all(groups, &request, &mut findings, &mut warnings)?;
    warnings.extend(findings.sentences());
    let universe = with_tables(universe, selection, &known, &request, &mut warnings)?;
    Ok(LoadedMarket::Universe(universe, UniverseReport { files: files.reports, warnings }))
}

/// Keeps the files that are named after the symbols, if each symbol has one and others are left.
/// The others are then never read, so a bad one among them does no harm.
fn keep_named(inputs: &mut Vec<NamedInput>, wanted: &[String]) -> bool {
    let mut names = Spellings::default();
    inputs.iter().for_each(|input| names.add(&input.name, &input.name));
    let chosen: Option<BTreeSet<&str>> = wanted.iter().map(|typed| names.find(typed)).collect();
    let Some(chosen) = chosen.filter(|chosen| !chosen.is_empty()) else { return false };
    let count = inputs.len();
    inputs.retain(|input| chosen.contains(input.name.as_str()));
    inputs.len() < count
}

/// The symbol of each piece, and whether the pieces must be several instruments. A symbol in the
/// data wins over the file's name, unless different instruments all give the same one.
fn symbols_of(pieces: &[Piece]) -> (Vec<String>, bool) {
    let stated: BTreeSet<&str> =
        pieces.iter().filter_map(|piece| piece.part.symbol.as_deref()).collect();
    let states_several =
        stated.first().is_some_and(|first| stated.iter().any(|other| !words::same(first, other)));
    let differ = |among: fn(&&Piece) -> bool| {
        overlap::shows_several(
            pieces.iter().filter(among).map(|piece| (piece.name, piece.part.bars())),
        )
    };
    let is_label = !states_several && differ(|piece| piece.part.symbol.is_some());
    let symbol = |piece: &Piece| {
        piece.part.symbol.as_deref().filter(|_| !is_label).unwrap_or(piece.name).to_owned()
    };
    (pieces.iter().map(symbol).collect(), states_several || differ(|_| true))
}

fn one_series(files: Files, request: &Request, mut warnings: Vec<String>) -> Result<Loaded> {
    let Files { pieces, reports, warnings: of_files } = files;
    let has_names = pieces.iter().any(|piece| piece.name != pieces[0].name);
    let name = pieces.first().map(|piece| piece.name.to_owned());
    let parts = pieces.into_iter().map(|piece| piece.part).collect();
    let mut loaded = read::join(parts, request).map_err(|mut cause| {
        if has_names && cause.code == Code::InvalidData {
            cause.message += " If each file is another instrument's, give --universe.";
        }
        cause
    })?;
    if request.symbol.is_some() {
        loaded.bars.symbol = loaded.bars.symbol.or(name);
    }
    warnings.extend(of_files.into_iter().map(|(_, warning)| warning));
    loaded.report.warnings.splice(0..0, warnings);
    loaded.report.files = reports;
    Ok(loaded)
}

fn join_all<'a>(
    groups: BTreeMap<String, Vec<Piece<'a>>>,
    request: &Request,
    findings: &mut Findings,
    warnings: &mut Vec<String>,
) -> Result<Universe> {
    let join = |(symbol, pieces): (String, Vec<Piece<'a>>)| {
        let (files, parts): (Vec<&str>, Vec<Part>) =
            pieces.into_iter().map(|piece| (piece.file, piece.part)).unzip();
        let outcome = join_one(&symbol, parts, request);
        (symbol, files, outcome)
    };
    let joined: Vec<_> = Vec::from_iter(groups).into_par_iter().map(join).collect();
    request.cancel.check()?;
    let (mut instruments, mut empty, mut failures) = (Vec::new(), Vec::new(), Vec::new());
    for (symbol, files, outcome) in joined {
        match outcome {
            Ok((Loaded { bars, report }, offset)) => {
                report
                    .warnings
                    .iter()
                    .for_each(|text| findings.add_of_instrument(&symbol, &files, text));
                instruments.push((symbol, Arc::new(bars), offset));
            }
            Err(cause) if cause.code == Code::NotEnoughData => empty.push((symbol, cause)),
            Err(cause) => failures.push((cause.at(quoted(&symbol)), symbol)),
        }
    }
    fail_for_all(failures, "instrument")?;
    if let Some((_, cause)) = empty.first() {
        ensure!(!instruments.is_empty(), NotEnoughData, "{cause}");
        let symbols = some_of(empty.iter().map(|(symbol, _)| symbol));
        warnings.push(format!("Left out, having no bars: {symbols}. Of the first: {cause}"));
    }
    match &instruments[..] {
        [] => {
            Err(error!(NotEnoughData, "No file has rows of prices. Check that the export worked."))
        }
        [(symbol, ..)] => Err(error!(
            NotEnoughData,
            "A universe needs at least 2 instruments, and there is only {}. Give a file or a column \
             for each symbol, or a table with a symbol column; or load one series, without \
             --universe, --symbols, --members and --instruments.",
            quoted(symbol)
        )),
        _ => Universe::with_offsets(instruments),
    }
}

/// One instrument, and the offset in which its stamps are still written.
fn join_one(symbol: &str, parts: Vec<Part>, request: &Request) -> Result<(Loaded, Option<i64>)> {
    let offset = parts.iter().find_map(|part| part.offset);
    let step = parts.iter().find_map(|part| usual_step(&part.bars().time)).map(i64::saturating_abs);
    let is_daily = step.and_then(Calendar::of) == Some(Calendar::Days);
    let Some(period) = request.period.filter(|period| is_daily && period.length() >= DAY) else {
        return Ok((read::join(parts, request)?, offset.filter(|_| request.period.is_none())));
    };
    // Days are joined by their dates: by its stamp, Tokyo's Monday would fall in the week before.
    let mut as_written = request.clone();
    as_written.period = None;
    let mut loaded = read::join(parts, &as_written)?;
    let times = &loaded.bars.time;
    let offset = offset.or(request.zone.as_ref().map(|zone| zone.offset_at(times[0])));
    loaded.bars.time =
        dates::stamps(symbol, times, Dating::of(times, offset, Calendar::Days), Calendar::Days)?;
    loaded.bars = loaded.bars.resample(period, &Zone::default())?;
    Ok((loaded, None))
}

fn with_tables(
    mut universe: Universe,
    selection: &Selection,
    known: &Spellings,
    request: &Request,
    warnings: &mut Vec<String>,
) -> Result<Universe> {
    let Request { options, cancel, .. } = request;
    if let Some(path) = &selection.instruments {
        let sheet = Sheet::open(path, options, known, cancel)?;
        let table =
            instruments_table::read(&sheet, universe.symbols(), known, options.decimal, warnings)?;
        universe = universe.with_instrument_table(table);
    }
    if let Some(path) = &selection.members {
        let (sheet, zone) = (
            &Sheet::open(path, options, known, cancel)?,
            &request.zone.clone().unwrap_or_default(),
        );
        let mut stays =
            MembersReader { sheet, known, zone, date_order: options.date_order }.read(warnings)?;
        // Those that the user left out are not missing.
        stays.retain(|stay| selection.symbols.is_none() || universe.find(&stay.symbol).is_some());
        universe =
            universe.with_members(&stays, zone).map_err(|cause| cause.at(&sheet.about.name))?;
    }
    Ok(universe)
}
