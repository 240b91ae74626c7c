//! Reads membership: a row for each stay, or the members on each of some dates.

use std::collections::{BTreeMap, BTreeSet};

use axon_core::{Error, Result, ensure, error};

use super::names::Spellings;
use super::sheet::{Sheet, is_blank};
use crate::calendar::DAY;
use crate::read::DateOrder;
use crate::read::table::Row;
use crate::read::values::stamp::{self, Stamp};
use crate::read::values::{Cell, words};
use crate::universe::{Membership, some_of};
use crate::zone::Zone;

const FROM: &str = "from start startdate datestart fromdate datefrom begin begindate since first \
    firstdate added dateadded addeddate joined entry entrydate in indate validfrom mbrstartdt";
const TO: &str = "to end enddate dateend todate dateto until thru through last lastdate removed \
    dateremoved removeddate left exit exitdate out outdate validto mbrenddt";
const FLAGS: &str = "member ismember inindex inuniverse included active";
const CHANGES: &str = "action change event";
const OPEN_ENDS: &str = "present current now today ongoing open";

pub struct MembersReader<'a> {
    pub sheet: &'a Sheet,
    pub known: &'a Spellings,
    pub zone: &'a Zone,
    /// Settles dates such as 01/02/2024, if the table itself does not.
    pub date_order: Option<DateOrder>,
}

impl MembersReader<'_> {
    pub fn read(&self, warnings: &mut Vec<String>) -> Result<Vec<Membership>> {
        let sheet = self.sheet;
        let symbol = sheet.symbol_column(self.known);
        let has_dates = |column: &usize| {
            let mut cells = sheet.cells(*column).filter(|cell| !is_open(cell)).take(20);
            Some(*column) != symbol && cells.any(|cell| cell.is_date() && cell.text().len() > 5)
        };
        let (from, to) = (sheet.named(FROM), sheet.named(TO));
        let mut dated: Vec<usize> = (0..sheet.width()).filter(has_dates).collect();
        dated.retain(|column| ![from, to].contains(&Some(*column)));
        let is_matrix =
            sheet.header.iter().filter(|name| self.known.find(name).is_some()).count() > 1;
        let (symbol, from, to) = match (symbol, from, to, &dated[..]) {
            _ if sheet.named(CHANGES).is_some() && from.or(to).is_none() => {
                return Err(self.unknown());
            }
            (_, None, None, &[date]) if is_matrix => return self.lists(date, None),
            (Some(symbol), None, None, &[date]) => return self.lists(date, Some(symbol)),
            (Some(symbol), None, None, &[from, to]) => (symbol, Some(from), Some(to)),
            (Some(symbol), None, Some(to), &[from]) => (symbol, Some(from), Some(to)),
            (Some(symbol), Some(from), None, &[to]) if from < to => (symbol, Some(from), Some(to)),
            (Some(symbol), None, None, []) if sheet.width() == 1 => (symbol, None, None),
            (Some(symbol), ..) if from.or(to).is_some_and(|end| end != symbol) => {
                (symbol, from, to)
            }
            _ => return Err(self.unknown()),
        };
        if let (Some(from), Some(to)) = (from, to)
            && (dated.contains(&from) || dated.contains(&to))
            && !sheet.header.is_empty()
        {
            warnings.push(format!(
                "{}: going by their values, the columns {} are the first and the last day of \
                 membership. Name them from and to, if they are.",
                sheet.about.name,
                some_of([from, to].map(|column| sheet.label(column)))
            ));
        }
        self.stays(symbol, from, to)
    }

    fn unknown(&self) -> Error {
        error!(
            InvalidData,
            "{} is not a table of members. Give the columns symbol, from and to, with a row for \
             each stay; or date and symbol, with all the members of each date.",
            self.sheet.about.name
        )
    }

    fn symbol(&self, typed: &str) -> String {
        self.known.find(typed).unwrap_or(typed).into()
    }

    fn stays(
        &self,
        symbol: usize,
        from: Option<usize>,
        to: Option<usize>,
    ) -> Result<Vec<Membership>> {
        let order = self.order(&[from, to].into_iter().flatten().collect::<Vec<_>>())?;
        let mut stays = Vec::new();
        for row in self.sheet.rows.iter().filter(|row| !self.is_note(row, symbol)) {
            let end =
                |column: Option<usize>| column.map_or(Ok(None), |at| self.time(row, at, order));
            let (first, last) = (end(from)?, end(to)?);
            let typed = Cell::at(&row.cells, symbol).text();
            if typed.is_empty() {
                return Err(self.sheet.fault(row, symbol, "is no symbol. Fill it in."));
            }
            if let (Some(first), Some(last), Some(to)) = (first, last, to)
                && last < first - first.rem_euclid(DAY)
            {
                return Err(self.sheet.fault(row, to, "is before the stay begins. Correct it."));
            }
            stays.push(Membership { symbol: self.symbol(&typed), from: first, to: last });
        }
        Ok(stays)
    }

    /// A title or a footer: words alone, in a row that is no instrument's.
    fn is_note(&self, row: &Row, symbol: usize) -> bool {
        let text = Cell::at(&row.cells, symbol).text();
        (text.is_empty() || text.contains(' ') || text.eq_ignore_ascii_case("total"))
            && self.known.find(&text).is_none()
            && !row.cells.iter().any(Cell::is_date)
    }

    /// Each date's members hold until the next date. Without a `symbol` column, each other column
    /// is a symbol's, and marks the dates on which it is a member.
    fn lists(&self, date: usize, symbol: Option<usize>) -> Result<Vec<Membership>> {
        let (sheet, order) = (self.sheet, self.order(&[date])?);
        let flag = sheet.named(FLAGS).filter(|flag| Some(*flag) != symbol);
        let mut lists: BTreeMap<i64, BTreeSet<String>> = BTreeMap::new();
        for row in sheet.rows.iter().filter(|row| !self.is_note(row, symbol.unwrap_or(date))) {
            let time = self.time(row, date, order)?;
            let time = time.ok_or_else(|| sheet.fault(row, date, "is no date. Fill it in."))?;
            let list = lists.entry(time).or_default();
            if let Some(symbol) = symbol {
                if flag.map_or(Ok(true), |flag| self.is_marked(row, flag))? {
                    list.extend(self.listed(&Cell::at(&row.cells, symbol).text()));
                }
                continue;
            }
            for (column, name) in sheet.header.iter().enumerate() {
                if column != date && !name.is_empty() && self.is_marked(row, column)? {
                    list.insert(self.symbol(name));
                }
            }
        }
        let symbols: BTreeSet<&String> = lists.values().flatten().collect();
        let entries: usize = lists.values().map(BTreeSet::len).sum();
        ensure!(
            symbol.is_none()
                || (flag.is_none() && (lists.len() < 2 || symbols.len() < entries))
                || (flag.is_some() && sheet.rows.len() >= 2 * lists.len()),
            AmbiguousData,
            "{}: the dates may be those on which symbols joined, or those of whole lists of members. \
             For the first, name the column {} `from`. For the second, repeat a symbol on each date.",
            sheet.about.name,
            sheet.label(date)
        );
        // An end at midnight stands for its whole day, so the day before closes a stay.
        let ends =
            lists.keys().skip(1).map(|next| Some(next - if next % DAY == 0 { DAY } else { 1 }));
        let stays = lists.iter().zip(ends.chain([None])).flat_map(|((from, list), to)| {
            list.iter().map(move |symbol| Membership {
                symbol: symbol.clone(),
                from: Some(*from),
                to,
            })
        });
        Ok(stays.collect())
    }

    /// One symbol, or a list of them in one cell.
    fn listed(&self, text: &str) -> Vec<String> {
        if let Some(symbol) = self.known.find(text) {
            return vec![symbol.into()];
        }
        let names =
            text.split([',', ';', '|', ' ']).map(|name| name.trim_matches(['[', ']', '\'', '"']));
        names.filter(|name| !name.is_empty()).map(|name| self.symbol(name)).collect()
    }

    fn is_marked(&self, row: &Row, column: usize) -> Result<bool> {
        let cell = Cell::at(&row.cells, column);
        let word = cell.text().to_lowercase();
        match cell.any_number() {
            Some(weight) => Ok(weight > 0.0),
            None if words::among("true yes y x", &word) => Ok(true),
            None if is_blank(cell) || words::among("false no n", &word) => Ok(false),
            None => Err(self.sheet.fault(row, column, "is neither 1 nor 0. Correct it.")),
        }
    }

    /// The one order of day and month under which all the dates can be read.
    fn order(&self, columns: &[usize]) -> Result<Option<DateOrder>> {
        let cells = columns.iter().flat_map(|column| self.sheet.cells(*column));
        let doubtful: Vec<&Cell> = cells
            .filter(|cell| !is_open(cell) && cell.is_date() && stamp_of(cell, None).is_none())
            .collect();
        let reading = |order: &DateOrder| -> Option<Vec<Stamp>> {
            doubtful.iter().map(|cell| stamp_of(cell, Some(*order))).collect()
        };
        let all = columns.iter().flat_map(|column| self.sheet.cells(*column));
        let is_numeric = |cell: &&Cell| !is_open(cell) && cell.is_date();
        let dates: Vec<&Cell> = all.filter(is_numeric).collect();
        let fits =
            |order: &DateOrder| dates.iter().all(|cell| stamp_of(cell, Some(*order)).is_some());
        let fitting: Vec<DateOrder> = DateOrder::ALL.into_iter().filter(fits).collect();
        match (&fitting[..], self.date_order) {
            _ if doubtful.is_empty() => Ok(None),
            (_, Some(given)) if fitting.contains(&given) => Ok(Some(given)),
            ([first, others @ ..], _)
                if others.iter().all(|other| reading(other) == reading(first)) =>
            {
                Ok(Some(*first))
            }
            _ => Err(error!(
                AmbiguousData,
                "{}: the order of day and month in {} is not clear. Write the dates as 2024-01-31, \
                 or give the option dateOrder (--date-order).",
                self.sheet.about.name,
                doubtful[0].quoted()
            )),
        }
    }

    /// As [`Membership`] takes it.
    fn time(&self, row: &Row, column: usize, order: Option<DateOrder>) -> Result<Option<i64>> {
        let cell = Cell::at(&row.cells, column);
        if is_open(cell) {
            return Ok(None);
        }
        let fault = || self.sheet.fault(row, column, "is not a date. Write it as 2024-01-31.");
        // A year or a month alone does not say on which day a stay ends.
        let stamp = stamp_of(cell, order)
            .filter(|_| cell.text().len() > 4 && !is_month(cell))
            .ok_or_else(fault)?;
        if stamp.zoned || stamp.time % DAY == 0 {
            return Ok(Some(stamp.time));
        }
        self.zone.to_utc(stamp.time).map(|[earlier, _]| Some(earlier)).ok_or_else(fault)
    }
}

/// Databases write the year 9999 for a stay that has not ended.
fn is_open(cell: &Cell) -> bool {
    let text = cell.text().to_lowercase();
    is_blank(cell)
        || words::among(OPEN_ENDS, &text)
        || text.starts_with("9999")
        || text.ends_with("9999") && text.len() <= 10
}

fn is_month(cell: &Cell) -> bool {
    matches!(words::split(&cell.text()).as_slice(), [a, b] if a.len().max(b.len()) <= 4)
}

fn stamp_of(cell: &Cell, order: Option<DateOrder>) -> Option<Stamp> {
    // The days from 1927 to 2091 as a spreadsheet counts them, in which 25,569 is 1 January 1970.
    let serial = cell.any_number().filter(|days| (1e4..7e4).contains(days) && days.fract() == 0.0);
    if let Some(days) = serial {
        return Some(Stamp { time: (days as i64 - 25_569) * DAY, zoned: false });
    }
    match cell {
        Cell::Time(stamp) => Some(*stamp),
        // pandas makes floats of a column of compact dates that has an empty cell.
        _ => stamp::parse(cell.text().trim_end_matches(".0"), order),
    }
}
