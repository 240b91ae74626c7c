//! One iteration of PPO, from the end of a rollout to the next.

use axon_core::{Cancel, Result, Rng, ensure};
use serde::Serialize;

use super::collector::Collector;
use super::gradient::shard_rows;
use super::samples::{Shape, explained_variance};
use super::settings::{Advantages, Preset, Schedule, Settings};
use super::state::State;
use super::threads::Threads;
use super::update::{Sparsity, Update, Updater};
use crate::env::{ActionSpace, Transitions, VecEnv};
use crate::{MAX_MODEL_BYTES, Manifest, Model, Policy};

/// The figures of one iteration.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Progress {
    pub timesteps: u64,
    pub iterations: u64,
    pub episodes: u64,
    pub mean_episode_reward: Option<f64>,
    pub mean_episode_length: Option<f64>,
    pub learning_rate: f64,
    pub policy_loss: f32,
    pub value_loss: f32,
    pub entropy: f32,
    pub approx_kl: f32,
    pub clip_fraction: f32,
    pub explained_variance: Option<f64>,
    /// `None` where this iteration's checkpoint was not validated.
    pub validation_score: Option<f64>,
}

/// What a generator is for.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Weights,
    Episodes,
    Actions,
    Minibatches,
}

/// The learner. Give it a goal with [`Ppo::aim`], and [`Ppo::iterate`] until it [`Ppo::is_done`].
///
/// A caller that must step the environments itself can spell an iteration out: [`Ppo::begin`],
/// then [`Ppo::act`] and [`Ppo::record`] for every step, then [`Ppo::update`].
pub struct Ppo {
    pub(super) settings: Settings,
    /// Only a completed update changes it.
    pub(super) state: State,
    /// One for each group of environments.
    pub(super) collectors: Vec<Collector>,
    pub(super) sparsity: Sparsity,
    updater: Updater,
    goal: u64,
    is_reset: bool,
}

impl Ppo {
    /// A learner for environments of these sizes. `options` is a JSON object, laid over the
    /// settings of the model to train on `from`, or else over the `sb3` preset.
    pub fn new(
        n_envs: usize,
        observation_size: usize,
        action_space: ActionSpace,
        options: &str,
        from: Option<&Model>,
    ) -> Result<Self> {
        action_space.check()?;
        let settings = Settings::resolve(options, Preset::Sb3, Some(n_envs), from)?;
        ensure!(
            settings.advantages == Advantages::Sampled
                && settings.validation_fraction == 0.0
                && settings.input_sparsity == 0.0,
            InvalidOption,
            "All-action advantages, validationFraction and inputSparsity need a plain TradingEnv. \
             For this environment, give preset 'sb3' and leave those out."
        );
        Self::grouped(n_envs, observation_size, action_space, settings, from)
    }

    /// A learner whose environments are stepped in groups of `group_size`.
    pub(super) fn grouped(
        group_size: usize,
        observation_size: usize,
        action_space: ActionSpace,
        settings: Settings,
        from: Option<&Model>,
    ) -> Result<Self> {
        let shape = Shape::new(observation_size, &action_space, settings.advantages);
        check_sizes(&settings, shape, &action_space)?;
        let state = match from {
            Some(model) => {
                check_fit(&model.manifest, observation_size, &action_space, &settings)?;
                match model.training() {
                    Some(training) => State::load(model, training)?,
                    None => State::new(model.policy.clone()),
                }
            }
            None => {
                let Settings { seed, ref net_arch, activation, .. } = settings;
                let rng = &mut Rng::stream(seed, Purpose::Weights as u64);
                let mut policy =
                    Policy::new(observation_size, action_space, net_arch, activation, rng)?;
                policy.parts_mut().2.fill(settings.log_std_init as f32);
                State::new(policy)
            }
        };
        let group = |first| {
            Collector::new(group_size.min(settings.n_envs - first), shape, settings.advantages)
        };
        Ok(Self {
            collectors: (0..settings.n_envs).step_by(group_size).map(group).collect(),
            goal: state.counters.timesteps,
            state,
            settings,
            sparsity: Sparsity::default(),
            updater: Updater::default(),
            is_reset: false,
        })
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The steps taken so far, earlier runs of a loaded model included.
    pub fn timesteps(&self) -> u64 {
        self.state.counters.timesteps
    }

    /// Sets the goal this many steps on, and at least one rollout. Steps that the last goal
    /// overshot count towards it, so two goals end where their sum would.
    pub fn aim(&mut self, timesteps: u64) {
        let due = timesteps.saturating_sub(self.state.counters.surplus).max(1);
        self.goal = self.timesteps().saturating_add(due);
    }

    pub fn is_done(&self) -> bool {
        self.timesteps() >= self.goal
    }

    /// The latest checkpoint, with all that is needed to train it further.
    pub fn model(&self) -> Model {
        let policy = self.state.checkpoint.clone();
        let settings = Some(serde_json::json!(self.settings));
        let manifest =
            Manifest { settings, timesteps: self.timesteps(), ..Manifest::describing(&policy) };
        Model::resumable(manifest, policy, self.state.save())
    }

    /// One rollout and one update. The first call resets the environments.
    pub fn iterate(&mut self, envs: &mut dyn VecEnv, cancel: &Cancel) -> Result<Progress> {
        if !self.is_reset {
            envs.reset(Some(self.reset_seed().into()), self.transitions().observations)?;
            self.is_reset = true;
        }
        self.begin();
        for _ in 0..self.settings.n_steps {
            cancel.check()?;
            self.act()?;
            let Collector { actions, transitions, .. } = &mut self.collectors[0];
            envs.step(actions, transitions.view())?;
            self.record()?;
        }
        self.update(cancel)
    }

    /// The seed with which to reset the environments now.
    pub fn reset_seed(&self) -> u32 {
        (self.rng(Purpose::Episodes, 0).next_u64() >> 33) as u32
    }

    /// Where the environments write: their first observations, and the outcome of every step.
    pub fn transitions(&mut self) -> Transitions<'_> {
        self.collectors[0].transitions.view()
    }

    /// Starts a rollout, dropping one that was left unfinished.
    pub fn begin(&mut self) {
        for group in 0..self.collectors.len() {
            let rng = self.rng(Purpose::Actions, group);
            self.collectors[group].begin(&self.state.policy, &self.settings, rng);
        }
    }

    /// Draws an action for each environment.
    pub fn act(&mut self) -> Result<&[f32]> {
        self.collectors[0].act(&self.state.policy)?;
        Ok(&self.collectors[0].actions)
    }

    /// Takes in the [`Ppo::transitions`] that followed those actions.
    pub fn record(&mut self) -> Result<()> {
        self.collectors[0].record(&self.state.policy)
    }

    /// Learns from a complete rollout. If that fails or is cancelled, the learner is unchanged.
    pub fn update(&mut self, cancel: &Cancel) -> Result<Progress> {
        self.collectors[0].finish(&self.state.policy)?;
        Threads::install(self.threads(), |threads| self.update_on(threads, cancel))
    }

    pub(super) fn update_on(&mut self, threads: Threads, cancel: &Cancel) -> Result<Progress> {
        let (learning_rate, rng) = (self.learning_rate(), self.rng(Purpose::Minibatches, 0));
        let (settings, mut state) = (&self.settings, self.state.clone());
        self.collectors.iter().for_each(|collector| state.counters.note(collector));

        let utility = state.counters.rewards.utility(settings);
        threads.each(&mut self.collectors, |(_, group)| group.samples.estimate(settings, utility));

        let groups: Vec<_> = self.collectors.iter().map(|collector| &collector.samples).collect();
        let sparsity = self.sparsity;
        let update =
            Update { settings, groups: &groups, learning_rate, sparsity, rng, threads, cancel };
        let figures = self.updater.run(&mut state, update)?;

        state.counters.iterations += 1;
        state.counters.surplus = state.counters.timesteps.saturating_sub(self.goal);
        state.refresh_checkpoint(settings.weight_averaging);
        self.state = state;
        let counters = &self.state.counters;
        Ok(Progress {
            timesteps: counters.timesteps,
            iterations: counters.iterations,
            episodes: counters.episodes,
            mean_episode_reward: counters.recent_mean(|episode| episode.reward),
            mean_episode_length: counters.recent_mean(|episode| episode.length.into()),
            learning_rate,
            policy_loss: figures.policy_loss,
            value_loss: figures.value_loss,
            entropy: figures.entropy,
            approx_kl: figures.approx_kl,
            clip_fraction: figures.clip_fraction,
            explained_variance: explained_variance(&groups),
            validation_score: None,
        })
    }

    fn learning_rate(&self) -> f64 {
        let end = self.settings.schedule_timesteps.unwrap_or(self.goal).max(1);
        let left = match self.settings.learning_rate_schedule {
            Schedule::Constant => 1.0,
            Schedule::Linear => end.saturating_sub(self.timesteps()) as f64 / end as f64,
        };
        self.settings.learning_rate * left
    }

    /// As many as asked for, or as the machine has, but no more than an update can keep busy.
    pub(super) fn threads(&self) -> usize {
        static CORES: std::sync::LazyLock<usize> = std::sync::LazyLock::new(|| {
            std::thread::available_parallelism().map_or(1, usize::from)
        });
        let minibatch = self.settings.minibatch_len();
        self.settings.threads.unwrap_or(*CORES).min(2 * minibatch.div_ceil(shard_rows(minibatch)))
    }

    /// This iteration's generator for one purpose and group.
    pub(super) fn rng(&self, purpose: Purpose, group: usize) -> Rng {
        let seed = Rng::stream(self.settings.seed, purpose as u64).next_u64();
        Rng::stream(Rng::stream(seed, self.state.counters.iterations).next_u64(), group as u64)
    }
}

/// Refuses a rollout or a network that would not fit, before anything is allocated.
fn check_sizes(settings: &Settings, shape: Shape, action_space: &ActionSpace) -> Result<()> {
    ensure!(shape.observation > 0, InvalidOption, "An observation must hold one number or more.");
    let (steps, limit) = (settings.rollout_len(), settings.max_rollout_bytes);
    let bytes = steps as f64 * shape.bytes();
    ensure!(
        bytes <= limit as f64,
        LimitExceeded,
        "A rollout of nEnvs × nSteps = {steps} steps needs {bytes:.0} bytes, over the limit of \
         {limit}. Lower either, or raise maxRolloutBytes."
    );
    ensure!(
        u32::try_from(steps).is_ok() && Vec::<u8>::new().try_reserve_exact(bytes as usize).is_ok(),
        LimitExceeded,
        "A rollout of {steps} steps does not fit in this machine's memory. Lower nEnvs or nSteps."
    );

    // A saved model holds the weights, four more copies and the best checkpoint.
    const BYTES_PER_WEIGHT: f64 = 6.0 * 4.0;
    let outputs = if let ActionSpace::Discrete { n } = action_space { *n } else { shape.action };
    let weights = |hidden: &[usize], outputs| {
        let sizes = [&[shape.observation], hidden, &[outputs]].concat();
        sizes.array_windows().map(|&[from, to]| from as f64 * (to as f64).max(8.0)).sum::<f64>()
    };
    let weights = weights(&settings.net_arch.pi, outputs) + weights(&settings.net_arch.vf, 1);
    ensure!(
        weights * BYTES_PER_WEIGHT <= MAX_MODEL_BYTES as f64,
        LimitExceeded,
        "{weights:.0} weights would make a model of over 1 GiB. Give a smaller netArch, \
         observation or action space."
    );
    Ok(())
}

fn check_fit(
    model: &Manifest,
    observation_size: usize,
    actions: &ActionSpace,
    settings: &Settings,
) -> Result<()> {
    ensure!(
        model.observation_size == observation_size && model.action_space == *actions,
        InvalidOption,
        "The model takes {} numbers and acts in {:?}, but the environment gives {observation_size} \
         and acts in {actions:?}. Give an environment like the one that it was trained in.",
        model.observation_size,
        model.action_space
    );
    ensure!(
        model.net_arch == settings.net_arch && model.activation == settings.activation,
        InvalidOption,
        "A trained model cannot change its netArch or activation. Leave those options out."
    );
    Ok(())
}
