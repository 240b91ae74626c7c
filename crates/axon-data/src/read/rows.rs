//! From rows of cells to columns, under a known layout.

use std::ops::Range;

use axon_core::{Error, Result, error};

use super::infer::Layout;
use super::infer::vocabulary::{Role, meaning};
use super::options::Request;
use super::report::{CheckKind, Kind, Tallies};
use super::table::About;
use super::values::number::Value;
use super::values::stamp::Stamp;
use super::values::{Cell, words};
use crate::{Bar, Bars};

/// More than a message lists.
const SYMBOLS_KEPT: usize = 16;

/// The rows of one file, or of a part of it, in the file's order.
#[derive(Default)]
pub struct Rows {
    pub bars: Bars,
    /// A row and its line, wherever the line is not the one after that of the row before.
    pub lines: Vec<(usize, u64)>,
    /// The first line of each kind of trouble.
    pub tallies: Tallies<u64>,
    pub symbols: Vec<String>,
    /// The earliest and latest time among the rows outside the requested range.
    pub outside: Option<(i64, i64)>,
    /// Rows in the hour that clocks repeat, each with its later reading.
    folds: Vec<(usize, i64)>,
    /// A row of totals is harmless at the end and a fault anywhere else.
    summary: Option<(usize, Error)>,
    next_line: u64,
}

impl Rows {
    /// Extra columns are the caller's to fill.
    #[inline(always)]
    pub fn push(&mut self, line: u64, bar: Bar) {
        if line != self.next_line {
            self.lines.push((self.bars.len(), line));
        }
        self.next_line = line + 1;
        self.bars.time.push(bar.time);
        self.bars.open.push(bar.open);
        self.bars.high.push(bar.high);
        self.bars.low.push(bar.low);
        self.bars.close.push(bar.close);
        self.bars.volume.push(bar.volume);
    }

    pub fn append(&mut self, later: Self) {
        let offset = self.bars.len();
        self.lines.extend(later.lines.iter().map(|(row, line)| (row + offset, *line)));
        self.folds.extend(later.folds.iter().map(|(row, time)| (row + offset, *time)));
        let summary = later.summary.map(|(row, fault)| (row + offset, fault));
        self.summary = self.summary.take().or(summary);
        self.tallies.merge(later.tallies);
        later.symbols.iter().for_each(|symbol| self.note_symbol(symbol));
        later
            .outside
            .into_iter()
            .flat_map(<[i64; 2]>::from)
            .for_each(|time| self.note_outside(time));
        if offset == 0 {
            self.bars = later.bars;
        } else {
            self.bars.append(&later.bars);
        }
    }

    fn note_symbol(&mut self, symbol: &str) {
        if self.symbols.len() < SYMBOLS_KEPT && self.symbols.iter().all(|known| known != symbol) {
            self.symbols.push(symbol.into());
        }
    }

    fn note_outside(&mut self, time: i64) {
        let (first, last) = self.outside.unwrap_or((time, time));
        self.outside = Some((first.min(time), last.max(time)));
    }

    /// Settles what only the whole file can.
    pub fn finish(&mut self, layout: &Layout) -> Result<()> {
        if let Some((_, fault)) = self.summary.take().filter(|(row, _)| *row < self.bars.len()) {
            return Err(fault);
        }
        let times = &mut self.bars.time;
        let newest_first = times.first() > times.last();
        for hour in self.folds.chunk_by(|a, b| a.0 + 1 == b.0) {
            // The hour's second passage begins where the clock turns back.
            let turns = |pair: &[(usize, i64)]| match pair[1].1.cmp(&pair[0].1) {
                std::cmp::Ordering::Equal => layout.kind == Kind::Bars,
                order => order.is_gt() == newest_first,
            };
            let Some(turn) = hour.windows(2).position(turns) else { continue };
            let second: Range<usize> =
                if newest_first { 0..turn + 1 } else { turn + 1..hour.len() };
            hour[second].iter().for_each(|(row, later)| times[*row] = *later);
        }
        if layout.timing.column.is_none() {
            for (position, time) in (0..).zip(times) {
                *time = layout
                    .timing
                    .format
                    .parse(&Cell::Integer(position))
                    .map_or(*time, |stamp| stamp.time);
            }
        }
        Ok(())
    }
}

pub struct RowReader<'a> {
    pub about: &'a About,
    pub layout: &'a Layout,
    pub request: &'a Request<'a>,
}

impl RowReader<'_> {
    pub fn empty_rows(&self) -> Rows {
        let mut rows = Rows { next_line: u64::MAX, ..Rows::default() };
        rows.bars.extra =
            self.layout.fields.extra.iter().map(|(name, _)| (name.clone(), Vec::new())).collect();
        rows
    }

    pub fn read(&self, line: u64, cells: &[Cell], rows: &mut Rows) -> Result<()> {
        if line < self.layout.start {
            return Ok(());
        }
        let outcome = self.read_data(line, cells, rows);
        if outcome.is_err() && self.request.options.drop_bad_rows {
            rows.tallies.add(CheckKind::BadRows, line);
            return Ok(());
        }
        outcome
    }

    fn read_data(&self, line: u64, cells: &[Cell], rows: &mut Rows) -> Result<()> {
        let Layout { fields, timing, .. } = self.layout;
        let prices = fields.prices().map(|column| column.map(|column| self.value(cells, column)));
        let Some(stamp) = timing.stamp(line, cells) else {
            let has_price = prices.iter().flatten().any(|price| price.number().is_some());
            return self.read_timeless(line, cells, has_price, rows);
        };
        if let Some(column) = fields.symbol
            && !self.is_wanted(&Cell::at(cells, column).text(), rows)
        {
            return Ok(());
        }
        let [time, later] = self.instants(stamp).ok_or_else(|| self.bad_time(line, cells))?;
        if !self.request.range.contains(&time) {
            rows.note_outside(time);
            return Ok(());
        }
        let Some([open, high, low, close]) = self.prices(line, cells, prices, &mut rows.tallies)?
        else {
            rows.tallies.add(CheckKind::NoPrices, line);
            return Ok(());
        };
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
        for ((_, values), (_, column)) in rows.bars.extra.iter_mut().zip(&fields.extra) {
            values.push(self.value(cells, *column).number().unwrap_or(f64::NAN));
        }
        Ok(())
    }

    fn value(&self, cells: &[Cell], column: usize) -> Value {
        Cell::at(cells, column).value(self.layout.decimals[column])
    }

    fn is_wanted(&self, symbol: &str, rows: &mut Rows) -> bool {
        if !symbol.is_empty() {
            rows.note_symbol(symbol);
        }
        self.request.symbol.is_none_or(|wanted| words::same(wanted, symbol))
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
        values: [Option<Value>; 4],
        tallies: &mut Tallies<u64>,
    ) -> Result<Option<[f64; 4]>> {
        let fields = &self.layout.fields;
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
        rows: &mut Rows,
    ) -> Result<()> {
        let Layout { fields, timing, labels, .. } = self.layout;
        let first = Cell::at(cells, 0).text();
        let is_comment = first.starts_with("//")
            || first.strip_prefix('#').is_some_and(|rest| {
                !rest.starts_with(char::is_uppercase) && !rest.starts_with('#')
            });
        if has_price && !is_comment {
            let time = Cell::at(cells, timing.column.unwrap_or(0)).text();
            let is_label = !time.contains(|c: char| c.is_ascii_digit() || c == '#');
            if !is_label || self.request.options.drop_bad_rows {
                return Err(self.bad_time(line, cells));
            }
            let row = rows.bars.len();
            rows.summary.get_or_insert_with(|| (row, self.bad_time(line, cells)));
        }
        let role = |name: &str| meaning(name).map(|found| found.role);
        let has_moved =
            |column: usize| role(&Cell::at(cells, column).text()) != role(&labels[column]);
        let is_header = cells.len() > 2 && super::infer::count_roles(cells) >= 4;
        if is_header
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
