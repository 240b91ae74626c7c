//! When each instrument belongs to the universe.

use std::collections::BTreeSet;
use std::ops::Range;

use axon_core::{Result, ensure};

use super::dates::{Calendar, Dating};
use super::{Universe, quoted, some_of};
use crate::calendar::DAY;
use crate::zone::{self, Zone};

/// One stay of a symbol in a universe, with both ends included.
///
/// An end at midnight in UTC is a date, and stands for that whole trading day. Any other is an
/// instant. An end that is `None` is open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Membership {
    pub symbol: String,
    pub from: Option<i64>,
    pub to: Option<i64>,
}

impl Universe {
    /// Limits each instrument to its stays. One without any is never a member. `zone` says when a
    /// date begins for bars shorter than a day.
    ///
    /// # Errors
    ///
    /// If a stay ends before it begins, or no bar lies in any stay.
    pub fn with_members(mut self, stays: &[Membership], zone: &Zone) -> Result<Self> {
        let calendar = self.interval().and_then(Calendar::of);
        let dating = calendar.map(|calendar| Dating::of(self.time(), None, calendar));
        let start_of = |date: i64| match dating {
            Some(dating) => date.saturating_add(dating.day_start()),
            None => zone.to_utc(date).map_or(date, |[earlier, _]| earlier),
        };
        let mut members = vec![Vec::new(); self.count()];
        let mut unpriced = BTreeSet::new();
        for Membership { symbol, from, to } in stays {
            let start = from.map_or(i64::MIN, |at| if at % DAY == 0 { start_of(at) } else { at });
            let end = to.map_or(i64::MAX, |at| match at % DAY {
                0 => start_of(at.saturating_add(DAY)),
                _ => at.saturating_add(1),
            });
            ensure!(
                start < end,
                InvalidData,
                "The membership of {} ends at {}, before it begins. Swap its dates.",
                quoted(symbol),
                zone::iso(to.unwrap_or(end))
            );
            if let Some(instrument) = self.find(symbol) {
                members[instrument].push(start..end);
            } else if self.time().first() < Some(&end) && Some(&start) <= self.time().last() {
                unpriced.insert(symbol);
            }
        }
        self.members = Some(members.into_iter().map(joined).collect());

        let is_never_in =
            |at: &usize| !self.series(*at).time.iter().any(|t| self.is_member(*at, *t));
        let never: Vec<&String> =
            (0..self.count()).filter(is_never_in).map(|at| &self.symbols[at]).collect();
        ensure!(
            never.len() < self.count(),
            InvalidData,
            "No instrument is a member at any of its bars. The prices are for {}, and the members \
             are {}. Check the symbols and the dates.",
            some_of(&self.symbols),
            some_of(stays.iter().map(|stay| &stay.symbol).collect::<BTreeSet<_>>())
        );
        if !never.is_empty() {
            let never = some_of(never);
            self.warnings.push(format!("Never a member, and so never held: {never}."));
        }
        if !unpriced.is_empty() {
            self.warnings.push(format!(
                "Members without prices: {}. If those are the ones that failed, the rest will \
                 flatter a strategy.",
                some_of(unpriced)
            ));
        }
        Ok(self)
    }

    /// Whether membership is given at all.
    pub fn has_members(&self) -> bool {
        self.members.is_some()
    }

    /// Always true where no membership is given, whether or not the instrument has a bar then.
    #[inline]
    pub fn is_member(&self, instrument: usize, time: i64) -> bool {
        self.members.as_ref().is_none_or(|members| {
            let stays = &members[instrument];
            let next = stays.partition_point(|stay| stay.end <= time);
            stays.get(next).is_some_and(|stay| stay.start <= time)
        })
    }
}

/// In order, with those that touch made one.
fn joined(mut stays: Vec<Range<i64>>) -> Vec<Range<i64>> {
    stays.sort_by_key(|stay| stay.start);
    stays.dedup_by(|later, earlier| {
        let touches = later.start <= earlier.end;
        if touches {
            earlier.end = earlier.end.max(later.end);
        }
        touches
    });
    stays
}
