//! The one ledger that training, backtests and paper trading share, and the event engine on it.
//!
//! An [`Engine`] merges bars and [`feeds`] by time, hands each event to a simulated exchange, and
//! then tells its [`Strategy`]. Where the data cannot tell what an order would have met, the
//! exchange assumes the worse outcome. [`book::OrderBook`] is a matching engine that stands alone.

pub mod book;
mod engine;
mod event;
mod exchange;
pub mod feeds;
mod ledger;
pub mod models;
mod options;
mod order;
mod per_instrument;
mod rules;
mod slice;
mod strategy;
#[cfg(test)]
mod testing;

pub use engine::{Curve, Engine, History, Notice, QuietBars, Report, Statistics};
pub use event::{Body, Event, ListedOrder, Quote, Tape, Trade};
pub use exchange::{
    ClosedTrade, Counts, Delisting, Fill, Holding, InstrumentProfit, OpenPosition, Outage,
    OutageCause, Rejection, Statement, WorkingOrder,
};
/// The name of [`Increment`] in version 0.1.
pub use ledger::Increment as Step;
pub use ledger::{
    Account, Conditions, Contract, ContractCosts, Costs, Increment, Instrument, InstrumentKind,
    InstrumentOptions, Lots, Money, Position, Ticks, Trader, TraderFill, TraderStep,
};
pub use options::{EngineOptions, EngineSettings, Level, RiskLimits};
pub use order::{Command, OrderId, OrderRequest, OrderType, Reason, Side, Target, TimeInForce};
pub use per_instrument::PerInstrument;
pub use rules::RuleOptions;
pub use slice::{Slice, SliceBar};
pub use strategy::{Context, Strategy};
