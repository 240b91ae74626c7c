//! A small table with a row for each symbol, in any format that prices may have.

use std::ops::ControlFlow;
use std::path::Path;

use axon_core::{Cancel, Error, Result, error};

use super::names::Spellings;
use crate::read::options::Request;
use crate::read::table::Row;
use crate::read::values::number::Value;
use crate::read::values::{Cell, words};
use crate::read::{About, Decimal, ReadOptions, formats};
use crate::text::Source;

const SYMBOL_NAMES: &str = "symbol symbols ticker tickers tic code instrument instruments asset \
    pair permno tscode concode constituents members";

pub struct Sheet {
    pub about: About,
    /// Empty where the table has no header.
    pub header: Vec<String>,
    pub rows: Vec<Row>,
}

impl Sheet {
    /// Of a workbook's sheets, the one that names the most symbols. Titles and notes above the
    /// header are passed over.
    pub fn open(
        path: &Path,
        options: &ReadOptions,
        known: &Spellings,
        cancel: &Cancel,
    ) -> Result<Self> {
        let source = Source::open(path, &options.limits)?.hold_if_packed()?.into_single()?;
        // The prices' separator and encoding need not be this file's.
        let mut plain = ReadOptions::default();
        let guessed = Self::read(&source, &plain, known, cancel)?;
        if guessed.count_named(known) > 0 || guessed.about.separator != Some(',') {
            return Ok(guessed);
        }
        // In `A;0,001` the comma splits off more numbers than the semicolon does.
        for separator in [";", "tab"] {
            plain.separator = Some(separator.into());
            let sheet = Self::read(&source, &plain, known, cancel)?;
            if sheet.count_named(known) > 0 {
                return Ok(sheet);
            }
        }
        Ok(guessed)
    }

    /// How many rows name an instrument.
    fn count_named(&self, known: &Spellings) -> usize {
        self.rows.iter().filter(|row| count_known(row, known) > 0).count()
    }

    fn read(
        source: &Source,
        options: &ReadOptions,
        known: &Spellings,
        cancel: &Cancel,
    ) -> Result<Self> {
        let mut sheets = Vec::new();
        for table in formats::open(source, &Request::new(options, cancel)?)? {
            let mut rows = Vec::new();
            table.scan(&mut |line, cells| {
                cancel.check()?;
                if cells.iter().any(|cell| *cell != Cell::Empty) {
                    rows.push(Row { line, cells: cells.iter().map(Cell::to_static).collect() });
                }
                Ok(ControlFlow::Continue(()))
            })?;
            sheets.push(Self::from_rows(table.about().clone(), rows, known));
        }
        let best = sheets
            .into_iter()
            .rev()
            .max_by_key(|sheet| sheet.count_named(known))
            .filter(|sheet| !sheet.rows.is_empty());
        best.ok_or_else(|| error!(NotEnoughData, "{} holds no rows. Check the file.", source.name))
    }

    fn from_rows(about: About, mut rows: Vec<Row>, known: &Spellings) -> Self {
        rows.retain(|row| {
            let first = Cell::at(&row.cells, 0).text();
            !(first.starts_with("# ") || first.starts_with("//"))
        });
        let filled = |row: &Row| row.cells.iter().filter(|cell| **cell != Cell::Empty).count();
        let is_wordy = |row: &Row| {
            !row.cells.iter().any(|cell| cell.is_value() && known.find(&cell.text()).is_none())
        };
        let is_wide = rows.iter().take(100).any(|row| filled(row) > 1);
        let is_header = |row: &Row| is_wordy(row) && (filled(row) > 1 || !is_wide);
        let names_symbol =
            |row: &Row| row.cells.iter().any(|cell| is_named(&cell.text(), SYMBOL_NAMES));
        let first_data = rows.iter().position(|row| !is_wordy(row) && count_known(row, known) > 0);
        let above = &rows[..first_data.unwrap_or(rows.len()).min(100)];
        let header = above
            .iter()
            .rposition(|row| is_header(row) && names_symbol(row) && count_known(row, known) == 0)
            .or_else(|| {
                above.iter().position(|row| is_header(row) && count_known(row, known) != 1)
            });
        let names = header.map_or(Vec::new(), |header| {
            let names = rows[header].cells.iter().map(|cell| cell.text().into_owned()).collect();
            rows.drain(..=header);
            names
        });
        rows.retain(|row| !row.cells.iter().map(Cell::text).eq(names.iter().map(String::as_str)));
        Self { about, header: names, rows }
    }

    pub fn width(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).fold(self.header.len(), usize::max)
    }

    pub fn label(&self, column: usize) -> String {
        let name = self.header.get(column).filter(|name| !name.is_empty());
        name.cloned().unwrap_or_else(|| format!("#{}", column + 1))
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &Cell<'static>> {
        self.rows.iter().map(move |row| Cell::at(&row.cells, column))
    }

    /// The first column with one of the space-separated `names`.
    pub fn named(&self, names: &str) -> Option<usize> {
        self.header.iter().position(|name| is_named(name, names))
    }

    /// The column that holds the most symbols of the universe, or else the one that is named so.
    pub fn symbol_column(&self, known: &Spellings) -> Option<usize> {
        let matches = |column: usize| {
            self.cells(column).filter(|cell| known.find(&cell.text()).is_some()).count()
        };
        let named = self.named(SYMBOL_NAMES);
        let best = (0..self.width()).rev().max_by_key(|column| matches(*column));
        let is_better =
            |best: &usize| matches(*best) > 0 && named.is_none_or(|at| matches(at) == 0);
        best.filter(is_better).or(named)
    }

    pub fn fault(&self, row: &Row, column: usize, what: impl std::fmt::Display) -> Error {
        let (place, cell) = (self.about.place(row.line), Cell::at(&row.cells, column).quoted());
        error!(InvalidData, "{place}, column {}: {cell} {what}", self.label(column))
    }
}

pub fn is_blank(cell: &Cell) -> bool {
    matches!(cell.value(Decimal::Point), Value::Missing | Value::NaN)
}

fn is_named(name: &str, names: &str) -> bool {
    words::among(names, &words::split(name).concat())
}

fn count_known(row: &Row, known: &Spellings) -> usize {
    row.cells.iter().filter(|cell| known.find(&cell.text()).is_some()).count()
}
