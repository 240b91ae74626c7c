//! From rows of cells to columns, under a known layout.

use axon_core::{Error, Result, error};

use super::actions::Stranded;
use super::infer::vocabulary::{Role, meaning};
use super::infer::{Clue, Fields, Layout, split_ratio};
use super::options::{Request, ReturnUnit};
use super::report::{CheckKind, Kind, Tallies};
use super::rows::FileRows;
use super::table::About;
use super::values::number::Value;
use super::values::stamp::Stamp;
use super::values::{Cell, words};
use crate::Bar;

pub struct RowReader<'a> {
    pub about: &'a About,
    pub layout: &'a Layout,
    pub request: &'a Request<'a>,
}

impl RowReader<'_> {
    pub fn empty_rows(&self) -> FileRows {
        FileRows::new(self.layout, self.symbol_column().is_some())
    }

    /// The column by which rows go to their series. The symbol `*` keeps them all in one.
    pub fn symbol_column(&self) -> Option<usize> {
        let takes_all = self.request.symbol.is_none() && self.request.options.symbol.is_some();
        self.layout.fields.symbol.filter(|_| !takes_all && self.layout.siblings.is_empty())
    }

    pub fn read(&self, line: u64, cells: &[Cell], rows: &mut FileRows) -> Result<()> {
        if !self.layout.lines.contains(&line) {
            return Ok(());
        }
        let outcome = self.read_data(line, cells, rows);
        self.forgive(outcome, line, &mut rows.tallies)
    }

    fn forgive(&self, outcome: Result<()>, line: u64, tallies: &mut Tallies<u64>) -> Result<()> {
        if outcome.is_err() && self.request.options.drop_bad_rows {
            tallies.add(CheckKind::BadRows, line);
            return Ok(());
        }
        outcome
    }

    fn read_data(&self, line: u64, cells: &[Cell], rows: &mut FileRows) -> Result<()> {
        let Layout { fields, siblings, timing, filter, .. } = self.layout;
        let Some(stamp) = timing.stamp(line, cells) else {
            let mut prices = siblings.iter().chain([fields]).flat_map(Fields::prices).flatten();
            let has_price = prices.any(|column| self.value(cells, column).number().is_some());
            return self.read_timeless(line, cells, has_price, rows);
        };
        if !filter.iter().all(|(column, value)| Cell::at(cells, *column).matches(value)) {
            return Ok(());
        }
        let first = match self.symbol_column() {
            None => Some(0),
            Some(column) => self.place_of(&Cell::at(cells, column).text(), rows),
        };
        let Some(first) = first else { return Ok(()) };
        let times = self.instants(stamp).ok_or_else(|| self.bad_time(line, cells))?;
        for (place, fields) in (first..).zip([fields].into_iter().chain(siblings)) {
            let outcome = self.read_bar(line, cells, times, fields, rows, place);
            self.forgive(outcome, line, &mut rows.series[place].1.tallies)?;
        }
        Ok(())
    }

    /// None for a symbol that was not asked for.
    fn place_of(&self, symbol: &str, rows: &mut FileRows) -> Option<usize> {
        // A data frame with one blank among its identifiers writes them all as fractions.
        let whole = symbol.strip_suffix(".0").filter(|digits| digits.parse::<u64>().is_ok());
        let symbol = whole.unwrap_or(symbol);
        let known = rows.place_of(symbol);
        if known.is_none() && self.request.symbol.is_some_and(|wanted| !words::same(wanted, symbol))
        {
            rows.note_other(symbol);
            return None;
        }
        known.or_else(|| Some(rows.add_symbol(symbol, &self.layout.fields)))
    }

    fn read_bar(
        &self,
        line: u64,
        cells: &[Cell],
        [time, later]: [i64; 2],
        fields: &Fields,
        all: &mut FileRows,
        place: usize,
    ) -> Result<()> {
        let rows = &mut all.series[place].1;
        if !self.request.range.contains(&time) {
            rows.note_outside(time);
            return Ok(());
        }
        let prices = match self.request.options.returns {
            None => self.prices(line, cells, fields, &mut rows.tallies)?,
            Some(unit) => self.growth(line, cells, fields.close, unit)?.map(|growth| [growth; 4]),
        };
        let actions = || fields.clues.iter().filter(|(clue, _)| clue.is_action());
        let Some([open, high, low, close]) = prices else {
            // Side by side, a blank is no more than a day on which that symbol was not listed.
            if self.layout.siblings.is_empty()
                || !matches!(self.value(cells, fields.close), Value::Missing | Value::NaN)
            {
                rows.tallies.add(CheckKind::NoPrices, line);
            }
            let stranded = actions().filter_map(|&(clue, column)| {
                let value =
                    self.extra_value(cells, column, fields).filter(|value| value.abs() > 0.0)?;
                Some(Stranded { time, clue, value })
            });
            rows.stranded.extend(stranded);
            return Ok(());
        };
        if let Some((_, column)) =
            actions().find(|(_, column)| self.extra_value(cells, *column, fields).is_none())
        {
            return Err(self.not_a_number(line, cells, *column));
        }
        let volume = match fields.volume.map(|column| (column, self.value(cells, column))) {
            None => 0.0,
            Some((_, Value::Number(volume))) if volume >= 0.0 => volume,
            // Some exchanges sign a trade's size by its side.
            Some((_, Value::Number(size))) if self.layout.kind == Kind::Trades => size.abs(),
            Some((column, Value::Text)) => return Err(self.not_a_number(line, cells, column)),
            Some(_) => {
                rows.tallies.add(CheckKind::NoVolume, line);
                0.0
            }
        };
        if later != time {
            rows.folds.push((rows.bars.len(), later));
        }
        rows.push(line, Bar { time, open, high, low, close, volume });
        let mut error_values = 0;
        for ((_, values), (_, column)) in rows.bars.extra.iter_mut().zip(fields.slots()) {
            let value = self.extra_value(cells, column, fields);
            error_values += u64::from(value.is_none() && Cell::at(cells, column).is_error_value());
            values.push(value.unwrap_or(f64::NAN));
        }
        if error_values > 0 {
            all.note_error_values(error_values, line);
        }
        Ok(())
    }

    fn value(&self, cells: &[Cell], column: usize) -> Value {
        Cell::at(cells, column).value(self.layout.decimals[column])
    }

    /// NaN for a missing value, and None for text.
    fn extra_value(&self, cells: &[Cell], column: usize, fields: &Fields) -> Option<f64> {
        match self.value(cells, column) {
            Value::Number(value) => Some(value),
            Value::Missing | Value::NaN => Some(f64::NAN),
            Value::Text if fields.clues.contains(&(Clue::Split, column)) => {
                split_ratio(&Cell::at(cells, column).text())
            }
            Value::Text => None,
        }
    }

    /// One plus a return, or None for a row that has none.
    fn growth(
        &self,
        line: u64,
        cells: &[Cell],
        column: usize,
        unit: ReturnUnit,
    ) -> Result<Option<f64>> {
        // Ken French's and CRSP's codes for a missing return. No fraction can be one of CRSP's.
        let (whole, codes): (f64, &[f64]) = match unit {
            ReturnUnit::Fraction => (1.0, &[-99.99, -999.0, -99.0, -88.0, -77.0, -66.0]),
            ReturnUnit::Percent => (100.0, &[-99.99, -999.0]),
            ReturnUnit::Log | ReturnUnit::Gross => (1.0, &[-99.99, -999.0]),
        };
        let gain = match self.value(cells, column) {
            Value::Number(gain) if !codes.contains(&gain) => gain / whole,
            Value::Text => return Err(self.not_a_number(line, cells, column)),
            _ => return Ok(None),
        };
        self.check_width(line, cells)?;
        match unit {
            ReturnUnit::Log => Ok(Some(libm::exp(gain))),
            ReturnUnit::Gross if gain > 0.0 => Ok(Some(gain)),
            ReturnUnit::Fraction | ReturnUnit::Percent if gain > -1.0 => Ok(Some(1.0 + gain)),
            ReturnUnit::Fraction if gain < -1.0 => Err(error!(
                InvalidData,
                "{}: as a fraction, {gain} loses more than everything. If it is a percentage, set \
                 the option returns (--returns percent).",
                self.about.place(line)
            )),
            _ => Err(self.fault(line, Some(column), "the return leaves no price above zero")),
        }
    }

    /// The earlier and the later instant that a stamp may stand for.
    #[inline]
    pub fn instants(&self, stamp: Stamp) -> Option<[i64; 2]> {
        match &self.request.zone {
            Some(zone) if !stamp.zoned => zone.to_utc(stamp.time),
            _ => Some([stamp.time; 2]),
        }
    }

    /// Open, high, low and close, or None for a row that has no close. Vendors write zero for a
    /// price they lack.
    fn prices(
        &self,
        line: u64,
        cells: &[Cell],
        fields: &Fields,
        tallies: &mut Tallies<u64>,
    ) -> Result<Option<[f64; 4]>> {
        let values = fields.prices().map(|column| column.map(|column| self.value(cells, column)));
        let numbers = values.map(|value| value?.number().filter(|price| *price != 0.0));
        let is_note = !fields.has_close_only() || values[3] != Some(Value::Text);
        if numbers == [None; 4] && is_note {
            return Ok(None);
        }
        self.check_width(line, cells)?;
        for (value, column) in values.into_iter().zip(fields.prices()) {
            if let (Some(Value::NaN | Value::Text), Some(column)) = (value, column) {
                return Err(self.not_a_number(line, cells, column));
            }
        }
        let [open, high, low, Some(close)] = numbers else { return Ok(None) };
        let scale = match fields.adjusted_close {
            None => None,
            Some(column) => match self.value(cells, column).number() {
                None => return Err(self.not_a_number(line, cells, column)),
                Some(0.0) => return Ok(None),
                adjusted => adjusted,
            },
        };
        if values.iter().zip(numbers).any(|(value, number)| value.is_some() && number.is_none()) {
            tallies.add(CheckKind::PartialPrices, line);
        }
        let open = open.unwrap_or(close);
        let prices = [open, high.unwrap_or(open.max(close)), low.unwrap_or(open.min(close)), close];
        Ok(Some(scale.map_or(prices, |adjusted| prices.map(|price| price / close * adjusted))))
    }

    fn check_width(&self, line: u64, cells: &[Cell]) -> Result<()> {
        let (least, most) = self.layout.width.clone().into_inner();
        let cause = if cells.len() < least {
            "may have been cut short"
        } else if cells.iter().skip(most).any(|cell| *cell != Cell::Empty) {
            "may hold a separator that is not in quotes"
        } else {
            return Ok(());
        };
        let (count, usual) = (cells.len(), self.layout.labels.len());
        Err(self.fault(line, None, &format!("the row has {count} cells, not {usual}, and {cause}")))
    }

    /// A row without a time: a footer, a comment, a repeated header, or a fault.
    fn read_timeless(
        &self,
        line: u64,
        cells: &[Cell],
        has_price: bool,
        rows: &mut FileRows,
    ) -> Result<()> {
        let Layout { fields, timing, labels, .. } = self.layout;
        let first = Cell::at(cells, 0).text();
        let is_comment = first.starts_with("//")
            || first.strip_prefix('#').is_some_and(|rest| {
                !rest.starts_with(char::is_uppercase)
                    && !Cell::at(cells, 0).is_error_value()
                    && !rest.starts_with('#')
            });
        if has_price && !is_comment {
            let time = Cell::at(cells, timing.column.unwrap_or(0)).text();
            let is_label = !time.contains(|c: char| c.is_ascii_digit() || c == '#')
                && !Cell::at(cells, timing.column.unwrap_or(0)).is_error_value();
            if !is_label || self.request.options.drop_bad_rows {
                return Err(self.bad_time(line, cells));
            }
            rows.summary.get_or_insert_with(|| (line, self.bad_time(line, cells)));
        }
        let role = |name: &str| meaning(name).map(|found| found.role);
        let has_moved =
            |column: usize| role(&Cell::at(cells, column).text()) != role(&labels[column]);
        let is_header = cells.len() > 2 && super::infer::count_roles(cells) >= 4;
        if is_header
            && self.layout.siblings.is_empty()
            && role(&labels[fields.close]) == Some(Role::Close)
            && fields.prices().into_iter().flatten().any(has_moved)
        {
            return Err(error!(
                InvalidData,
                "{}: a second header puts the columns in another order. Split the file there.",
                self.about.place(line)
            ));
        }
        rows.tallies.add(CheckKind::TextRows, line);
        Ok(())
    }

    fn bad_time(&self, line: u64, cells: &[Cell]) -> Error {
        let timing = &self.layout.timing;
        let texts: Vec<_> = timing.columns().map(|column| Cell::at(cells, column).text()).collect();
        let found = super::values::quoted(&texts.join(" "));
        self.fault(
            line,
            timing.column,
            &format!("{found} is not a time like the others ({})", timing.format),
        )
    }

    fn not_a_number(&self, line: u64, cells: &[Cell], column: usize) -> Error {
        let cell = Cell::at(cells, column);
        let mark = char::from(self.layout.decimals[column].mark());
        let aside = cell.any_number().map(|_| format!(" with \"{mark}\" as its decimal mark"));
        self.fault(
            line,
            Some(column),
            &format!("{} is not a number{}", cell.quoted(), aside.unwrap_or_default()),
        )
    }

    fn fault(&self, line: u64, column: Option<usize>, what: &str) -> Error {
        let column = column.map(|column| format!(", column {}", self.layout.labels[column]));
        error!(
            InvalidData,
            "{}{}: {what}. Correct the row, or leave such rows out with the option dropBadRows \
             (--drop-bad-rows).",
            self.about.place(line),
            column.unwrap_or_default()
        )
    }
}
