//! Delimited lines that arrive one at a time.

use axon_core::{Cancel, Code, Result, ensure};

use super::formats::Delimited;
use super::infer::{self, Layout};
use super::options::{LoadOptions, Request};
use super::report::{Check, Kind};
use super::rows::RowReader;
use super::table::{About, Table};
use super::values::Cell;
use super::values::time::TimeFormat;
use crate::Bars;
use crate::text::Source;

/// Infers a layout from the lines at hand, as loading a file does, and reads later lines under it.
pub struct LineReader {
    name: String,
    options: LoadOptions,
    /// Titles and headers, until the first row of data shows the layout.
    head: String,
    line: u64,
    known: Option<(About, Layout)>,
    /// Guesses, and rows that were dropped or mended, for the caller to take.
    pub warnings: Vec<String>,
}

impl LineReader {
    pub fn new(name: &str, options: LoadOptions) -> Result<Self> {
        Request::new(&options, &Cancel::default())?;
        Ok(Self {
            name: name.into(),
            options,
            head: String::new(),
            line: 1,
            known: None,
            warnings: Vec::new(),
        })
    }

    /// The bars in `lines`, each of which ends with `\n`, in the order they came. Rows of other
    /// symbols than the chosen one give none; the result's symbol is the last one seen.
    pub fn read(&mut self, lines: &str) -> Result<Bars> {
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
                        return Ok(Bars::default());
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
        let times = &rows.bars.time;
        ensure!(
            self.line > 1 || times.len() < 3 || !times.is_sorted_by(|a, b| a > b),
            InvalidData,
            "{}: the rows are newest first, and a stream must be oldest first. Convert the file \
             with `axon data --out`.",
            self.name
        );
        let findings = rows
            .tallies
            .0
            .iter()
            .map(|(kind, (count, line))| Check::new(*kind, *count, about, *line));
        self.warnings.extend(findings.map(|check| check.message));
        self.line += text.matches('\n').count() as u64;
        rows.finish(layout)?;
        super::one_symbol(&rows.symbols, &self.options).map_err(|cause| cause.at(&self.name))?;
        rows.bars.symbol = self.options.symbol.clone().or(rows.symbols.pop());
        Ok(rows.bars)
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
