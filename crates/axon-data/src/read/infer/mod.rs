//! Works out a table's layout from general rules: the words of its header and the shapes of its
//! values. A guess that could be wrong leaves a warning; one that is a toss-up is an error.

mod assigner;
mod clocks;
mod clues;
mod date_order;
mod decimals;
mod extras;
mod fields;
mod frame;
mod minguo;
mod returns;
mod separating;
mod shapes;
mod side_by_side;
mod ticks;
mod times;
pub mod vocabulary;

use std::collections::HashSet;
use std::ops::{Range, RangeInclusive};

use axon_core::{Result, ensure, error};

use assigner::Assigner;
pub use clues::{Clue, split_ratio};
pub use fields::{Fields, PRICE_NAMES};
use frame::Frame;
pub use frame::count_roles;
pub use separating::{Separator, is_splice};
use shapes::Shapes;
pub use times::Timing;

use super::options::{ColumnChoice, Request};
use super::report::Kind;
use super::table::{Format, Table, sample};
use super::values::number::Decimal;
use super::values::{listed, quoted, words};
use crate::calendar::DAY;

/// All that is needed to turn a table's rows into bars.
#[derive(Clone, Debug)]
pub struct Layout {
    /// The lines of data.
    pub lines: Range<u64>,
    /// How many cells a sound row has.
    pub width: RangeInclusive<usize>,
    /// What cells are split by, in delimited text.
    pub separator: Option<u8>,
    pub labels: Vec<String>,
    pub decimals: Vec<Decimal>,
    pub timing: Timing,
    /// The columns of the only symbol, or of the first of several that stand side by side.
    pub fields: Fields,
    /// The columns of the others.
    pub siblings: Vec<Fields>,
    /// The value that a row must have in each of these columns.
    pub filter: Vec<(usize, String)>,
    pub kind: Kind,
    pub traits: Traits,
    pub warnings: Vec<String>,
}

/// What a table's sample shows that matters again once its rows are joined.
#[derive(Clone, Debug, Default)]
pub struct Traits {
    /// The offset from UTC that the first time states, in nanoseconds.
    pub offset: Option<i64>,
    /// Whether the times have a clock and no zone.
    pub is_local: bool,
    pub may_be_trades: bool,
    pub is_yfinance: bool,
    pub separator: Option<Separator>,
}

pub fn layout(table: &dyn Table, request: &Request) -> Result<Layout> {
    let about = table.about();
    let named = |cause: axon_core::Error| cause.at(&about.name);
    let mut frame = Frame::find(sample(table)?, about)?;
    let mut warnings = Vec::new();
    let timing = times::infer(table, &frame, request, &mut warnings)?;
    let decimals = decimals::infer(table, &frame, &timing, request, &mut warnings)?;
    let times = timing.sampled(&frame);
    let shapes = Shapes::new(&frame, &decimals, times.first() > times.last());
    let filter = filter(&frame, request).map_err(named)?;
    let symbols = label_symbols(&mut frame, &shapes, &timing, request).map_err(named)?;

    let times_repeat = times.iter().collect::<HashSet<_>>().len() < times.len();
    let mut all_fields = Vec::new();
    for symbol in &symbols {
        let mut assigner =
            Assigner::new(&frame, &shapes, &timing, request.options, symbol.as_deref());
        all_fields.push(assigner.assign(times_repeat).map_err(named)?);
        if all_fields.len() == 1 {
            warnings
                .extend(assigner.warnings.iter().map(|guess| format!("{}: {guess}", about.name)));
        }
    }
    let mut fields = all_fields.remove(0);
    let kind = ticks::kind(&frame, &mut fields, &times, request, about)?;
    let is_intraday = times.iter().any(|time| time % DAY != 0);
    let is_naive = |row: &super::table::Row| {
        timing.stamp(row.line, &row.cells).is_some_and(|stamp| !stamp.zoned)
    };
    let mut traits = Traits {
        offset: timing.stated_offset(&frame),
        is_local: is_intraday && frame.rows.iter().any(is_naive),
        may_be_trades: is_intraday && ticks::has_vague_price(&frame, &fields),
        is_yfinance: clues::is_yfinance(&frame, &fields.clues),
        separator: None,
    };
    if kind == Kind::Bars && all_fields.is_empty() && filter.is_empty() {
        let taken: Vec<usize> = timing.columns().chain(fields.own_columns()).collect();
        match separating::find(&frame, &shapes, &timing, &fields, &taken) {
            Some(column) if fields.symbol.is_none() && fields.name.is_none() => {
                fields.symbol = Some(column);
                fields.extra.retain(|(_, extra)| *extra != column);
                warnings.push(format!(
                    "{}: going by its values, the column {} names the symbol. The option columns \
                     (--columns) overrides that.",
                    about.name,
                    quoted(&frame.label(column))
                ));
            }
            Some(column) => {
                let example =
                    frame.column(column).next().map(ToString::to_string).unwrap_or_default();
                traits.separator = Some(Separator { label: frame.label(column), example });
            }
            None => {}
        }
    }
    let end = match request.options.returns {
        Some(_) => returns::second_table(table, &frame, &timing)?,
        None => None,
    };
    warnings.extend(end.map(|line| {
        format!("{}: a second table begins here, and only the first is read.", about.place(line))
    }));

    // Only in delimited text does a missing cell mean that the others may have slid or been cut.
    let least = frame.even_width.filter(|_| about.format == Format::Csv);
    let needed = all_fields
        .iter()
        .chain([&fields])
        .flat_map(|fields| fields.prices().into_iter().flatten().chain(fields.volume));
    let last_needed = needed.max().unwrap_or(0);
    let most = if about.format == Format::Spreadsheet { usize::MAX } else { frame.headings.len() };
    if request.options.close_only {
        all_fields.iter_mut().chain([&mut fields]).for_each(Fields::keep_close_only);
    }
    Ok(Layout {
        lines: frame.start..end.unwrap_or(u64::MAX),
        width: least.map_or(0, |width| width.min(last_needed + 2))..=most,
        separator: table.separator(),
        labels: (0..frame.headings.len()).map(|column| frame.label(column)).collect(),
        decimals,
        timing,
        fields,
        siblings: all_fields,
        filter,
        kind,
        traits,
        warnings,
    })
}

fn filter(frame: &Frame, request: &Request) -> Result<Vec<(usize, String)>> {
    let mut filter = Vec::new();
    for (name, value) in &request.options.filter {
        let column = frame.chosen("where", Some(&ColumnChoice::Name(name.clone())))?;
        filter.extend(column.map(|column| (column, value.0.clone())));
    }
    Ok(filter)
}

/// Gives columns their symbols where several stand side by side, and returns those to read: at
/// least one, with None for "whatever the table holds".
fn label_symbols(
    frame: &mut Frame,
    shapes: &Shapes,
    timing: &Timing,
    request: &Request,
) -> Result<Vec<Option<String>>> {
    let (options, choices) = (request.options, &request.options.columns);
    let chosen = frame.chosen("columns.close", choices.close.as_ref())?;
    let others = [&choices.open, &choices.high, &choices.low, &choices.symbol];
    let wide = match others.iter().all(|choice| choice.is_none()) {
        true => side_by_side::wide_columns(frame, shapes, timing, request.is_universe),
        false => Vec::new(),
    };
    if wide.is_empty() {
        side_by_side::label_qualified(frame);
    } else if let Some(close) = chosen {
        side_by_side::label_one(frame, &wide, close);
    } else {
        let swinging =
            || wide.iter().copied().filter(|column| returns::are_in(frame, shapes, *column));
        if let Some(first) = swinging()
            .next()
            .filter(|_| options.returns.is_none() && swinging().count() * 2 >= wide.len())
        {
            return Err(returns::refusal(frame, shapes, first));
        }
        side_by_side::label_wide(frame, &wide);
    }
    let symbols = side_by_side::symbols(frame);
    if symbols.len() < 2 {
        return Ok(vec![None]);
    }
    if let Some(close) = chosen {
        return Ok(vec![frame.headings[close].symbol.clone()]);
    }
    let Some(wanted) = request.symbol else {
        ensure!(
            options.symbol.is_none(),
            InvalidOption,
            "the symbols stand side by side, so * cannot join them. Choose one of {}.",
            listed(&symbols)
        );
        return Ok(symbols.into_iter().map(Some).collect());
    };
    let symbol = words::find(&symbols, wanted).ok_or_else(|| {
        error!(
            InvalidOption,
            "no prices are for the symbol {}. Choose one of {}.",
            quoted(wanted),
            listed(&symbols)
        )
    })?;
    if let Some(close) = wide.iter().copied().find(|column| frame.headings[*column].name == *symbol)
    {
        side_by_side::label_one(frame, &wide, close);
        wide.iter()
            .filter(|column| **column != close)
            .for_each(|column| frame.headings[*column].symbol = None);
    }
    Ok(vec![Some(symbol.clone())])
}
