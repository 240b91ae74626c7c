//! Trading as a reinforcement-learning problem, on the backtester's own account.

mod batch;
mod market;
mod options;
mod reward;
mod trading;
mod vec_env;

pub use axon_model::{ActionSpace, Direction, Positions, TradingSpec, WeightRange};
pub use batch::{TradingVecEnv, step_batch};
pub use options::{AccountTerms, EnvOptions};
pub use reward::Reward;
/// The name of [`StepResult`] in version 0.1.
pub use trading::StepResult as Step;
pub use trading::{StepResult, TradingEnv};
pub use vec_env::{TransitionBuffers, Transitions, VecEnv};

#[cfg(test)]
mod tests;
