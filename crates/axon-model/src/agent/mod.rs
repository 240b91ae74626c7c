//! A trained policy acting from raw bars.

mod policy;
mod predict;
mod strategy;
mod view;

pub use policy::TradingPolicy;
pub use predict::{Predictions, predict_bars};
pub use strategy::ModelStrategy;
pub use view::AccountView;
