//! Works out a table's layout from general rules: the words of its header and the shapes of its
//! values. A guess that could be wrong leaves a warning; one that is a toss-up is an error.

mod clocks;
mod date_order;
mod decimals;
mod extras;
mod fields;
mod frame;
mod minguo;
mod shapes;
mod times;
pub mod vocabulary;

use std::collections::HashSet;
use std::ops::RangeInclusive;

use axon_core::{Result, ensure};

pub use fields::{Fields, PRICE_NAMES};
use frame::Frame;
pub use frame::count_roles;
use shapes::Shapes;
pub use times::Timing;
use vocabulary::Role;

use super::options::Request;
use super::report::Kind;
use super::table::{Format, Table, sample};
use super::values::number::Decimal;
use super::values::words;
use crate::calendar::{DAY, MINUTE};

/// All that is needed to turn a table's rows into bars.
#[derive(Clone, Debug)]
pub struct Layout {
    /// The first line of data.
    pub start: u64,
    /// How many cells a sound row has.
    pub width: RangeInclusive<usize>,
    pub labels: Vec<String>,
    pub decimals: Vec<Decimal>,
    pub timing: Timing,
    pub fields: Fields,
    /// The symbol that the header gives.
    pub symbol: Option<String>,
    pub kind: Kind,
    pub warnings: Vec<String>,
}

pub fn layout(table: &dyn Table, request: &Request) -> Result<Layout> {
    let about = table.about();
    let frame = Frame::find(sample(table)?, about)?;
    let mut warnings = Vec::new();
    let timing = times::infer(table, &frame, request, &mut warnings)?;
    let decimals = decimals::infer(table, &frame, &timing, request, &mut warnings)?;
    let times = timing.sampled(&frame);
    let shapes = Shapes::new(&frame, &decimals, times.first() > times.last());
    let times_repeat = times.iter().collect::<HashSet<_>>().len() < times.len();
    let mut assigner = fields::Assigner::new(&frame, &shapes, &timing, request.options);
    let mut fields = assigner.assign(times_repeat).map_err(|cause| cause.at(&about.name))?;
    warnings.extend(assigner.warnings.iter().map(|guess| format!("{}: {guess}", about.name)));

    let mut kind = Kind::Bars;
    if fields.has_close_only() && are_ticks(&frame, &fields, &times, request) {
        kind = if is_of_quotes(&frame, fields.close) { Kind::Quotes } else { Kind::Trades };
        ensure!(
            request.options.columns.close.is_some() || !are_book_events(&frame),
            InvalidData,
            "{} holds order-book events, whose prices are not trades. Replay it with `axon book`.",
            about.name
        );
        fields.extra.retain(|_| request.options.extra.is_some());
        // A quote's size rests in the book, and adding it up would give no traded volume.
        let is_chosen = request.options.columns.volume.is_some();
        fields.volume = fields.volume.filter(|column| is_chosen || !is_of_quotes(&frame, *column));
    }
    // Only in delimited text does a missing cell mean that the others may have slid or been cut.
    let least = frame.even_width.filter(|_| about.format == Format::Csv);
    let last_needed = fields.prices().into_iter().flatten().chain(fields.volume).max().unwrap_or(0);
    let most = if about.format == Format::Spreadsheet { usize::MAX } else { frame.headings.len() };
    Ok(Layout {
        start: frame.start,
        width: least.map_or(0, |width| width.min(last_needed + 2))..=most,
        labels: (0..frame.headings.len()).map(|column| frame.label(column)).collect(),
        symbol: frame.headings[fields.close].symbol.clone(),
        decimals,
        timing,
        fields,
        kind,
        warnings,
    })
}

fn is_of_quotes(frame: &Frame, column: usize) -> bool {
    let name = words::split(&frame.headings[column].name);
    name.iter().any(|word| words::among("bid ask mid", word))
}

/// Trades and quotes come when they come; closes come by the clock.
fn are_ticks(frame: &Frame, fields: &Fields, times: &[i64], request: &Request) -> bool {
    let is_named_close = frame.meaning(fields.close).is_some_and(|found| !found.vague);
    if times.iter().all(|time| time % DAY == 0) || is_named_close {
        return false;
    }
    let steps = times.windows(2).map(|pair| pair[0].abs_diff(pair[1]));
    let mut steps: Vec<u64> = steps.filter(|step| *step > 0).collect();
    steps.sort_unstable();
    let usual = steps.get(steps.len() / 2).copied().unwrap_or(0);
    let is_regular = steps.iter().filter(|step| step.abs_diff(usual) * 20 <= usual).count() * 5
        > steps.len() * 3;
    let repeats = (steps.len() + 1) * 10 < times.len() * 9 && fields.symbol.is_none();
    let off_the_minute = times.iter().any(|time| time % MINUTE != 0);
    !frame.named(Role::TradeDetail).is_empty()
        || (off_the_minute
            && (repeats || !is_regular)
            && (usual < MINUTE as u64 || fields.volume.is_some()))
        || (repeats && request.period.is_some())
}

fn are_book_events(frame: &Frame) -> bool {
    frame.headings.iter().enumerate().any(|(column, heading)| {
        let has =
            |list| frame.column(column).any(|cell| words::among(list, &cell.text().to_lowercase()));
        words::same(&heading.name, "is snapshot")
            || (words::same(&heading.name, "action") && has("a add c cancel"))
    })
}
