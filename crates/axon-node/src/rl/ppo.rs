//! The learner. JavaScript drives it, so native code never calls back or waits for the event loop.

use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::Instant;

use axon_core::{ensure, error};
use axon_model::Model;
use axon_rl::env::TradingVecEnv;
use axon_rl::ppo::{MarketPpo, Ppo, Progress};
use napi::bindgen_prelude::{Float32Array, Object};
use napi::{Env, Result};
use napi_derive::napi;

use super::NativeModel;
use crate::env::{NativeTradingEnv, NativeVecEnv};
use crate::support::{CancelToken, IntoJs, from_json, js_error, spawn, to_json};

enum Learner {
    Market(Box<MarketPpo>),
    /// JavaScript steps the environments.
    Script(Box<Ppo>),
}

struct Training {
    learner: Learner,
    /// The iterations that JavaScript has not heard of yet.
    news: Vec<Progress>,
}

impl Training {
    fn ppo(&self) -> &Ppo {
        match &self.learner {
            Learner::Market(market) => market.ppo(),
            Learner::Script(ppo) => ppo,
        }
    }

    fn script(&mut self) -> Result<&mut Ppo> {
        match &mut self.learner {
            Learner::Script(ppo) => Ok(ppo),
            Learner::Market(_) => Err(js_error(error!(Internal, "Markets are stepped natively."))),
        }
    }
}

/// Never waits, which would freeze the event loop.
fn lock(training: &Mutex<Training>) -> axon_core::Result<MutexGuard<'_, Training>> {
    match training.try_lock() {
        Ok(guard) => Ok(guard),
        // A panic has been reported already, and an update that it broke off has changed nothing.
        Err(TryLockError::Poisoned(guard)) => Ok(guard.into_inner()),
        Err(TryLockError::WouldBlock) => Err(error!(Internal, "The learner is in use.")),
    }
}

fn fill<T: Copy>(name: &str, buffer: &mut [T], given: &[T]) -> axon_core::Result<()> {
    let (wanted, found) = (buffer.len(), given.len());
    ensure!(
        wanted == found,
        InvalidData,
        "The environments returned {found} numbers as {name}, where their count and spaces call for {wanted}."
    );
    buffer.copy_from_slice(given);
    Ok(())
}

fn inner(model: Option<&NativeModel>) -> Result<Option<&Model>> {
    model.map(|model| model.network().map(Arc::as_ref)).transpose()
}

#[napi]
pub struct NativePpo {
    training: Arc<Mutex<Training>>,
}

impl From<Learner> for NativePpo {
    fn from(learner: Learner) -> Self {
        Self { training: Arc::new(Mutex::new(Training { learner, news: Vec::new() })) }
    }
}

#[napi]
impl NativePpo {
    #[napi(catch_unwind)]
    pub fn on_market(
        env: &NativeTradingEnv,
        options: String,
        from: Option<&NativeModel>,
    ) -> Result<NativePpo> {
        let learner = MarketPpo::new(&env.inner(), &options, inner(from)?).js()?;
        Ok(Learner::Market(learner.into()).into())
    }

    #[napi(catch_unwind)]
    pub fn on_batch(
        envs: &NativeVecEnv,
        options: String,
        from: Option<&NativeModel>,
    ) -> Result<NativePpo> {
        let envs = envs.envs().and_then(TradingVecEnv::new).js()?;
        let learner = MarketPpo::on_batch(&envs, &options, inner(from)?).js()?;
        Ok(Learner::Market(learner.into()).into())
    }

    #[napi(catch_unwind)]
    pub fn on_script(
        n_envs: u32,
        observation_size: u32,
        action_space: String,
        options: String,
        from: Option<&NativeModel>,
    ) -> Result<NativePpo> {
        let (n_envs, size, space) =
            (n_envs as usize, observation_size as usize, from_json(&action_space)?);
        let learner = Ppo::new(n_envs, size, space, &options, inner(from)?).js()?;
        Ok(Learner::Script(learner.into()).into())
    }

    #[napi(catch_unwind)]
    pub fn settings(&self) -> Result<String> {
        to_json(lock(&self.training).js()?.ppo().settings())
    }

    #[napi(catch_unwind)]
    pub fn timesteps(&self) -> Result<f64> {
        Ok(lock(&self.training).js()?.ppo().timesteps() as f64)
    }

    #[napi(catch_unwind)]
    pub fn model(&self) -> Result<NativeModel> {
        match &lock(&self.training).js()?.learner {
            Learner::Market(market) => market.model().map(NativeModel::from).js(),
            Learner::Script(ppo) => Ok(ppo.model().into()),
        }
    }

    #[napi(catch_unwind)]
    pub fn aim(&self, timesteps: f64) -> Result<()> {
        match &mut lock(&self.training).js()?.learner {
            Learner::Market(market) => market.aim(timesteps as u64),
            Learner::Script(ppo) => ppo.aim(timesteps as u64),
        }
        Ok(())
    }

    #[napi(catch_unwind)]
    pub fn is_done(&self) -> Result<bool> {
        Ok(lock(&self.training).js()?.ppo().is_done())
    }

    /// On markets, iterates at least once and for about `seconds`. Otherwise, learns from the
    /// rollout that was recorded.
    #[napi(catch_unwind, ts_return_type = "Promise<void>")]
    pub fn advance<'env>(
        &self,
        env: &'env Env,
        token: &CancelToken,
        seconds: f64,
    ) -> Result<Object<'env>> {
        let (training, cancel) = (self.training.clone(), token.flag());
        spawn(env, move || {
            let (Training { learner, news }, start) = (&mut *lock(&training)?, Instant::now());
            match learner {
                Learner::Market(market) => market.learn(&cancel, |progress| {
                    news.push(progress);
                    start.elapsed().as_secs_f64() < seconds
                }),
                Learner::Script(ppo) => ppo.update(&cancel).map(|progress| news.push(progress)),
            }
        })
    }

    /// The figures of the iterations since the last call, as JSON.
    #[napi(catch_unwind)]
    pub fn take_news(&self) -> Result<String> {
        to_json(&std::mem::take(&mut lock(&self.training).js()?.news))
    }

    #[napi(catch_unwind)]
    pub fn reset_seed(&self) -> Result<u32> {
        Ok(lock(&self.training).js()?.ppo().reset_seed())
    }

    /// Starts a rollout, from the observations of a reset if there was one.
    #[napi(catch_unwind)]
    pub fn begin(&self, observations: Option<&[f32]>) -> Result<()> {
        let mut training = lock(&self.training).js()?;
        let ppo = training.script()?;
        if let Some(observations) = observations {
            fill("observations", ppo.transitions().observations, observations).js()?;
        }
        ppo.begin();
        Ok(())
    }

    #[napi(catch_unwind)]
    pub fn act(&self) -> Result<Float32Array> {
        Ok(lock(&self.training).js()?.script()?.act().js()?.to_vec().into())
    }

    #[napi(catch_unwind)]
    #[allow(clippy::too_many_arguments, reason = "reading them from an object would take longer")]
    pub fn record(
        &self,
        observations: &[f32],
        rewards: &[f32],
        terminated: &[u8],
        truncated: &[u8],
        final_observations: &[f32],
        episode_returns: &[f64],
        episode_lengths: &[u32],
    ) -> Result<()> {
        let mut training = lock(&self.training).js()?;
        let ppo = training.script()?;
        let out = ppo.transitions();
        fill("observations", out.observations, observations).js()?;
        fill("rewards", out.rewards, rewards).js()?;
        fill("terminated", out.terminated, terminated).js()?;
        fill("truncated", out.truncated, truncated).js()?;
        fill("finalObservations", out.final_observations, final_observations).js()?;
        fill("episodeReturns", out.episode_returns, episode_returns).js()?;
        fill("episodeLengths", out.episode_lengths, episode_lengths).js()?;
        ppo.record().js()
    }
}
