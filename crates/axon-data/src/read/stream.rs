//! Delimited lines that arrive one at a time.

use std::collections::{HashMap, HashSet};

use axon_core::{Cancel, Code, Result, ensure};

use super::actions::{self, Provenance, Stranded};
use super::formats::Delimited;
use super::infer::{self, Clue, Layout};
use super::options::{LoadOptions, ReadOptions, Request};
use super::report::{Check, Kind};
use super::row_reader::RowReader;
use super::rows::Rows;
use super::table::{About, Table};
use super::values::Cell;
use super::values::time::TimeFormat;
use crate::text::Source;
use crate::{Bars, zone};

/// How many of a symbol's rows are kept for judging the actions of its next ones.
const HISTORY_ROWS: usize = 256;

/// Infers a layout from the lines at hand, as loading a file does, and reads later lines under it.
pub struct LineReader {
    name: String,
    options: ReadOptions,
    /// Titles and headers, until the first row of data shows the layout.
    head: String,
    line: u64,
    known: Option<(About, Layout)>,
    histories: HashMap<Option<String>, History>,
    /// The notes on actions that have been given as warnings, each of which is given once.
    noted: HashSet<&'static str>,
    /// Guesses, and rows that were dropped or mended, for the caller to take.
    pub warnings: Vec<String>,
}

/// A symbol's latest rows as they were read.
#[derive(Default)]
struct History {
    bars: Bars,
    stranded: Vec<Stranded>,
}

impl LineReader {
    /// [`Self::with_options`], for the options that [`LoadOptions`] has.
    pub fn new(name: &str, options: LoadOptions) -> Result<Self> {
        Self::with_options(name, options.into())
    }

    pub fn with_options(name: &str, options: ReadOptions) -> Result<Self> {
        Request::new(&options, &Cancel::default())?;
        ensure!(
            options.returns.is_none(),
            InvalidOption,
            "{name}: a stream must hold prices, since its returns would compound to another level \
             after each restart. Convert them with `axon data --out`."
        );
        Ok(Self {
            name: name.into(),
            options,
            head: String::new(),
            line: 1,
            known: None,
            histories: HashMap::new(),
            noted: HashSet::new(),
            warnings: Vec::new(),
        })
    }

    /// The bars in `lines`, each of which ends with `\n`, in the order they came. Rows of other
    /// symbols than the chosen one give none; the result's symbol is the last one seen.
    pub fn read(&mut self, lines: &str) -> Result<Bars> {
        let series = self.read_symbols(lines)?;
        let mut symbols = super::distinct(series.iter().filter_map(|bars| bars.symbol.as_ref()));
        if symbols.len() > 1 {
            return Err(super::several_symbols(&symbols, None).at(&self.name));
        }
        let mut series = series.into_iter();
        let mut bars = series.next().unwrap_or_default();
        series.for_each(|more| bars.append(&more));
        bars.symbol = self.options.symbol.clone().or(symbols.pop());
        Ok(bars)
    }

    /// As [`Self::read`], for a table of any number of symbols: the bars of each that has some.
    pub fn read_symbols(&mut self, lines: &str) -> Result<Vec<Bars>> {
        let cancel = Cancel::default();
        let request = Request::new(&self.options, &cancel)?;
        let text = std::mem::take(&mut self.head) + lines;
        let (about, layout) = match &self.known {
            Some(known) => known,
            None => {
                let source =
                    Source::from_bytes(&self.name, text.clone().into(), &self.options.limits);
                let table = Delimited::open(&source, &request)?;
                match infer::layout(&table, &request) {
                    Err(cause)
                        if cause.code == Code::NotEnoughData
                            && text.len() <= source.limits.line_bytes =>
                    {
                        self.head = text;
                        return Ok(Vec::new());
                    }
                    layout => {
                        let mut layout = dated(layout?, &self.name)?;
                        self.warnings.append(&mut layout.warnings);
                        self.known.insert((table.about().clone(), layout))
                    }
                }
            }
        };
        let reader = RowReader { about, layout, request: &request };
        let mut rows = super::formats::read_block(text.as_bytes(), self.line, &reader)?;
        let is_falling = |(_, rows): &(_, Rows)| {
            rows.bars.len() >= 3 && rows.bars.time.is_sorted_by(|a, b| a > b)
        };
        ensure!(
            self.line > 1 || !rows.series.iter().any(is_falling),
            InvalidData,
            "{}: the rows are newest first, and a stream must be oldest first. Convert the file \
             with `axon data --out`.",
            self.name
        );
        let mut tallies = std::mem::take(&mut rows.tallies);
        rows.series
            .iter_mut()
            .for_each(|(_, rows)| tallies.merge(std::mem::take(&mut rows.tallies)));
        let findings =
            tallies.0.iter().map(|(kind, (count, line))| Check::new(*kind, *count, about, *line));
        self.warnings
            .extend(findings.map(|check| check.message).chain(rows.error_values_warning(about)));
        self.line += text.matches('\n').count() as u64;
        let provenance = Provenance { is_yfinance: layout.traits.is_yfinance, seams: Vec::new() };
        let series = rows.finish(layout)?.into_iter();
        let settled = series.map(|(symbol, rows)| self.settle(symbol, rows, &provenance));
        Ok(settled.filter(|bars| !bars.is_empty()).collect())
    }

    /// Gives new rows their actions as loading does, by settling them behind the rows before.
    fn settle(&mut self, symbol: Option<String>, mut rows: Rows, provenance: &Provenance) -> Bars {
        if !rows.bars.extra.iter().any(|(name, _)| Clue::is_key(name)) {
            actions::settle(&mut rows.bars, provenance, &self.options);
            return Bars { symbol, ..rows.bars };
        }
        let history = self.histories.entry(symbol.clone()).or_default();
        history.stranded.append(&mut rows.stranded);
        actions::place_stranded(&mut rows.bars, &mut history.stranded);
        let first = history.bars.len();
        history.bars.append(&rows.bars);
        let (mut bars, end) = (history.bars.clone(), history.bars.len());
        history.bars = bars.slice(end.saturating_sub(HISTORY_ROWS)..end);
        for note in actions::settle(&mut bars, provenance, &self.options) {
            if self.noted.insert(note.text) {
                let time = zone::iso(bars.time[note.row]);
                self.warnings.push(format!("{}, at {time}: {}.", self.name, note.text));
            }
        }
        Bars { symbol, ..bars.slice(first..end) }
    }

    /// A written time, read under the same options as the lines are.
    pub fn parse_time(&self, text: &str) -> Option<i64> {
        let cancel = Cancel::default();
        let Request { time_format, date_order, zone, .. } =
            Request::new(&self.options, &cancel).ok()?;
        let stamp =
            time_format.unwrap_or(TimeFormat::Dates(date_order)).parse(&Cell::from_text(text))?;
        match zone {
            Some(zone) if !stamp.zoned => zone.to_utc(stamp.time).map(|[earlier, _]| earlier),
            _ => Some(stamp.time),
        }
    }
}

fn dated(layout: Layout, name: &str) -> Result<Layout> {
    ensure!(
        layout.kind == Kind::Bars && layout.timing.column.is_some(),
        InvalidData,
        "{name}: a stream must hold bars, each with its time. Add a time, or join trades or quotes \
         into bars first."
    );
    Ok(layout)
}
