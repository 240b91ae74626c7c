//! The cells of vendors' tables, none of which can hold a separator.

use axon_core::{Error, Result, ensure, error};
use axon_data::text::Limits;
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || c == '"')
}

/// pandas writes whole numbers with a point once their column has held a missing value.
fn without_point(cell: &str) -> &str {
    cell.strip_suffix(".0").unwrap_or(cell)
}

/// A table's first line, and how its lines are split.
pub(super) struct Header {
    separator: char,
    line: String,
    pub names: Vec<String>,
}

impl Header {
    pub fn new(line: &str, limits: &Limits) -> Result<Self> {
        let separator =
            ['\t', ';', '|'].into_iter().find(|mark| line.contains(*mark)).unwrap_or(',');
        let name = |cell| trim(cell).to_lowercase().replace([' ', '-'], "_");
        let names: Vec<_> = line.split(separator).map(name).collect();
        if names.len() > limits.columns {
            return Err(limits.too_many_columns());
        }
        Ok(Self { separator, line: line.to_owned(), names })
    }

    /// For a table without a header: what messages are to call each of its columns.
    pub fn named(mut self, name: &str) -> Self {
        while self.names.pop_if(|name| name.is_empty()).is_some() {}
        self.names.fill(name.to_owned());
        self
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.position(name).is_some()
    }

    pub fn columns<const N: usize>(&self, names: [&str; N]) -> Result<[usize; N]> {
        if let Some(missing) = names.iter().find(|name| !self.has(name)) {
            return Err(error!(
                InvalidData,
                "the column `{missing}` is missing. Keep the vendor's columns."
            ));
        }
        Ok(names.map(|name| self.position(name).unwrap_or_default()))
    }

    /// Whether a line is the header, which comes again where files were joined.
    pub fn is(&self, line: &str) -> bool {
        line == self.line
    }

    pub fn row<'a>(&'a self, line: &'a str) -> Result<Row<'a>> {
        let mut cells = Vec::with_capacity(self.names.len());
        cells.extend(line.split(self.separator).map(trim));
        let filled = |count: usize| {
            count - self.names.iter().rev().take_while(|name| name.is_empty()).count()
        };
        // Trimming the line also takes the tabs before any empty cells at its end.
        let is_whole = cells.len() >= filled(self.names.len()) || self.separator == '\t';
        ensure!(
            is_whole && cells.iter().skip(self.names.len()).all(|cell| cell.is_empty()),
            InvalidData,
            "it has {} fields, where the first row has {}. Mend or remove the line.",
            cells.len(),
            self.names.len()
        );
        Ok(Row { header: self, cells })
    }
}

pub(super) struct Row<'a> {
    header: &'a Header,
    cells: Vec<&'a str>,
}

impl Row<'_> {
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).copied().unwrap_or_default()
    }

    #[cold]
    pub fn fault(&self, column: usize, wanted: &str) -> Error {
        let name = self.header.names.get(column).map_or("", String::as_str);
        let cell: String = self.text(column).chars().take(40).collect();
        error!(InvalidData, "column {} ({name}) holds `{cell}`. Give {wanted}.", column + 1)
    }

    pub fn number(&self, column: usize) -> Result<f64> {
        let cell = self.text(column);
        let number = cell.parse().ok().or_else(|| with_decimal_comma(cell));
        number
            .filter(|number: &f64| number.is_finite())
            .ok_or_else(|| self.fault(column, "a plain number"))
    }

    pub fn size(&self, column: usize) -> Result<f64> {
        Some(self.number(column)?)
            .filter(|size| *size >= 0.0)
            .ok_or_else(|| self.fault(column, "a size of 0 or more"))
    }

    /// An id or a stamp. In exponent form, a spreadsheet has already dropped its last digits.
    pub fn whole<T: std::str::FromStr>(&self, column: usize) -> Result<T> {
        let digits = without_point(self.text(column));
        digits.parse().map_err(|_| self.fault(column, "a whole number with all its digits"))
    }

    /// ISO 8601, or a whole number of units of `unit` nanoseconds.
    pub fn time(&self, column: usize, unit: i64) -> Result<i64> {
        let cell = self.text(column);
        let time = without_point(cell)
            .parse::<i64>()
            .map_or_else(|_| parse_iso(cell), |count| count.checked_mul(unit));
        time.ok_or_else(|| self.fault(column, "the vendor's whole-number stamp, or ISO 8601"))
    }
}

/// `1,234` is left alone: it could be a thousand times as much.
fn with_decimal_comma(cell: &str) -> Option<f64> {
    let (whole, fraction) = cell.split_once(',')?;
    let could_be_grouped = fraction.len() == 3 && whole.len() <= 3 && !whole.starts_with('0');
    format!("{whole}.{fraction}").parse().ok().filter(|_| !could_be_grouped)
}

/// Nanoseconds since 1970. A time without a zone is UTC.
pub(super) fn parse_iso(text: &str) -> Option<i64> {
    let as_utc = || Offset::UTC.to_timestamp(text.parse::<DateTime>().ok()?).ok();
    text.parse::<Timestamp>().ok().or_else(as_utc)?.as_nanosecond().try_into().ok()
}
