//! Scoring a checkpoint on bars that it was not trained on.

use axon_core::Result;

use super::samples::mean_and_spread;
use crate::env::TradingEnv;
use crate::{Policy, Workspace};

/// By how many standard errors one checkpoint must beat another. The best of a few dozen equally
/// good ones leads by about two.
const CLEAR_LEAD: f64 = 2.5;

/// The tail of each market.
pub(super) struct Validation {
    tails: Vec<TradingEnv>,
}

/// The reward of every step of one pass.
pub(super) struct Trial(Vec<f64>);

impl Validation {
    pub fn new(tails: Vec<TradingEnv>) -> Self {
        Self { tails }
    }

    /// The steps of one pass.
    pub fn steps(&self) -> usize {
        self.tails.iter().map(TradingEnv::span).sum()
    }

    /// Takes the likeliest actions, as a deployed policy does.
    pub fn play(&self, policy: &Policy) -> Result<Trial> {
        let mut observation = vec![0.0; policy.observation_size()];
        let (mut workspace, mut action, mut rewards) = (Workspace::default(), [0.0], Vec::new());
        for mut env in self.tails.iter().cloned() {
            let end = rewards.len() + env.span();
            env.reset(None, &mut observation);
            while rewards.len() < end {
                policy.likeliest_action(
                    policy.actor().forward(&observation, &mut workspace),
                    &mut action,
                );
                let step = env.step(action[0], &mut observation)?;
                rewards.push(step.reward);
                if step.terminated {
                    rewards.resize(end, 0.0);
                }
            }
        }
        Ok(Trial(rewards))
    }
}

impl Trial {
    /// The mean reward of a step.
    pub fn score(&self) -> f64 {
        self.0.iter().sum::<f64>() / self.0.len() as f64
    }

    /// A paired t-test: both met the same bars, so the market's own noise cancels.
    pub fn clearly_beats(&self, other: &Self) -> bool {
        let (lead, spread) =
            mean_and_spread(self.0.iter().zip(&other.0).map(|(own, other)| own - other));
        lead > CLEAR_LEAD * spread.sqrt() / self.0.len() as f64
    }
}
