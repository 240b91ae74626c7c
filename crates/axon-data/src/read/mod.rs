//! Reads bars from files as brokers, exchanges and spreadsheets write them.
//!
//! Each format becomes a `Table` of cells (`formats`). Its layout is inferred (`infer`), its rows
//! are read under that layout (`rows`), and all files are joined and checked (`series`).

mod choice;
mod formats;
mod infer;
mod inputs;
mod options;
mod report;
mod rows;
mod series;
mod stream;
mod table;
#[cfg(test)]
mod tests;
mod values;

use std::path::PathBuf;

use axon_core::{Cancel, Code, Error, Result, ensure, error};

use choice::choose_table;
use inputs::Input;
use options::Request;
pub use options::{Bound, ColumnChoice, ColumnChoices, LoadOptions};
pub use report::{Check, CheckKind, FileReport, Kind, Order, Report};
use rows::RowReader;
use series::Series;
pub use stream::LineReader;
pub use table::{About, Format};
pub use values::number::Decimal;
pub use values::stamp::DateOrder;
use values::time::TimeFormat;
use values::{listed, quoted, words};

use crate::calendar::MINUTE;
use crate::text::Source;
use crate::{Bars, Period, zone};

#[derive(Debug)]
pub struct Loaded {
    pub bars: Bars,
    pub report: Report,
}

/// Loads files, folders or standard input (`-`) as one series.
pub fn load(paths: &[PathBuf], options: &LoadOptions, cancel: &Cancel) -> Result<Loaded> {
    ensure!(!paths.is_empty(), InvalidOption, "No file is given. Give at least one path.");
    let mut loader = Loader::new(Request::new(options, cancel)?);
    let inputs = inputs::expand(paths, &options.limits, &mut loader.warnings)?;
    loader.load(inputs)
}

struct Loader<'a> {
    request: Request<'a>,
    series: Series,
    files: Vec<FileReport>,
    warnings: Vec<String>,
    symbols: Vec<String>,
    outside: Option<(i64, i64)>,
    kind: Option<Kind>,
    /// The order of dates that some file has shown, for those that cannot.
    shown_order: Option<DateOrder>,
}

impl<'a> Loader<'a> {
    fn new(request: Request<'a>) -> Self {
        Self {
            request,
            series: Series::default(),
            files: Vec::new(),
            warnings: Vec::new(),
            symbols: Vec::new(),
            outside: None,
            kind: None,
            shown_order: None,
        }
    }

    fn load(mut self, inputs: Vec<Input>) -> Result<Loaded> {
        let mut ambiguous = Vec::new();
        for Input { source, is_incidental } in &inputs {
            match self.read(source) {
                Err(cause) if cause.code == Code::AmbiguousData && inputs.len() > 1 => {
                    ambiguous.push(source)
                }
                Err(cause) if cause.code == Code::NotEnoughData && *is_incidental => {
                    self.warnings.push(cause.message)
                }
                outcome => outcome?,
            }
        }
        self.request.date_order = self.request.date_order.or(self.shown_order);
        ambiguous.into_iter().try_for_each(|source| self.read(source))?;
        let name = match &inputs[..] {
            [Input { source, .. }] => source.name.clone(),
            _ => format!("{} and {} more", inputs[0].source.name, inputs.len() - 1),
        };
        self.finish(&name)
    }

    fn read(&mut self, source: &Source) -> Result<()> {
        let (table, layout) =
            choose_table(formats::open(source, &self.request)?, source, &self.request)?;
        let about = table.about();
        let kind = *self.kind.get_or_insert(layout.kind);
        ensure!(
            kind == layout.kind,
            InvalidData,
            "{} holds {}, and the files before it {}. Load them apart.",
            about.name,
            layout.kind.noun(),
            kind.noun()
        );
        source.last_pass();
        let mut rows = table.read(&RowReader { about, layout: &layout, request: &self.request })?;
        rows.finish(&layout)?;
        if let TimeFormat::Dates(Some(order)) = layout.timing.format {
            self.shown_order = Some(order);
        }
        self.files.push(FileReport::new(about, &layout, rows.bars.len()));
        self.warnings.extend(layout.warnings);
        let wanted = self.request.symbol;
        let is_other = layout
            .symbol
            .as_ref()
            .zip(wanted)
            .is_some_and(|(own, wanted)| !words::same(own, wanted));
        for symbol in rows.symbols.drain(..).chain(layout.symbol) {
            if !self.symbols.iter().any(|known| words::same(known, &symbol)) {
                self.symbols.push(symbol);
            }
        }
        if let Some((first, last)) = rows.outside {
            self.outside =
                Some(self.outside.map_or((first, last), |(a, b)| (a.min(first), b.max(last))));
        }
        if !is_other {
            self.series.add(about, rows);
        }
        Ok(())
    }

    fn finish(mut self, name: &str) -> Result<Loaded> {
        let options = self.request.options;
        one_symbol(&self.symbols, options).map_err(|cause| cause.at(name))?;
        if self.series.bars.is_empty() {
            return Err(self.nothing_found().at(name));
        }
        ensure!(
            u32::try_from(self.series.bars.len()).is_ok(),
            LimitExceeded,
            "{name}: a series holds at most 2^32 rows. Load a part with from and to."
        );
        let kind = self.kind.unwrap_or(Kind::Bars);
        let order = self.series.sort();
        if kind == Kind::Bars {
            self.series.drop_duplicates()?;
            self.series.check_gaps();
        }
        self.series.check_prices();
        let checks = self.series.checks();
        self.warnings.extend(checks.iter().map(|check| check.message.clone()));

        let mut bars = self.series.bars;
        let zone = self.request.zone.unwrap_or_default();
        bars = match (kind, self.request.period) {
            (Kind::Bars, None) => bars,
            (Kind::Bars, Some(period)) => {
                bars.resample(period, &zone).map_err(|cause| cause.at("Option period"))?
            }
            (_, Some(period)) => bars.aggregate(period, &zone)?,
            (_, None) => {
                self.warnings.push(format!(
                    "{name} holds {}, which were joined into bars of one minute. The option period \
                     (--period) sets another length.",
                    kind.noun()
                ));
                bars.aggregate(Period::Fixed(MINUTE), &zone)?
            }
        };
        bars.extra.retain(|(_, values)| {
            options.extra.is_some() || values.iter().any(|value| !value.is_nan())
        });
        bars.symbol = match self.request.symbol {
            Some(wanted) => self
                .symbols
                .into_iter()
                .find(|own| words::same(own, wanted))
                .or(Some(wanted.into())),
            None => self.symbols.pop().filter(|_| self.symbols.is_empty()),
        };
        let timezone = options.timezone.clone().unwrap_or("UTC".into());
        let Self { files, warnings, .. } = self;
        Ok(Loaded {
            bars,
            report: Report {
                files,
                kind,
                order,
                timezone,
                adjusted: options.adjusted,
                checks,
                warnings,
            },
        })
    }

    fn nothing_found(&self) -> Error {
        match (self.outside, self.request.symbol) {
            (Some((first, last)), _) => error!(
                NotEnoughData,
                "no row lies between from and to; the data runs from {} to {}. Widen the range.",
                zone::iso(first),
                zone::iso(last)
            ),
            (None, Some(wanted)) if !self.symbols.is_empty() => error!(
                InvalidOption,
                "no prices are for the symbol {}. Choose one of {}.",
                quoted(wanted),
                listed(&self.symbols)
            ),
            _ => error!(NotEnoughData, "no row has prices. Check that the export worked."),
        }
    }
}

fn one_symbol(symbols: &[String], options: &LoadOptions) -> Result<()> {
    ensure!(
        symbols.len() <= 1 || options.symbol.is_some(),
        AmbiguousData,
        "there are several symbols: {}. Choose one with the option symbol (--symbol).",
        listed(symbols)
    );
    Ok(())
}
