//! Symbols: those in the names of files, and those that users type.

use std::collections::{BTreeSet, HashMap};

use crate::read::values::words::{self, among};

const EXTENSIONS: &str = "csv tsv json jsonl ndjson parquet pq arrow feather ipc xlsx xlsm xls txt \
    dat prn asc mst zip gz zst snappy";
/// Words that describe a file and not an instrument.
const DESCRIPTIONS: &str = "data historical history historicaldata prices price quotes bars candles \
    klines ohlc ohlcv daily hourly weekly monthly minute intraday adjusted part chunk";
const UNITS: &str = "s m min mins minute h hr hour d day w wk week mo month";
const SYMBOL_KEYS: &str = "symbol ticker tic code instrument asset pair sym";

/// The symbol that each file's path gives: `AAPL.csv`, `BTCUSDT-1h-2023-01.zip`, `AAPL/2020.csv`
/// or `symbol=AAPL/part-0.parquet`. It is the last part of the paths that tells them apart.
pub fn symbols_in_paths(paths: &[&str]) -> Vec<String> {
    let parts: Vec<Vec<&str>> =
        paths.iter().map(|path| path.rsplit(['/', '\\']).map(stem).collect()).collect();
    let partitions = parts.iter().map(|own| own.iter().copied().find_map(partition));
    if let Some(symbols) = partitions.collect::<Option<Vec<String>>>() {
        return symbols;
    }
    let at_level = |level: usize| -> Vec<String> {
        parts.iter().map(|own| own.get(level).map_or("", |name| bare(name)).to_owned()).collect()
    };
    let telling = |names: &Vec<String>| {
        names.iter().filter(|name| !name.is_empty()).collect::<BTreeSet<_>>().len() > 1
    };
    let depth = parts.iter().map(Vec::len).max().unwrap_or(0);
    let found = (0..depth).map(|level| (level, at_level(level))).find(|(_, names)| telling(names));
    let (level, names) = found.unwrap_or_else(|| (0, at_level(0)));
    // Among other symbols, what looks like a year or a date is one too: 2002 is China Steel.
    let or_whole = |(name, own): (String, &Vec<&str>)| match name.is_empty() {
        true => own.get(level).unwrap_or(&own[0]).to_string(),
        false => name,
    };
    names.into_iter().zip(&parts).map(or_whole).collect()
}

fn stem(mut name: &str) -> &str {
    while let Some((rest, extension)) = name.rsplit_once('.')
        && among(EXTENSIONS, &extension.to_lowercase())
    {
        name = rest;
    }
    name
}

/// The symbol in a folder of Spark's or pyarrow's, which escape it as in a URL.
fn partition(folder: &str) -> Option<String> {
    let (key, value) = folder.split_once('=')?;
    let mut pieces = among(SYMBOL_KEYS, &key.to_lowercase()).then(|| value.split('%'))?;
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (code, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(code, 16).ok()?);
        bytes.extend(rest.as_bytes());
    }
    String::from_utf8(bytes).ok()
}

/// A name without the dates, intervals and descriptions around its symbol.
fn bare(name: &str) -> &str {
    const MARKS: [char; 3] = ['_', '-', ' '];
    if name.starts_with("part-") {
        return "";
    }
    let (mut start, mut end, mut position, mut in_date) = (None, 0, 0, false);
    for word in name.split(MARKS) {
        let is_number = word.bytes().all(|byte| byte.is_ascii_digit());
        in_date = is_date(word) || (in_date && is_number && word.len() <= 2);
        // A first word is a symbol even if it is also a description: DATA, or H1.
        let is_noise = in_date
            || (start.is_some() && (is_interval(word) || word.starts_with('(')))
            || (is_description(word) && (start.is_some() || word != word.to_uppercase()));
        if is_noise && start.is_some() {
            break;
        }
        if !is_noise && !word.is_empty() {
            start.get_or_insert(position);
            end = position + word.len();
        }
        position += word.len() + 1;
    }
    start.map_or("", |start| &name[start..end])
}

/// `2020`, `202003`, `20200331`, `2020.03` or `2020Q1`.
fn is_date(word: &str) -> bool {
    let Some((year, rest)) = word.split_at_checked(4) else { return false };
    let rest: String = rest.chars().filter(|c| !matches!(c, '.' | 'Q' | 'q')).collect();
    let is_month = |text: &str| text.parse().is_ok_and(|month: u8| (1..=12).contains(&month));
    year.parse().is_ok_and(|year: u16| (1950..2050).contains(&year))
        && rest.bytes().all(|byte| byte.is_ascii_digit())
        && (rest.is_empty() || is_month(&rest[..rest.len().min(2)]))
}

/// `1d`, `15min`, or MetaTrader's `M1`.
fn is_interval(word: &str) -> bool {
    let word = word.to_lowercase();
    let unit = word.trim_matches(|c: char| c.is_ascii_digit());
    unit.len() < word.len() && among(UNITS, unit)
}

fn is_description(word: &str) -> bool {
    among(DESCRIPTIONS, word.to_lowercase().trim_end_matches(|c: char| c.is_ascii_digit()))
}

/// Finds the symbol that is meant by one from a flag or a table: the same, or else the only one
/// that differs in case, punctuation or the leading zeros that a spreadsheet drops.
#[derive(Default)]
pub struct Spellings {
    exact: BTreeSet<String>,
    /// None where two symbols share a key.
    loose: HashMap<String, Option<String>>,
}

impl Spellings {
    /// Lets `spelling` stand for `symbol`.
    pub fn add(&mut self, symbol: &str, spelling: &str) {
        self.exact.insert(symbol.into());
        for key in [symbol, spelling].map(key).into_iter().filter(|key| !key.is_empty()) {
            let known = self.loose.entry(key).or_insert_with(|| Some(symbol.into()));
            known.take_if(|known| known != symbol);
        }
    }

    pub fn find(&self, typed: &str) -> Option<&str> {
        self.exact.get(typed).or_else(|| self.loose.get(&key(typed))?.as_ref()).map(String::as_str)
    }
}

fn key(symbol: &str) -> String {
    words::split(symbol).concat().trim_start_matches('0').into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_gives_the_symbol_without_what_surrounds_it() {
        let cases: [(&[&str], &[&str]); 10] = [
            (&["d/BRK-B.csv", "d/000550.SZ.csv.gz", "d/DATA.csv"], &["BRK-B", "000550.SZ", "DATA"]),
            (
                &["BTC_USDT-1h.feather", "F_AD.txt", "EURUSD_M1.csv"],
                &["BTC_USDT", "F_AD", "EURUSD"],
            ),
            (&["A-1h-2023-01.zip/A-1h-2023-01.csv", "B-1h-2023-01.csv"], &["A", "B"]),
            (&["d/A/2020.csv", "d/A/2021.csv", "d/B/2020.csv"], &["A", "A", "B"]),
            (&["d/A/prices.csv", "d/B/prices.csv"], &["A", "B"]),
            (&["2020/A.csv", "2021/A.csv", "2021/B.csv"], &["A", "A", "B"]),
            (&["symbol=A%2FB/year=2020/part-0.parquet", "symbol=C/x.parquet"], &["A/B", "C"]),
            (&["tw/2002.csv", "tw/2330.csv", "tw/1101.csv"], &["2002", "2330", "1101"]),
            (&["A Historical Data.csv", "A (1).csv", "prices_B.csv"], &["A", "A", "B"]),
            (&["2020-01-31_A.csv", "2020-01-31_7203.csv"], &["A", "7203"]),
        ];
        for (paths, symbols) in cases {
            assert_eq!(symbols_in_paths(paths), symbols);
        }
    }

    #[test]
    fn a_loose_spelling_counts_only_where_it_fits_one_symbol() {
        let mut spellings = Spellings::default();
        ["BRK-B", "000550", "A.B", "AB"].iter().for_each(|symbol| spellings.add(symbol, symbol));
        let found = ["brk.b", "550", "AB", "ab"].map(|typed| spellings.find(typed));
        assert_eq!(found, [Some("BRK-B"), Some("000550"), Some("AB"), None]);
    }
}
