//! One policy for all the instruments of a universe.
//!
//! At each row the policy goes long or short. That moves a smoothed position, as it will when the
//! model trades. The reward is the action's return over a horizon, in units of the instrument's
//! volatility, less what the move costs in that instrument. No trade moves the market, so the
//! whole consequence of an action is known and is paid at once, with nothing left to discount.

use std::ops::Range;

use axon_backtest::{Account, Contract, InstrumentKind};
use axon_core::{Cancel, Result, Rng, ensure, error, parse_options};
use axon_data::Universe;
use axon_model::portfolio::{
    Forecaster, Network, Panel, PortfolioModel, PortfolioOptions, smoothing_rate,
};
use axon_nn::Dense;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::collector::Collector;
use super::learner::{Ppo, Progress, Purpose};
use super::settings::{Preset, Settings};
use super::threads::Threads;
use super::update::Sparsity;
use crate::Policy;
use crate::env::ActionSpace;

/// The positions that the actions stand for.
const SIDES: [f32; 2] = [-1.0, 1.0];
/// The episodes that one thread takes through a whole rollout.
const GROUP_SIZE: usize = 64;
const DEFAULT_HORIZON: usize = 21;
const MAX_HORIZON: usize = 10_000;
/// In deviations. One crash would otherwise outweigh years.
const MAX_RETURN: f32 = 4.0;
/// The root mean square that smoothed forecasts are brought to. Few then reach their bound of 1.
const FORECAST_STRENGTH: f64 = 0.5;
const MIN_ROWS: usize = 20;

/// What trading one instrument costs, as shares of the value.
#[derive(Clone, Copy, Debug)]
struct Charges {
    trade: f32,
    /// For one bar on each of the [`SIDES`].
    carry: [f32; 2],
}

impl Charges {
    fn of(
        symbol: &str,
        universe: &Universe,
        options: &PortfolioOptions,
        year: f64,
    ) -> Result<Self> {
        let shared = options.instrument.unwrap_or_default();
        let own = universe.instrument_table().get(symbol).map(Contract::deserialize).transpose();
        let own = own.map_err(|cause| error!(InvalidOption, "Instrument {symbol}: {cause}."))?;
        let own = own.unwrap_or_default();
        let terms = if own.costs.is_some() { own } else { shared };
        let costs = terms.costs_over(options.costs.unwrap_or_default());
        let kind = own.kind.or(shared.kind);
        let borrow = if kind == Some(InstrumentKind::Perpetual) { 0.0 } else { costs.borrow_rate };
        let funding = if kind == Some(InstrumentKind::Spot) { 0.0 } else { costs.funding_rate };
        let holding = options.cash.unwrap_or(Account::DEFAULT_CASH) / universe.count() as f64;
        Ok(Self {
            trade: (costs.fee + costs.slippage + costs.flat_fee / holding) as f32,
            carry: [borrow - funding, funding].map(|rate| (rate / year) as f32),
        })
    }
}

/// The rows that may be learnt from, and their rewards.
struct Course<'a> {
    panel: &'a Panel,
    /// Each instrument's in order of time, one instrument after another.
    rows: Vec<usize>,
    returns: Vec<f32>,
    charges: Vec<Charges>,
    /// The square root of the horizon, by which a bar's costs compare with its return.
    root: f32,
    smoothing_rate: f32,
}

/// An episode: a walk along the rows from a random one.
#[derive(Clone, Copy, Debug)]
struct Walk {
    at: usize,
    position: f32,
    earned: f64,
}

impl Course<'_> {
    fn reward(&self, walk: &Walk, action: usize) -> f32 {
        let (row, side) = (self.rows[walk.at], SIDES[action]);
        let Charges { trade, carry } = self.charges[self.panel.instrument(row)];
        let cost = trade * self.smoothing_rate * (side - walk.position).abs() + carry[action];
        let cost = (cost * self.root / self.panel.volatility(row)).clamp(-MAX_RETURN, MAX_RETURN);
        side * self.returns[row].clamp(-MAX_RETURN, MAX_RETURN) - cost
    }

    /// One group's rollout, in which each episode lasts to the end.
    fn collect(
        &self,
        collector: &mut Collector,
        policy: &Policy,
        steps: usize,
        mut rng: Rng,
    ) -> Result<()> {
        let start = |_| Walk { at: rng.below(self.rows.len()), position: 0.0, earned: 0.0 };
        let mut walks: Vec<Walk> = (0..collector.samples.envs).map(start).collect();
        for step in 1..=steps {
            let observations =
                collector.transitions.observations.chunks_exact_mut(self.panel.width());
            for (walk, observation) in walks.iter().zip(observations) {
                observation.copy_from_slice(self.panel.features(self.rows[walk.at]));
            }
            collector.act(policy)?;
            collector.weigh(|env, action| self.reward(&walks[env], action));
            for (env, walk) in walks.iter_mut().enumerate() {
                let reward = self.reward(walk, collector.actions[env] as usize);
                walk.earned += f64::from(reward);
                // Exploration would trade far more than the model will, so it moves no position.
                walk.position +=
                    self.smoothing_rate * (SIDES[collector.deployed(env)] - walk.position);
                let instrument = self.panel.instrument(self.rows[walk.at]);
                walk.at = (walk.at + 1) % self.rows.len();
                if self.panel.instrument(self.rows[walk.at]) != instrument {
                    walk.position = 0.0;
                }
                let out = &mut collector.transitions;
                (out.rewards[env], out.terminated[env]) = (reward, u8::from(step == steps));
                (out.episode_returns[env], out.episode_lengths[env]) = (walk.earned, step as u32);
            }
            collector.record(policy)?;
        }
        collector.finish(policy)
    }

    /// The forecast is by how much the policy prefers long to short, brought to the usual strength.
    fn forecaster(&self, policy: &Policy) -> Result<Network> {
        let (mut layers, activation) = (policy.actor().to_dense(), policy.actor().activation());
        let Dense { inputs, weight, bias } = layers.pop().expect("a network has a layer");
        let head = |gain: f32| {
            let (short, long) = weight.split_at(inputs);
            let weight = short.iter().zip(long).map(|(short, long)| gain * (long - short));
            let head =
                Dense { inputs, weight: weight.collect(), bias: vec![gain * (bias[1] - bias[0])] };
            Network::new(&[&layers[..], &[head]].concat(), activation)
        };
        let (plain, mut features, mut preferences) = (head(1.0)?, Vec::new(), [0.0; 1024]);
        let (mut smoothed, mut squares) = (vec![0.0; self.panel.instruments()], 0.0);
        for rows in self.rows.chunks(preferences.len()) {
            features.clear();
            rows.iter().for_each(|row| features.extend_from_slice(self.panel.features(*row)));
            plain.predict(&features, &mut preferences[..rows.len()]);
            for (row, preference) in rows.iter().zip(preferences) {
                let smoothed = &mut smoothed[self.panel.instrument(*row)];
                *smoothed += self.smoothing_rate * (preference - *smoothed);
                squares += f64::from(*smoothed * *smoothed);
            }
        }
        let gain = (FORECAST_STRENGTH / (squares / self.rows.len() as f64).sqrt()) as f32;
        head(if gain.is_finite() { gain } else { 0.0 })
    }
}

/// The settings of a pooled policy: PPO's, and the horizon of its rewards.
#[derive(Clone, Debug)]
pub struct PooledPpo {
    settings: Settings,
    horizon: usize,
}

impl PooledPpo {
    /// `options` is a JSON object of [`Settings`] and `horizon`. A `gamma` stands for the horizon
    /// 1 / (1 - gamma).
    ///
    /// # Errors
    ///
    /// If an option is unknown, out of range, or has no meaning for a pooled policy.
    pub fn new(options: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Reach {
            horizon: Option<usize>,
            gamma: Option<f64>,
        }

        let horizon = match parse_options(options)? {
            Reach { horizon, gamma: None } => horizon.unwrap_or(DEFAULT_HORIZON),
            Reach { horizon: None, gamma: Some(gamma) } => (1.0 - gamma).recip().round() as usize,
            _ => {
                return Err(error!(
                    InvalidOption,
                    "Options gamma and horizon both say how far a pooled policy looks. Give horizon."
                ));
            }
        };
        ensure!(
            (1..=MAX_HORIZON).contains(&horizon),
            InvalidOption,
            "The horizon is {horizon}. Give from 1 to {MAX_HORIZON} bars."
        );
        let mut merged = json!({
            "netArch": { "pi": [16], "vf": [] },
            "nEnvs": 128,
            "nSteps": 32,
            "batchSize": 512,
            "nEpochs": 1,
            "learningRate": 0.005,
            "entCoef": 0.3,
            "riskAversion": 0,
            "inputSparsity": 0.5,
            "validationFraction": 0,
        });
        for (name, value) in parse_options::<Map<String, Value>>(options)? {
            if name != "horizon" && !value.is_null() {
                merged[name] = value;
            }
        }
        merged["gamma"] = 0.into();
        let settings = Settings::resolve(&merged.to_string(), Preset::Trading, None, None)?;
        ensure!(
            settings.validation_fraction == 0.0,
            InvalidOption,
            "A pooled policy averages its checkpoints, and validates none. Leave validationFraction out."
        );
        Ok(Self { settings, horizon })
    }

    /// Learns from a range of the universe's clock, and from no return that is known only after it.
    /// `panel` must be the universe's.
    ///
    /// # Errors
    ///
    /// If the range holds too few rows, or training diverges or is cancelled.
    pub fn train(
        &self,
        (universe, panel): (&Universe, &Panel),
        times: Range<usize>,
        options: &PortfolioOptions,
        timesteps: u64,
        cancel: &Cancel,
    ) -> Result<(PortfolioModel, Vec<Progress>)> {
        let course = self.course(universe, panel, times.clone(), options)?;
        let (settings, actions) = (&self.settings, ActionSpace::Discrete { n: SIDES.len() });
        let mut ppo = Ppo::grouped(GROUP_SIZE, panel.width(), actions, settings.clone(), None)?;
        // As on one market, but returns that overlap are no fresh evidence.
        let evidence = course.rows.len().div_ceil(self.horizon) as f64;
        let pull = settings.input_sparsity * (settings.minibatch_len() as f64 / evidence).sqrt();
        ppo.sparsity = Sparsity { inputs: panel.width(), pull };
        ppo.aim(timesteps);

        let mut log = Vec::new();
        Threads::install(ppo.threads(), |threads| {
            while !ppo.is_done() {
                cancel.check()?;
                ppo.begin();
                let starts = |group| (ppo.rng(Purpose::Episodes, group), Ok(()));
                let starts: Vec<_> = (0..ppo.collectors.len()).map(starts).collect();
                let Ppo { collectors, state, .. } = &mut ppo;
                let mut groups: Vec<_> = collectors.iter_mut().zip(starts).collect();
                threads.each(&mut groups, |(_, (group, (rng, outcome)))| {
                    *outcome = course.collect(group, &state.policy, settings.n_steps, rng.clone());
                });
                groups.into_iter().try_for_each(|(_, (_, outcome))| outcome)?;
                log.push(ppo.update_on(threads, cancel)?);
            }
            Ok(())
        })?;

        let mut params = json!(settings);
        (params["horizon"], params["timesteps"]) = (self.horizon.into(), ppo.timesteps().into());
        let network = Forecaster::Network(course.forecaster(&ppo.state.checkpoint)?);
        let model = PortfolioModel::new(options, panel.spec().clone(), network, params)?;
        Ok((model.trained_on(universe, times), log))
    }

    fn course<'a>(
        &self,
        universe: &Universe,
        panel: &'a Panel,
        times: Range<usize>,
        options: &PortfolioOptions,
    ) -> Result<Course<'a>> {
        ensure!(
            times.start <= times.end && times.end <= panel.times(),
            InvalidOption,
            "The range {times:?} is not within the {} times of the market.",
            panel.times()
        );
        let labels = panel.labels(self.horizon);
        let is_known = |row: &usize| (labels.known[*row] as usize) < times.end;
        let mut rows: Vec<usize> = panel.rows(times.clone()).filter(is_known).collect();
        rows.sort_by_key(|row| panel.instrument(*row));
        ensure!(
            rows.len() >= MIN_ROWS,
            NotEnoughData,
            "{} bars leave {} rows to learn from, after the warm-up and a horizon of {}. Give more \
             bars, or a shorter horizon.",
            times.len(),
            rows.len(),
            self.horizon
        );
        let year = axon_data::calendar::periods_per_year(&universe.time()[times]);
        let charges = universe.symbols().iter();
        let charges = charges.map(|symbol| Charges::of(symbol, universe, options, year));
        Ok(Course {
            panel,
            rows,
            returns: labels.value,
            charges: charges.collect::<Result<_>>()?,
            root: (self.horizon as f32).sqrt(),
            smoothing_rate: smoothing_rate(options.smoothing) as f32,
        })
    }
}
