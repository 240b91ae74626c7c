//! All that training changes, and how it is stored. Generators are not part of it: each iteration
//! derives its own from the seed and its number.

use std::collections::VecDeque;

use axon_core::{Error, Result, error};
use axon_model::TrainingState;
use axon_nn::Adam;
use serde::{Deserialize, Serialize};

use super::collector::Collector;
use super::utility::RewardMoments;
use crate::{Model, Policy, Tensor, Tensors};

/// How many episodes the reported means cover, as in Stable-Baselines3.
const RECENT_EPISODES: usize = 100;
/// Iteration t weighs in the average as t to this power.
const AVERAGING_POWER: f32 = 2.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Episode {
    pub reward: f64,
    pub length: u32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Counters {
    pub timesteps: u64,
    /// The steps taken beyond those asked for, to complete a rollout.
    pub surplus: u64,
    pub iterations: u64,
    pub gradient_steps: u64,
    pub episodes: u64,
    pub recent_episodes: VecDeque<Episode>,
    pub rewards: RewardMoments,
}

impl Counters {
    /// Counts one group's rollout.
    pub fn note(&mut self, Collector { samples, episodes, .. }: &Collector) {
        self.timesteps += samples.steps.len() as u64;
        self.episodes += episodes.len() as u64;
        self.recent_episodes.extend(episodes);
        self.recent_episodes.drain(..self.recent_episodes.len().saturating_sub(RECENT_EPISODES));
        self.rewards.note(samples);
    }

    pub fn recent_mean(&self, of: fn(&Episode) -> f64) -> Option<f64> {
        let count = self.recent_episodes.len();
        (count > 0).then(|| self.recent_episodes.iter().map(of).sum::<f64>() / count as f64)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Optimizer {
    pub actor: Adam,
    pub critic: Adam,
    pub log_std: Adam,
}

#[derive(Clone, Debug)]
pub(super) struct State {
    /// The weights that gradient steps move.
    pub policy: Policy,
    /// Their average, or they themselves if averaging is off.
    pub checkpoint: Policy,
    /// The checkpoint that has scored best on validation.
    pub best: Option<Policy>,
    pub optimizer: Optimizer,
    pub counters: Counters,
}

impl State {
    pub fn new(policy: Policy) -> Self {
        let [actor, critic, log_std] = policy.buffers().map(|buffer| Adam::new(buffer.len()));
        Self {
            checkpoint: policy.clone(),
            policy,
            best: None,
            optimizer: Optimizer { actor, critic, log_std },
            counters: Counters::default(),
        }
    }

    /// Polynomial-decay averaging (Shamir and Zhang, 2013). It needs no horizon, so a run can be
    /// extended at any time.
    pub fn refresh_checkpoint(&mut self, averaging: bool) {
        if !averaging {
            return self.checkpoint.clone_from(&self.policy);
        }
        let share = (AVERAGING_POWER + 1.0) / (self.counters.iterations as f32 + AVERAGING_POWER);
        for (average, latest) in
            self.checkpoint.buffers_mut().into_iter().zip(self.policy.buffers())
        {
            self.policy.actor().simd().blend(average, latest, share);
        }
    }

    pub fn save(&self) -> TrainingState {
        // Moments are stored in the shape of the weights, so the file knows nothing of padding.
        let moments = |pick: fn(&Adam) -> &[f32]| {
            let mut shaped = self.policy.clone();
            let Optimizer { actor, critic, log_std } = &self.optimizer;
            for (buffer, adam) in shaped.buffers_mut().into_iter().zip([actor, critic, log_std]) {
                buffer.copy_from_slice(&pick(adam)[..buffer.len()]);
            }
            shaped
        };
        let (mean, mean_square) = (moments(|adam| &adam.mean), moments(|adam| &adam.mean_square));
        let parts = [
            Some(&self.policy),
            Some(&self.checkpoint),
            self.best.as_ref(),
            Some(&mean),
            Some(&mean_square),
        ];
        let mut optimizer = Tensors::new();
        for (part, policy) in PARTS.into_iter().zip(parts) {
            let tensors = policy.into_iter().flat_map(Policy::tensors);
            optimizer.extend(tensors.map(|(name, tensor)| (format!("{part}{name}"), tensor)));
        }
        let learner = serde_json::to_vec(&self.counters).expect("counters are plain data");
        TrainingState { learner, optimizer, environments: Vec::new() }
    }

    pub fn load(model: &Model, training: &TrainingState) -> Result<Self> {
        let read = |part: &str| {
            let own = |(name, tensor): (&String, &Tensor)| {
                Some((name.strip_prefix(part)?.to_owned(), tensor.clone()))
            };
            let tensors: Tensors = training.optimizer.iter().filter_map(own).collect();
            let policy = || {
                Model::from_tensors(model.manifest.clone(), tensors.clone())
                    .map(|model| model.policy)
            };
            (!tensors.is_empty()).then(policy).transpose().map_err(damaged)
        };
        let [policy, checkpoint, best, mean, mean_square] = PARTS.map(read);
        let (Some(policy), Some(checkpoint), Some(mean), Some(mean_square)) =
            (policy?, checkpoint?, mean?, mean_square?)
        else {
            return Err(damaged("tensors are missing"));
        };
        let counters = serde_json::from_slice(&training.learner).map_err(damaged)?;
        let mut state = Self { checkpoint, best: best?, counters, ..Self::new(policy) };
        let Optimizer { actor, critic, log_std } = &mut state.optimizer;
        let moments = mean.buffers().into_iter().zip(mean_square.buffers());
        for (adam, (mean, mean_square)) in [actor, critic, log_std].into_iter().zip(moments) {
            adam.mean[..mean.len()].copy_from_slice(mean);
            adam.mean_square[..mean.len()].copy_from_slice(mean_square);
        }
        Ok(state)
    }
}

/// The prefixes of the stored tensors.
const PARTS: [&str; 5] = ["latest/", "checkpoint/", "best/", "adam_mean/", "adam_mean_square/"];

fn damaged(cause: impl std::fmt::Display) -> Error {
    error!(InvalidModel, "The model's training state is damaged ({cause}). Save or copy it again.")
}
