//! Learns to forecast the returns of a universe's instruments from a panel of their features, by
//! ridge regression or by boosted trees.
//!
//! [`Samples`] pairs a panel with the labels of one horizon, and is shared by all folds and trials.
//! A fit uses only labels that are known within its training range.

mod calibration;
mod explain;
mod learner;
mod linear;
mod samples;
mod sums;
mod trees;

pub use explain::{Correlation, Explanation, explain};
pub use learner::Learner;
pub use linear::LinearSettings;
pub use samples::Samples;
pub use trees::TreesSettings;
