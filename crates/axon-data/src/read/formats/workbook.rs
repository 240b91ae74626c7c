//! Excel workbooks: a table for each visible sheet.

use std::fmt::Display;
use std::io::Cursor;

use axon_core::{Error, Result, error};
use calamine::{Data, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsx};
use jiff::civil::Date;

use crate::calendar::{DAY, HOUR, MINUTE, SECOND};
use crate::read::table::{About, Format, Grid, Row, Table};
use crate::read::values::Cell;
use crate::read::values::stamp::Stamp;
use crate::text::{Bytes, Source};
use crate::zone;

pub fn xlsx(source: &Source) -> Result<Vec<Box<dyn Table>>> {
    let book = Xlsx::new(Cursor::new(source.bytes()?));
    let mut book = book.map_err(|cause| unreadable(source, cause))?;
    let names = visible_sheets(&book);
    let read = |name: String| {
        let mut sheet = Sheet::new(source, &name);
        // Cell by cell: a range would allocate every empty cell up to the farthest filled one.
        let mut cells =
            book.worksheet_cells_reader(&name).map_err(|cause| source.damaged(cause))?;
        while let Some(cell) = cells.next_cell().map_err(|cause| source.damaged(cause))? {
            let (row, column) = cell.get_position();
            sheet.put(row as usize, column as usize, &cell.get_value().clone().into())?;
        }
        Ok(sheet.into_table())
    };
    names.into_iter().map(read).collect()
}

pub fn xls(source: &Source) -> Result<Vec<Box<dyn Table>>> {
    let bytes = source.bytes()?;
    // The reader allocates every empty cell up to the farthest filled one, and one damaged byte can
    // put that one anywhere. A filled cell takes six bytes or more of the file.
    let mut options = XlsOptions::default();
    options.max_cells = bytes.as_ref().len().max(1 << 21);
    let book = Xls::new_with_options(Cursor::new(bytes), options);
    let mut book = book.map_err(|cause| unreadable(source, cause))?;
    let names = visible_sheets(&book);
    let read = |name: String| {
        let mut sheet = Sheet::new(source, &name);
        let range = book.worksheet_range(&name).map_err(|cause| source.damaged(cause))?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            sheet.put(top as usize + row, left as usize + column, data)?;
        }
        Ok(sheet.into_table())
    };
    names.into_iter().map(read).collect()
}

fn unreadable(source: &Source, cause: impl Display) -> Error {
    error!(
        InvalidData,
        "{} cannot be read as an Excel workbook ({cause}). Save it as xlsx or CSV, without a \
         password.",
        source.name
    )
}

fn visible_sheets(book: &impl Reader<Cursor<Bytes>>) -> Vec<String> {
    let sheets = book.sheets_metadata().iter();
    let shown = sheets.filter(|sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    });
    shown.map(|sheet| sheet.name.clone()).collect()
}

struct Sheet<'a> {
    source: &'a Source,
    grid: Grid,
    bytes: u64,
}

impl<'a> Sheet<'a> {
    fn new(source: &'a Source, name: &str) -> Self {
        let about =
            About { sheet: Some(name.into()), ..About::new(&source.name, Format::Spreadsheet) };
        Self { source, grid: Grid { about, rows: Vec::new() }, bytes: 0 }
    }

    fn put(&mut self, row: usize, column: usize, data: &Data) -> Result<()> {
        self.source.cancel().check()?;
        let (cell, line, limits) = (to_cell(data), row as u64 + 1, &self.source.limits);
        if cell == Cell::Empty {
            return Ok(());
        }
        if column >= limits.columns {
            return Err(limits.too_many_columns().at(self.grid.about.place(line)));
        }
        let rows = &mut self.grid.rows;
        if rows.last().is_none_or(|last| last.line != line) {
            rows.push(Row { line, cells: Vec::new() });
        }
        let last = rows.len() - 1;
        let cells = &mut rows[last].cells;
        // Shared strings and empty cells take far more room here than in the file.
        self.bytes += (column.saturating_sub(cells.len()) * size_of::<Cell>()) as u64;
        self.bytes += if let Cell::Text(text) = &cell { text.len() as u64 } else { 0 };
        if self.bytes > limits.file_bytes {
            return Err(limits.file_too_large().at(&self.source.name));
        }
        cells.resize(cells.len().max(column + 1), Cell::Empty);
        cells[column] = cell;
        Ok(())
    }

    fn into_table(self) -> Box<dyn Table> {
        Box::new(self.grid)
    }
}

fn to_cell(data: &Data) -> Cell<'static> {
    match data {
        Data::Empty => Cell::Empty,
        Data::Int(value) => Cell::Integer(*value),
        Data::Float(value) => Cell::Float(*value),
        Data::DateTime(moment) => {
            let time = if moment.as_f64() < 1.0 {
                Some((moment.as_f64() * (DAY / 1_000_000) as f64).round() as i64 * 1_000_000)
            } else {
                let (year, month, day, hour, minute, second, millisecond) =
                    moment.to_ymd_hms_milli();
                let clock = i64::from(hour) * HOUR
                    + i64::from(minute) * MINUTE
                    + i64::from(second) * SECOND;
                let midnight =
                    Date::new(year as i16, month as i8, day as i8).ok().and_then(zone::midnight);
                midnight.and_then(|midnight| {
                    midnight.checked_add(clock + i64::from(millisecond) * 1_000_000)
                })
            };
            time.map_or(Cell::Float(moment.as_f64()), |time| {
                Cell::Time(Stamp { time, zoned: false })
            })
        }
        other => Cell::from_text(other.to_string()),
    }
}
