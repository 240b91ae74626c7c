//! When a book is known to be wrong or shut, so that nothing may fill on it, and for how long.

use axon_core::Result;
use serde::Serialize;

use super::Exchange;
use super::market::{Data, Market};
use crate::{Body, Event, Level, Side, Tape};

/// Why nothing could fill. Of several causes at once, the first here is the one that counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum OutageCause {
    Halted,
    /// The feed lost messages, and has not yet restated the book.
    SequenceGap,
    /// The best bid is above the best ask.
    Crossed,
    /// A snapshot or an update has begun and not ended.
    HalfBuilt,
}

impl OutageCause {
    const ALL: [Self; 4] = [Self::Halted, Self::SequenceGap, Self::Crossed, Self::HalfBuilt];
}

/// All the time for which one cause kept orders from filling on one book.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Outage {
    pub symbol: Option<String>,
    pub cause: OutageCause,
    /// How many separate spells there were.
    pub count: u64,
    pub duration_ms: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Health {
    pub is_halted: bool,
    pub is_past_gap: bool,
    /// As of the last whole update. Halfway through one, any book may cross.
    is_crossed: bool,
    /// From a clear to the end of its snapshot.
    is_building: bool,
    /// The present cause, and since when.
    spell: Option<(OutageCause, i64)>,
    /// The number and the nanoseconds of each cause's finished spells.
    totals: [(u64, i64); 4],
}

impl Health {
    /// An ordinary update does not count: its trades are real, and orders wait for its end.
    #[inline]
    pub fn stops_trading(&self) -> bool {
        self.is_halted | self.is_past_gap | self.is_crossed | self.is_building
    }

    #[inline]
    fn record(&mut self, cause: Option<OutageCause>, now: i64) {
        if cause == self.spell.map(|(cause, _)| cause) {
            return;
        }
        let ended = std::mem::replace(&mut self.spell, cause.map(|cause| (cause, now)));
        if let Some((cause, since)) = ended.filter(|(_, since)| *since < now) {
            let (count, length) = &mut self.totals[cause as usize];
            (*count, *length) = (*count + 1, length.saturating_add(now.saturating_sub(since)));
        }
    }

    /// With the spell that is still going on at `now`.
    fn total(&self, cause: OutageCause, now: i64) -> (u64, i64) {
        let (count, length) = self.totals[cause as usize];
        match self.spell.filter(|(present, _)| *present == cause) {
            Some((_, since)) => (count + 1, length.saturating_add(now.saturating_sub(since))),
            None => (count, length),
        }
    }
}

impl Market {
    #[inline]
    fn outage_cause(&self) -> Option<OutageCause> {
        let has_levels = || self.ladders.iter().any(|ladder| ladder.best().is_some());
        if self.health.is_halted {
            Some(OutageCause::Halted)
        } else if self.health.is_past_gap {
            Some(OutageCause::SequenceGap)
        } else if self.health.is_crossed {
            Some(OutageCause::Crossed)
        } else {
            (self.is_unsettled && has_levels()).then_some(OutageCause::HalfBuilt)
        }
    }
}

impl Exchange {
    /// Judges the book that `event` has left, and lets own orders meet it if it is sound.
    #[inline]
    pub(super) fn after_event(&mut self, index: usize, event: &Event) {
        let market = &mut self.markets[index];
        match event.body {
            // These come from beside the feed, and so cannot end one of its updates.
            Body::Command(_) | Body::Funding { .. } if market.is_unsettled => return,
            Body::Gap => market.health.is_past_gap = true,
            Body::Clear { .. } => {
                (market.health.is_past_gap, market.health.is_building) = (false, true);
            }
            Body::Quote(_)
                if market.data == Data::Quotes
                    || market.data == Data::Depth && self.options.level == Level::L1 =>
            {
                market.health.is_past_gap = false;
            }
            // A trade stands alone, whatever was lost before it.
            Body::Trade(_) if market.data == Data::Trades => market.health.is_past_gap = false,
            _ => {}
        }
        let is_whole = market.has_book() && !event.unsettled;
        market.is_unsettled = market.has_book() && event.unsettled;
        if is_whole {
            let touch = market.best(Side::Buy).zip(market.best(Side::Sell));
            market.health.is_crossed = touch.is_some_and(|((bid, _), (ask, _))| bid > ask);
            market.health.is_building = false;
        }
        let cause = market.outage_cause();
        market.health.record(cause, self.now);
        if is_whole && cause.is_none() {
            self.settle(index);
        }
    }

    /// The market of one of a tape's symbols. The first venue to quote a symbol keeps its plain
    /// name, and any other has a book of its own, as `venue:symbol`.
    pub fn market_on(&mut self, tape: &Tape, symbol: u16) -> Result<usize> {
        let name = tape.name(symbol);
        let index = self.market_of(name)?;
        let (Some(name), Some(venue)) = (name, tape.venue(symbol)) else { return Ok(index) };
        if self.markets[index].venue.get_or_insert_with(|| venue.to_owned()) == venue {
            return Ok(index);
        }
        let index = self.market_of(Some(&format!("{venue}:{name}")))?;
        self.markets[index].venue = Some(venue.to_owned());
        Ok(index)
    }

    pub fn outages(&self) -> Vec<Outage> {
        let of_market = |market: &Market| {
            OutageCause::ALL.map(|cause| {
                let (count, length) = market.health.total(cause, self.now);
                let duration_ms = length as f64 / 1e6;
                Outage { symbol: market.symbol.clone(), cause, count, duration_ms }
            })
        };
        self.markets.iter().flat_map(of_market).filter(|outage| outage.count > 0).collect()
    }

    /// A sentence for each cause of outages, and for each symbol that several venues share.
    pub fn book_warnings(&self) -> Vec<String> {
        let outages = self.outages();
        let describe = |cause: OutageCause| {
            let found: Vec<_> = outages.iter().filter(|outage| outage.cause == cause).collect();
            let spells = found.iter().map(|outage| outage.count).sum();
            let (what, count, why) = match cause {
                OutageCause::Halted => ("Trading halts", spells, "The venue was shut"),
                OutageCause::SequenceGap => (
                    "Sequence gaps",
                    self.blotter.counts.sequence_gaps,
                    "The feed lost messages, and a book is wrong from then until it is restated",
                ),
                OutageCause::Crossed => ("Crossed books", spells, "The bid was above the ask"),
                OutageCause::HalfBuilt => {
                    ("Half-built books", spells, "A snapshot or an update was unfinished")
                }
            };
            let length = in_words(found.iter().map(|outage| outage.duration_ms).sum());
            (count > 0)
                .then(|| format!("{what}: {count}. {why}, so nothing could fill for {length}."))
        };
        let shared = self.markets.iter().filter_map(|market| {
            let (name, venue) = (market.symbol.as_deref()?, market.venue.as_deref()?);
            let plain = name.strip_prefix(venue)?.strip_prefix(':')?;
            let first = self.markets[self.find(plain).ok()?].venue.as_deref()?;
            Some(format!(
                "`{plain}` is quoted on several venues, each with its own book: `{plain}` is that of {first}, and `{name}` that of {venue}."
            ))
        });
        OutageCause::ALL.into_iter().filter_map(describe).chain(shared).collect()
    }
}

fn in_words(milliseconds: f64) -> String {
    let units = [(3_600_000.0, "h"), (60_000.0, "min"), (1000.0, "s")];
    let (size, unit) =
        units.into_iter().find(|(size, _)| milliseconds >= 2.0 * size).unwrap_or((1.0, "ms"));
    format!("{} {unit}", (milliseconds.max(0.0) / size * 1000.0).round() / 1000.0 + 0.0)
}
