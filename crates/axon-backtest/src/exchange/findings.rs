//! What went other than asked without being an error, and the warnings that say so.

use std::collections::BTreeMap;

use axon_data::zone::iso;

use super::Exchange;
use super::actions::Delisting;
use super::drift::Drift;
use super::market::{Data, Market};
use super::targets::Attempt;
use crate::{Reason, Target};

/// How many symbols a warning lists.
const MOST_NAMED: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Finding {
    Clipped,
    Lots,
    NoPrice,
    NotFinite,
    Volume,
    Halt,
    Pause,
    Split,
    CoarseTick,
    Extremes,
    Stuck,
}

impl Finding {
    /// What is counted, and what it means.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Clipped => {
                ("Clipped targets", "They were traded only as far as the limits allow.")
            }
            Self::Lots => (
                "Targets missed for the size of a lot",
                "Whole lots left the position over 5% short of its weight. Add cash, or give a smaller instrument.lot.",
            ),
            Self::NoPrice => (
                "Targets without a size",
                "A share of NAV cannot be bought at a price of zero or below. Ask for a quantity.",
            ),
            Self::NotFinite => ("Targets that were not finite", "They were ignored."),
            Self::Volume => (
                "Fills held back by volume",
                "The rest of each order or target waited for later prices.",
            ),
            Self::Halt => (
                "Halted bars that kept an order or target waiting",
                "Such a bar has no volume and no range.",
            ),
            Self::Pause => (
                "Gaps that kept an order or target waiting",
                "It traded when the bars resumed, at their price.",
            ),
            Self::Split => (
                "Orders and positions that a split left below one lot",
                "Orders were cancelled, and positions settled in cash.",
            ),
            Self::CoarseTick => (
                "Prices rounded by over 0.1%",
                "The tick is too coarse for the data. Check instrument.tick.",
            ),
            Self::Stuck => (
                "Purchases on credit while a sale had to wait",
                "Gross exposure was over a tenth above what the targets asked for. Give risk.maxLeverage to make purchases wait too.",
            ),
            Self::Extremes => (
                "Bars on which the margin may have been breached",
                "It would have been, had the worst prices of all positions come at one moment. Nothing was liquidated.",
            ),
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Occurrences {
    count: u64,
    /// Of the first.
    time: i64,
    market: Option<usize>,
}

/// Each reason once, named as a rejection names it.
#[derive(Debug, Default)]
pub(crate) struct Reasons(Vec<Reason>);

impl Reasons {
    pub fn add(&mut self, reason: Reason) {
        if !self.0.contains(&reason) {
            self.0.push(reason);
        }
    }

    /// A checkpoint keeps the count of rejections, and not their reasons.
    pub fn sentence(&self) -> String {
        let name = |reason| Some(serde_json::to_value(reason).ok()?.as_str()?.to_owned());
        match self.0.iter().filter_map(name).collect::<Vec<_>>().join(", ") {
            names if names.is_empty() => "They came before the checkpoint.".to_owned(),
            names => format!("Reasons: {names}."),
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Findings {
    found: BTreeMap<Finding, Occurrences>,
    pub clipped_for: Reasons,
    pub rejected_for: Reasons,
    /// The furthest.
    pub drift: Option<Drift>,
    pub delistings: Vec<Delisting>,
}

impl Findings {
    #[cold]
    pub fn note(&mut self, finding: Finding, time: i64, market: Option<usize>) {
        self.found.entry(finding).or_insert(Occurrences { count: 0, time, market }).count += 1;
    }
}

/// Up to a few symbols in brackets, after a space. Nothing where none has a name.
fn listed<'a>(symbols: impl Iterator<Item = &'a Option<String>>) -> String {
    let names: Vec<_> = symbols.flatten().map(String::as_str).collect();
    match names.len() {
        0 => String::new(),
        1..=MOST_NAMED => format!(" ({})", names.join(", ")),
        all => format!(" ({} and {} more)", names[..MOST_NAMED].join(", "), all - MOST_NAMED),
    }
}

impl Exchange {
    pub fn note(&mut self, finding: Finding, market: usize) {
        self.findings.note(finding, self.now, Some(market));
    }

    pub fn warnings(&self) -> Vec<String> {
        let found = self.findings.found.iter().map(|(finding, first)| {
            let ((what, meaning), place) =
                (finding.words(), self.place_of(first.market, first.time));
            let warning = format!("{what}: {}, first{place}. {meaning}", first.count);
            match finding {
                Finding::Clipped => format!("{warning} {}", self.findings.clipped_for.sentence()),
                _ => warning,
            }
        });
        let others = [self.delisted(), self.drifted(), self.unmet(), self.bars_beside_ticks()];
        found.chain(others.into_iter().flatten()).collect()
    }

    fn place_of(&self, market: Option<usize>, time: i64) -> String {
        let symbol = market.and_then(|market| self.markets[market].symbol.as_deref());
        let symbol = symbol.map_or(String::new(), |symbol| format!(" in {symbol}"));
        if time == i64::MIN {
            format!("{symbol} at the start")
        } else {
            format!("{symbol} at {}", iso(time))
        }
    }

    fn delisted(&self) -> Option<String> {
        let delistings = Some(&self.findings.delistings).filter(|all| !all.is_empty())?;
        let price = match self.options.delisting_loss {
            0.0 => ". A real holder may get less: see the option delistingLoss".to_owned(),
            loss => format!(", less {}%", (loss * 1e4).round() / 100.0),
        };
        Some(format!(
            "Delistings: {}{}. The bars ended well before the others, and the holding was closed at its last price{price}.",
            delistings.len(),
            listed(delistings.iter().map(|delisting| &delisting.symbol)),
        ))
    }

    fn drifted(&self) -> Option<String> {
        let Drift { time, market, from, to } = self.findings.drift?;
        Some(format!(
            "{} drifted from {:.0}% to {:.0}% of NAV{}. An unchanged target trades nothing: the option rebalanceBand holds a position near it.",
            if market.is_some() { "A position" } else { "Gross exposure" },
            100.0 * from,
            100.0 * to,
            self.place_of(market, time),
        ))
    }

    /// A target from the last bar is bound to be pending, and one from before it should not be.
    fn unmet(&self) -> Option<String> {
        let is_unmet = |market: &&Market| {
            market.pending_target.is_some_and(|(target, since)| {
                let is_met = target == Target::Weight(0.0) && market.position.lots() == 0;
                let has_waited = since < self.bars_at && market.seen_at != self.bars_at;
                let was_held_back = since < market.opened_at && market.attempt != Attempt::First;
                !is_met && (market.data == Data::None || has_waited || was_held_back)
            })
        };
        let unmet: Vec<_> =
            self.markets.iter().filter(is_unmet).map(|market| &market.symbol).collect();
        (!unmet.is_empty()).then(|| {
            format!(
                "Targets not reached by the end: {}{}. They had no price to trade at, or a limit held them back.",
                unmet.len(),
                listed(unmet.iter().copied()),
            )
        })
    }

    fn bars_beside_ticks(&self) -> Option<String> {
        let has =
            |is_kind: fn(Data) -> bool| self.markets.iter().any(|market| is_kind(market.data));
        (has(|data| data == Data::Bars) && has(|data| !matches!(data, Data::None | Data::Bars))).then(|| {
            "Bars ran beside quotes or trades, and each was known from its stamp on. Unless they are stamped at their end, the strategy saw closes early.".to_owned()
        })
    }
}
