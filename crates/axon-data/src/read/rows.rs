//! The rows of a file as columns, apart by symbol.

use std::collections::HashMap;
use std::ops::Range;

use axon_core::{Error, Result};

use super::actions::Stranded;
use super::infer::{Clue, Fields, Layout};
use super::report::{Kind, Tallies};
use super::table::About;
use super::values::Cell;
use crate::{Bar, Bars};

/// More than a message lists.
pub const SYMBOLS_LISTED: usize = 16;

/// The rows of one symbol, in the file's order.
#[derive(Default)]
pub struct Rows {
    /// Its extra columns are those of [`Fields::slots`] until [`FileRows::finish`].
    pub bars: Bars,
    /// A row and its line, wherever the line is not the one after that of the row before.
    pub lines: Vec<(usize, u64)>,
    /// The first line of each kind of trouble.
    pub tallies: Tallies<u64>,
    /// The earliest and latest time among the rows outside the requested range.
    pub outside: Option<(i64, i64)>,
    pub stranded: Vec<Stranded>,
    /// Rows in the hour that clocks repeat, each with its later reading.
    pub folds: Vec<(usize, i64)>,
    next_line: u64,
}

impl Rows {
    fn new(fields: &Fields) -> Self {
        let extra = fields.slots().map(|(name, _)| (name.into(), Vec::new())).collect();
        Self { bars: Bars { extra, ..Bars::default() }, ..Self::default() }
    }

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

    fn append(&mut self, mut later: Self) {
        let offset = self.bars.len();
        self.lines.extend(later.lines.iter().map(|(row, line)| (row + offset, *line)));
        self.folds.extend(later.folds.iter().map(|(row, time)| (row + offset, *time)));
        self.next_line = self.next_line.max(later.next_line);
        self.tallies.merge(later.tallies);
        self.stranded.append(&mut later.stranded);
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

    pub fn note_outside(&mut self, time: i64) {
        let (first, last) = self.outside.unwrap_or((time, time));
        self.outside = Some((first.min(time), last.max(time)));
    }

    fn settle_times(&mut self, layout: &Layout) {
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
    }

    /// Gives every clue its own column, and adds up a volume that came in two.
    fn settle_clues(&mut self, fields: &Fields) {
        let extra = &mut self.bars.extra;
        for (clue, column) in &fields.clues {
            if let Some(slot) = fields.extra.iter().position(|(_, shown)| shown == column) {
                extra.push((clue.key().into(), extra[slot].1.clone()));
            }
        }
        let is_half = |(name, _): &mut (String, Vec<f64>)| {
            [Clue::BuyVolume.key(), Clue::SellVolume.key()].contains(&name.as_str())
        };
        for (_, half) in extra.extract_if(.., is_half) {
            self.bars.volume.iter_mut().zip(half).for_each(|(sum, part)| *sum += part.max(0.0));
        }
    }
}

/// The rows of one file, or of a block of it.
#[derive(Default)]
pub struct FileRows {
    /// In the order of the layout's fields, or else in the order in which the symbols came.
    pub series: Vec<(Option<String>, Rows)>,
    /// The place in `series` of each symbol from a column. A blank one counts too.
    places: HashMap<String, usize>,
    /// Trouble with rows that are no symbol's.
    pub tallies: Tallies<u64>,
    /// The first few symbols that were not asked for.
    pub others: Vec<String>,
    /// A row of totals, with its line, is harmless at the end and a fault anywhere else.
    pub summary: Option<(u64, Error)>,
    /// How many of a spreadsheet's error values stood in extra columns, and the first one's line.
    pub error_values: Option<(u64, u64)>,
}

impl FileRows {
    pub fn new(layout: &Layout, is_split_by_column: bool) -> Self {
        let all_fields =
            [&layout.fields].into_iter().chain(&layout.siblings).filter(|_| !is_split_by_column);
        Self {
            series: all_fields.map(|fields| (fields.name.clone(), Rows::new(fields))).collect(),
            ..Self::default()
        }
    }

    #[inline]
    pub fn place_of(&self, symbol: &str) -> Option<usize> {
        self.places.get(symbol).copied()
    }

    pub fn add_symbol(&mut self, symbol: &str, fields: &Fields) -> usize {
        self.insert(Some(symbol.to_owned()).filter(|symbol| !symbol.is_empty()), Rows::new(fields))
    }

    fn insert(&mut self, symbol: Option<String>, rows: Rows) -> usize {
        self.places.insert(symbol.clone().unwrap_or_default(), self.series.len());
        self.series.push((symbol, rows));
        self.series.len() - 1
    }

    pub fn note_other(&mut self, symbol: &str) {
        if self.others.len() < SYMBOLS_LISTED
            && !symbol.is_empty()
            && self.others.iter().all(|known| known != symbol)
        {
            self.others.push(symbol.into());
        }
    }

    pub fn note_error_values(&mut self, count: u64, line: u64) {
        self.error_values.get_or_insert((0, line)).0 += count;
    }

    pub fn error_values_warning(&self, about: &About) -> Option<String> {
        let (count, line) = self.error_values?;
        let place = about.place(line);
        Some(format!(
            "{place}: a spreadsheet's error value in an extra column counts as missing, {count} in all."
        ))
    }

    /// Makes room in a lone series for `more(rows so far)` rows.
    pub fn reserve(&mut self, more: impl FnOnce(usize) -> usize) {
        if let [(_, rows)] = &mut self.series[..] {
            rows.bars.reserve(more(rows.bars.len()));
        }
    }

    pub fn append(&mut self, later: Self) {
        let is_split_by_column = !later.places.is_empty();
        for (place, (symbol, rows)) in later.series.into_iter().enumerate() {
            let known = if is_split_by_column {
                self.place_of(symbol.as_deref().unwrap_or_default())
            } else {
                Some(place)
            };
            match known {
                Some(place) => self.series[place].1.append(rows),
                None => drop(self.insert(symbol, rows)),
            }
        }
        self.tallies.merge(later.tallies);
        later.others.iter().for_each(|symbol| self.note_other(symbol));
        self.summary = self.summary.take().or(later.summary);
        if let Some((count, line)) = later.error_values {
            self.note_error_values(count, line);
        }
    }

    /// Settles what only the whole file can. The first series takes the trouble that is nobody's.
    pub fn finish(mut self, layout: &Layout) -> Result<Vec<(Option<String>, Rows)>> {
        let is_followed =
            |(line, _): &(u64, Error)| self.series.iter().any(|(_, rows)| rows.next_line > *line);
        if let Some((_, fault)) = self.summary.take().filter(is_followed) {
            return Err(fault);
        }
        for (place, (_, rows)) in self.series.iter_mut().enumerate() {
            rows.settle_times(layout);
            rows.settle_clues(
                place
                    .checked_sub(1)
                    .and_then(|place| layout.siblings.get(place))
                    .unwrap_or(&layout.fields),
            );
        }
        if let Some((_, first)) = self.series.iter_mut().find(|(_, rows)| !rows.bars.is_empty()) {
            first.tallies.merge(self.tallies);
        }
        Ok(self.series)
    }
}
