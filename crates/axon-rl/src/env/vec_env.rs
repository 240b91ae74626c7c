//! What a learner needs of a batch of environments.

use axon_core::Result;
use axon_model::ActionSpace;

/// The caller's buffers for one step of a batch: an entry, or a row, for each environment.
#[derive(Debug)]
pub struct Transitions<'a> {
    /// What to act on next. After a finished episode, the first observation of the new one.
    pub observations: &'a mut [f32],
    pub rewards: &'a mut [f32],
    /// 1 where the episode reached an end state, after which there is no more reward.
    pub terminated: &'a mut [u8],
    /// 1 where the episode was cut short, so that its last observation still has a value.
    pub truncated: &'a mut [u8],
    /// The last observation. Like the two below, written only where an episode finished.
    pub final_observations: &'a mut [f32],
    pub episode_returns: &'a mut [f64],
    pub episode_lengths: &'a mut [u32],
}

impl Transitions<'_> {
    /// Takes the first `envs` environments off the front.
    pub fn take(&mut self, envs: usize, observation_size: usize) -> Self {
        fn front<'a, T>(items: &mut &'a mut [T], count: usize) -> &'a mut [T] {
            items.split_off_mut(..count).expect("the buffers hold every environment")
        }
        Self {
            observations: front(&mut self.observations, envs * observation_size),
            rewards: front(&mut self.rewards, envs),
            terminated: front(&mut self.terminated, envs),
            truncated: front(&mut self.truncated, envs),
            final_observations: front(&mut self.final_observations, envs * observation_size),
            episode_returns: front(&mut self.episode_returns, envs),
            episode_lengths: front(&mut self.episode_lengths, envs),
        }
    }
}

/// Owned storage for [`Transitions`].
#[derive(Clone, Debug, PartialEq)]
pub struct TransitionBuffers {
    pub observations: Vec<f32>,
    pub rewards: Vec<f32>,
    pub terminated: Vec<u8>,
    pub truncated: Vec<u8>,
    pub final_observations: Vec<f32>,
    pub episode_returns: Vec<f64>,
    pub episode_lengths: Vec<u32>,
}

impl TransitionBuffers {
    pub fn new(envs: usize, observation_size: usize) -> Self {
        Self {
            observations: vec![0.0; envs * observation_size],
            rewards: vec![0.0; envs],
            terminated: vec![0; envs],
            truncated: vec![0; envs],
            final_observations: vec![0.0; envs * observation_size],
            episode_returns: vec![0.0; envs],
            episode_lengths: vec![0; envs],
        }
    }

    pub fn copy_to(&self, out: Transitions<'_>) {
        out.observations.copy_from_slice(&self.observations);
        out.rewards.copy_from_slice(&self.rewards);
        out.terminated.copy_from_slice(&self.terminated);
        out.truncated.copy_from_slice(&self.truncated);
        out.final_observations.copy_from_slice(&self.final_observations);
        out.episode_returns.copy_from_slice(&self.episode_returns);
        out.episode_lengths.copy_from_slice(&self.episode_lengths);
    }

    pub fn view(&mut self) -> Transitions<'_> {
        Transitions {
            observations: &mut self.observations,
            rewards: &mut self.rewards,
            terminated: &mut self.terminated,
            truncated: &mut self.truncated,
            final_observations: &mut self.final_observations,
            episode_returns: &mut self.episode_returns,
            episode_lengths: &mut self.episode_lengths,
        }
    }
}

/// A batch of environments that step together and reset their own finished episodes.
pub trait VecEnv: Send {
    fn num_envs(&self) -> usize;

    fn observation_size(&self) -> usize;

    fn action_space(&self) -> ActionSpace;

    /// Starts a new episode everywhere. A seed restarts every environment's generator.
    fn reset(&mut self, seed: Option<u64>, observations: &mut [f32]) -> Result<()>;

    /// `actions` holds [`ActionSpace::size`] numbers for each environment; an index is a whole one.
    fn step(&mut self, actions: &[f32], out: Transitions<'_>) -> Result<()>;

    /// All that changes from step to step, or `None` where the environments cannot tell.
    fn save_state(&self) -> Option<Vec<u8>> {
        None
    }

    /// Goes on from a saved state and writes its observations. Answers `false`, and changes
    /// nothing, if the state belongs to other environments.
    fn restore_state(&mut self, _state: &[u8], _observations: &mut [f32]) -> bool {
        false
    }
}
