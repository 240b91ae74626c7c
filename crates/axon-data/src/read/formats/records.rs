//! Splits delimited text into records and cells, as leniently as spreadsheets do.

use std::borrow::Cow;
use std::ops::Range;

use crate::read::values::Cell;
use crate::text::split_line;

/// Stands for any run of spaces and tabs.
pub const BLANKS: u8 = b' ';
/// As [`BLANKS`], but one space does not part a date from its clock, or two words. That is how
/// pandas and R print a table.
pub const ALIGNED: u8 = 0;
pub const SEPARATORS: [u8; 4] = *b",;\t|";
/// A quote that stays open for longer is a stray one.
const MAX_LINES_IN_CELL: u64 = 20;

/// The first record of `text`, how many lines it spans, and what follows it.
pub fn split_record(text: &[u8], separator: u8) -> (&[u8], u64, &[u8]) {
    let (first, after_first) = split_line(text);
    let (mut record, mut rest) = (first, after_first);
    for lines in 1..=MAX_LINES_IN_CELL {
        if !ends_within_quotes(record, separator) {
            return (record, lines, rest);
        }
        let (next, after) = split_line(rest);
        (record, rest) = (&text[..text.len() - rest.len() + next.len()], after);
    }
    (first, 1, after_first)
}

fn ends_within_quotes(record: &[u8], separator: u8) -> bool {
    let mut quotes = memchr::memchr_iter(b'"', record);
    let begins_cell = |at: usize| {
        record[..at].trim_ascii_end().last().is_none_or(|last| *last == separator)
            || record[at - 1] == separator
    };
    quotes.next().is_some_and(begins_cell) && quotes.count().is_multiple_of(2)
}

/// At most `most + 1` cells, so that the caller can tell that there are too many.
pub fn split_cells(record: &str, separator: u8, most: usize) -> Vec<Cell<'_>> {
    if separator == ALIGNED {
        return split_aligned(record, most);
    }
    let cells = split_on(record, separator, most);
    match &cells[..] {
        // A spreadsheet that expected another separator quotes each line whole.
        [Cell::Text(line)] if record.starts_with('"') => {
            split_on(line, separator, most).iter().map(Cell::to_static).collect()
        }
        // Some programs separate the header differently from the rows.
        [Cell::Text(line)] if !line.contains(|c: char| c.is_ascii_digit()) => {
            let others =
                SEPARATORS.into_iter().chain([BLANKS]).map(|other| split_on(record, other, most));
            others.into_iter().find(|names| names.len() >= 5).unwrap_or(cells)
        }
        _ => cells,
    }
}

fn split_aligned(record: &str, most: usize) -> Vec<Cell<'_>> {
    let is_word =
        |text: &str| text.starts_with(char::is_alphabetic) && !text.eq_ignore_ascii_case("nan");
    let is_date = |text: &str| text.matches(['-', '/', '.']).count() == 2;
    let is_clock = |text: &str| text.contains(':');
    let mut spans: Vec<Range<usize>> = Vec::new();
    let mut previous = "";
    for token in record.split_ascii_whitespace() {
        let start = token.as_ptr().addr() - record.as_ptr().addr();
        let continues = (is_word(token) && (is_word(previous) || is_clock(previous)))
            || (is_date(previous) && is_clock(token));
        let is_full = spans.len() > most;
        match spans.last_mut() {
            Some(span) if continues && span.end + 1 == start => span.end = start + token.len(),
            _ if is_full => break,
            _ => spans.push(start..start + token.len()),
        }
        previous = token;
    }
    spans.into_iter().map(|span| Cell::from_text(&record[span])).collect()
}

/// Whether a table between blanks matches its header better as [`ALIGNED`]. The header may lack
/// the name of the index.
pub fn is_aligned(lines: &[&str]) -> bool {
    let has_values =
        |line: &&str| split_on(line, BLANKS, 64).iter().filter(|cell| cell.is_value()).count() >= 2;
    let Some(first) = lines.iter().position(has_values) else { return false };
    let Some(header) =
        lines[..first].iter().rev().take(2).rfind(|line| line.len() * 2 > lines[first].len())
    else {
        return false;
    };
    let widths =
        |separator| [header, &lines[first]].map(|line| split_cells(line, separator, 4096).len());
    let ([names, cells], plain) = (widths(ALIGNED), widths(BLANKS));
    let indent = |line: &str| line.len() - line.trim_start().len();
    let first_cell = lines[first].split_ascii_whitespace().next().unwrap_or_default();
    let lacks_index = indent(header) >= indent(lines[first]) + first_cell.len();
    [names, cells] != plain
        && names + usize::from(lacks_index) == cells
        && lines[first].trim().contains("  ")
}

fn split_on(record: &str, separator: u8, most: usize) -> Vec<Cell<'_>> {
    let is_separator = |c: char| c == char::from(separator) || (separator == BLANKS && c == '\t');
    let mut rest = if separator == BLANKS { record.trim() } else { record };
    let mut cells = Vec::with_capacity(8);
    loop {
        rest = rest.trim_start_matches(|c| c == ' ' || (separator == BLANKS && c == '\t'));
        let closes_cell = |after: &str| {
            after.starts_with(is_separator)
                || after.trim_start_matches(' ').chars().next().is_none_or(is_separator)
        };
        let (text, after) = match unquote(rest).filter(|(_, after)| closes_cell(after)) {
            Some((text, after)) => (text, after.split_once(is_separator).map(|(_, after)| after)),
            None => rest
                .split_once(is_separator)
                .map_or((rest.into(), None), |(text, after)| (text.into(), Some(after))),
        };
        cells.push(Cell::from_text(text));
        match after {
            Some(after) if cells.len() <= most => rest = after,
            _ => return cells,
        }
    }
}

/// The content of the quoted cell that `text` begins with, and what follows its closing quote.
fn unquote(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let body = text.strip_prefix('"')?;
    let mut end = body.find('"')?;
    while body[end + 1..].starts_with('"') {
        end += 2 + body[end + 2..].find('"')?;
    }
    let content = &body[..end];
    let content =
        if content.contains('"') { content.replace("\"\"", "\"").into() } else { content.into() };
    Some((content, &body[end + 1..]))
}

/// The separator under which most cells of `lines` are numbers or times.
pub fn find_separator(lines: &[&str]) -> u8 {
    let score = |separator: u8| {
        let values = |line: &&str| {
            let cells = split_cells(line, separator, 64);
            if cells.len() > 1 { cells.iter().filter(|cell| cell.is_value()).count() } else { 0 }
        };
        // Blanks also split the date from its clock, and numbers from their units.
        lines.iter().map(values).sum::<usize>() * if separator == BLANKS { 1 } else { 2 }
    };
    let candidates = SEPARATORS.into_iter().chain([BLANKS]);
    let present = candidates.filter(|mark| {
        lines.iter().filter(|line| line.as_bytes().contains(mark)).count() * 8 >= lines.len()
    });
    let present: Vec<u8> = present.collect();
    match present[..] {
        [only] | [only, BLANKS] if only != b',' && only != BLANKS => only,
        _ => present.into_iter().rev().max_by_key(|mark| score(*mark)).unwrap_or(b','),
    }
}
