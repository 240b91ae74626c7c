//! What loading decided and found. `ts/data/source.ts` documents the fields.

use std::collections::BTreeMap;

use serde::Serialize;

use super::infer::{Clue, Layout, PRICE_NAMES};
use super::table::About;
use super::values::number::Decimal;

#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub files: Vec<FileReport>,
    pub kind: Kind,
    pub order: Order,
    pub timezone: String,
    pub adjusted: bool,
    pub checks: Vec<Check>,
    pub warnings: Vec<String>,
}

/// What the rows are. Trades and quotes are joined into bars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Kind {
    Bars,
    Trades,
    Quotes,
}

impl Kind {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Bars => "bars",
            Self::Trades => "trades",
            Self::Quotes => "quotes",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Order {
    OldestFirst,
    NewestFirst,
    Mixed,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct FileReport {
    #[serde(flatten)]
    pub about: About,
    pub decimal: Decimal,
    pub columns: serde_json::Map<String, serde_json::Value>,
    pub time_format: String,
    pub rows: usize,
}

impl FileReport {
    pub(super) fn new(about: &About, layout: &Layout, rows: usize) -> Self {
        let Layout { timing, fields, labels, .. } = layout;
        let times = [("time", timing.column), ("clock", timing.clock.map(|(column, _)| column))];
        let clue = |wanted| {
            fields.clues.iter().find(|(clue, _)| *clue == wanted).map(|(_, column)| *column)
        };
        let others = [
            ("volume", fields.volume),
            ("adjustedClose", fields.adjusted_close),
            ("symbol", fields.symbol),
            ("dividend", clue(Clue::Dividend)),
            ("split", clue(Clue::Split)),
            ("fundingRate", clue(Clue::Funding)),
        ];
        let columns =
            times.into_iter().chain(PRICE_NAMES.into_iter().zip(fields.prices())).chain(others);
        Self {
            about: about.clone(),
            decimal: layout.decimals[fields.close],
            columns: columns
                .filter_map(|(field, column)| Some((field.into(), labels[column?].as_str().into())))
                .collect(),
            time_format: timing.format.to_string(),
            rows,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum CheckKind {
    NoPrices,
    PartialPrices,
    NoVolume,
    BadRows,
    TextRows,
    Duplicates,
    Disorder,
    Gaps,
    HighBelowLow,
    OutsideRange,
    NegativePrices,
    Splits,
}

impl CheckKind {
    /// The noun that is counted, and what is said of it.
    pub(crate) fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::NoPrices => ("row", "without prices dropped"),
            Self::PartialPrices => ("row", "without an open, high or low filled from the close"),
            Self::NoVolume => ("row", "without a volume given zero"),
            Self::BadRows => ("unreadable row", "dropped"),
            Self::TextRows => ("row", "without a time skipped"),
            Self::Duplicates => ("duplicate row", "dropped"),
            Self::Disorder => ("row", "out of order sorted by time"),
            Self::Gaps => ("gap", "that the market's usual closures do not explain"),
            Self::HighBelowLow => ("bar", "with the high below the low"),
            Self::OutsideRange => ("bar", "with the open or close outside low and high"),
            Self::NegativePrices => ("bar", "with a negative price"),
            Self::Splits => {
                ("jump", "in price like a split (give splits or adjusted prices if it is one)")
            }
        }
    }
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Check {
    pub kind: CheckKind,
    pub count: u64,
    pub file: String,
    pub first_line: u64,
    pub message: String,
}

impl Check {
    pub(crate) fn new(kind: CheckKind, count: u64, about: &About, first_line: u64) -> Self {
        let (noun, said) = kind.wording();
        let (plural, first) = if count == 1 { ("", "") } else { ("s", " the first") };
        let message =
            format!("{count} {noun}{plural} {said},{first} at {}.", about.place(first_line));
        Self { kind, count, file: about.name.clone(), first_line, message }
    }
}

/// For each kind of finding, its count and the earliest place.
#[derive(Debug, Default)]
pub struct Tallies<Place>(pub BTreeMap<CheckKind, (u64, Place)>);

impl<Place: Copy + Ord> Tallies<Place> {
    pub fn add(&mut self, kind: CheckKind, place: Place) {
        self.add_many(kind, 1, place);
    }

    pub fn add_many(&mut self, kind: CheckKind, count: u64, place: Place) {
        let (total, first) = self.0.entry(kind).or_insert((0, place));
        *total += count;
        *first = place.min(*first);
    }

    pub fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|(kind, (count, place))| self.add_many(kind, count, place));
    }
}
