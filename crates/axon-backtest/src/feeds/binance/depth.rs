//! Keeping a book from snapshots and numbered updates, by Binance's rules.

use std::collections::VecDeque;

use crate::event::Signal;
use crate::feeds::json::Number;
use crate::feeds::part;
use crate::{Body, Side, Tape};

/// How many updates are kept for a snapshot that is yet to come.
const MOST_WAITING: usize = 4096;

/// The prices and sizes of the bids, and of the asks.
pub(super) type Levels = [Vec<(Number, Number)>; 2];

pub(super) struct Update {
    /// The id that a book must have reached for this update to apply.
    pub follows: u64,
    pub last_id: u64,
    pub levels: Levels,
}

pub(super) struct Snapshot {
    pub id: u64,
    /// From a stream of the best 5, 10 or 20 levels, and not from the REST call.
    pub is_shallow: bool,
    pub levels: Levels,
}

#[derive(Default)]
pub(super) struct Depth {
    /// The id that the book is true at. None before a snapshot, and from a gap to the next one.
    at: Option<u64>,
    is_shallow: bool,
    pub has_started: bool,
    /// The capture has this book's stream of updates, without which a whole book goes stale.
    pub has_updates: bool,
    recent: VecDeque<Update>,
}

fn push_levels(levels: &Levels, tape: &mut Tape) {
    for (side, levels) in Side::BOTH.into_iter().zip(levels) {
        let depth = |(price, size): &(Number, Number)| {
            part(Body::Depth { side, price: price.0, quantity: size.0 })
        };
        tape.events.extend(levels.iter().map(depth));
    }
}

/// Returns the id that the book is then true at.
fn apply(at: u64, update: &Update, tape: &mut Tape) -> Option<u64> {
    if update.last_id <= at {
        return Some(at);
    }
    if update.follows > at {
        tape.events.extend([Body::Clear { partial: true }, Body::Gap].map(part));
        return None;
    }
    push_levels(&update.levels, tape);
    Some(update.last_id)
}

impl Depth {
    pub fn update(&mut self, update: Update, tape: &mut Tape) {
        self.has_updates = true;
        tape.events.extend((!self.has_started).then(|| part(Signal::Unapplied.into())));
        self.at = self.at.and_then(|at| apply(at, &update, tape));
        if self.recent.len() == MOST_WAITING {
            self.recent.pop_front();
        }
        self.recent.push_back(update);
    }

    /// A snapshot is older than its arrival, so the updates since it are applied again.
    pub fn restart(&mut self, Snapshot { id, is_shallow, levels }: Snapshot, tape: &mut Tape) {
        let next = self.recent.iter().find(|update| update.last_id > id);
        let can_catch_up = next.is_some_and(|update| update.follows <= id);
        let keeps_whole = self.has_updates && !self.is_shallow;
        let is_worse = |at| is_shallow && keeps_whole || id < at && !can_catch_up;
        if self.at.is_some_and(is_worse) {
            return;
        }
        tape.events.push(part(Body::Clear { partial: true }));
        push_levels(&levels, tape);
        self.recent.retain(|update| update.last_id > id);
        self.at = self.recent.iter().try_fold(id, |at, update| apply(at, update, tape));
        (self.is_shallow, self.has_started) = (is_shallow, true);
    }

    pub fn lacks_snapshot(&self) -> bool {
        !self.has_started && !self.recent.is_empty()
    }
}
