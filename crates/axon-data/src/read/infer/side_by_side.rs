//! Tables that give each symbol columns of its own.

use std::collections::HashMap;

use super::frame::Frame;
use super::returns;
use super::shapes::Shapes;
use super::times::Timing;
use super::vocabulary::{Meaning, Role};
use crate::read::values::words::{self, among};

/// The columns of a wide table, each of which holds the closes or returns of the symbol that heads
/// it. Empty for any other table. Tickers such as C, V and LOW read like fields, so the values
/// decide. `is_forced` settles a doubt in favour of symbols.
pub fn wide_columns(
    frame: &Frame,
    shapes: &Shapes,
    timing: &Timing,
    is_forced: bool,
) -> Vec<usize> {
    let name = |column: usize| frame.headings[column].name.as_str();
    // A ticker may be a word for time, as DIA is. But no time is a small fraction.
    let has_prices = |column: usize| {
        shapes.typical_size(column) < 1e4
            && shapes.numbers(column).any(|value| value.fract() != 0.0)
    };
    let is_quantity = |column: &usize| {
        !frame.is_index(*column)
            && timing.columns().all(|time| time != *column)
            && !shapes.is_text(*column)
            && !shapes.is_counter(*column)
            && (frame.role(*column) != Some(Role::Time)
                || is_ticker(name(*column))
                || has_prices(*column))
    };
    let columns: Vec<usize> = (0..frame.headings.len()).filter(is_quantity).collect();
    let filled: Vec<usize> =
        columns.iter().copied().filter(|column| shapes.has_numbers(*column)).collect();
    let names_symbols = |column: usize| {
        let is_plain = frame.meaning(column).is_some_and(|found| found.rank() == (false, false));
        frame.role(column) == Some(Role::Symbol)
            && (shapes.is_text(column) || (is_plain && name(column).len() > 4))
    };
    let has_levels = frame.headings.iter().any(|heading| heading.symbol.is_some());
    if columns.len() < 2 || has_levels || (0..frame.headings.len()).any(names_symbols) {
        return Vec::new();
    }
    let is_wide =
        are_returns(frame, shapes, &filled) || are_closes(frame, shapes, &filled, is_forced);
    if is_wide { columns } else { Vec::new() }
}

/// Short, and in capitals or digits.
fn is_ticker(name: &str) -> bool {
    name.is_ascii()
        && !name.contains(char::is_lowercase)
        && words::split(name).first().is_some_and(|word| word.len() <= 4)
}

fn is_close(frame: &Frame, column: usize) -> bool {
    matches!(frame.role(column), Some(Role::Close | Role::AdjustedClose))
}

fn are_returns(frame: &Frame, shapes: &Shapes, filled: &[usize]) -> bool {
    let (swinging, others): (Vec<usize>, Vec<usize>) =
        filled.iter().partition(|column| returns::are_in(frame, shapes, **column));
    // Beside returns, a steady column is a price, unless it is as small as a risk-free rate.
    let is_price = |column: &usize| is_close(frame, *column) || shapes.typical_size(*column) > 2.0;
    swinging.len() >= others.len().max(1) && !others.iter().any(is_price)
}

fn are_closes(frame: &Frame, shapes: &Shapes, filled: &[usize], is_forced: bool) -> bool {
    let name = |column: usize| frame.headings[column].name.as_str();
    let (plain, known): (Vec<usize>, Vec<usize>) =
        filled.iter().partition(|column| frame.role(**column).is_none());
    let is_field = |column: &usize| {
        let is_exact = frame.meaning(*column).is_some_and(|found| {
            found.qualifier.is_empty() && !matches!(found.role, Role::Other | Role::Time)
        });
        is_exact && !is_ticker(name(*column))
    };
    let smooth = filled.iter().filter(|column| shapes.is_smooth(**column)).count();
    let has_range =
        frame.named(Role::High).first().zip(frame.named(Role::Low).first()).is_some_and(
            |(high, low)| {
                shapes.are_near(*high, *low) && shapes.is_at_most(*low, *high) && plain.len() < 50
            },
        );
    if known.iter().any(is_field) || has_range || smooth < 2 || smooth * 2 <= filled.len() {
        return false;
    }
    let Some(close) = known.iter().copied().find(|column| is_close(frame, *column)) else {
        // So few rows of any four prices can be put in a bar's order.
        let may_be_chance =
            frame.rows.len() < 5 && filled.iter().all(|column| is_ticker(name(*column)));
        let has_rivals = plain.len() >= 2 || known.iter().all(|column| is_ticker(name(*column)));
        return has_rivals && (may_be_chance || shapes.find_bar(filled, true).is_none());
    };
    let is_other_price =
        |column: &&usize| shapes.is_smooth(**column) && !shapes.follows(**column, close);
    let is_symbol =
        |column: &&usize| is_forced || is_ticker(name(**column)) == is_ticker(name(close));
    let others = plain.iter().filter(is_other_price).filter(is_symbol).count();
    others >= if is_forced || name(close).len() == 1 { 1 } else { 5.max(filled.len() * 2 / 3) }
}

/// Makes each of `columns` the close of the symbol that heads it.
pub fn label_wide(frame: &mut Frame, columns: &[usize]) {
    for column in columns {
        let heading = &mut frame.headings[*column];
        heading.meaning = Some(Meaning::plain(Role::Close));
        heading.symbol = Some(heading.name.clone());
    }
}

/// Makes `close` the only price among `columns`. The others remain as extra columns.
pub fn label_one(frame: &mut Frame, columns: &[usize], close: usize) {
    for column in columns {
        let role = if *column == close { Role::Close } else { Role::Other };
        frame.headings[*column].meaning = Some(Meaning::plain(role));
    }
}

/// The symbols that have a close of their own, in the table's order.
pub fn symbols(frame: &Frame) -> Vec<String> {
    let mut symbols: Vec<String> = Vec::new();
    for column in (0..frame.headings.len()).filter(|column| is_close(frame, *column)) {
        symbols.extend(
            frame.headings[column].symbol.clone().filter(|symbol| !symbols.contains(symbol)),
        );
    }
    symbols
}

/// Finds the symbols in names such as `AAPL.Close` and `close_AAPL`, or in cells merged above the
/// names, and gives each column its own.
pub fn label_qualified(frame: &mut Frame) {
    let mut closes = frame.named(Role::Close);
    if closes.is_empty() {
        closes = frame.named(Role::AdjustedClose);
    }
    let meaning =
        |column: usize| frame.meaning(column).cloned().unwrap_or(Meaning::plain(Role::Other));
    let Some(best) = closes.first().map(|column| meaning(*column).rank()) else { return };
    closes.retain(|column| meaning(*column).rank() == best);
    let group = |column: usize| frame.headings[column].group.as_str();
    let is_grouped = closes.iter().any(|column| group(*column) != group(closes[0]));
    let mut owners: HashMap<String, String> = HashMap::new();
    for column in closes {
        let (heading, qualifier) = (&frame.headings[column], meaning(column).qualifier);
        let own = qualifier.strip_suffix(group(column)).unwrap_or_default();
        let (key, symbol) = match is_grouped {
            true => (heading.group.clone(), heading.above.clone()),
            false => (own.to_owned(), spelling(&heading.name, own)),
        };
        if heading.symbol.is_some() || key.is_empty() || among("mid bid last", &key) {
            return;
        }
        owners.insert(key, symbol);
    }
    if owners.len() < 2 {
        return;
    }
    for heading in &mut frame.headings {
        let words = words::split(&heading.name);
        let affixes = (1..words.len())
            .rev()
            .flat_map(|count| [words[..count].concat(), words[words.len() - count..].concat()]);
        let mut keys = [heading.group.clone()].into_iter().chain(affixes.filter(|_| !is_grouped));
        let qualifier =
            heading.meaning.as_ref().and_then(|found| found.qualifier.strip_suffix(&heading.group));
        let by_qualifier = qualifier.filter(|_| !is_grouped).and_then(|key| owners.get(key));
        heading.symbol = by_qualifier.or_else(|| keys.find_map(|key| owners.get(&key))).cloned();
    }
}

/// The start or the end of `name` whose letters are `key`, as it is written there.
fn spelling(name: &str, key: &str) -> String {
    let ends = name.char_indices().take(100).flat_map(|(at, _)| [&name[..at], &name[at..]]);
    let ends = ends.map(|end| end.trim_matches(|c: char| !c.is_alphanumeric() && c != '^'));
    ends.into_iter().find(|end| words::split(end).concat() == key).unwrap_or(key).into()
}
