//! Writes bars in formats that other tools read, and that load again to the same bars.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::iter::repeat_n;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, RecordBatch, StringArray, TimestampNanosecondArray};
use arrow_ipc::writer::FileWriter;
use axon_core::{Error, Result, error, write_atomic};
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;

use crate::actions::DIVIDEND;
use crate::read::actions::needs_marker;
use crate::{Bars, zone};

const BATCH_ROWS: usize = 1 << 16;

type Outcome = Result<(), Box<dyn std::error::Error + Send + Sync>>;

/// Writes the format that the extension of `path` names. The file appears whole or not at all.
pub fn save(bars: &Bars, path: &Path) -> Result<()> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let write = match extension.to_str() {
        Some("csv") => write_csv,
        Some("parquet") => write_parquet,
        Some("arrow" | "feather") => write_arrow,
        _ => {
            let path = path.display();
            return Err(error!(
                InvalidOption,
                "{path}: the extension names no format. Use .csv, .parquet, .arrow or .feather."
            ));
        }
    };
    let marked = needs_marker(bars).then(|| {
        let mut marked = bars.clone();
        marked.extra.push((DIVIDEND.into(), vec![0.0; bars.len()]));
        marked
    });
    let bars = marked.as_ref().unwrap_or(bars);
    write_atomic(path, |file| {
        write(bars, file).map_err(|cause| Error::io(path, &io::Error::other(cause)))
    })
}

/// Text that a spreadsheet shows as it is and never runs as a formula.
fn text_cell(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

fn write_csv(bars: &Bars, file: &mut File) -> Outcome {
    let mut out = BufWriter::new(file);
    let (names, columns): (Vec<String>, Vec<&[f64]>) =
        bars.columns().map(|(name, values)| (text_cell(name), values)).unzip();
    let symbol = bars.symbol.as_ref().map(|symbol| format!(",{}", text_cell(symbol)));
    writeln!(out, "time,{}{}", names.join(","), if symbol.is_some() { ",symbol" } else { "" })?;
    for (row, time) in bars.time.iter().enumerate() {
        write!(out, "{}", zone::iso(*time))?;
        for values in &columns {
            if values[row].is_nan() { write!(out, ",") } else { write!(out, ",{}", values[row]) }?;
        }
        writeln!(out, "{}", symbol.as_deref().unwrap_or_default())?;
    }
    Ok(out.flush()?)
}

fn batch(bars: &Bars, rows: Range<usize>) -> Result<RecordBatch, arrow_schema::ArrowError> {
    let time =
        TimestampNanosecondArray::from(bars.time[rows.clone()].to_vec()).with_timezone("UTC");
    let mut columns: Vec<(&str, ArrayRef, bool)> = vec![("time", Arc::new(time), false)];
    for (name, values) in bars.columns() {
        columns.push((name, Arc::new(Float64Array::from(values[rows.clone()].to_vec())), false));
    }
    if let Some(symbol) = &bars.symbol {
        columns.push((
            "symbol",
            Arc::new(StringArray::from_iter_values(repeat_n(symbol, rows.len()))),
            false,
        ));
    }
    RecordBatch::try_from_iter_with_nullable(columns)
}

fn for_each_batch(bars: &Bars, mut write: impl FnMut(&RecordBatch) -> Outcome) -> Outcome {
    let mut starts = (0..bars.len()).step_by(BATCH_ROWS);
    starts.try_for_each(|start| write(&batch(bars, start..bars.len().min(start + BATCH_ROWS))?))
}

fn write_parquet(bars: &Bars, file: &mut File) -> Outcome {
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut writer = ArrowWriter::try_new(file, batch(bars, 0..0)?.schema(), Some(properties))?;
    for_each_batch(bars, |batch| Ok(writer.write(batch)?))?;
    writer.close()?;
    Ok(())
}

fn write_arrow(bars: &Bars, file: &mut File) -> Outcome {
    let mut writer = FileWriter::try_new_buffered(file, &batch(bars, 0..0)?.schema())?;
    for_each_batch(bars, |batch| Ok(writer.write(batch)?))?;
    Ok(writer.finish()?)
}
