//! From what vendors write about dividends, splits and funding, to the reserved columns.

mod funding;
mod implied;
mod stated;

use super::infer::Clue;
use super::options::{ActionSource, ReadOptions};
use crate::Bars;
use crate::actions::{Action, DIVIDEND, FUNDING_RATE, SPLIT};
use implied::Step;

/// Something assumed or doubted about a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Note {
    pub row: usize,
    pub text: &'static str,
}

/// An action from a row that had no prices, which passes to the next bar.
#[derive(Clone, Copy, Debug)]
pub struct Stranded {
    pub time: i64,
    pub clue: Clue,
    pub value: f64,
}

/// Moves actions onto the first bar at or after their time. Those without one yet remain.
pub fn place_stranded(bars: &mut Bars, stranded: &mut Vec<Stranded>) {
    stranded.retain(|&Stranded { time, clue, value }| {
        let row = bars.time.partition_point(|known| *known < time);
        let column = bars.extra.iter_mut().find(|(name, _)| name == clue.key());
        let Some(cell) = column.and_then(|(_, values)| values.get_mut(row)) else { return true };
        let is_repeat = *cell == value && bars.time[row] == time;
        *cell = match clue {
            _ if is_repeat => value,
            Clue::Split => Action::new(0.0, *cell).split * Action::new(0.0, value).split,
            _ => Action::new(*cell, 1.0).dividend + value,
        };
        false
    });
}

/// Where the rows came from, as far as that bears on their actions.
#[derive(Clone, Debug, Default)]
pub struct Provenance {
    /// Whether the columns are named as yfinance names them.
    pub is_yfinance: bool,
    /// The rows, in order, that come from another file than the row before.
    pub seams: Vec<usize>,
}

/// Replaces the clues among the extra columns with the actions that they show.
pub fn settle(bars: &mut Bars, provenance: &Provenance, options: &ReadOptions) -> Vec<Note> {
    let mut notes = Vec::new();
    let mut take = |clue: Clue| {
        let place = bars.extra.iter().position(|(name, _)| name == clue.key())?;
        Some(bars.extra.remove(place).1)
    };
    let [mut dividends, mut splits, mut rates] =
        [Clue::Dividend, Clue::Split, Clue::Funding].map(&mut take);
    let hints = Clue::HINTS.map(|clue| Some((clue, take(clue)?)));
    if options.actions == ActionSource::Auto {
        let mut hints = hints.iter().flatten();
        let steps = hints
            .find_map(|(clue, values)| implied::steps(bars, *clue, values, provenance, &mut notes));
        let is_chosen = options.columns.dividend.is_some();
        let mut checker =
            stated::Checker { bars, steps: steps.as_deref(), provenance, notes: &mut notes };
        dividends = dividends.filter(|values| is_chosen || checker.are_payments(values));
        splits = splits.and_then(|values| checker.shown_splits(values, dividends.as_deref()));
        if let Some(steps) = steps.filter(|steps| !steps.is_empty()) {
            let zeros = || vec![0.0; bars.len()];
            let (dividends, splits) =
                (dividends.get_or_insert_with(zeros), splits.get_or_insert_with(zeros));
            complete(&bars.close, &steps, dividends, splits, &mut notes);
        }
        if let Some(rates) = &mut rates {
            funding::keep_settlements(&bars.time, rates, &mut notes);
        }
    }
    drop_empty_marker(bars);
    book(bars, DIVIDEND, dividends, 0.0);
    book(bars, SPLIT, splits, 1.0);
    book(bars, FUNDING_RATE, rates, 0.0);
    notes
}

/// Adds the kinds of action that no column states, and compares those that one does.
fn complete(
    close: &[f64],
    steps: &[Step],
    dividends: &mut [f64],
    splits: &mut [f64],
    notes: &mut Vec<Note>,
) {
    // Vendors reinvest a dividend at different prices, which alone makes this much difference.
    const CONVENTIONS: f64 = 0.005;
    let (has_dividends, has_splits) = (has_action(dividends, 0.0), has_action(splits, 1.0));
    for &Step { row, growth, slack } in steps {
        let stated = Action::new(dividends[row], splits[row]);
        let rest = growth / stated.growth(close[row]);
        let found = implied::action(rest, slack, close[row]);
        if !has_dividends && (rest - 1.0).abs() > slack {
            (dividends[row], splits[row]) = (found.dividend, stated.split * found.split);
        } else if !has_splits && (found.split - 1.0).abs() > 0.08 {
            splits[row] = found.split;
        } else if (rest - 1.0).abs() > slack + CONVENTIONS {
            let text = "the adjusted prices disagree with the columns of dividends and splits, which were followed";
            notes.push(Note { row, text });
        }
    }
}

fn is_action(value: f64, none: f64) -> bool {
    !value.is_nan() && value != 0.0 && value != none
}

fn has_action(values: &[f64], none: f64) -> bool {
    values.iter().any(|value| is_action(*value, none))
}

/// Whether the bars keep a vendor's column of dividends that are not to be paid. A file of them
/// needs an empty reserved column, or reading it would pay them after all.
pub fn needs_marker(bars: &Bars) -> bool {
    let is_vendors = |(name, values): &(String, Vec<f64>)| {
        Clue::named(name) == Some(Clue::Dividend) && has_action(values, 0.0)
    };
    bars.column(DIVIDEND).is_none() && bars.extra.iter().any(is_vendors)
}

fn drop_empty_marker(bars: &mut Bars) {
    let is_marker =
        |(name, values): &(String, Vec<f64>)| name == DIVIDEND && !has_action(values, 0.0);
    if let Some(place) = bars.extra.iter().position(is_marker) {
        let marker = bars.extra.remove(place);
        if !needs_marker(bars) {
            bars.extra.insert(place, marker);
        }
    }
}

/// Sets a reserved column. One of the file's own that holds something else gets another name.
fn book(bars: &mut Bars, name: &str, values: Option<Vec<f64>>, none: f64) {
    let own = bars.extra.iter_mut().find(|(known, _)| known == name);
    let plain = |value: &f64| if is_action(*value, none) { *value } else { none };
    match (values.filter(|values| has_action(values, none)), own) {
        (Some(values), None) => bars.extra.push((name.into(), values.iter().map(plain).collect())),
        (Some(values), Some((_, own))) => {
            // Cells that say "none" keep their spelling, and so the bars keep their hash.
            let changes = own.iter_mut().zip(&values).filter(|(old, new)| plain(old) != plain(new));
            changes.for_each(|(old, new)| *old = plain(new));
        }
        (None, Some((own, values))) if has_action(values, none) => own.push_str("_unused"),
        (None, _) => {}
    }
}
