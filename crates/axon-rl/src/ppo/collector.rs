//! The rollout: a policy acts in a group of environments, and all of it is recorded.

use std::ops::Range;

use axon_core::{Result, Rng, error};
use axon_nn::first_not_finite;

use super::distribution::{Gaussian, Softmax, draw};
use super::samples::{Candidate, Samples, Shape};
use super::settings::{Advantages, Settings};
use super::state::Episode;
use crate::env::{ActionSpace, TradingEnv, TransitionBuffers};
use crate::{Policy, Workspace};
use axon_model::first_largest;

/// Call `begin`; then `act`, `preview` (for all-action advantages) and `record` for every step;
/// then `finish`.
#[repr(align(128))]
pub(super) struct Collector {
    pub samples: Samples,
    /// Where the environments report. Its observations are the ones to act on next.
    pub transitions: TransitionBuffers,
    /// The latest actions, clipped.
    pub actions: Vec<f32>,
    /// Those that ended during this rollout.
    pub episodes: Vec<Episode>,
    /// The steps recorded so far.
    step: usize,
    advantages: Advantages,
    rng: Rng,
    workspace: Workspace,
    softmax: Softmax,
    gaussian: Gaussian,
    previews: Vec<f32>,
    values: Vec<f32>,
}

impl Collector {
    pub fn new(envs: usize, shape: Shape, advantages: Advantages) -> Self {
        Self {
            samples: Samples::new(envs, shape),
            transitions: TransitionBuffers::new(envs, shape.observation),
            actions: vec![0.0; envs * shape.action],
            episodes: Vec::new(),
            step: 0,
            advantages,
            rng: Rng::new(0),
            workspace: Workspace::default(),
            softmax: Softmax::default(),
            gaussian: Gaussian::default(),
            previews: Vec::new(),
            values: Vec::new(),
        }
    }

    pub fn begin(&mut self, policy: &Policy, settings: &Settings, rng: Rng) {
        self.samples.resize(settings.n_steps);
        self.episodes.clear();
        self.gaussian.set(policy.log_std());
        self.step = 0;
        self.rng = rng;
    }

    /// The current step's part of a buffer that has `width` entries for each row.
    fn span(&self, width: usize) -> Range<usize> {
        let len = self.samples.envs * width;
        self.step * len..(self.step + 1) * len
    }

    /// Draws `actions` for the current observations.
    pub fn act(&mut self, policy: &Policy) -> Result<()> {
        let Shape { observation, action, candidates } = self.samples.shape;
        let spans = [1, observation, candidates, candidates * action].map(|width| self.span(width));
        let [rows, observation_span, candidate_span, action_span] = spans;
        let observations = &self.transitions.observations;
        check_finite("observation", observations, observation)?;
        self.samples.observations[observation_span].copy_from_slice(observations);

        let stride = policy.actor().output_stride();
        let outputs = policy.actor().forward(observations, &mut self.workspace);
        if first_not_finite(outputs).is_some() {
            return Err(super::diverged("the actor's output overflowed"));
        }
        let records = self.samples.candidates[candidate_span].chunks_exact_mut(candidates);
        let records =
            records.zip(self.samples.actions[action_span].chunks_exact_mut(candidates * action));
        let records = records.zip(self.actions.chunks_exact_mut(action));
        match *policy.action_space() {
            ActionSpace::Discrete { n } => {
                if self.advantages == Advantages::AllActions {
                    for (step, logits) in
                        self.samples.steps[rows].iter_mut().zip(outputs.chunks_exact(stride))
                    {
                        step.likeliest = Some(first_largest(&logits[..n]) as u32);
                    }
                }
                self.softmax.compute(policy.actor().simd(), outputs, stride, n);
                for (((records, indices), taken), (probabilities, logs)) in
                    records.zip(self.softmax.rows(n))
                {
                    let drawn = draw(probabilities, self.rng.uniform() as f32);
                    taken[0] = drawn as f32;
                    for (at, record) in records.iter_mut().enumerate() {
                        let (index, weight) = match self.advantages {
                            Advantages::Sampled => (drawn, 1.0),
                            Advantages::AllActions => (at, probabilities[at]),
                        };
                        indices[at] = index as f32;
                        *record = Candidate { weight, log_probability: logs[index], ..*record };
                    }
                }
            }
            ActionSpace::Box { .. } => {
                let weight = 1.0 / candidates as f32;
                for (((records, draws), taken), means) in records.zip(outputs.chunks_exact(stride))
                {
                    for pair in draws.chunks_mut(2 * action) {
                        for (at, deviation) in self.gaussian.deviations.iter().enumerate() {
                            let noise = deviation * self.rng.normal() as f32;
                            pair[at] = means[at] + noise;
                            if let Some(mirrored) = pair.get_mut(action + at) {
                                *mirrored = means[at] - noise;
                            }
                        }
                    }
                    for (record, drawn) in records.iter_mut().zip(draws.chunks_exact(action)) {
                        let log_probability = self.gaussian.log_density(means, drawn);
                        *record = Candidate { weight, log_probability, ..*record };
                    }
                    policy.clip(draws, taken);
                }
            }
        }
        Ok(())
    }

    /// Asks the environments what each candidate would earn, and where it would lead.
    pub fn preview(&mut self, policy: &Policy, envs: &[TradingEnv]) -> Result<()> {
        let Shape { observation, candidates, .. } = self.samples.shape;
        let span = self.span(candidates);
        self.previews.resize(span.len() * observation, 0.0);
        self.values.resize(span.len(), 0.0);
        let actions = &self.samples.actions[span.clone()];
        let records = &mut self.samples.candidates[span];
        for (at, next) in self.previews.chunks_exact_mut(observation).enumerate() {
            let mut action = [0.0];
            policy.clip(&actions[at..], &mut action);
            let step = envs[at / candidates].peek(action[0], next)?;
            records[at].reward = step.reward as f32;
            records[at].next_value = if step.terminated { 0.0 } else { 1.0 };
        }
        policy.values(&self.previews, &mut self.workspace, &mut self.values);
        records.iter_mut().zip(&self.values).for_each(|(record, value)| record.next_value *= value);
        Ok(())
    }

    /// In place of `preview`, where a discrete action's reward is all that follows from it.
    pub fn weigh(&mut self, reward: impl Fn(usize, usize) -> f32) {
        let candidates = self.samples.shape.candidates;
        let span = self.span(candidates);
        let actions = &self.samples.actions[span.clone()];
        for (at, (record, action)) in
            self.samples.candidates[span].iter_mut().zip(actions).enumerate()
        {
            (record.reward, record.next_value) = (reward(at / candidates, *action as usize), 0.0);
        }
    }

    /// The discrete action that the deployed policy would take now, if known, or else the one drawn.
    pub fn deployed(&self, env: usize) -> usize {
        let likeliest = self.samples.steps[self.span(1).start + env].likeliest;
        likeliest.map_or(self.actions[env] as usize, |action| action as usize)
    }

    /// Takes in the `transitions` that followed the latest actions.
    pub fn record(&mut self, policy: &Policy) -> Result<()> {
        let (rows, size) = (self.span(1), self.samples.shape.observation);
        let outcome = &self.transitions;
        check_finite("reward", &outcome.rewards, 1)?;
        for (env, row) in rows.enumerate() {
            let (terminated, truncated) =
                (outcome.terminated[env] != 0, outcome.truncated[env] != 0);
            self.samples.steps[row].ends_episode = terminated || truncated;
            if terminated || truncated {
                let (reward, length) = (outcome.episode_returns[env], outcome.episode_lengths[env]);
                check_finite("episode return", &[reward as f32], 1)?;
                self.episodes.push(Episode { reward, length });
            }
            if self.advantages == Advantages::Sampled {
                let mut final_value = [0.0];
                if truncated && !terminated {
                    let last = &outcome.final_observations[env * size..][..size];
                    check_finite("final observation", last, size)?;
                    policy.values(last, &mut self.workspace, &mut final_value);
                }
                let taken = &mut self.samples.candidates[row];
                (taken.reward, taken.next_value) = (outcome.rewards[env], final_value[0]);
            }
        }
        self.step += 1;
        Ok(())
    }

    /// Has the critic value the whole rollout at once, which is faster than step by step.
    pub fn finish(&mut self, policy: &Policy) -> Result<()> {
        let Samples { envs, shape, observations, steps, candidates, .. } = &mut self.samples;
        check_finite("observation", &self.transitions.observations, shape.observation)?;
        self.values.resize(steps.len() + *envs, 0.0);
        let (visited, ahead) = self.values.split_at_mut(steps.len());
        policy.values(observations, &mut self.workspace, visited);
        policy.values(&self.transitions.observations, &mut self.workspace, ahead);
        for (row, step) in steps.iter_mut().enumerate() {
            step.value = self.values[row];
            if self.advantages == Advantages::Sampled && !step.ends_episode {
                candidates[row].next_value = self.values[row + *envs];
            }
        }
        Ok(())
    }
}

/// `values` holds `width` numbers from each environment.
fn check_finite(what: &str, values: &[f32], width: usize) -> Result<()> {
    first_not_finite(values).map_or(Ok(()), |at| {
        let entry = if width > 1 { format!(" at entry {}", at % width) } else { String::new() };
        Err(error!(
            InvalidData,
            "An environment's {what} is {}{entry}. It must return finite numbers.", values[at]
        ))
    })
}
