//! Bars, the files they come from, and the features built on them.

pub mod actions;
pub mod anomalies;
mod bars;
pub mod calendar;
pub mod features;
pub mod indicators;
mod period;
#[cfg(feature = "files")]
pub mod read;
mod snapshot;
pub mod synthetic;
#[cfg(feature = "text")]
pub mod text;
pub mod universe;
#[cfg(feature = "files")]
pub mod write;
pub mod zone;

pub use bars::{Bar, Bars};
pub use period::Period;
pub use universe::Universe;
