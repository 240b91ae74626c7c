//! Finds the column that tells the time, and its format.

use std::collections::HashSet;

use axon_core::{Result, error};

use super::frame::Frame;
use super::vocabulary::Role;
use super::{clocks, date_order, minguo};
use crate::calendar::{DAY, MINUTE, SECOND};
use crate::read::options::Request;
use crate::read::table::{Table, go_on_while};
use crate::read::values::date_words::ZONE_NAMES;
use crate::read::values::stamp::{self, DateOrder, Stamp};
use crate::read::values::time::{ClockFormat, TimeFormat};
use crate::read::values::{Cell, quoted, words};

#[derive(Clone, Debug)]
pub struct Timing {
    /// None when the rows are simply counted.
    pub column: Option<usize>,
    pub format: TimeFormat,
    /// Where `column` holds the year alone.
    pub month_and_day: Option<[usize; 2]>,
    pub clock: Option<(usize, ClockFormat)>,
}

impl Timing {
    /// `position` stands in for the time in a table that has none.
    pub fn stamp(&self, position: u64, row: &[Cell]) -> Option<Stamp> {
        let Some(column) = self.column else {
            let is_data = row.iter().any(Cell::is_value);
            return self.format.parse(&Cell::Integer(position as i64)).filter(|_| is_data);
        };
        let date = match self.month_and_day {
            None => self.format.parse(Cell::at(row, column))?,
            Some([month, day]) => {
                let [year, month, day] = [column, month, day].map(|part| Cell::at(row, part));
                stamp::parse(&format!("{year}-{month}-{day}"), None)?
            }
        };
        let Some((column, format)) = self.clock else { return Some(date) };
        let clock = format.parse(Cell::at(row, column))?;
        Some(Stamp { time: date.time.checked_add(clock.time)?, zoned: date.zoned || clock.zoned })
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let date = self.column.into_iter().chain(self.month_and_day.into_iter().flatten());
        date.chain(self.clock.map(|(column, _)| column))
    }

    /// The offset from UTC that the sample's first time states, as in `00:00:00+09:00`.
    pub fn stated_offset(&self, frame: &Frame) -> Option<i64> {
        let text = frame.column(self.column?).next()?.text();
        let local =
            text.rfind(['+', '-']).map(|sign| &text[..sign]).filter(|local| local.contains(':'))?;
        let read = |text: &str| self.format.parse(&Cell::from_text(text));
        read(local)?.time.checked_sub(read(&text).filter(|stamp| stamp.zoned)?.time)
    }

    /// The times of the sample's rows, where they have one.
    pub fn sampled(&self, frame: &Frame) -> Vec<i64> {
        let stamps = frame.rows.iter().filter_map(|row| self.stamp(row.line, &row.cells));
        stamps.map(|stamp| stamp.time).collect()
    }
}

pub fn infer(
    table: &dyn Table,
    frame: &Frame,
    request: &Request,
    warnings: &mut Vec<String>,
) -> Result<Timing> {
    let name = &table.about().name;
    let choices = &request.options.columns;
    let chosen = frame.chosen("columns.time", choices.time.as_ref()).map_err(|e| e.at(name))?;
    let clock = frame.chosen("columns.clock", choices.clock.as_ref()).map_err(|e| e.at(name))?;
    let mut candidates: Vec<(Fit, Timing)> = (0..frame.headings.len())
        .filter(|column| chosen.is_none_or(|chosen| chosen == *column) && Some(*column) != clock)
        .filter_map(|column| {
            let (fit, format) = assess(frame, column, chosen.is_some(), request)?;
            let month_and_day =
                month_and_day(frame).filter(|_| format == TimeFormat::YearsOrMonths);
            let mut timing = Timing { column: Some(column), format, month_and_day, clock: None };
            timing.clock = match clock {
                Some(clock) => {
                    Some((clock, clocks::format_of(frame, clock).unwrap_or(ClockFormat::Written)))
                }
                None => clocks::find(frame, &timing),
            };
            Some((fit, timing))
        })
        .collect();
    candidates
        .sort_by_key(|(fit, timing)| (*fit, timing.column.map(|column| frame.is_capital(column))));

    let unread = chosen.or_else(|| unread_time_column(frame, &candidates));
    let mut timing = match (finest(frame, &candidates), unread) {
        (Some((fit, timing)), _) if *fit < Fit::Counter || unread.is_none() || chosen.is_some() => {
            timing.clone()
        }
        (_, None) => {
            Timing { column: None, format: TimeFormat::Rows(DAY), month_and_day: None, clock: None }
        }
        (_, Some(column)) => {
            let row = &frame.rows[0];
            return Err(error!(
                InvalidData,
                "{}, column {}: {} is not a time that AXON can read. Give its pattern with the \
                 option timeFormat (--time-format), or another column with columns.time (--columns).",
                table.about().place(row.line),
                frame.label(column),
                Cell::at(&row.cells, column).quoted()
            ));
        }
    };
    match (&timing.format, timing.column) {
        (TimeFormat::Dates(_), Some(column))
            if minguo::is_used(table, frame, column, request.cancel, warnings)? =>
        {
            timing.format = TimeFormat::Minguo;
        }
        (TimeFormat::Dates(_), Some(column)) => {
            let order = match request.date_order {
                None => date_order::infer(table, frame, column, request.cancel, warnings)?,
                stated => stated,
            };
            timing.format = TimeFormat::Dates(order);
        }
        (TimeFormat::Rows(_), _) => {
            timing.format = spaced_rows(table, frame, &timing, request, warnings)?
        }
        _ => {}
    }
    let is_local = |label: &String| {
        let names_zone = |word: &str| ZONE_NAMES.iter().any(|(_, names)| words::among(names, word));
        label.split(|c: char| !c.is_ascii_alphabetic()).any(names_zone)
    };
    let is_naive = || {
        frame
            .rows
            .iter()
            .filter_map(|row| timing.stamp(row.line, &row.cells))
            .any(|stamp| !stamp.zoned)
    };
    if let Some(label) = timing.columns().map(|column| frame.label(column)).find(is_local)
        && request.zone.is_none()
        && is_naive()
    {
        warnings.push(format!(
            "{name}: the times in {} were read as UTC. Give their zone with the option timezone \
             (--timezone).",
            quoted(&label)
        ));
    }
    Ok(timing)
}

fn month_and_day(frame: &Frame) -> Option<[usize; 2]> {
    let find = |names: &str| {
        frame.headings.iter().position(|heading| words::among(names, &words::fold(&heading.name)))
    };
    Some([find("month monat mois mes mese 月 월")?, find("day tag jour dia giorno 日 일")?])
}

/// How sure it is that a column is the rows' time, surest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Named,
    Shaped,
    VaguelyNamed,
    /// Nameless numbers that may as well be ids.
    Doubtful,
    Counter,
}

fn most<'a>(cells: impl Iterator<Item = &'a Cell<'static>>, test: impl Fn(&Cell) -> bool) -> bool {
    let (passed, all) =
        cells.fold((0, 0), |(passed, all), cell| (passed + usize::from(test(cell)), all + 1));
    passed * 2 > all
}

fn assess(
    frame: &Frame,
    column: usize,
    chosen: bool,
    request: &Request,
) -> Option<(Fit, TimeFormat)> {
    let cells = || frame.column(column).take(100);
    let role = frame.role(column).filter(|_| !chosen);
    let is_named = chosen || role == Some(Role::Time);
    let fit = match frame.meaning(column) {
        Some(found) if !chosen && (found.vague && is_named || found.role == Role::Other) => {
            Fit::VaguelyNamed
        }
        _ if is_named => Fit::Named,
        _ => Fit::Shaped,
    };
    if let Some(format) = &request.time_format {
        let may_be_time = is_named || role.is_none() || matches!(format, TimeFormat::Pattern(_));
        let fits = may_be_time && most(cells(), |cell| format.parse(cell).is_some());
        return fits.then(|| (fit, format.clone()));
    }
    let numbers: Vec<f64> = frame.column(column).filter_map(Cell::any_number).collect();
    if numbers.len() * 2 <= frame.rows.len() {
        return most(cells(), |cell| cell.is_date()).then_some((fit, TimeFormat::Dates(None)));
    }

    // Numbers may be anything, so those without a name must at least run one way.
    let steps = || numbers.windows(2).map(|pair| pair[1] - pair[0]);
    let turns =
        steps().filter(|step| *step > 0.0).count().min(steps().filter(|step| *step < 0.0).count());
    let moves = numbers.len() == 1 || steps().any(|step| step != 0.0);
    if !is_named && (role.is_some() || turns * 10 > numbers.len() || !moves) {
        return None;
    }
    let is_whole = numbers.iter().all(|number| number.fract() == 0.0);
    let counts = is_whole && steps().all(|step| step.abs() == 1.0);
    let sizes = || numbers.iter().map(|number| number.abs());
    let (least, greatest) = (sizes().fold(f64::MAX, f64::min), sizes().fold(0.0, f64::max));
    let all_fit = |format: &TimeFormat| {
        let failures = cells().filter(|cell| format.parse(cell).is_none()).count();
        is_whole && failures <= numbers.len().min(100) / 20
    };
    let is_compact = |order| all_fit(&TimeFormat::Dates(Some(order)));
    // Ten digits that begin with 19 or 20 could also be seconds, but only after 2030.
    let compact_orders: &[DateOrder] = match greatest {
        ..1e8 => &DateOrder::ALL,
        _ if format!("{least}").as_str() >= "19" => &[DateOrder::Ymd],
        _ => &[],
    };
    let is_dense = steps().filter(|step| step.abs() < 60.0).count() * 2 >= numbers.len();
    let fit_of_numbers = |may_be_ids: bool| match (is_named, counts) {
        (false, true) => Fit::Counter,
        (false, false) if may_be_ids => Fit::Doubtful,
        _ => fit,
    };
    let is_first = column == 0 && frame.headings.len() > 1;
    let years = if greatest < 1e4 { 1.0 } else { 100.0 };
    let format = if (is_named || is_first)
        && least / years >= 1800.0
        && greatest / years < 2100.0
        && all_fit(&TimeFormat::YearsOrMonths)
    {
        TimeFormat::YearsOrMonths
    } else if (is_named || column < 4) && compact_orders.iter().copied().any(is_compact) {
        TimeFormat::Dates(None)
    } else if greatest >= 1e8 && (is_named || least >= 3e8) {
        let size = if least >= 1e11 { least } else { greatest };
        let unit = [(1e11, SECOND), (1e14, 1_000_000), (1e17, 1000)]
            .into_iter()
            .find(|(below, _)| size < *below);
        let unit = unit.map_or(1, |(_, unit)| unit);
        return Some((fit_of_numbers(unit == SECOND && is_dense), TimeFormat::Epoch(unit)));
    } else if (is_named || is_first) && least >= 10_000.0 && greatest < 55_000.0 {
        return Some((fit_of_numbers(true), TimeFormat::Serial));
    } else if is_whole && (is_named || is_first) && (counts || least <= 1.0) {
        return Some((Fit::Counter, TimeFormat::Rows(DAY)));
    } else {
        return None;
    };
    Some((fit, format))
}

/// The first of the surest candidates, unless another tells far more of the rows apart.
fn finest<'a>(frame: &Frame, candidates: &'a [(Fit, Timing)]) -> Option<&'a (Fit, Timing)> {
    let distinct = |timing: &Timing| {
        let key =
            |cells| timing.columns().map(|column| Cell::at(cells, column).to_string()).collect();
        frame.rows.iter().map(|row| key(&row.cells)).collect::<HashSet<Vec<String>>>().len()
    };
    let first = candidates.first()?;
    let mut rivals = candidates[1..].iter().filter(|(fit, _)| *fit < Fit::Doubtful);
    let enough = distinct(&first.1) * 2;
    rivals.find(|(_, timing)| distinct(timing) >= enough).or(Some(first))
}

/// A column that seems meant as the time and could not be read: counting rows would hide that.
fn unread_time_column(frame: &Frame, candidates: &[(Fit, Timing)]) -> Option<usize> {
    let has_digits = |cell: &Cell| cell.text().bytes().filter(u8::is_ascii_digit).count() >= 3;
    let is_coded = |column: &usize| {
        frame.role(*column) != Some(Role::Symbol)
            && most(frame.column(*column), |cell| cell.any_number().is_none() && has_digits(cell))
    };
    let is_unread =
        |column: &usize| candidates.iter().all(|(_, timing)| timing.column != Some(*column));
    let coded = (0..frame.headings.len().min(2)).filter(is_coded);
    frame.named(Role::Time).into_iter().chain(coded).find(is_unread)
}

/// Rows are a day apart, or a minute where that many days would not fit into the calendar.
fn spaced_rows(
    table: &dyn Table,
    frame: &Frame,
    timing: &Timing,
    request: &Request,
    warnings: &mut Vec<String>,
) -> Result<TimeFormat> {
    let mut step = DAY;
    if let Some(period) = request.period {
        step = period.length();
    } else {
        table.scan(&mut |line, cells| {
            let number = timing
                .column
                .map_or(Some(line as f64), |column| Cell::at(cells, column).any_number());
            if line >= frame.start && number.is_some_and(|number| number > 100_000.0) {
                step = MINUTE;
            }
            go_on_while(step == DAY)
        })?;
        warnings.push(format!(
            "{} has no dates, so its rows count as {} from 1970, and yearly figures assume that. \
             Give their true spacing with the option period (--period).",
            table.about().name,
            if step == DAY { "days" } else { "minutes" }
        ));
    }
    Ok(TimeFormat::Rows(step))
}
