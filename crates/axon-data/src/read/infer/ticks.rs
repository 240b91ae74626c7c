//! Tells trades and quotes from bars.

use axon_core::{Result, ensure};

use super::fields::Fields;
use super::frame::Frame;
use super::vocabulary::Role;
use crate::calendar::{DAY, MINUTE};
use crate::read::options::Request;
use crate::read::report::Kind;
use crate::read::table::About;
use crate::read::values::words;

/// What the rows are. Trades and quotes lose the fields that only bars have.
pub fn kind(
    frame: &Frame,
    fields: &mut Fields,
    times: &[i64],
    request: &Request,
    about: &About,
) -> Result<Kind> {
    if !has_vague_price(frame, fields)
        || request.options.returns.is_some()
        || !are_ticks(frame, fields, times, request)
    {
        return Ok(Kind::Bars);
    }
    ensure!(
        request.options.columns.close.is_some() || !are_book_events(frame),
        InvalidData,
        "{} holds order-book events, whose prices are not trades. Replay it with `axon book`.",
        about.name
    );
    fields.extra.retain(|_| request.options.extra.is_some());
    fields.clues.clear();
    // A quote's size rests in the book, and adding it up would give no traded volume.
    let is_chosen = request.options.columns.volume.is_some();
    fields.volume = fields.volume.filter(|column| is_chosen || !is_of_quotes(frame, *column));
    Ok(if is_of_quotes(frame, fields.close) { Kind::Quotes } else { Kind::Trades })
}

/// Whether there is one price, and nothing names it as a close.
pub fn has_vague_price(frame: &Frame, fields: &Fields) -> bool {
    fields.has_close_only() && frame.meaning(fields.close).is_none_or(|found| found.vague)
}

fn is_of_quotes(frame: &Frame, column: usize) -> bool {
    let name = words::split(&frame.headings[column].name);
    name.iter().any(|word| words::among("bid ask mid", word))
}

/// Trades and quotes come when they come; closes come by the clock.
fn are_ticks(frame: &Frame, fields: &Fields, times: &[i64], request: &Request) -> bool {
    if times.iter().all(|time| time % DAY == 0) {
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
