//! What one cell can hold, in the spellings of the world's locales.

pub mod date_words;
pub mod number;
pub mod stamp;
pub mod time;
pub mod words;

use std::borrow::Cow;
use std::fmt;

use number::{Decimal, Value};
use stamp::{DateOrder, Stamp};

use crate::zone;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Cell<'a> {
    #[default]
    Empty,
    /// Trimmed, and never empty.
    Text(Cow<'a, str>),
    Integer(i64),
    Float(f64),
    Time(Stamp),
}

impl<'a> Cell<'a> {
    pub fn from_text(text: impl Into<Cow<'a, str>>) -> Self {
        let text = match text.into() {
            Cow::Borrowed(text) => Cow::Borrowed(unwrapped(text)),
            Cow::Owned(text) => Cow::Owned(unwrapped(&text).to_owned()),
        };
        if text.is_empty() { Self::Empty } else { Self::Text(text) }
    }

    /// The cell in `column`. A short row is empty beyond its end.
    pub fn at(row: &[Self], column: usize) -> &Self {
        row.get(column).unwrap_or(const { &Cell::Empty })
    }

    pub fn to_static(&self) -> Cell<'static> {
        match *self {
            Self::Empty => Cell::Empty,
            Self::Text(ref text) => Cell::Text(text.to_string().into()),
            Self::Integer(value) => Cell::Integer(value),
            Self::Float(value) => Cell::Float(value),
            Self::Time(stamp) => Cell::Time(stamp),
        }
    }

    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => Cow::Borrowed(text),
            other => other.to_string().into(),
        }
    }

    pub fn value(&self, decimal: Decimal) -> Value {
        match *self {
            Self::Empty => Value::Missing,
            Self::Text(ref text) => number::parse(text, decimal),
            Self::Integer(value) => Value::Number(value as f64),
            Self::Float(value) => Value::from_float(value),
            Self::Time(_) => Value::Text,
        }
    }

    /// The cell's number under either decimal mark.
    pub fn any_number(&self) -> Option<f64> {
        self.value(Decimal::Point).number().or_else(|| self.value(Decimal::Comma).number())
    }

    /// Whether this is a date under any order of its parts.
    pub fn is_date(&self) -> bool {
        let fits = |order| stamp::parse(&self.text(), Some(order)).is_some();
        matches!(self, Self::Time(_)) || DateOrder::ALL.into_iter().any(fits)
    }

    /// Whether this is data rather than a word.
    pub fn is_value(&self) -> bool {
        self.any_number().is_some() || self.is_date() || stamp::parse_clock(&self.text()).is_some()
    }

    /// Whether a spreadsheet wrote this in place of a result, as `#NAME?`, `#WERT!` or `#N/A`.
    pub fn is_error_value(&self) -> bool {
        let Self::Text(text) = self else { return false };
        let is_coded = |rest: &str| {
            let is_word = rest.ends_with(['!', '?']) && !rest.contains(' ');
            is_word
                || (rest.len() > 1 && rest.bytes().all(|byte| byte == b'#'))
                || self.value(Decimal::Point) == Value::Missing
        };
        text.strip_prefix('#').is_some_and(is_coded) || text.starts_with("Err:5")
    }

    /// Whether the cell holds `value`, in any case or as the same number.
    pub fn matches(&self, value: &str) -> bool {
        let as_number =
            || value.parse::<f64>().is_ok_and(|number| self.any_number() == Some(number));
        self.text().eq_ignore_ascii_case(value) || as_number()
    }

    /// The cell as a message shows it.
    pub fn quoted(&self) -> String {
        quoted(&self.text())
    }
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Text(text) => text.fmt(out),
            Self::Integer(value) => value.fmt(out),
            Self::Float(value) => value.fmt(out),
            Self::Time(stamp) => zone::civil(stamp.time).fmt(out),
        }
    }
}

/// Without padding, and without the guards that keep a spreadsheet from converting a cell.
fn unwrapped(text: &str) -> &str {
    let text = text.trim_matches(|c: char| {
        c.is_whitespace() || c.is_control() || matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}')
    });
    if let Some(guarded) = text.strip_prefix('\'') {
        return guarded.strip_suffix('\'').unwrap_or(guarded);
    }
    text.strip_prefix("=\"").and_then(|formula| formula.strip_suffix('"')).unwrap_or(text)
}

/// A file's text for a message: short, in quotes, and harmless to a terminal.
pub fn quoted(text: &str) -> String {
    const SHOWN: usize = 60;
    let shown: String =
        text.chars().take(SHOWN).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(SHOWN).is_some() { "..." } else { "" })
}

/// `key=value` from a file's text, as a shell takes it for one harmless argument.
pub fn flag_argument(key: &str, value: &str) -> String {
    let pair = format!("{key}={value}");
    let shown: String = pair.chars().take(80).filter(|c| !c.is_control() && *c != '\'').collect();
    let is_plain = shown.chars().all(|c| c.is_alphanumeric() || "_-.=".contains(c));
    if is_plain { shown } else { format!("'{shown}'") }
}

/// The first few of `names`, quoted.
pub fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(12).map(|name| quoted(name.as_ref())).collect();
    shown.join(", ") + if names.next().is_some() { " and more" } else { "" }
}
