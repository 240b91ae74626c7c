//! JSON and JSON Lines as text: telling them apart, keeping their limits, and reading one row.

use std::collections::HashMap;
use std::io::Read;

use axon_core::{Error, Result, error};
use encoding_rs::Encoding;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::records::split_cells;
use super::{delimited, json_tables};
use crate::read::table::{About, Format, NAMES_LINE, Table, Visit};
use crate::read::values::Cell;
use crate::text::{Decoded, Limits, Lines, Source};

/// How many rows are searched for keys.
pub const KEYED_ROWS: usize = 400;

pub fn open(source: &Source, encoding: Option<&'static Encoding>) -> Result<Vec<Box<dyn Table>>> {
    let (head, start) = delimited::head(source, encoding)?;
    let about = |format| About {
        encoding: Some(start.encoding.name()),
        ..About::new(&source.name, format)
    };
    let (first, others) = head.trim_start().split_once(['\n', '\r']).unwrap_or((&head, ""));
    let first =
        Cleaner::clean_whole(first, &source.limits).map_err(|cause| cause.at(&source.name))?;
    if serde_json::from_str::<IgnoredAny>(&first).is_ok() && !others.trim().is_empty() {
        let mut table = JsonLines {
            about: about(Format::Jsonl),
            source: source.clone(),
            encoding,
            keys: Keys::default(),
        };
        table.keys = table.find_keys()?;
        return Ok(vec![Box::new(table)]);
    }
    let mut text = Decoded::open(source, encoding)?;
    let (mut cleaner, mut chunk) = (Cleaner::default(), Vec::new());
    while text
        .by_ref()
        .take(1 << 20)
        .read_to_end(&mut chunk)
        .map_err(|cause| source.failed(cause))?
        > 0
    {
        cleaner.push(&chunk, &source.limits).map_err(|cause| cause.at(&source.name))?;
        chunk.clear();
    }
    json_tables::find(cleaner.finish(), &about(Format::Json), &source.limits)
}

/// Copies JSON, refusing it if it nests too deeply. Python's bare `NaN` and `Infinity` get quotes,
/// so that they count as they do in any other format.
#[derive(Default)]
struct Cleaner {
    text: Vec<u8>,
    depth: usize,
    in_string: bool,
    escaped: bool,
}

impl Cleaner {
    fn clean_whole(text: &str, limits: &Limits) -> Result<String> {
        let mut cleaner = Self::default();
        cleaner.push(text.as_bytes(), limits)?;
        Ok(cleaner.finish())
    }

    fn push(&mut self, bytes: &[u8], limits: &Limits) -> Result<()> {
        for &byte in bytes {
            self.text.push(byte);
            match byte {
                _ if self.escaped => self.escaped = false,
                b'"' => self.in_string = !self.in_string,
                _ if self.in_string => self.escaped = byte == b'\\',
                b'[' | b'{' if self.depth == limits.json_depth => return Err(limits.too_deep()),
                b'[' | b'{' => self.depth += 1,
                b']' | b'}' => self.depth = self.depth.saturating_sub(1),
                b'N' | b'y' => self.quote_last_word(),
                _ => {}
            }
        }
        Ok(())
    }

    fn quote_last_word(&mut self) {
        let words = ["NaN", "-Infinity", "Infinity"];
        if let Some(word) = words.iter().find(|word| self.text.ends_with(word.as_bytes())) {
            self.text.insert(self.text.len() - word.len(), b'"');
            self.text.push(b'"');
        }
    }

    fn finish(self) -> String {
        String::from_utf8(self.text)
            .unwrap_or_else(|invalid| String::from_utf8_lossy(invalid.as_bytes()).into_owned())
    }
}

pub fn invalid(cause: serde_json::Error) -> Error {
    error!(
        InvalidData,
        "the JSON is invalid or cut short ({cause}). Correct it, or download it again."
    )
}

pub fn to_cell(value: &Value) -> Cell<'_> {
    match value {
        Value::Number(number) => number
            .as_i64()
            .map(Cell::Integer)
            .or(number.as_f64().map(Cell::Float))
            .unwrap_or_default(),
        Value::String(text) => Cell::from_text(text),
        Value::Bool(flag) => Cell::from_text(if *flag { "true" } else { "false" }),
        _ => Cell::Empty,
    }
}

/// The columns of rows that are objects. A nested object's keys are joined with dots.
#[derive(Default)]
pub struct Keys {
    pub names: Vec<String>,
    columns: HashMap<String, usize>,
}

fn for_each_leaf<'a>(prefix: &str, row: &'a Value, visit: &mut dyn FnMut(&str, &'a Value)) {
    for (key, value) in row.as_object().into_iter().flatten() {
        let path = if prefix.is_empty() { key } else { &format!("{prefix}.{key}") };
        if value.is_object() { for_each_leaf(path, value, visit) } else { visit(path, value) }
    }
}

impl Keys {
    pub fn learn(&mut self, row: &Value, limits: &Limits) -> Result<()> {
        for_each_leaf("", row, &mut |path, _| {
            if !self.columns.contains_key(path) {
                self.columns.insert(path.into(), self.names.len());
                self.names.push(path.into());
            }
        });
        let width = row.as_array().map_or(self.names.len(), Vec::len);
        if width > limits.columns { Err(limits.too_many_columns()) } else { Ok(()) }
    }

    /// A row may also be an array, or a line of CSV in a string.
    pub fn cells<'a>(&self, row: &'a Value, limits: &Limits) -> Vec<Cell<'a>> {
        match row {
            Value::Array(values) => values.iter().map(to_cell).collect(),
            Value::String(line) => split_cells(line, b',', limits.columns),
            _ => {
                let mut cells = vec![Cell::Empty; self.names.len()];
                for_each_leaf("", row, &mut |path, value| {
                    if let Some(column) = self.columns.get(path) {
                        cells[*column] = to_cell(value);
                    }
                });
                cells
            }
        }
    }
}

struct JsonLines {
    about: About,
    source: Source,
    encoding: Option<&'static Encoding>,
    keys: Keys,
}

impl JsonLines {
    /// `visit` says whether to go on.
    fn for_each(&self, visit: &mut dyn FnMut(u64, &Value) -> Result<bool>) -> Result<()> {
        let mut lines = Lines::new(&self.source, self.encoding)?;
        while let Some(line) = lines.next_line()? {
            if line.text.trim().is_empty() {
                continue;
            }
            let text = Cleaner::clean_whole(&line.text, &self.source.limits);
            let row = text.and_then(|text| serde_json::from_str(&text).map_err(invalid));
            if !visit(line.number, &row.map_err(|cause| cause.at(self.about.place(line.number)))?)?
            {
                break;
            }
        }
        Ok(())
    }

    fn find_keys(&self) -> Result<Keys> {
        let (mut keys, mut rows) = (Keys::default(), 0);
        self.for_each(&mut |line, row| {
            keys.learn(row, &self.source.limits)
                .map_err(|cause| cause.at(self.about.place(line)))?;
            rows += 1;
            Ok(rows < KEYED_ROWS)
        })?;
        Ok(keys)
    }
}

impl Table for JsonLines {
    fn about(&self) -> &About {
        &self.about
    }

    fn scan(&self, visit: Visit) -> Result<()> {
        let names: Vec<Cell> = self.keys.names.iter().map(Cell::from_text).collect();
        if !names.is_empty() && visit(NAMES_LINE, &names)?.is_break() {
            return Ok(());
        }
        self.for_each(&mut |line, row| {
            Ok(visit(line, &self.keys.cells(row, &self.source.limits))?.is_continue())
        })
    }
}
