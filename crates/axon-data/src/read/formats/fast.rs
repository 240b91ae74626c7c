//! Ordinary rows of delimited text, parsed in one pass over their bytes.
//!
//! The lane takes a row only if the general reader would take it without remark, and leaves it to
//! that reader otherwise. So all rules and messages live there, and this only has to agree.

use super::plain;
use crate::Bar;
use crate::calendar::DAY;
use crate::read::row_reader::RowReader;
use crate::read::rows::FileRows;
use crate::read::values::Cell;
use crate::read::values::number::{Decimal, Value};
use crate::read::values::stamp::{self, DateOrder, Stamp};
use crate::read::values::time::{ClockFormat, TimeFormat, from_epoch};

const VOLUME: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum CellKind {
    Skip,
    Time,
    Clock(ClockFormat),
    Symbol,
    /// Into this slot: open, high, low, close, volume, then the extra columns.
    Number(usize, Decimal),
}

pub struct FastLane<'a> {
    reader: &'a RowReader<'a>,
    separator: u8,
    kinds: Vec<CellKind>,
}

impl<'a> FastLane<'a> {
    pub fn new(reader: &'a RowReader<'a>, separator: u8) -> Option<Self> {
        let layout = reader.layout;
        let fields = &layout.fields;
        let is_whole = fields.has_close_only() || fields.prices().iter().all(Option::is_some);
        if !is_whole || fields.adjusted_close.is_some() || layout.timing.month_and_day.is_some() {
            return None;
        }
        let options = reader.request.options;
        if !layout.siblings.is_empty() || !layout.filter.is_empty() || options.returns.is_some() {
            return None;
        }
        let extras = fields.slots().map(|(_, column)| Some(column));
        let numbers = fields.prices().into_iter().chain([fields.volume]).chain(extras).enumerate();
        let numbers = numbers.filter_map(|(slot, column)| {
            Some((column?, CellKind::Number(slot, layout.decimals[column?])))
        });
        let others = [
            Some((layout.timing.column?, CellKind::Time)),
            layout.timing.clock.map(|(column, format)| (column, CellKind::Clock(format))),
            reader.symbol_column().map(|column| (column, CellKind::Symbol)),
        ];
        let mut kinds = vec![CellKind::Skip; layout.labels.len()];
        for (column, kind) in numbers.chain(others.into_iter().flatten()) {
            let is_shared = std::mem::replace(&mut kinds[column], kind) != CellKind::Skip;
            if is_shared || layout.decimals[column].mark() == separator {
                return None;
            }
        }
        Some(Self { reader, separator, kinds })
    }

    /// Reads rows until the end of `text` or one that is not ordinary.
    pub fn read(&self, text: &mut &[u8], line: &mut u64, all: &mut FileRows) {
        let has_close_only = self.reader.layout.fields.has_close_only();
        let request = self.reader.request;
        let is_split = self.reader.symbol_column().is_some();
        let mut slots = vec![0.0; VOLUME + 1 + self.reader.layout.fields.slots().count()];
        let (mut day, mut place, mut latest) = (LastDay::default(), 0, None);
        while let Some((stamp, symbol, rest)) = self.row(text, &mut slots, &mut day) {
            if is_split && latest != Some(symbol) {
                // A symbol has a place once the general reader has accepted it, spelt just so.
                let known = str::from_utf8(symbol)
                    .ok()
                    .and_then(|symbol| all.place_of(symbol.trim_ascii()));
                let Some(known) = known else { return };
                (place, latest) = (known, Some(symbol));
            }
            let rows = &mut all.series[place].1;
            let Some([time, later]) = self.reader.instants(stamp) else { return };
            let [mut open, mut high, mut low, close, volume, ref extras @ ..] = slots[..] else {
                return;
            };
            if has_close_only {
                [open, high, low] = [close; 3];
            }
            let is_ordinary =
                (open > 0.0) & (high > 0.0) & (low > 0.0) & (close > 0.0) & (volume >= 0.0);
            if !is_ordinary
                || time != later
                || !request.range.contains(&time)
                || text.len() - rest.len() > request.options.limits.line_bytes
            {
                return;
            }
            rows.push(*line, Bar { time, open, high, low, close, volume });
            for ((_, values), value) in rows.bars.extra.iter_mut().zip(extras) {
                values.push(*value);
            }
            *text = rest;
            *line += 1;
        }
    }

    /// Fills the slots, and gives the row's time, its symbol and what follows its line end.
    #[inline(always)]
    fn row<'text>(
        &self,
        mut text: &'text [u8],
        slots: &mut [f64],
        day: &mut LastDay,
    ) -> Option<(Stamp, &'text [u8], &'text [u8])> {
        let mut symbol = &text[..0];
        let mut stamp = Stamp { time: 0, zoned: false };
        let mut last_byte = self.separator;
        for kind in &self.kinds {
            (last_byte == self.separator).then_some(())?;
            // Most cells are numbers, and a test for them is cheaper than a jump by the kind.
            let length = if let CellKind::Number(slot, decimal) = *kind {
                let quick = self.whole_cell(text, plain::number(text, decimal.mark()));
                let (value, length) = quick.or_else(|| self.other_number(text, slot, decimal))?;
                slots[slot] = value;
                length
            } else if let CellKind::Time | CellKind::Clock(_) = kind {
                let quick = self.whole_cell(text, self.plain_time(text, *kind, day));
                let (part, length) = quick.or_else(|| self.other_time(text, *kind))?;
                stamp.time = stamp.time.checked_add(part.time)?;
                stamp.zoned |= part.zoned;
                length
            } else if let CellKind::Symbol = kind {
                symbol = &text[..self.cell_length(text)?];
                symbol.len()
            } else {
                self.cell_length(text)?
            };
            (last_byte, text) = (*text.get(length)?, &text[length + 1..]);
        }
        match (last_byte, text) {
            (b'\r', [b'\n', rest @ ..]) | (b'\n' | b'\r', rest) => Some((stamp, symbol, rest)),
            _ => None,
        }
    }

    /// A value and its length, if its cell ends there.
    #[inline(always)]
    fn whole_cell<T>(&self, text: &[u8], read: Option<(T, usize)>) -> Option<(T, usize)> {
        let ends_cell = |byte: &u8| *byte == self.separator || matches!(byte, b'\n' | b'\r');
        read.filter(|(_, length)| text.get(*length).is_some_and(ends_cell))
    }

    /// The length of a cell that has no quotes.
    fn cell_length(&self, text: &[u8]) -> Option<usize> {
        let end = text
            .iter()
            .position(|byte| *byte == self.separator || matches!(byte, b'\n' | b'\r' | b'"'))?;
        (text[end] != b'"').then_some(end)
    }

    fn cell<'text>(&self, text: &'text [u8]) -> Option<(Cell<'text>, usize)> {
        let length = self.cell_length(text)?;
        Some((Cell::from_text(str::from_utf8(&text[..length]).ok()?), length))
    }

    #[inline(never)]
    fn other_number(&self, text: &[u8], slot: usize, decimal: Decimal) -> Option<(f64, usize)> {
        if decimal == Decimal::Point
            && let Some(read) =
                self.whole_cell(text, fast_float2::parse_partial::<f64, _>(text).ok())
            && read.0.is_finite()
        {
            return Some(read);
        }
        let (cell, length) = self.cell(text)?;
        match cell.value(decimal) {
            Value::Number(value) => Some((value, length)),
            Value::Missing | Value::NaN if slot > VOLUME => Some((f64::NAN, length)),
            _ => None,
        }
    }

    #[inline(always)]
    fn plain_time(&self, text: &[u8], kind: CellKind, day: &mut LastDay) -> Option<(Stamp, usize)> {
        match (kind, &self.reader.layout.timing.format) {
            (CellKind::Clock(ClockFormat::Written), _) => plain::clock(text),
            (CellKind::Time, TimeFormat::Dates(order)) => day.written_time(text, *order),
            (CellKind::Time, TimeFormat::Epoch(unit)) => {
                let (count, length) = plain::integer(text)?;
                Some((Stamp { time: from_epoch(count, *unit)?, zoned: true }, length))
            }
            _ => None,
        }
    }

    #[inline(never)]
    fn other_time(&self, text: &[u8], kind: CellKind) -> Option<(Stamp, usize)> {
        let (cell, length) = self.cell(text)?;
        let stamp = match kind {
            CellKind::Clock(clock) => clock.parse(&cell),
            _ => self.reader.layout.timing.format.parse(&cell),
        };
        Some((stamp?, length))
    }
}

/// The latest date and its midnight, which most rows share with the one before.
#[derive(Default)]
struct LastDay(Option<([u8; 10], i64)>);

impl LastDay {
    /// Daily bars bring a new date on every row, but seldom a new month.
    #[inline(always)]
    fn within_month(&self, date: &[u8; 10]) -> Option<i64> {
        const SHORTEST_MONTH: i64 = 28;
        let (known, midnight) = self.0.filter(|(known, _)| known[..8] == date[..8])?;
        let is_iso = matches!(known, [b'1', b'9', _, _, b'-', ..] | [b'2', b'0', _, _, b'-', ..]);
        let day = plain::two_digits(date[8], date[9], SHORTEST_MONTH + 1)
            .filter(|day| is_iso && *day > 0)?;
        Some(midnight + (day - plain::two_digits(known[8], known[9], 32)?) * DAY)
    }

    /// A date of ten bytes, such as `2024-01-31` or `31.01.2024`, and then perhaps a clock.
    #[inline(always)]
    fn written_time(&mut self, text: &[u8], order: Option<DateOrder>) -> Option<(Stamp, usize)> {
        let (date, rest) = text.split_first_chunk::<10>()?;
        let midnight = match self.0 {
            Some((known, midnight)) if known == *date => midnight,
            _ => {
                let midnight = self.within_month(date).or_else(|| midnight(date, order))?;
                self.0.insert((*date, midnight)).1
            }
        };
        let Some((b' ' | b'T', rest)) = rest.split_first() else {
            return Some((Stamp { time: midnight, zoned: false }, 10));
        };
        let (clock, length) = plain::clock(rest)?;
        Some((Stamp { time: midnight.checked_add(clock.time)?, ..clock }, 11 + length))
    }
}

#[inline(never)]
fn midnight(date: &[u8; 10], order: Option<DateOrder>) -> Option<i64> {
    let shape = date.map(|byte| if byte.is_ascii_digit() { b'0' } else { b'-' });
    (shape == *b"0000-00-00" || shape == *b"00-00-0000").then_some(())?;
    Some(stamp::parse(str::from_utf8(date).ok()?, order)?.time).filter(|time| time % DAY == 0)
}
