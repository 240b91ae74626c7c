//! What every format is turned into: rows of cells that can be gone through more than once.

use std::ops::ControlFlow;

use axon_core::{Error, Result, error};

use super::row_reader::RowReader;
use super::rows::FileRows;
use super::values::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Csv,
    Json,
    Jsonl,
    Parquet,
    Arrow,
    Spreadsheet,
}

/// Where a table came from.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct About {
    pub name: String,
    pub format: Format,
    pub encoding: Option<&'static str>,
    pub separator: Option<char>,
    /// The sheet of a workbook, or the key in a JSON envelope.
    pub sheet: Option<String>,
}

impl About {
    pub fn new(name: &str, format: Format) -> Self {
        Self { name: name.into(), format, encoding: None, separator: None, sheet: None }
    }

    pub fn place(&self, line: u64) -> String {
        let unit = if matches!(self.format, Format::Csv | Format::Jsonl) { "line" } else { "row" };
        format!("{}, {unit} {line}", self.name)
    }

    pub fn has_no_rows(&self) -> Error {
        error!(
            NotEnoughData,
            "{} holds no rows of prices. Check that the export worked.", self.name
        )
    }
}

/// The line on which a format that names its columns gives those names.
pub const NAMES_LINE: u64 = 0;

pub type Visit<'a> = &'a mut dyn FnMut(u64, &[Cell]) -> Result<ControlFlow<()>>;

pub trait Table {
    fn about(&self) -> &About;

    /// What the cells of delimited text are split by.
    fn separator(&self) -> Option<u8> {
        None
    }

    /// Shows `visit` each row that is not blank, with its line, until it breaks.
    fn scan(&self, visit: Visit) -> Result<()>;

    /// The last pass over the table.
    fn read(&self, reader: &RowReader) -> Result<FileRows> {
        let mut rows = reader.empty_rows();
        self.scan(&mut |line, cells| {
            reader.request.cancel.check()?;
            reader.read(line, cells, &mut rows).map(ControlFlow::Continue)
        })?;
        Ok(rows)
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    pub line: u64,
    pub cells: Vec<Cell<'static>>,
}

/// A table that is held in memory.
pub struct Grid {
    pub about: About,
    pub rows: Vec<Row>,
}

impl Table for Grid {
    fn about(&self) -> &About {
        &self.about
    }

    fn scan(&self, visit: Visit) -> Result<()> {
        for row in &self.rows {
            if visit(row.line, &row.cells)?.is_break() {
                break;
            }
        }
        Ok(())
    }
}

pub fn go_on_while(condition: bool) -> Result<ControlFlow<()>> {
    Ok(if condition { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
}

/// The first rows, from which the layout is inferred.
pub fn sample(table: &dyn Table) -> Result<Vec<Row>> {
    const ROWS: usize = 400;
    const BYTES: usize = 4 << 20;
    let (mut rows, mut bytes) = (Vec::new(), 0);
    table.scan(&mut |line, cells| {
        let text_length = |cell: &Cell| if let Cell::Text(text) = cell { text.len() } else { 0 };
        bytes += size_of_val(cells) + cells.iter().map(text_length).sum::<usize>();
        rows.push(Row { line, cells: cells.iter().map(Cell::to_static).collect() });
        go_on_while(rows.len() < ROWS && bytes < BYTES)
    })?;
    Ok(rows)
}
