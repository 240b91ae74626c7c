//! What a rollout records, and the advantages that follow from it.

use super::settings::{Advantages, Settings};
use super::utility::Utility;
use crate::env::ActionSpace;

/// A continuous policy weighs two draws, and their mirror images about its mean.
const CONTINUOUS_CANDIDATES: usize = 4;

/// The sizes of one step's record.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub observation: usize,
    pub action: usize,
    /// How many actions are weighed at each step.
    pub candidates: usize,
}

impl Shape {
    pub fn new(observation: usize, space: &ActionSpace, advantages: Advantages) -> Self {
        let candidates = match (advantages, space) {
            (Advantages::Sampled, _) => 1,
            (Advantages::AllActions, ActionSpace::Discrete { n }) => *n,
            (Advantages::AllActions, ActionSpace::Box { .. }) => CONTINUOUS_CANDIDATES,
        };
        Self { observation, action: space.size(), candidates }
    }

    /// The memory that a step takes, its place in the shuffled order included.
    pub fn bytes(self) -> f64 {
        let candidate = size_of::<Candidate>() as f64 + 4.0 * self.action as f64;
        let fixed = size_of::<Timestep>() + size_of::<SampleId>();
        fixed as f64 + 4.0 * self.observation as f64 + self.candidates as f64 * candidate
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Timestep {
    /// The critic's, when the step was taken.
    pub value: f32,
    /// What the critic should have said.
    pub target: f32,
    pub ends_episode: bool,
    /// The candidate that the deployed policy would take, if it is among them.
    pub likeliest: Option<u32>,
}

impl Timestep {
    /// What the deployed policy gets or, failing that, the expectation over the candidates.
    pub fn deployed(&self, candidates: &[Candidate], of: impl Fn(&Candidate) -> f32) -> f32 {
        self.likeliest
            .map_or_else(|| expectation(candidates, &of), |at| of(&candidates[at as usize]))
    }
}

fn expectation(candidates: &[Candidate], of: impl Fn(&Candidate) -> f32) -> f32 {
    candidates.iter().map(|action| action.weight * of(action)).sum()
}

/// An action that was taken, or could have been.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Candidate {
    /// Its part in the expectation over actions. A step's weights add up to one.
    pub weight: f32,
    pub log_probability: f32,
    pub reward: f32,
    /// The value of the observation that follows: zero after termination, and after truncation
    /// that of the episode's final observation.
    pub next_value: f32,
    pub advantage: f32,
}

/// Where a step lies in a rollout.
#[derive(Clone, Copy, Debug)]
pub(super) struct SampleId {
    pub group: u32,
    pub row: u32,
}

/// The rollout of one group of environments, with a row for each step of each, in order of time.
#[derive(Clone, Debug)]
pub(super) struct Samples {
    pub envs: usize,
    pub shape: Shape,
    pub observations: Vec<f32>,
    pub steps: Vec<Timestep>,
    pub candidates: Vec<Candidate>,
    /// Each candidate's action, unclipped.
    pub actions: Vec<f32>,
}

impl Samples {
    pub fn new(envs: usize, shape: Shape) -> Self {
        let (observations, steps, candidates, actions) = Default::default();
        Self { envs, shape, observations, steps, candidates, actions }
    }

    pub fn resize(&mut self, n_steps: usize) {
        let rows = self.envs * n_steps;
        self.observations.resize(rows * self.shape.observation, 0.0);
        self.steps.resize(rows, Timestep::default());
        self.candidates.resize(rows * self.shape.candidates, Candidate::default());
        self.actions.resize(self.candidates.len() * self.shape.action, 0.0);
    }

    #[inline]
    pub fn observation(&self, row: usize) -> &[f32] {
        &self.observations[row * self.shape.observation..][..self.shape.observation]
    }

    #[inline]
    pub fn candidates(&self, row: usize) -> &[Candidate] {
        &self.candidates[row * self.shape.candidates..][..self.shape.candidates]
    }

    /// The actions of a step's candidates, one after the other.
    #[inline]
    pub fn actions(&self, row: usize) -> &[f32] {
        let len = self.shape.candidates * self.shape.action;
        &self.actions[row * len..][..len]
    }

    /// Generalised advantage estimation (Schulman et al., 2016). With one candidate it is the
    /// paper's. With all, the critic learns the value of the deployed policy and not of the
    /// exploring one, which would never hold a position long enough to repay its cost.
    pub fn estimate(&mut self, settings: &Settings, utility: Utility) {
        let (gamma, decay) = (settings.gamma as f32, (settings.gamma * settings.gae_lambda) as f32);
        let mut traces = vec![0.0; self.envs];
        let rows =
            self.steps.iter_mut().zip(self.candidates.chunks_exact_mut(self.shape.candidates));
        for (row, (step, candidates)) in rows.enumerate().rev() {
            let worth = |action: &Candidate| utility.of(action.reward) + gamma * action.next_value;
            let (expected, deployed) =
                (expectation(candidates, worth), step.deployed(candidates, worth));
            let trace = &mut traces[row % self.envs];
            *trace = deployed - step.value + if step.ends_episode { 0.0 } else { decay * *trace };
            step.target = step.value + *trace;
            for action in candidates {
                action.advantage = match settings.advantages {
                    Advantages::Sampled => *trace,
                    Advantages::AllActions => worth(action) - expected,
                };
            }
        }
    }
}

/// The share of the targets' variance that the critic foresaw. `None` if they do not vary.
pub(super) fn explained_variance(groups: &[&Samples]) -> Option<f64> {
    let variance = |of: fn(&Timestep) -> f32| {
        let values = groups.iter().flat_map(|group| &group.steps).map(|step| f64::from(of(step)));
        mean_and_spread(values).1
    };
    let total = variance(|step| step.target);
    (total > 0.0).then(|| 1.0 - variance(|step| step.target - step.value) / total)
}

/// The mean, and the sum of squared distances from it.
pub(super) fn mean_and_spread(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let (count, sum) = values.clone().fold((0.0, 0.0), |(count, sum), x| (count + 1.0, sum + x));
    let mean = sum / count;
    (mean, values.map(|x| (x - mean) * (x - mean)).sum())
}
