//! From the parts of one symbol to its checked series.

use axon_core::{Error, Result, ensure, error};

use super::Loaded;
use super::actions::{self, Note, Provenance};
use super::infer::Traits;
use super::options::Request;
use super::parts::Part;
use super::report::{Kind, Report};
use super::series::Series;
use crate::anomalies::{self, Anomaly};
use crate::calendar::MINUTE;
use crate::{Bars, Period, zone};

/// Sorts the rows, checks them, settles their actions and joins them into periods. The report
/// lists no files, and only the warnings that arise here.
pub fn join(parts: Vec<Part>, request: &Request) -> Result<Loaded> {
    let options = request.options;
    let name = parts.first().map_or("The data".into(), |part| part.about.name.clone());
    let symbol = parts.iter().find_map(|part| part.symbol.clone());
    let mut kind = common_kind(&parts)?;
    if parts.iter().all(|part| part.bars().is_empty()) {
        return Err(nothing_found(&parts).at(name));
    }
    let (mut series, mut traits, mut stranded) = (Series::default(), Traits::default(), Vec::new());
    for mut part in parts {
        stranded.append(&mut part.rows.stranded);
        if series.bars.is_empty() {
            traits = part.traits;
        }
        series.add(&part.about, part.rows);
    }
    ensure!(
        u32::try_from(series.bars.len()).is_ok(),
        LimitExceeded,
        "{name}: a series holds at most 2^32 rows. Load a part with from and to."
    );
    let order = series.sort();
    if kind == Kind::Bars
        && traits.may_be_trades
        && request.period.is_some()
        && series.has_conflicts()
    {
        kind = Kind::Trades;
    }
    if kind == Kind::Bars {
        traits.is_local &= request.zone.is_none();
        series.drop_duplicates(&traits)?;
        series.refuse_splices()?;
        series.check_gaps();
    }
    if options.returns.is_some() {
        compound(&mut series.bars).map_err(|cause| cause.at(&name))?;
    }
    actions::place_stranded(&mut series.bars, &mut stranded);
    let provenance = Provenance { is_yfinance: traits.is_yfinance, seams: series.seams() };
    let notes = actions::settle(&mut series.bars, &provenance, options);
    let anomalies = if kind == Kind::Bars { anomalies::find(&series.bars) } else { Vec::new() };
    series.check_prices(&anomalies)?;
    request.cancel.check()?;

    let checks = series.checks();
    let mut warnings: Vec<String> = checks.iter().map(|check| check.message.clone()).collect();
    warnings.extend(note_warnings(&series, &notes));
    warnings.extend(anomaly_warnings(&series, &anomalies));
    let zone = request.zone.clone().unwrap_or_default();
    let mut bars = match (kind, request.period) {
        (Kind::Bars, None) => series.bars,
        (Kind::Bars, Some(period)) => {
            series.bars.resample(period, &zone).map_err(|cause| cause.at("Option period"))?
        }
        (_, Some(period)) => series.bars.aggregate(period, &zone)?,
        (_, None) => {
            warnings.push(format!(
                "{name} holds {}, which were joined into bars of one minute. The option period \
                 (--period) sets another length.",
                kind.noun()
            ));
            series.bars.aggregate(Period::Fixed(MINUTE), &zone)?
        }
    };
    bars.extra.retain(|(_, values)| {
        options.extra.is_some() || values.iter().any(|value| !value.is_nan())
    });
    bars.symbol = symbol;
    let timezone = options.timezone.clone().unwrap_or("UTC".into());
    let report = Report {
        files: Vec::new(),
        kind,
        order,
        timezone,
        adjusted: options.adjusted,
        checks,
        warnings,
    };
    Ok(Loaded { bars, report })
}

fn common_kind(parts: &[Part]) -> Result<Kind> {
    let kind = parts.first().map_or(Kind::Bars, |part| part.kind);
    match parts.iter().find(|part| part.kind != kind) {
        None => Ok(kind),
        Some(other) => Err(error!(
            InvalidData,
            "{} holds {}, and the files before it {}. Load them apart.",
            other.about.name,
            other.kind.noun(),
            kind.noun()
        )),
    }
}

fn nothing_found(parts: &[Part]) -> Error {
    let spans = parts.iter().filter_map(|part| part.rows.outside);
    match spans.reduce(|(a, b), (first, last)| (a.min(first), b.max(last))) {
        Some((first, last)) => error!(
            NotEnoughData,
            "no row lies between from and to; the data runs from {} to {}. Widen the range.",
            zone::iso(first),
            zone::iso(last)
        ),
        None => error!(NotEnoughData, "no row has prices. Check that the export worked."),
    }
}

/// Turns closes that hold one plus a return into an index that stood at 100 before the first.
fn compound(bars: &mut Bars) -> Result<()> {
    let mut level = 100.0;
    for close in &mut bars.close {
        level *= *close;
        *close = level;
    }
    ensure!(
        level.is_normal(),
        InvalidData,
        "the returns compound beyond any price. If one percent is written as 1, set the option \
         returns (--returns percent)."
    );
    [bars.open, bars.high, bars.low] = [(); 3].map(|()| bars.close.clone());
    Ok(())
}

/// One warning for each kind of note, at its first row.
fn note_warnings(series: &Series, notes: &[Note]) -> Vec<String> {
    let mut notes = notes.to_vec();
    notes.sort_by_key(|note| (note.text, note.row));
    let warning = |same: &[Note]| {
        let more =
            if same.len() > 1 { format!(" and {} more", same.len() - 1) } else { String::new() };
        format!("{}{more}: {}.", series.describe(same[0].row), same[0].text)
    };
    notes.chunk_by(|a, b| a.text == b.text).map(warning).collect()
}

fn anomaly_warnings(series: &Series, anomalies: &[Anomaly]) -> Vec<String> {
    const SHOWN: usize = 5;
    let mut largest: Vec<&Anomaly> = anomalies.iter().collect();
    let size = |anomaly: &Anomaly| anomaly.ratio.max(1.0 / anomaly.ratio);
    largest.sort_by(|a, b| size(b).total_cmp(&size(a)));
    let warning =
        |anomaly: &&Anomaly| format!("{}: {}", series.describe(anomaly.row), anomaly.message);
    let rest = largest.get(SHOWN).map(|next| {
        format!(
            "{} more bad prints or jumps, the largest at {}.",
            largest.len() - SHOWN,
            series.describe(next.row)
        )
    });
    largest.iter().take(SHOWN).map(warning).chain(rest).collect()
}
