//! The actions that an adjusted close, a previous close or a total return implies.

use super::{Note, Provenance};
use crate::Bars;
use crate::actions::Action;
use crate::calendar::{DAY, HOUR, usual_step};
use crate::read::infer::Clue;

/// Prices are taken to be good to the cent, even where all of them happen to be whole.
const HALF_CENT: f64 = 0.005;

/// A bar on which a holder earned more or less than the price shows.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub row: usize,
    /// The holder's return over that of the price.
    pub growth: f64,
    /// How far rounding may have moved `growth`, as a fraction.
    pub slack: f64,
}

impl Step {
    /// No action takes a little from the holder, so this is noise or a fault.
    fn is_small_loss(&self) -> bool {
        (0.9..1.0).contains(&self.growth)
    }
}

/// None where the column turns out to say nothing about actions.
pub fn steps(
    bars: &Bars,
    clue: Clue,
    values: &[f64],
    provenance: &Provenance,
    notes: &mut Vec<Note>,
) -> Option<Vec<Step>> {
    let with_closes = |combine: fn(f64, f64) -> f64| -> Vec<f64> {
        bars.close.iter().zip(values).map(|(close, value)| combine(*close, *value)).collect()
    };
    let seams = &provenance.seams;
    match clue {
        Clue::AdjustedClose => from_adjusted(&bars.close, values, seams, notes),
        Clue::AdjustmentFactor => {
            from_adjusted(&bars.close, &with_closes(|close, factor| close * factor), seams, notes)
        }
        Clue::PreviousClose => from_previous(bars, values, notes),
        Clue::Return => {
            from_previous(bars, &with_closes(|close, gain| close / (1.0 + gain)), notes)
        }
        _ => None,
    }
}

/// Half of the last decimal place that the values use; 0 if they are not rounded.
pub fn half_unit(values: &[f64]) -> f64 {
    let is_whole = |scale: &f64| {
        values.iter().all(|value| value.is_nan() || (value * scale).round() / scale == *value)
    };
    [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8]
        .into_iter()
        .find(is_whole)
        .map_or(0.0, |scale| 0.5 / scale)
}

/// Files do not say how they were rounded, but noise goes both ways and actions go one. So this
/// takes the finest precision under which the small losses vanish.
fn from_adjusted(
    close: &[f64],
    adjusted: &[f64],
    seams: &[usize],
    notes: &mut Vec<Note>,
) -> Option<Vec<Step>> {
    let (own, closes) = (half_unit(adjusted), half_unit(close));
    let precisions = [
        (1e-6, own.min(HALF_CENT), own.min(HALF_CENT)),
        (4e-6, own.min(HALF_CENT), own.max(closes).min(HALF_CENT)),
        (1e-4, own, closes),
        (1e-3, own, closes),
    ];
    let steps_at = |(relative, of_adjusted, of_close): (f64, f64, f64)| {
        let factors =
            (0..close.len()).filter(|row| close[*row] > 0.0 && adjusted[*row] > 0.0).map(|row| {
                let slack = relative + of_adjusted / adjusted[row] + of_close / close[row];
                (row, adjusted[row] / close[row], slack)
            });
        steps_between(&levels(factors), seams)
    };
    let losses = |steps: &[Step]| steps.iter().filter(|step| step.is_small_loss()).count();
    let coarsest = steps_at(precisions[3]);
    let faults = losses(&coarsest);
    if faults > 2 + close.len() / 50 {
        let text = "the adjusted close is no multiple of the close, so no dividends or splits are taken from it";
        notes.push(Note { row: coarsest[0].row, text });
        return None;
    }
    precisions.into_iter().map(steps_at).find(|steps| losses(steps) <= faults + close.len() / 1000)
}

/// From `row` on, the factors that every row allows.
struct Level {
    row: usize,
    least: f64,
    most: f64,
}

impl Level {
    fn factor(&self) -> f64 {
        (self.least + self.most) / 2.0
    }

    fn slack(&self) -> f64 {
        (self.most - self.least) / 2.0 / self.factor()
    }
}

/// A level lasts while one factor fits all its rows. Unlike a comparison of neighbours, this also
/// finds a dividend that is smaller than the rounding, and errors do not add up.
fn levels(factors: impl Iterator<Item = (usize, f64, f64)>) -> Vec<Level> {
    let mut levels: Vec<Level> = Vec::new();
    for (row, factor, slack) in factors {
        let (least, most) = (factor * (1.0 - slack), factor * (1.0 + slack));
        match levels.last_mut() {
            Some(level) if least <= level.most && most >= level.least => {
                (level.least, level.most) = (level.least.max(least), level.most.min(most));
            }
            _ => levels.push(Level { row, least, most }),
        }
    }
    levels
}

fn steps_between(levels: &[Level], seams: &[usize]) -> Vec<Step> {
    let step = |pair: &[Level]| {
        let (before, after) = (&pair[0], &pair[1]);
        let growth = after.factor() / before.factor();
        // Each download is adjusted to its own last day, so the next file starts afresh.
        let starts_afresh = growth < 1.0
            && (before.least..=before.most).contains(&1.0)
            && seams.binary_search(&after.row).is_ok();
        let slack = (before.slack() + after.slack()).max(1e-6);
        (!starts_afresh && growth.is_finite()).then_some(Step { row: after.row, growth, slack })
    };
    levels.windows(2).filter_map(step).collect()
}

/// On an ex-date, exchanges lower the previous close by what the holder received.
fn from_previous(bars: &Bars, previous: &[f64], notes: &mut Vec<Note>) -> Option<Vec<Step>> {
    // Within a day the column holds yesterday's close, not the last bar's.
    let usual = usual_step(&bars.time).filter(|step| *step >= DAY - HOUR)?;
    let rounding = half_unit(previous).min(HALF_CENT);
    let steps_at = |rounding: f64| -> Vec<Step> {
        let step = |row: usize| {
            let (before, stated) = (bars.close[row - 1], previous[row]);
            let (growth, slack) = (before / stated, 1e-5 + rounding / stated);
            (before > 0.0 && stated > 0.0 && (growth - 1.0).abs() > slack).then_some(Step {
                row,
                growth,
                slack,
            })
        };
        (1..bars.len()).filter_map(step).collect()
    };
    let mut steps = steps_at(rounding * 1.01);
    // Adjusted prices are rounded one by one, and then differ by a unit either way.
    if steps.iter().any(|step| step.is_small_loss() && 1.0 - step.growth < 3.0 * step.slack) {
        steps = steps_at(rounding * 3.0);
    }
    if steps.len() > 2.max(bars.len() / 5) {
        return None;
    }
    steps.retain(|step| {
        let pause = bars.time[step.row].saturating_sub(bars.time[step.row - 1]);
        let may_lack_a_row = pause > usual.saturating_add(usual / 2) && pause.abs_diff(3 * DAY) > HOUR as u64;
        let is_doubtful = step.is_small_loss() || (may_lack_a_row && (1.0..1.1).contains(&step.growth));
        if is_doubtful {
            let text = "the previous close is not that of the row before. A row may be missing, so this is not taken for a dividend";
            notes.push(Note { row: step.row, text });
        }
        !is_doubtful
    });
    Some(steps)
}

/// The split and the dividend that make `growth`. However it is divided, the total return is kept.
pub fn action(growth: f64, slack: f64, close: f64) -> Action {
    const DIVIDEND_BESIDE_SPLIT: f64 = 0.03;
    let slack = slack.min(0.005);
    let simple_ratio = |value: f64, below: f64| {
        let ratios = [1.0, 2.0, 3.0, 4.0, 5.0, 10.0].map(|old| (value * old).round() / old);
        ratios
            .into_iter()
            .find(|ratio| *ratio > 1.0 && (-slack..=below).contains(&(value / ratio - 1.0)))
    };
    if growth < 1.0 {
        return Action::new(
            0.0,
            simple_ratio(1.0 / growth, slack).map_or(growth, |ratio| 1.0 / ratio),
        );
    }
    if let Some(split) = simple_ratio(growth, slack) {
        return Action::new(0.0, split);
    }
    let split =
        simple_ratio(growth, DIVIDEND_BESIDE_SPLIT).filter(|_| growth >= 1.2).unwrap_or(1.0);
    Action::new(close * (growth / split - 1.0), split)
}
