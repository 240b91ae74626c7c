//! PPO on trading environments.

use std::collections::BTreeMap;

use axon_core::{Cancel, Result};
use axon_data::zone::to_milliseconds;

use super::collector::Collector;
use super::learner::{Ppo, Progress};
use super::settings::{Advantages, Preset, Settings};
use super::state::State;
use super::threads::Threads;
use super::update::Sparsity;
use super::validation::{Trial, Validation};
use crate::env::{TradingEnv, TradingVecEnv, VecEnv, step_batch};
use crate::{Model, Policy};

/// The environments that one thread takes through a whole rollout.
const GROUP_SIZE: usize = 16;
/// The length of an episode, unless the environment sets one.
const EPISODE_STEPS: usize = 128;
/// Training takes at least this many steps for each that validation takes.
const STEPS_PER_VALIDATION_STEP: usize = 8;

/// A learner that owns its markets.
pub struct MarketPpo {
    ppo: Ppo,
    envs: TradingVecEnv,
    /// The environment whose features and data the model records.
    whole: TradingEnv,
    data_hash: String,
    trained_until: Option<i64>,
    validation: Option<Validation>,
    /// How the state's best checkpoint did.
    best: Option<Trial>,
}

impl MarketPpo {
    /// Trains on `nEnvs` copies of `env`. `options` is a JSON object, laid over the settings of
    /// the model to train on `from`, or else over the `trading` preset.
    pub fn new(env: &TradingEnv, options: &str, from: Option<&Model>) -> Result<Self> {
        let settings = Settings::resolve(options, Preset::Trading, None, from)?;
        Self::with_settings(std::slice::from_ref(env), settings, from)
    }

    /// Trains on a copy of each environment of a batch.
    pub fn on_batch(envs: &TradingVecEnv, options: &str, from: Option<&Model>) -> Result<Self> {
        let settings = Settings::resolve(options, Preset::Trading, Some(envs.num_envs()), from)?;
        Self::with_settings(envs.envs(), settings, from)
    }

    fn with_settings(
        given: &[TradingEnv],
        settings: Settings,
        from: Option<&Model>,
    ) -> Result<Self> {
        // A model has one set of normalisers, and training on never refits them.
        let spec =
            from.and_then(|model| model.manifest.trading.as_ref()).unwrap_or(given[0].spec());
        let given = given.iter().map(|env| env.observed_as(spec)).collect::<Result<Vec<_>>>()?;
        let (mut heads, mut tails) = (Vec::new(), BTreeMap::new());
        for env in &given {
            let mut head = env.clone();
            if settings.validation_fraction > 0.0 {
                let tail;
                (head, tail) = env.split(settings.validation_fraction)?;
                tails.extend(tail.each_market().into_iter().map(|tail| (tail.data_hash(), tail)));
            }
            heads.push(head.with_random_starts(EPISODE_STEPS));
        }
        let sparsity = sparsity(&settings, &heads);
        let envs = match &heads[..] {
            [only] => TradingVecEnv::copies(only, settings.n_envs)?,
            _ => TradingVecEnv::new(heads)?,
        };
        let mut ppo =
            Ppo::grouped(GROUP_SIZE, envs.observation_size(), envs.action_space(), settings, from)?;
        ppo.sparsity = sparsity;
        let ends = given.iter().map(|env| to_milliseconds(env.last_time()).ceil() as i64);
        let mut learner = Self {
            ppo,
            envs,
            data_hash: data_hash(&given),
            trained_until: ends.chain(from.and_then(|model| model.manifest.trained_until)).max(),
            whole: given[0].clone(),
            validation: (!tails.is_empty()).then(|| Validation::new(tails.into_values().collect())),
            best: None,
        };
        learner.take_up(from)?;
        Ok(learner)
    }

    /// Goes on exactly where a model stopped if these are its environments. On other bars or
    /// settings, its deployed weights are the start of a new run.
    fn take_up(&mut self, from: Option<&Model>) -> Result<()> {
        let mut observations = vec![0.0; self.envs.num_envs() * self.envs.observation_size()];
        let saved = from.and_then(Model::training);
        if !saved
            .is_some_and(|saved| self.envs.restore_state(&saved.environments, &mut observations))
        {
            if let Some(model) = from {
                self.ppo.state = State::new(model.policy.clone());
                self.ppo.state.counters.timesteps = model.manifest.timesteps;
            }
            self.envs.reset(Some(self.ppo.reset_seed().into()), &mut observations)?;
        }
        if let (Some(validation), Some(best)) = (&self.validation, &self.ppo.state.best) {
            self.best = Some(validation.play(best)?);
        }
        Ok(())
    }

    pub fn ppo(&self) -> &Ppo {
        &self.ppo
    }

    /// See [`Ppo::aim`].
    pub fn aim(&mut self, timesteps: u64) {
        self.ppo.aim(timesteps);
    }

    /// Iterates until the goal is reached or `go_on` says no. An iteration that fails or is
    /// cancelled leaves no trace.
    pub fn learn(
        &mut self,
        cancel: &Cancel,
        mut go_on: impl FnMut(Progress) -> bool + Send,
    ) -> Result<()> {
        Threads::install(self.ppo.threads(), |threads| {
            while !self.ppo.is_done() && go_on(self.iterate(threads, cancel)?) {}
            Ok(())
        })
    }

    fn iterate(&mut self, threads: Threads, cancel: &Cancel) -> Result<Progress> {
        let mut envs = self.envs.clone();
        self.collect(envs.envs_mut(), threads, cancel)?;
        let progress = self.ppo.update_on(threads, cancel)?;
        self.envs = envs;
        Ok(Progress { validation_score: self.validate()?, ..progress })
    }

    fn collect(
        &mut self,
        envs: &mut [TradingEnv],
        threads: Threads,
        cancel: &Cancel,
    ) -> Result<()> {
        self.ppo.begin();
        let Ppo { collectors, state, settings, .. } = &mut self.ppo;
        let groups = collectors.iter_mut().zip(envs.chunks_mut(GROUP_SIZE));
        let mut groups: Vec<_> =
            groups.map(|(collector, envs)| (collector, envs, Ok(()))).collect();
        threads.each(&mut groups, |(_, (collector, envs, outcome))| {
            *outcome = collect_group(collector, envs, &state.policy, settings, cancel);
        });
        groups.into_iter().try_for_each(|(_, _, outcome)| outcome)
    }

    /// Scores the new checkpoint if that is due, and keeps it if it is the best so far.
    fn validate(&mut self) -> Result<Option<f64>> {
        let Ppo { state, settings, .. } = &mut self.ppo;
        let is_due = |validation: &&Validation| {
            let steps = STEPS_PER_VALIDATION_STEP * validation.steps();
            state.counters.iterations.is_multiple_of(steps.div_ceil(settings.rollout_len()) as u64)
        };
        let Some(validation) = self.validation.as_ref().filter(is_due) else { return Ok(None) };
        let trial = validation.play(&state.checkpoint)?;
        let score = trial.score();
        if self.best.as_ref().is_none_or(|best| score >= best.score()) {
            state.best = Some(state.checkpoint.clone());
            self.best = Some(trial);
        }
        Ok(Some(score))
    }

    /// The checkpoint that does best on validation, with all that is needed to act from raw bars
    /// and to train further. A tie within the noise goes to the latest, which has learnt more.
    pub fn model(&self) -> Result<Model> {
        let mut model = self.ppo.model();
        if let (Some(validation), Some(best), Some(policy)) =
            (&self.validation, &self.best, &self.ppo.state.best)
            && best.clearly_beats(&validation.play(&model.policy)?)
        {
            model.policy = policy.clone();
        }
        model.manifest.set_trading(self.whole.spec().clone());
        model.manifest.data_hash = Some(self.data_hash.clone());
        model.manifest.trained_until = self.trained_until;
        if let Some(training) = model.training_mut() {
            training.environments = self.envs.save_state().unwrap_or_default();
        }
        Ok(model)
    }
}

fn collect_group(
    collector: &mut Collector,
    envs: &mut [TradingEnv],
    policy: &Policy,
    settings: &Settings,
    cancel: &Cancel,
) -> Result<()> {
    let observations =
        collector.transitions.observations.chunks_exact_mut(policy.observation_size());
    envs.iter().zip(observations).for_each(|(env, observation)| env.observe(observation));
    for _ in 0..settings.n_steps {
        cancel.check()?;
        collector.act(policy)?;
        if settings.advantages == Advantages::AllActions {
            collector.preview(policy, envs)?;
        }
        step_batch(envs, &collector.actions, collector.transitions.view())?;
        collector.record(policy)?;
    }
    collector.finish(policy)
}

/// Adam divides a gradient by its deviation over minibatches. What is left of the gradient of an
/// input that helps only by chance, over all bars, is then about √(minibatch / bars). A pull of
/// that size is thus a significance threshold, which loosens as the evidence grows.
fn sparsity(settings: &Settings, heads: &[TradingEnv]) -> Sparsity {
    let markets = heads.iter().flat_map(TradingEnv::each_market);
    let spans: BTreeMap<_, _> = markets.map(|market| (market.data_hash(), market.span())).collect();
    let bars: usize = spans.values().sum();
    let features = &heads[0].spec().observation;
    Sparsity {
        inputs: features.market().count() * features.window,
        pull: settings.input_sparsity * (settings.minibatch_len() as f64 / bars as f64).sqrt(),
    }
}

/// The hash of the bars or, if the environments differ in them, the hash of their hashes.
fn data_hash(envs: &[TradingEnv]) -> String {
    let hashes: Vec<_> = envs.iter().map(TradingEnv::data_hash).collect();
    if hashes.iter().all(|hash| *hash == hashes[0]) {
        hashes[0].clone()
    } else {
        axon_core::sha256_hex(hashes)
    }
}
