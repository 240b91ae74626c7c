use std::collections::VecDeque;

use axon_core::{Error, Result, error};
use axon_data::actions::Halts;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::blotter::{OpenTrade, Tally};
use super::health::Health;
use super::ladder::Ladder;
use super::listings::Listing;
use super::order::{Order, Queue, Stage};
use super::resting::Resting;
use super::targets::Attempt;
use crate::{
    Contract, Costs, Increment, Instrument, Level, Lots, Money, OrderId, Position, Side, Target,
    Ticks,
};

/// The most detailed data seen so far, which decides how own orders match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Data {
    /// Own orders match each other.
    None,
    /// Trades or bars: prices without a book.
    Trades,
    Bars,
    Quotes,
    Depth,
    Orders,
}

/// What the working orders of one side could add to a position.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Commitment {
    pub lots: i128,
    pub value: Money,
}

/// One instrument: the position in it, its book, and own orders there. Pairs are indexed by `Side`.
///
/// The fields that every bar needs come first, so that a large universe stays in the cache.
#[repr(C, align(64))]
pub(crate) struct Market {
    pub position: Position,
    pub working: usize,
    pub data: Data,
    pub is_priced: bool,
    /// Its latest bar is a halt.
    pub is_halted: bool,
    /// It has bars, is not delisted, and belongs to its universe.
    pub is_member: bool,
    /// Its latest bar has opened, and has yet to close.
    pub is_mid_bar: bool,
    /// It was to be liquidated when it could not trade, and will be at its next open.
    pub must_close: bool,
    pub has_own_fees: bool,
    /// The caller says that it is outside the universe.
    pub is_excluded: bool,
    pub attempt: Attempt,
    /// Provisional until `is_priced`.
    pub instrument: Instrument,
    /// The stamp of its latest bar, the time from the one before, and when it last opened or closed.
    pub opened_at: i64,
    pub last_gap: i64,
    pub seen_at: i64,
    pub halts: Halts,
    /// What the strategy last asked for. None again once other orders change the position.
    pub target: Option<Target>,
    /// A target that has yet to be reached, and when it arrived.
    pub pending_target: Option<(Target, i64)>,
    /// The weight at which the latest target left the position.
    pub reached: Option<f64>,
    pub target_order: Option<OrderId>,
    /// What own orders may still fill in this bar.
    pub room: Lots,
    pub costs: Costs,
    /// What working orders could add to the exposure. Kept only among several markets.
    pub reserve: Money,
    pub open_trade: Option<OpenTrade>,

    pub symbol: Option<String>,
    pub declared: Contract,
    pub tally: Tally,
    pub is_delisted: bool,
    /// A strategy has seen its bars while warming up.
    pub has_history: bool,
    /// Up to when interest and funding have been charged.
    pub carried_to: Option<i64>,
    /// The permanent impact of own trades, as a signed fraction of the price.
    pub pushed_by: f64,

    pub ladders: [Ladder; 2],
    pub listings: FxHashMap<u64, Listing>,
    /// The ladders hold only the best levels.
    pub is_partial: bool,
    pub is_unsettled: bool,
    pub health: Health,
    /// Whose book it is, if a feed has said.
    pub venue: Option<String>,
    /// The book was replaced, so every own order must look at its level again.
    pub is_replaced: bool,
    pub last_trade: Option<Ticks>,

    pub arriving: VecDeque<OrderId>,
    pub untriggered: Vec<OrderId>,
    pub resting: [Resting; 2],
    pub reduce_only: Vec<OrderId>,
    pub committed: [Commitment; 2],
}

impl Market {
    pub fn new(symbol: Option<&str>, declared: Contract, costs: Costs) -> Result<Self> {
        Ok(Self {
            symbol: symbol.map(str::to_owned),
            declared,
            instrument: declared.resolve(0.0)?,
            costs: declared.costs_over(costs),
            has_own_fees: declared.has_own_fees(),
            is_priced: false,
            is_halted: false,
            is_member: false,
            is_mid_bar: false,
            is_delisted: false,
            is_excluded: false,
            has_history: false,
            must_close: false,
            attempt: Attempt::First,
            opened_at: i64::MIN,
            last_gap: i64::MAX,
            seen_at: i64::MIN,
            halts: Halts::default(),
            reached: None,
            room: Lots::MAX,
            reserve: Money::ZERO,
            tally: Tally::default(),
            data: Data::None,
            position: Position::default(),
            open_trade: None,
            carried_to: None,
            pushed_by: 0.0,
            target: None,
            pending_target: None,
            target_order: None,
            ladders: Default::default(),
            listings: FxHashMap::default(),
            is_partial: false,
            is_unsettled: false,
            health: Health::default(),
            venue: None,
            is_replaced: false,
            last_trade: None,
            working: 0,
            arriving: VecDeque::new(),
            untriggered: Vec::new(),
            resting: Default::default(),
            reduce_only: Vec::new(),
            committed: Default::default(),
        })
    }

    /// Gives its terms to a market that has seen no price yet.
    pub fn declare(&mut self, declared: Contract, costs: Costs) -> Result<()> {
        self.instrument = declared.resolve(0.0)?;
        (self.declared, self.has_own_fees) = (declared, declared.has_own_fees());
        self.costs = declared.costs_over(costs);
        Ok(())
    }

    /// What `lots` are worth at the mark, to the precision of a float.
    #[inline(always)]
    pub fn worth(&self, lots: Lots) -> f64 {
        lots as f64 * self.position.mark() as f64 * self.instrument.unit_worth
    }

    /// Delisted, or outside its universe: it takes no order, and no target but zero.
    #[inline]
    pub fn is_closed(&self) -> bool {
        !self.is_member && (self.is_delisted || self.data == Data::Bars)
    }

    /// A new target replaces whatever is left of the last.
    #[inline]
    pub fn await_target(&mut self, target: Target, since: i64) {
        (self.pending_target, self.attempt) = (Some((target, since)), Attempt::First);
    }

    /// A price in ticks. The first one settles the instrument.
    #[inline(always)]
    pub fn ticks(&mut self, price: f64) -> Result<Ticks> {
        if !self.is_priced {
            self.settle_instrument(price)?;
        }
        let ticks = self.instrument.ticks(price);
        if (1..Increment::MAX_COUNT).contains(&ticks.abs()) || price == 0.0 {
            return Ok(ticks);
        }
        Err(out_of_range("price", price, "tick", self.instrument.tick))
    }

    #[cold]
    fn settle_instrument(&mut self, price: f64) -> Result<()> {
        self.instrument = self.declared.resolve(price)?;
        self.is_priced = true;
        Ok(())
    }

    #[inline]
    pub fn lots(&self, quantity: f64) -> Result<Lots> {
        let lots = self.instrument.lots(quantity);
        if (0..Increment::MAX_COUNT).contains(&lots) {
            return Ok(lots);
        }
        Err(out_of_range("size", quantity, "lot", self.instrument.lot))
    }

    #[inline]
    pub fn is_idle(&self) -> bool {
        (self.working == 0) & self.pending_target.is_none() & !self.must_close
    }

    #[inline]
    pub fn has_book(&self) -> bool {
        self.data >= Data::Quotes
    }

    #[inline]
    pub fn shows_top_only(&self, level: Level) -> bool {
        self.data == Data::Quotes || level == Level::L1
    }

    #[inline]
    pub fn best(&self, side: Side) -> Option<(Ticks, Lots)> {
        self.ladders[side as usize].best().map(|(rank, size)| (side.rank(rank), size))
    }

    pub fn clear_book(&mut self, is_partial: bool) {
        self.ladders.iter_mut().for_each(Ladder::clear);
        self.listings.clear();
        (self.data, self.is_partial, self.is_replaced) =
            (self.data.max(Data::Depth), is_partial, true);
    }

    /// The size that an order joining at `rank` would stand behind.
    pub fn size_ahead(&self, side: Side, rank: i64, level: Level) -> Lots {
        let ladder = &self.ladders[side as usize];
        let last_shown = if self.shows_top_only(level) {
            ladder.best().map(|(best, _)| best)
        } else {
            ladder.worst_rank().filter(|_| self.is_partial)
        };
        if !self.has_book() || last_shown.is_some_and(|last| rank < last) {
            return Queue::UNKNOWN;
        }
        ladder.rung(rank).size
    }

    /// Own orders resting at one price, oldest first.
    #[inline]
    pub fn resting_at(&self, side: Side, rank: i64) -> impl Iterator<Item = &OrderId> {
        self.resting[side as usize].at(rank)
    }

    /// Own orders resting at `rank` or keener, in priority order.
    pub fn resting_from(&self, side: Side, rank: i64) -> impl Iterator<Item = &OrderId> {
        self.resting[side as usize].down_to(rank)
    }

    /// How much of the position an order on `side` would close.
    pub fn reducible(&self, side: Side) -> Lots {
        (-side.sign() * self.position.lots()).max(0)
    }

    /// Puts an order in the list of its stage, and commits what remains of it.
    pub fn link(&mut self, order: &Order) {
        match order.stage {
            Stage::Arriving => self.arriving.push_back(order.id),
            Stage::Untriggered => self.untriggered.push(order.id),
            Stage::Resting => {
                self.resting[order.side as usize].insert(order.priority(), order.id);
            }
        }
        if order.reduce_only {
            self.reduce_only.push(order.id);
        }
        self.working += 1;
        self.commit(order, order.remaining());
    }

    pub fn unlink(&mut self, order: &Order) {
        let is_other = |id: &OrderId| *id != order.id;
        match order.stage {
            Stage::Arriving if self.arriving.front() == Some(&order.id) => {
                self.arriving.pop_front();
            }
            Stage::Arriving => self.arriving.retain(is_other),
            Stage::Untriggered => self.untriggered.retain(is_other),
            Stage::Resting => {
                self.resting[order.side as usize].remove(order.priority());
            }
        }
        if order.reduce_only {
            self.reduce_only.retain(is_other);
        }
        self.working -= 1;
        self.commit(order, -order.remaining());
    }

    /// Ties up cash for `lots` of an order, or if negative frees it.
    pub fn commit(&mut self, order: &Order, lots: Lots) {
        if !order.reduce_only {
            let committed = &mut self.committed[order.side as usize];
            committed.lots += i128::from(lots);
            committed.value += self.instrument.value(order.reserved_at, lots);
        }
    }
}

#[cold]
#[inline(never)]
fn out_of_range(what: &str, value: f64, step: &str, size: Increment) -> Error {
    error!(
        InvalidData,
        "A {what} of {value} cannot be held in {step}s of {}. Check the data, or set instrument.{step}.",
        size.size()
    )
}
