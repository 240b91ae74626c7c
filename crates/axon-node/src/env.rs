//! Trading environments. Steps write into the caller's arrays, since a new one costs more than a step.

use std::cell::{Ref, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axon_core::error;
use axon_data::zone;
use axon_model::agent::{self, Predictions};
use axon_rl::env::{TradingEnv, TradingSpec, TradingVecEnv, TransitionBuffers, VecEnv};
use napi::bindgen_prelude::{
    Float32Array, Float32ArraySlice, Float64Array, Float64ArraySlice, Function, Object,
    Uint8ArraySlice, Uint32ArraySlice,
};
use napi::{Env, Result};
use napi_derive::napi;

use crate::data::NativeBars;
use crate::rl::NativeModel;
use crate::support::{IntoJs, from_json, hot_function, to_json};

#[napi]
pub struct NativeTradingEnv(Rc<RefCell<TradingEnv>>);

impl NativeTradingEnv {
    pub(crate) fn inner(&self) -> Ref<'_, TradingEnv> {
        self.0.borrow()
    }
}

#[napi]
impl NativeTradingEnv {
    #[napi(constructor, catch_unwind)]
    pub fn new(markets: Vec<&NativeBars>, options: String, terms: String) -> Result<Self> {
        let markets: Vec<_> = markets.iter().map(|bars| bars.inner.clone()).collect();
        let inner =
            TradingEnv::with_terms(&markets, &from_json(&options)?, &from_json(&terms)?).js()?;
        Ok(Self(Rc::new(RefCell::new(inner))))
    }

    /// The spec, the action space and the observation's size, as JSON.
    #[napi(catch_unwind)]
    pub fn describe(&self) -> Result<String> {
        let inner = self.inner();
        let spec = inner.spec();
        to_json(&(spec, spec.action_space(), spec.observation_size()))
    }

    #[napi(catch_unwind)]
    pub fn reset(
        &self,
        seed: Option<i64>,
        mut observation: Float32ArraySlice,
        mut figures: Float64ArraySlice,
    ) {
        // SAFETY: the facade allocates the arrays apart, and no JavaScript runs during the call.
        let (observation, figures) = unsafe { (observation.as_mut(), figures.as_mut()) };
        let mut inner = self.0.borrow_mut();
        inner.reset(seed.map(|seed| seed as u64), observation);
        report(&inner, figures).fill(0.0);
    }

    /// A function that takes an action, and steps into the arrays.
    #[napi(catch_unwind, ts_return_type = "(action: number) => void")]
    pub fn stepper<'env>(
        &self,
        env: &'env Env,
        mut observation: Float32Array,
        mut figures: Float64Array,
    ) -> Result<Function<'env, f64, ()>> {
        let inner = self.0.clone();
        hot_function(env, move |action| {
            // SAFETY: the facade keeps both arrays private, so neither is ever detached, and no
            // JavaScript runs during the call.
            let (observation, figures) = unsafe { (observation.as_mut(), figures.as_mut()) };
            step(&mut inner.borrow_mut(), action as f32, observation, figures).js()
        })
    }
}

fn step(
    env: &mut TradingEnv,
    action: f32,
    observation: &mut [f32],
    figures: &mut [f64],
) -> axon_core::Result<()> {
    let (step, fill) = env.step_with_fill(action, observation)?;
    let instrument = env.trader().instrument();
    let [price, quantity, fee] = fill.map_or([0.0; 3], |fill| {
        [instrument.price(fill.price), instrument.quantity(fill.lots), fill.fee.to_f64()]
    });
    let [terminated, truncated] = [step.terminated, step.truncated].map(f64::from);
    let own = [step.reward, terminated, truncated, price, quantity, fee];
    report(env, figures).copy_from_slice(&own);
    Ok(())
}

/// Writes the account's figures in the order that `ts/env/trading-env.ts` reads, and returns the
/// room after them.
fn report<'a>(env: &TradingEnv, figures: &'a mut [f64]) -> &'a mut [f64] {
    let (trader, (market, bar)) = (env.trader(), env.place());
    let own = [
        market as f64,
        bar as f64,
        zone::to_milliseconds(env.bars().time[bar]),
        env.nav(),
        trader.account().cash().to_f64(),
        trader.instrument().quantity(trader.position().lots()),
        trader.target(),
    ];
    let (front, rest) = figures.split_at_mut(own.len());
    front.copy_from_slice(&own);
    rest
}

struct Batch {
    envs: TradingVecEnv,
    /// Where a step off the event loop writes. JavaScript's arrays are touched only on it.
    latest: TransitionBuffers,
}

#[napi]
pub struct NativeVecEnv {
    batch: Arc<Mutex<Batch>>,
}

/// A panic has been reported to JavaScript already, and leaves no memory unsafe to read.
fn lock(batch: &Mutex<Batch>) -> MutexGuard<'_, Batch> {
    batch.lock().unwrap_or_else(PoisonError::into_inner)
}

impl From<TradingVecEnv> for NativeVecEnv {
    fn from(envs: TradingVecEnv) -> Self {
        let latest = TransitionBuffers::new(envs.num_envs(), envs.observation_size());
        Self { batch: Arc::new(Mutex::new(Batch { envs, latest })) }
    }
}

impl NativeVecEnv {
    /// Copies of the environments, for training one policy.
    pub(crate) fn envs(&self) -> axon_core::Result<Vec<TradingEnv>> {
        lock(&self.batch).envs.for_one_policy()
    }
}

#[napi]
impl NativeVecEnv {
    #[napi(catch_unwind)]
    pub fn of(envs: Vec<&NativeTradingEnv>) -> Result<NativeVecEnv> {
        TradingVecEnv::new(envs.iter().map(|env| env.inner().clone()).collect())
            .map(Self::from)
            .js()
    }

    #[napi(catch_unwind)]
    pub fn copies(env: &NativeTradingEnv, count: f64) -> Result<NativeVecEnv> {
        TradingVecEnv::copies(&env.inner(), count as usize).map(Self::from).js()
    }

    #[napi(catch_unwind)]
    pub fn reset(&self, seed: Option<i64>, mut observations: Float32ArraySlice) -> Result<()> {
        // SAFETY: the array is the facade's own, and no JavaScript runs during the call.
        let observations = unsafe { observations.as_mut() };
        lock(&self.batch).envs.reset(seed.map(|seed| seed as u64), observations).js()
    }

    /// Steps into the arrays. Without actions, copies out what `stepInBackground` found instead.
    #[napi(catch_unwind)]
    #[allow(clippy::too_many_arguments, reason = "reading them from an object would take longer")]
    pub fn step(
        &self,
        actions: Option<&[f32]>,
        mut observations: Float32ArraySlice,
        mut rewards: Float32ArraySlice,
        mut terminated: Uint8ArraySlice,
        mut truncated: Uint8ArraySlice,
        mut final_observations: Float32ArraySlice,
        mut episode_returns: Float64ArraySlice,
        mut episode_lengths: Uint32ArraySlice,
    ) -> Result<()> {
        // SAFETY: the facade allocates each array apart, and no JavaScript runs during the call.
        let out = unsafe {
            axon_rl::env::Transitions {
                observations: observations.as_mut(),
                rewards: rewards.as_mut(),
                terminated: terminated.as_mut(),
                truncated: truncated.as_mut(),
                final_observations: final_observations.as_mut(),
                episode_returns: episode_returns.as_mut(),
                episode_lengths: episode_lengths.as_mut(),
            }
        };
        let mut batch = lock(&self.batch);
        match actions {
            Some(actions) => batch.envs.step(actions, out).js()?,
            None => batch.latest.copy_to(out),
        }
        Ok(())
    }

    #[napi(catch_unwind, ts_return_type = "Promise<void>")]
    pub fn step_in_background<'env>(
        &self,
        env: &'env Env,
        actions: &[f32],
    ) -> Result<Object<'env>> {
        let (deferred, promise) = env.create_deferred()?;
        let (batch, actions) = (self.batch.clone(), actions.to_vec());
        rayon::spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                let Batch { envs, latest } = &mut *lock(&batch);
                envs.step_parallel(&actions, latest.view())
            }));
            let failure = |_| Err(error!(Internal, "A fault in AXON itself. Please report it."));
            let outcome = outcome.unwrap_or_else(failure);
            deferred.resolve(move |_| outcome.js());
        });
        Ok(promise)
    }
}

#[napi(object)]
pub struct NativePredictions {
    pub first: u32,
    pub target_weights: Float64Array,
    pub values: Float64Array,
}

impl From<Predictions> for NativePredictions {
    fn from(Predictions { first, target_weights, values }: Predictions) -> Self {
        Self { first: first as u32, target_weights: target_weights.into(), values: values.into() }
    }
}

#[napi(catch_unwind)]
pub fn predict_bars(model: &NativeModel, bars: &NativeBars) -> Result<NativePredictions> {
    let mut policy = agent::TradingPolicy::new(model.network()?.clone()).js()?;
    let spec = policy.spec().clone();
    let decide = |observation: &[f32]| policy.decide(observation);
    agent::predict_bars(&spec, &bars.inner, decide).map(NativePredictions::from).js()
}

/// `decide` answers an observation with an action and a value.
#[napi(catch_unwind)]
pub fn predict_bars_with(
    spec: String,
    bars: &NativeBars,
    decide: Function<Float32Array, (f64, f64)>,
) -> Result<NativePredictions> {
    let spec: TradingSpec = from_json(&spec)?;
    let mut thrown = None;
    let predictions = agent::predict_bars(&spec, &bars.inner, |observation| {
        let (action, value) = decide.call(observation.to_vec().into()).map_err(|failure| {
            thrown = Some(failure);
            error!(StrategyFailed, "The inference engine failed.")
        })?;
        Ok((action as f32, value as f32))
    });
    thrown.map_or_else(|| predictions.map(NativePredictions::from).js(), Err)
}
