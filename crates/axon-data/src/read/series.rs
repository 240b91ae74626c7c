//! Joins the rows of all files into one series in order of time, and checks it.

use std::collections::{HashMap, HashSet};

use axon_core::{Error, Result, ensure, error};

use super::infer::{Clue, Separator, Traits, is_splice};
use super::report::{Check, CheckKind, Order, Tallies};
use super::rows::Rows;
use super::table::About;
use super::values::{flag_argument, quoted};
use crate::actions::Actions;
use crate::anomalies::{Anomaly, AnomalyKind};
use crate::calendar::{DAY, HOUR, WEEK, usual_step};
use crate::{Bar, Bars, zone};

/// A file's number and a line in it.
type Place = (usize, u64);

#[derive(Default)]
pub struct Series {
    pub bars: Bars,
    files: Vec<About>,
    /// The place of each row, as read, that does not directly follow the row before.
    origins: Vec<(usize, Place)>,
    moved: Moved,
    tallies: Tallies<Place>,
}

/// Where each row was when it was read.
#[derive(Default)]
enum Moved {
    #[default]
    Not,
    Reversed,
    From(Vec<u32>),
}

impl Series {
    pub fn add(&mut self, about: &About, rows: Rows) {
        let (file, offset) = (self.files.len(), self.bars.len());
        self.files.push(about.clone());
        self.origins.extend(rows.lines.iter().map(|(row, line)| (row + offset, (file, *line))));
        for (kind, (count, line)) in rows.tallies.0 {
            self.tallies.add_many(kind, count, (file, line));
        }
        if offset == 0 {
            self.bars = rows.bars;
        } else {
            self.bars.append(&rows.bars);
        }
    }

    fn place(&self, row: usize) -> Place {
        let row = match &self.moved {
            Moved::Not => row,
            Moved::Reversed => self.bars.len() - 1 - row,
            Moved::From(rows) => rows[row] as usize,
        };
        let run = self.origins.partition_point(|(first, _)| *first <= row) - 1;
        let (first, (file, line)) = self.origins[run];
        (file, line + (row - first) as u64)
    }

    pub fn describe(&self, row: usize) -> String {
        let (file, line) = self.place(row);
        self.files[file].place(line)
    }

    fn note(&mut self, kind: CheckKind, row: usize) {
        self.tallies.add(kind, self.place(row));
    }

    /// Puts the oldest row first. Trades of one instant keep the order in which they happened.
    pub fn sort(&mut self) -> Order {
        let time = &self.bars.time;
        if time.is_sorted() {
            return Order::OldestFirst;
        }
        if time.is_sorted_by(|a, b| a >= b) {
            self.bars.time.reverse();
            self.bars.values_mut().for_each(|values| values.reverse());
            self.moved = Moved::Reversed;
            return Order::NewestFirst;
        }
        let falls = |row: &usize| time[*row] < time[row - 1];
        let rises = |row: &usize| time[*row] > time[row - 1];
        let rows = 1..time.len();
        let newest_first = rows.clone().filter(falls).count() > rows.clone().filter(rises).count();
        // Files may be given in any order.
        let strays: Vec<usize> = rows
            .filter(|row| if newest_first { rises(row) } else { falls(row) })
            .filter(|row| self.place(*row).0 == self.place(row - 1).0)
            .collect();
        let mut order: Vec<u32> = (0..time.len() as u32).collect();
        if newest_first {
            order.reverse();
        }
        order.sort_by_key(|row| time[*row as usize]);
        strays.iter().for_each(|row| self.note(CheckKind::Disorder, *row));
        self.select(&order);
        match (strays.is_empty(), newest_first) {
            (false, _) => Order::Mixed,
            (true, true) => Order::NewestFirst,
            (true, false) => Order::OldestFirst,
        }
    }

    /// Keeps these rows, in this order. Going column by column keeps the extra memory small.
    fn select(&mut self, rows: &[u32]) {
        fn pick<T: Copy>(values: &[T], rows: &[u32]) -> Vec<T> {
            rows.iter().map(|row| values[*row as usize]).collect()
        }
        let last = self.bars.len() as u32 - 1;
        self.moved = Moved::From(match &self.moved {
            Moved::Not => rows.to_vec(),
            Moved::Reversed => rows.iter().map(|row| last - row).collect(),
            Moved::From(earlier) => pick(earlier, rows),
        });
        self.bars.time = pick(&self.bars.time, rows);
        self.bars.values_mut().for_each(|values| *values = pick(values, rows));
    }

    /// The rows that come from another file than the row before.
    pub fn seams(&self) -> Vec<usize> {
        let is_seam = |row: &usize| self.place(*row).0 != self.place(row - 1).0;
        let matters =
            self.files.len() > 1 && self.bars.extra.iter().any(|(name, _)| Clue::is_key(name));
        if matters { (1..self.bars.len()).filter(is_seam).collect() } else { Vec::new() }
    }

    /// Whether two different rows have one time.
    pub fn has_conflicts(&self) -> bool {
        let Bars { time, .. } = &self.bars;
        (1..time.len())
            .any(|row| time[row] == time[row - 1] && self.bars.bar(row) != self.bars.bar(row - 1))
    }

    pub fn drop_duplicates(&mut self, traits: &Traits) -> Result<()> {
        if self.bars.time.is_sorted_by(|a, b| a < b) {
            return Ok(());
        }
        let mut kept = vec![0];
        for row in 1..self.bars.len() {
            let (before, bar) = (self.bars.bar(row - 1), self.bars.bar(row));
            if bar.time != before.time {
                kept.push(row as u32);
            } else if bar == before {
                self.tallies.add(CheckKind::Duplicates, self.place(row).max(self.place(row - 1)));
            } else {
                return Err(self.conflict(row, traits));
            }
        }
        self.select(&kept);
        Ok(())
    }

    /// Offers only the remedies that can work for these rows.
    fn conflict(&self, row: usize, traits: &Traits) -> Error {
        let in_extra = self.labels().find(|(_, values)| values[row] != values[row - 1]);
        let in_extra = in_extra.map(|(name, values)| Separator {
            label: name.into(),
            example: values[row].to_string(),
        });
        let mut remedies = vec![match traits.separator.as_ref().or(in_extra.as_ref()) {
            Some(separator) => {
                format!("They differ in {}: {}.", quoted(&separator.label), separator.remedy())
            }
            None => "Remove one.".into(),
        }];
        if let Some(Separator { label, .. }) = in_extra.filter(|_| traits.separator.is_none()) {
            remedies.push(format!("If that names the instrument, give {}.", symbol_remedy(&label)));
        }
        if self.place(row).0 != self.place(row - 1).0 {
            remedies
                .push("If the files are of different instruments, load them as a universe.".into());
        }
        if traits.is_local {
            remedies.push("If the times are local and the clocks went back then, give the option timezone (--timezone).".into());
        }
        if traits.may_be_trades {
            remedies.push("If the rows are trades, give the option period (--period).".into());
        }
        error!(
            InvalidData,
            "{} and {} are conflicting duplicates: both are for {}, with different values. {}",
            self.describe(row - 1),
            self.describe(row),
            zone::iso(self.bars.time[row]),
            remedies.join(" ")
        )
    }

    /// The extra columns that may be identifiers: whole numbers, each of which comes often.
    fn labels(&self) -> impl Iterator<Item = (&str, &[f64])> {
        let is_label = |values: &[f64]| {
            let distinct =
                || values.iter().map(|value| value.to_bits()).collect::<HashSet<_>>().len();
            values.iter().all(|value| value.fract() == 0.0) && distinct() * 2 <= values.len()
        };
        self.bars
            .columns()
            .skip(5)
            .filter(move |(name, values)| !Clue::is_key(name) && is_label(values))
    }

    /// Refuses instruments that follow each other, with an identifier that changes between them.
    pub fn refuse_splices(&self) -> Result<()> {
        let Bars { time, close, .. } = &self.bars;
        let Some(step) = usual_step(time) else { return Ok(()) };
        let has_actions = self.bars.extra.iter().any(|(name, _)| Clue::is_key(name));
        let is_break =
            |row: usize| is_splice([time[row - 1], time[row]], [close[row - 1], close[row]], step);
        for (name, values) in self
            .bars
            .columns()
            .skip(5)
            .filter(|(name, _)| Clue::named(name).is_none() && !Clue::is_key(name))
        {
            let changes = || (1..values.len()).filter(|row| values[*row] != values[row - 1]);
            let Some(row) = changes().next() else { continue };
            // Without a pause, a leap may be a split, with which the number of shares changes.
            let is_leap = |row: usize| {
                let leap = close[row] / close[row - 1];
                let is_split = (0.8..1.25).contains(&(leap * values[row] / values[row - 1]));
                !has_actions && !is_split && !(1.0 / 1.45..1.45).contains(&leap)
            };
            let is_identifier = values[row].fract() == 0.0 && values[row].min(values[0]) > 1.0;
            ensure!(
                !(is_identifier && changes().all(|row| is_break(row) || is_leap(row))),
                AmbiguousData,
                "{}: the column {} changes just where the series breaks off, so these are two \
                 instruments. Give {}.",
                self.describe(row),
                quoted(name),
                symbol_remedy(name)
            );
        }
        Ok(())
    }

    /// Actions and `anomalies` explain their own jumps.
    pub fn check_prices(&mut self, anomalies: &[Anomaly]) -> Result<()> {
        // Three for two is the smallest split that is common, less a day's ordinary move.
        const SPLIT: f64 = 1.45;
        let is_named = |row: usize| {
            let later = &anomalies[anomalies.partition_point(|found| found.row + 1 < row)..];
            let covers = |found: &Anomaly| {
                found.row == row || (found.row < row && found.kind == AnomalyKind::BadPrint)
            };
            later.iter().take(2).any(covers)
        };
        let mut previous = self.bars.open[0];
        for row in 0..self.bars.len() {
            let Bar { open, high, low, close, .. } = self.bars.bar(row);
            let is_enclosed = (low <= open) & (low <= close) & (open <= high) & (close <= high);
            if !is_enclosed {
                // Adjusted prices are rounded one by one.
                let slack = close.abs() * 1e-9;
                if high + slack < low {
                    self.note(CheckKind::HighBelowLow, row);
                } else if open.min(close) + slack < low || open.max(close) - slack > high {
                    self.note(CheckKind::OutsideRange, row);
                }
            }
            if (low < 0.0) | (open < 0.0) | (close < 0.0) {
                self.note(CheckKind::NegativePrices, row);
            } else if ((open > previous * SPLIT) | (previous > open * SPLIT)) && previous > 0.0 {
                let worth = open * Actions::of(&self.bars).at(row).growth(open);
                if !(1.0 / SPLIT..=SPLIT).contains(&(worth / previous)) && !is_named(row) {
                    self.note(CheckKind::Splits, row);
                }
            }
            previous = close;
        }
        let found = [CheckKind::HighBelowLow, CheckKind::OutsideRange]
            .map(|kind| self.tallies.0.get(&kind));
        let count: u64 = found.iter().flatten().map(|(count, _)| count).sum();
        let is_explained = anomalies.iter().any(|found| found.kind == AnomalyKind::AdjustedClose);
        ensure!(
            is_explained || count < 5 || count * 2 <= self.bars.len() as u64,
            InvalidData,
            "{}: {count} of {} bars have a price outside their own low and high, so these columns \
             are not one instrument's bars. Name the right ones with the option columns (--columns), \
             or keep the close alone with closeOnly (--close-only).",
            self.files[0].name,
            self.bars.len()
        );
        Ok(())
    }

    /// Nights, weekends and holidays beside them are no gaps: such pauses are short, and end
    /// again and again at the same time of day.
    pub fn check_gaps(&mut self) {
        const LONG_WEEKEND: i64 = 5 * DAY + HOUR;
        let time = &self.bars.time;
        let Some(step) = usual_step(time) else { return };
        let pause = |row: usize| time[row].saturating_sub(time[row - 1]);
        let long = step.saturating_add(step / 2);
        let pauses: Vec<usize> = (1..time.len()).filter(|row| pause(*row) > long).collect();
        let mut openings: HashMap<i64, i64> = HashMap::new();
        pauses.iter().for_each(|row| *openings.entry(time[*row].rem_euclid(DAY)).or_default() += 1);
        let weeks = time[time.len() - 1].saturating_sub(time[0]) / WEEK;
        let is_closure = |row: usize| {
            // 1 January 1970 was a Thursday, so Saturday's evening is 2.75 days into each week.
            let saturdays = |time: i64| time.saturating_sub(66 * HOUR).div_euclid(WEEK);
            let is_weekend =
                pause(row) > 36 * HOUR + step && saturdays(time[row]) > saturdays(time[row - 1]);
            let recurs = openings[&time[row].rem_euclid(DAY)] >= (weeks / 5).max(2);
            let is_night = (8 * HOUR..DAY).contains(&(pause(row) - step)) && weeks == 0;
            pause(row) <= LONG_WEEKEND
                && (recurs || is_night || (is_weekend && pauses.len() as i64 * 2 >= weeks))
        };
        let gaps: Vec<usize> = pauses.iter().copied().filter(|row| !is_closure(*row)).collect();
        gaps.into_iter().for_each(|row| self.note(CheckKind::Gaps, row));
    }

    pub fn checks(&self) -> Vec<Check> {
        let check = |(kind, (count, (file, line))): (&CheckKind, &(u64, Place))| {
            Check::new(*kind, *count, &self.files[*file], *line)
        };
        self.tallies.0.iter().map(check).collect()
    }
}

fn symbol_remedy(column: &str) -> String {
    format!("the option columns.symbol (--columns {})", flag_argument("symbol", column))
}
