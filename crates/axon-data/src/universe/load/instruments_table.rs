//! Reads each symbol's costs, lot, tick and multiplier.

use std::ops::Range;

use axon_core::{Result, ensure, error};
use serde_json::{Map, Value};

use super::names::Spellings;
use super::sheet::{Sheet, is_blank};
use crate::read::Decimal;
use crate::read::table::Row;
use crate::read::values::{Cell, words};
use crate::universe::{quoted, some_of};

/// A setting, as the engine's `instruments` names it.
struct Field {
    key: &'static str,
    /// What a header may call it, without case, spaces or punctuation.
    names: &'static str,
    is_cost: bool,
    range: Range<f64>,
}

const POSITIVE: Range<f64> = f64::MIN_POSITIVE..f64::INFINITY;
const FIELDS: [Field; 9] = [
    cost("fee", "fee fees feerate takerfee taker commission", 0.0..1.0),
    cost("makerFee", "makerfee maker", -1.0..1.0),
    cost("flatFee", "flatfee fixedfee", 0.0..f64::INFINITY),
    cost("slippage", "slippage", 0.0..1.0),
    cost("borrowRate", "borrowrate borrow borrowfee", 0.0..100.0),
    cost("fundingRate", "fundingrate funding", -100.0..100.0),
    size("tick", "tick ticksize mintick pricestep priceincrement"),
    size("lot", "lot lotsize stepsize quantitystep"),
    size("multiplier", "multiplier contractmultiplier pointvalue bigpointvalue contractsize"),
];

const fn cost(key: &'static str, names: &'static str, range: Range<f64>) -> Field {
    Field { key, names, is_cost: true, range }
}

const fn size(key: &'static str, names: &'static str) -> Field {
    Field { key, names, is_cost: false, range: POSITIVE }
}

/// How many of a unit make 1.
fn unit(word: &str) -> Option<f64> {
    match word {
        "%" | "pct" | "percent" => Some(100.0),
        "bp" | "bps" => Some(10_000.0),
        _ => None,
    }
}

struct Column {
    index: usize,
    field: &'static Field,
    unit: f64,
}

/// The table for [`crate::Universe::with_instrument_table`]. An empty cell leaves the default.
pub fn read(
    sheet: &Sheet,
    symbols: &[String],
    known: &Spellings,
    decimal: Option<Decimal>,
    warnings: &mut Vec<String>,
) -> Result<Map<String, Value>> {
    let name = &sheet.about.name;
    let (columns, kind) = (columns(sheet)?, sheet.named("kind"));
    let symbol = sheet.symbol_column(known).filter(|_| !columns.is_empty() || kind.is_some());
    let symbol = symbol.ok_or_else(|| {
        error!(
            InvalidData,
            "{name} is not a table of instruments. Give a header with symbol, and any of {} and kind.",
            FIELDS.map(|field| field.key).join(", ")
        )
    })?;
    let decimal = shown_decimal(sheet, &columns).or(decimal);
    let mut table = Map::new();
    for row in &sheet.rows {
        let Some(own) = known.find(&Cell::at(&row.cells, symbol).text()) else { continue };
        let extra = row.cells.iter().skip(sheet.header.len()).position(|cell| *cell != Cell::Empty);
        if let Some(extra) = extra {
            let advice = "lies beyond the header. Put a cell that holds a separator in quotes.";
            return Err(sheet.fault(row, sheet.header.len() + extra, advice));
        }
        let mut entry = Value::Object(Map::new());
        for column in columns.iter().filter(|column| !is_blank(Cell::at(&row.cells, column.index)))
        {
            let holder = if column.field.is_cost { &mut entry["costs"] } else { &mut entry };
            holder[column.field.key] = number(sheet, row, column, decimal)?.into();
        }
        if let Some(kind) = kind.filter(|kind| !is_blank(Cell::at(&row.cells, *kind))) {
            entry["kind"] = match Cell::at(&row.cells, kind).text().to_lowercase().as_str() {
                word @ ("spot" | "perpetual") => word.into(),
                _ => return Err(sheet.fault(row, kind, "is no kind. Give spot or perpetual.")),
            };
        }
        if table.insert(own.into(), entry.clone()).is_some_and(|earlier| earlier != entry) {
            return Err(sheet.fault(row, symbol, "has another row with other values. Remove one."));
        }
    }
    ensure!(
        !table.is_empty(),
        InvalidData,
        "{name} has no row for any instrument. The prices are for {}. Check the symbols.",
        some_of(symbols)
    );

    let mut warn = |finding: &str, names: Vec<String>| {
        if !names.is_empty() {
            warnings.push(format!("{name}: {finding}: {}.", some_of(names)));
        }
    };
    let is_read =
        |at: usize| at == symbol || Some(at) == kind || columns.iter().any(|c| c.index == at);
    let unread =
        (0..sheet.header.len()).filter(|at| !is_read(*at) && !sheet.header[*at].is_empty());
    warn(
        "these columns name no setting, and are not used",
        unread.map(|at| sheet.label(at)).collect(),
    );
    let those = |holds: &dyn Fn(Option<&Value>) -> bool| {
        symbols.iter().filter(|symbol| holds(table.get(*symbol))).cloned().collect()
    };
    warn("these symbols have no row, and get the account's settings", those(&|row| row.is_none()));
    let is_dear = |row: &Value| {
        ["fee", "slippage"].iter().any(|key| row["costs"][key].as_f64() >= Some(0.02))
    };
    warn(
        "costs are fractions, so that 0.001 is 0.1%, and these symbols pay 2% or more on each trade",
        those(&|row| row.is_some_and(is_dear)),
    );
    Ok(table)
}

fn columns(sheet: &Sheet) -> Result<Vec<Column>> {
    let mut columns: Vec<Column> = Vec::new();
    for (index, label) in sheet.header.iter().enumerate() {
        let mut words = words::split(label);
        let unit = words.iter().find_map(|word| unit(word)).unwrap_or(1.0);
        words.retain(|word| self::unit(word).is_none() && !words::among("in costs", word));
        let name = words.concat();
        let Some(field) = FIELDS.iter().find(|field| words::among(field.names, &name)) else {
            continue;
        };
        if let Some(other) = columns.iter().find(|other| other.field.key == field.key) {
            return Err(error!(
                AmbiguousData,
                "{}: both {} and {} give the {}. Remove one.",
                sheet.about.name,
                quoted(&sheet.label(other.index)),
                quoted(label),
                field.key
            ));
        }
        columns.push(Column { index, field, unit });
    }
    columns.sort_by_key(|column| column.field.key);
    Ok(columns)
}

/// A cell's number under a decimal point and under a decimal comma, and its own unit.
fn readings(cell: &Cell) -> ([Option<f64>; 2], Option<f64>) {
    let Cell::Text(text) = cell else { return ([cell.any_number(); 2], None) };
    let text = words::narrow(text).to_lowercase();
    let digits = text.trim_end_matches(|c: char| c == '%' || c.is_alphabetic());
    let unit = unit(&text[digits.len()..]);
    let digits = if unit.is_some() { digits.trim() } else { &text };
    // No group of thousands follows a lone zero.
    let under = |decimal: Decimal, grouped_zero: &str| {
        let is_sound =
            !digits.trim_start_matches(|c: char| !c.is_ascii_digit()).starts_with(grouped_zero);
        Cell::from_text(digits).value(decimal).number().filter(|_| is_sound)
    };
    ([under(Decimal::Point, "0,"), under(Decimal::Comma, "0.")], unit)
}

/// The decimal mark, if some number can be read under one alone and none under the other alone.
fn shown_decimal(sheet: &Sheet, columns: &[Column]) -> Option<Decimal> {
    let cells = columns.iter().flat_map(|column| sheet.cells(column.index));
    let mut shown = cells.filter_map(|cell| match readings(cell).0 {
        [Some(_), None] => Some(Decimal::Point),
        [None, Some(_)] => Some(Decimal::Comma),
        _ => None,
    });
    let first = shown.next()?;
    shown.all(|other| other == first).then_some(first)
}

fn number(sheet: &Sheet, row: &Row, column: &Column, decimal: Option<Decimal>) -> Result<f64> {
    let fault = |what: &str| sheet.fault(row, column.index, what);
    let (readings, unit) = readings(Cell::at(&row.cells, column.index));
    let decimal = decimal.or((sheet.about.separator == Some(',')).then_some(Decimal::Point));
    let value = match (readings, decimal) {
        ([None, None], _) => return Err(fault("is not a number. Correct it, or leave it empty.")),
        ([Some(value), None] | [None, Some(value)], _) => value,
        ([Some(value), _], Some(Decimal::Point)) | ([_, Some(value)], Some(Decimal::Comma)) => {
            value
        }
        ([Some(a), Some(b)], None) if a == b => a,
        _ => {
            return Err(fault("has a mark that may be decimal or of thousands. Write it without."));
        }
    };
    // Going through the decimal digits keeps 0.07% exactly 0.0007.
    let places = unit.unwrap_or(column.unit).log10().round();
    let value = format!("{value}e-{places}").parse().unwrap_or(value);
    let Range { start, end } = column.field.range;
    match column.field.range.contains(&value) {
        true => Ok(value),
        false if end.is_finite() => Err(fault(&format!(
            "is out of range. Give a fraction from {start} to below {end}: 0.001 is 0.1%."
        ))),
        false => Err(fault("is too small. Give a positive number, or leave it empty.")),
    }
}
