use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use axon_core::{Cancel, Result, ensure, error};
use encoding_rs::Encoding;

use super::values::number::Decimal;
use super::values::stamp::{self, DateOrder};
use super::values::time::TimeFormat;
use crate::Period;
use crate::calendar::DAY;
use crate::text::Limits;
use crate::zone::{self, Zone};

/// Each option overrides a guess. `LoadBarsOptions` in `ts/data/files.ts` documents them.
///
/// ```
/// use axon_data::read::{ReadOptions, ReturnUnit};
///
/// let mut options = ReadOptions::default();
/// options.returns = Some(ReturnUnit::Percent);
/// ```
#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[non_exhaustive]
pub struct ReadOptions {
    pub from: Option<Bound>,
    pub to: Option<Bound>,
    pub timezone: Option<String>,
    pub time_format: Option<String>,
    pub date_order: Option<DateOrder>,
    pub columns: Columns,
    pub extra: Option<Vec<String>>,
    pub symbol: Option<String>,
    #[serde(rename = "where")]
    pub filter: BTreeMap<String, CellText>,
    pub adjusted: bool,
    pub actions: ActionSource,
    pub close_only: bool,
    pub returns: Option<ReturnUnit>,
    pub period: Option<String>,
    pub decimal: Option<Decimal>,
    pub separator: Option<String>,
    pub encoding: Option<String>,
    pub sheet: Option<String>,
    pub drop_bad_rows: bool,
    pub limits: Limits,
}

/// The column of each field.
#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Columns {
    pub time: Option<ColumnChoice>,
    pub clock: Option<ColumnChoice>,
    pub open: Option<ColumnChoice>,
    pub high: Option<ColumnChoice>,
    pub low: Option<ColumnChoice>,
    pub close: Option<ColumnChoice>,
    pub volume: Option<ColumnChoice>,
    pub adjusted_close: Option<ColumnChoice>,
    pub symbol: Option<ColumnChoice>,
    pub dividend: Option<ColumnChoice>,
    pub split: Option<ColumnChoice>,
    pub funding_rate: Option<ColumnChoice>,
}

/// Where dividends, splits and funding come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum ActionSource {
    /// Their columns, checked against the prices, or else an adjusted or previous close.
    #[default]
    Auto,
    /// Their columns, exactly as written.
    Stated,
    None,
}

/// How a file writes a return of one percent: as 0.01, 1, ln 1.01 or 1.01.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum ReturnUnit {
    Fraction,
    Percent,
    Log,
    Gross,
}

/// What a cell holds, given as text, a number or a flag.
#[derive(Clone, Debug, serde::Deserialize)]
#[serde(try_from = "serde_json::Value")]
pub struct CellText(pub String);

impl TryFrom<serde_json::Value> for CellText {
    type Error = &'static str;

    fn try_from(value: serde_json::Value) -> Result<Self, Self::Error> {
        use serde_json::Value;
        match value {
            Value::String(text) => Ok(Self(text)),
            Value::Number(_) | Value::Bool(_) => Ok(Self(value.to_string())),
            _ => Err("expected text or a number"),
        }
    }
}

impl From<LoadOptions> for ReadOptions {
    fn from(options: LoadOptions) -> Self {
        let ColumnChoices { time, clock, open, high, low, close, volume, adjusted_close, symbol } =
            options.columns;
        let columns = Columns {
            time,
            clock,
            open,
            high,
            low,
            close,
            volume,
            adjusted_close,
            symbol,
            ..Columns::default()
        };
        Self {
            from: options.from,
            to: options.to,
            timezone: options.timezone,
            time_format: options.time_format,
            date_order: options.date_order,
            columns,
            extra: options.extra,
            symbol: options.symbol,
            adjusted: options.adjusted,
            period: options.period,
            decimal: options.decimal,
            separator: options.separator,
            encoding: options.encoding,
            sheet: options.sheet,
            drop_bad_rows: options.drop_bad_rows,
            limits: options.limits,
            ..Self::default()
        }
    }
}

/// A part of [`ReadOptions`]. Programs build it field by field, so it can never gain one.
#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
pub struct LoadOptions {
    pub from: Option<Bound>,
    pub to: Option<Bound>,
    pub timezone: Option<String>,
    pub time_format: Option<String>,
    pub date_order: Option<DateOrder>,
    pub columns: ColumnChoices,
    pub extra: Option<Vec<String>>,
    pub symbol: Option<String>,
    pub adjusted: bool,
    pub period: Option<String>,
    pub decimal: Option<Decimal>,
    pub separator: Option<String>,
    pub encoding: Option<String>,
    pub sheet: Option<String>,
    pub drop_bad_rows: bool,
    pub limits: Limits,
}

/// One end of a range of times.
#[derive(Clone, Debug, serde::Deserialize)]
#[serde(untagged, expecting = "expected a date such as 2024-01-31, or milliseconds since 1970")]
pub enum Bound {
    Milliseconds(f64),
    Text(String),
}

#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
pub struct ColumnChoices {
    pub time: Option<ColumnChoice>,
    pub clock: Option<ColumnChoice>,
    pub open: Option<ColumnChoice>,
    pub high: Option<ColumnChoice>,
    pub low: Option<ColumnChoice>,
    pub close: Option<ColumnChoice>,
    pub volume: Option<ColumnChoice>,
    pub adjusted_close: Option<ColumnChoice>,
    pub symbol: Option<ColumnChoice>,
}

#[derive(Clone, Debug, serde::Deserialize)]
#[serde(untagged, expecting = "expected a column's name, or its number counted from 1")]
pub enum ColumnChoice {
    Number(usize),
    Name(String),
}

/// Options that have been checked, with their texts parsed.
#[derive(Clone)]
pub struct Request<'a> {
    pub options: &'a ReadOptions,
    pub cancel: &'a Cancel,
    /// None also for `*`, which takes the rows of every symbol.
    pub symbol: Option<&'a str>,
    /// Whether the caller knows that the data holds several symbols.
    pub is_universe: bool,
    pub zone: Option<Zone>,
    pub range: RangeInclusive<i64>,
    pub time_format: Option<TimeFormat>,
    pub date_order: Option<DateOrder>,
    pub period: Option<Period>,
    pub separator: Option<u8>,
    pub encoding: Option<&'static Encoding>,
}

fn parsed<T>(
    name: &str,
    option: Option<&str>,
    parse: impl FnOnce(&str) -> Result<T>,
) -> Result<Option<T>> {
    option.map(parse).transpose().map_err(|cause| cause.at(format_args!("Option {name}")))
}

impl<'a> Request<'a> {
    pub fn new(options: &'a ReadOptions, cancel: &'a Cancel) -> Result<Self> {
        let zone = parsed("timezone", options.timezone.as_deref(), str::parse)?;
        let edge = |name: &str, bound: &Option<Bound>| {
            let span = bound.as_ref().map(|bound| bound.span(&zone.clone().unwrap_or_default()));
            span.transpose().map_err(|cause| cause.at(format_args!("Option {name}")))
        };
        let first = edge("from", &options.from)?.map_or(i64::MIN, |span| *span.start());
        let last = edge("to", &options.to)?.map_or(i64::MAX, |span| *span.end());
        ensure!(first <= last, InvalidOption, "Option from is later than option to. Swap them.");
        Ok(Self {
            options,
            cancel,
            symbol: options.symbol.as_deref().filter(|symbol| *symbol != "*"),
            is_universe: false,
            zone,
            range: first..=last,
            time_format: parsed("timeFormat", options.time_format.as_deref(), str::parse)?,
            date_order: options.date_order,
            period: parsed("period", options.period.as_deref(), str::parse)?,
            separator: parsed("separator", options.separator.as_deref(), separator)?,
            encoding: parsed("encoding", options.encoding.as_deref(), encoding)?,
        })
    }
}

fn separator(text: &str) -> Result<u8> {
    match text.as_bytes() {
        b"\t" | b"\\t" | b"tab" => Ok(b'\t'),
        b" " | b"space" => Ok(b' '),
        [mark] if mark.is_ascii_punctuation() && !b"\".+-".contains(mark) => Ok(*mark),
        _ => Err(error!(InvalidOption, "`{text}` cannot separate cells. Give , ; | tab or space.")),
    }
}

fn encoding(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        error!(
            InvalidOption,
            "`{label}` is not an encoding. Give one like utf-8, gbk or windows-1251."
        )
    })
}

impl Bound {
    /// All that the bound names: an instant, or a whole day, month or year.
    fn span(&self, zone: &Zone) -> Result<RangeInclusive<i64>> {
        let (span, written) = match self {
            // A small number is a year or a compact date that lost its quotes.
            Self::Milliseconds(count) if (1000.0..1e8).contains(count) => {
                (written_span(&count.to_string(), zone), count.to_string())
            }
            Self::Milliseconds(count) => {
                (zone::from_milliseconds(*count).map(|time| time..=time), count.to_string())
            }
            Self::Text(text) => (written_span(text.trim(), zone), text.clone()),
        };
        span.ok_or_else(|| {
            error!(
                InvalidOption,
                "`{written}` is not a time. Write 2024-01-31 or 2024-01-31T09:30."
            )
        })
    }
}

fn written_span(text: &str, zone: &Zone) -> Option<RangeInclusive<i64>> {
    let is_year = text.len() == 4;
    let start = stamp::parse(&if is_year { format!("{text}-01") } else { text.into() }, None)?;
    if start.zoned {
        return Some(start.time..=start.time);
    }
    let date = zone::civil(start.time).date();
    let days = match text.len() {
        4 => date.days_in_year().into(),
        7 => date.days_in_month().into(),
        _ => i64::from(!text.contains(':') && start.time % DAY == 0),
    };
    let [first, _] = zone.to_utc(start.time)?;
    let [after, _] = zone.to_utc(start.time.checked_add(days * DAY)?)?;
    Some(first..=first.max(after.saturating_sub(1)))
}
