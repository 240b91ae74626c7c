//! Checks columns of dividends and splits against the prices, which may hold them already.

use super::implied::{Step, half_unit};
use super::{Note, Provenance, is_action};
use crate::Bars;
use crate::actions::Action;

pub struct Checker<'a> {
    pub bars: &'a Bars,
    /// What an adjusted or previous close shows, if there is one.
    pub steps: Option<&'a [Step]>,
    pub provenance: &'a Provenance,
    pub notes: &'a mut Vec<Note>,
}

impl Checker<'_> {
    /// Whether a column of dividends is cash that the prices leave out.
    pub fn are_payments(&mut self, dividends: &[f64]) -> bool {
        let rows = rows_with(dividends, 0.0);
        let Some(&last) = rows.last() else { return true };
        let text = if self.is_yearly_figure(dividends, &rows) {
            "the dividends look like a yearly figure on every row, and are not paid. The option \
             actions (--actions stated) pays them"
        } else if self.steps.is_none_or(<[_]>::is_empty) && self.is_auto_adjusted(last) {
            "the dividends are in the prices already, as yfinance adjusts them, and are not paid \
             again. The option actions (--actions stated) pays them"
        } else {
            return true;
        };
        self.notes.push(Note { row: rows[0], text });
        false
    }

    fn is_yearly_figure(&self, dividends: &[f64], rows: &[usize]) -> bool {
        const HIGHEST_YIELD: f64 = 0.15;
        let mean_yield = || {
            let yields = rows.iter().map(|row| dividends[*row] / self.bars.close[*row]);
            yields.sum::<f64>() / rows.len() as f64
        };
        rows.len() >= 12.max(dividends.len() * 9 / 10)
            && mean_yield() * self.bars.periods_per_year() > HIGHEST_YIELD
    }

    /// A dividend is too small a drop to find among a day's moves. But Yahoo's closes are single
    /// floats, and before a dividend its adjusted ones are no longer whole cents.
    fn is_auto_adjusted(&self, last_dividend: usize) -> bool {
        let closes = &self.bars.close[last_dividend.saturating_sub(40)..last_dividend];
        let rounding = half_unit(closes);
        let is_single = |close: &f64| {
            (f64::from(*close as f32) - close).abs() <= rounding + close.abs() * 1e-13
        };
        let is_cents = |close: &&f64| ((**close * 100.0).round() / 100.0) as f32 == **close as f32;
        self.provenance.is_yfinance
            && rounding < 1e-5
            && closes.iter().all(is_single)
            && closes.iter().filter(is_cents).count() * 2 < closes.len()
    }

    /// The splits that the prices show, as new shares for each old one. None for a column of
    /// something else, such as a cumulative factor or a number for each fold.
    pub fn shown_splits(
        &mut self,
        mut splits: Vec<f64>,
        dividends: Option<&[f64]>,
    ) -> Option<Vec<f64>> {
        let rows = rows_with(&splits, 1.0);
        if rows.is_empty() || rows.iter().any(|row| splits[*row] < 0.0) {
            return None;
        }
        let noise = self.usual_gap();
        let stated = |row: usize| Action::new(dividends.map_or(0.0, |paid| paid[row]), splits[row]);
        let verdicts: Vec<Option<f64>> =
            rows.iter().map(|row| self.verdict(*row, stated(*row), noise)).collect();
        let applied = verdicts.iter().filter(|verdict| **verdict == Some(1.0)).count();
        let shown = verdicts.iter().flatten().count() - applied;
        if rows.len() > 2.max(splits.len() / 2) && applied > shown {
            return None;
        }
        // A split too small to see goes the way of the vendor's others.
        let is_raw = if shown == applied { !self.provenance.is_yfinance } else { shown > applied };
        for (row, verdict) in rows.into_iter().zip(verdicts) {
            splits[row] = verdict.unwrap_or(if is_raw { splits[row] } else { 1.0 });
            if splits[row] == 1.0 {
                let text = "the split is in the prices already, and is not applied again";
                self.notes.push(Note { row, text });
            }
        }
        Some(splits)
    }

    /// The ratio to book for a stated split, or None where nothing shows it.
    fn verdict(&self, row: usize, action: Action, noise: f64) -> Option<f64> {
        let (stated, paid) = (action.split, Action { split: 1.0, ..action });
        let nearest = |found: f64| {
            let miss = |ratio: &f64| libm::log(found / ratio).abs();
            // Some vendors count old shares for each new one.
            [1.0, stated, 1.0 / stated].into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b)))
        };
        let before = self.bars.close[row.checked_sub(1)?];
        let step = self.steps.and_then(|steps| steps.iter().find(|step| step.row == row));
        let adjusted = step
            .and_then(|step| nearest(step.growth / paid.growth(self.bars.close[row])))
            .filter(|ratio| *ratio != 1.0);
        let is_visible = libm::log(stated).abs() > 12.0 * noise;
        let traded =
            || nearest(before / (self.bars.open[row] + paid.dividend)).filter(|_| is_visible);
        adjusted.or_else(traded).or(self.steps.map(|_| 1.0))
    }

    /// The median move from a close to the next open.
    fn usual_gap(&self) -> f64 {
        let gaps = self.bars.close.iter().zip(&self.bars.open[1..]);
        let gaps = gaps
            .step_by(self.bars.len() / 2048 + 1)
            .map(|(close, open)| libm::log(open / close).abs());
        let mut gaps: Vec<f64> = gaps.collect();
        gaps.sort_by(f64::total_cmp);
        // With so few bars the median may be the split itself.
        if gaps.len() < 3 { 0.0 } else { gaps[(gaps.len() - 1) / 2] }
    }
}

fn rows_with(values: &[f64], none: f64) -> Vec<usize> {
    (0..values.len()).filter(|row| is_action(values[*row], none)).collect()
}
