//! Proximal policy optimisation (Schulman et al., 2017). Each iteration collects a rollout,
//! estimates advantages, and updates the policy.
//!
//! [`Ppo`] learns in any environment. [`MarketPpo`] owns trading environments, which it can also
//! step on several threads, ask about actions not taken, validate on, and resume exactly.
//! [`PooledPpo`] trains one policy for all the instruments of a universe.

mod collector;
mod distribution;
mod gradient;
mod learner;
mod loss;
mod market;
mod pooled;
mod samples;
mod settings;
mod state;
#[cfg(test)]
mod tests;
mod threads;
mod update;
mod utility;
mod validation;

pub use learner::{Ppo, Progress};
pub use market::MarketPpo;
pub use pooled::PooledPpo;
pub use settings::{Advantages, Preset, Schedule, Settings};

fn diverged(sign: &str) -> axon_core::Error {
    axon_core::error!(
        Diverged,
        "Training diverged: {sign}. The model stays as it was before this update. Lower \
         learningRate, or scale the observations and rewards."
    )
}
