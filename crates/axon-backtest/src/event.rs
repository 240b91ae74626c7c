//! What a market tells, in one form for every feed.

use axon_core::{Result, error};
use rustc_hash::FxHashMap;

use crate::{Command, Side};

/// The best bid and ask. A side without orders has size 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Quote {
    pub bid: f64,
    pub bid_size: f64,
    pub ask: f64,
    pub ask_size: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trade {
    /// The taker's. Unknown for a hidden or crossing trade.
    pub side: Option<Side>,
    pub price: f64,
    pub quantity: f64,
}

/// Somebody else's order in an order-by-order feed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ListedOrder {
    pub id: u64,
    pub side: Side,
    pub price: f64,
    pub quantity: f64,
}

impl ListedOrder {
    /// The id of the one order that stands for all that rested at a price before the feed began.
    pub fn id_of_unlisted(side: Side, price: f64) -> u64 {
        1 << 63 | (price.to_bits() ^ side as u64)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Body {
    /// Open, high, low, close and volume.
    Bar([f64; 5]),
    Quote(Quote),
    Trade(Trade),
    /// The whole size at a price. Zero removes the level.
    Depth {
        side: Side,
        price: f64,
        quantity: f64,
    },
    Add(ListedOrder),
    /// The order's new price and size.
    Modify(ListedOrder),
    /// Takes `quantity` off an order, or all of it. `level` is where the feed says that it rests.
    Remove {
        id: u64,
        quantity: Option<f64>,
        level: Option<(Side, f64)>,
    },
    /// Empties the book. What follows is `partial` if it lists only the best levels.
    Clear {
        partial: bool,
    },
    /// Longs pay this fraction of their value to shorts.
    Funding {
        rate: f64,
    },
    Command(Command),
    /// The feed lost messages here. Nothing fills on the book until it is cleared or quoted anew.
    Gap,
    /// A record that changes nothing.
    Nothing,
}

/// What a feed tells of a market's state. Programs match on [`Body`] exhaustively, so it cannot
/// grow, and these travel as removals of orders that no feed can list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Signal {
    Halted,
    Resumed,
    /// The book is known again after a gap, without a clear.
    Restated,
    /// This level and all worse ones are no longer shown. Their orders may still be there.
    OutOfView(Side, f64),
    /// The book has changed, in a file that has no snapshot to apply the change to. A book that
    /// another file has built is therefore out of date.
    Unapplied,
}

impl Signal {
    /// The bits of a NaN, which [`ListedOrder::id_of_unlisted`] never gives.
    const FIRST_ID: u64 = 0xfff8 << 48;

    #[inline]
    pub fn of_removal(id: u64, level: Option<(Side, f64)>) -> Option<Self> {
        match id.wrapping_sub(Self::FIRST_ID) {
            0 => Some(Self::Halted),
            1 => Some(Self::Resumed),
            2 => Some(Self::Restated),
            3 => level.map(|(side, price)| Self::OutOfView(side, price)),
            4 => Some(Self::Unapplied),
            _ => None,
        }
    }
}

impl From<Signal> for Body {
    fn from(signal: Signal) -> Self {
        let (number, level) = match signal {
            Signal::Halted => (0, None),
            Signal::Resumed => (1, None),
            Signal::Restated => (2, None),
            Signal::OutOfView(side, price) => (3, Some((side, price))),
            Signal::Unapplied => (4, None),
        };
        Self::Remove { id: Signal::FIRST_ID + number, quantity: Some(0.0), level }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    /// Nanoseconds since 1970 in UTC.
    pub time: i64,
    /// From [`Tape::symbol`], or 0 for the engine's first instrument.
    pub symbol: u16,
    /// The next event comes from the same record, and the two count as one.
    pub continues: bool,
    /// The book is partway through an update, so nothing may match against it yet.
    pub unsettled: bool,
    pub body: Body,
}

impl Event {
    pub fn new(time: i64, body: Body) -> Self {
        Self { time, symbol: 0, continues: false, unsettled: false, body }
    }
}

/// Events in memory, with the names of their symbols.
#[derive(Clone, Debug, Default)]
pub struct Tape {
    pub events: Vec<Event>,
    /// What the reader found that deserves a look.
    pub warnings: Vec<String>,
    /// Each symbol's name and its venue, which is empty if the feed names none.
    names: Vec<(String, String)>,
    numbers: FxHashMap<String, Vec<u16>>,
}

impl Tape {
    /// The number by which events name a symbol. An empty name is 0.
    pub fn symbol(&mut self, name: &str) -> Result<u16> {
        self.symbol_on("", name)
    }

    /// As [`Tape::symbol`], with a number for each venue that has the name.
    pub(crate) fn symbol_on(&mut self, venue: &str, name: &str) -> Result<u16> {
        if name.is_empty() {
            return Ok(0);
        }
        let mut known = self.numbers.get(name).into_iter().flatten();
        if let Some(number) = known.find(|number| self.names[usize::from(**number) - 1].1 == venue)
        {
            return Ok(*number);
        }
        let number = u16::try_from(self.names.len() + 1)
            .map_err(|_| error!(LimitExceeded, "There are over 65,535 symbols. Split the data."))?;
        self.names.push((name.to_owned(), venue.to_owned()));
        self.numbers.entry(name.to_owned()).or_default().push(number);
        Ok(number)
    }

    pub fn name(&self, symbol: u16) -> Option<&str> {
        Some(&self.names.get(usize::from(symbol).checked_sub(1)?)?.0)
    }

    pub(crate) fn venue(&self, symbol: u16) -> Option<&str> {
        let (_, venue) = self.names.get(usize::from(symbol).checked_sub(1)?)?;
        (!venue.is_empty()).then_some(venue)
    }

    /// How many records the events came from.
    pub fn records(&self) -> usize {
        self.events.iter().filter(|event| !event.continues).count()
    }
}
