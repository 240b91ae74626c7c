//! The trading environment: decide at a close, fill at the next open, be rewarded at its close.

use std::sync::Arc;

use axon_backtest::{Trader, TraderFill, TraderStep};
use axon_core::{Result, Rng, ensure, sha256_hex};
use axon_data::Bars;
use serde::{Deserialize, Serialize};

use super::market::Market;
use super::reward::{Outcome, ReturnWindow};
use super::{AccountTerms, EnvOptions, Reward, TradingSpec};
use axon_model::agent::AccountView;

/// Keeps episode starts apart from whatever else is drawn under the same seed.
const START_STREAM: u64 = 0x7374_6172;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StepResult {
    pub reward: f64,
    /// NAV fell to zero or below.
    pub terminated: bool,
    /// The bars or the steps ran out.
    pub truncated: bool,
}

/// The bars of a market that episodes may use: decisions from `first`, until the close of `last`.
#[derive(Clone, Debug)]
struct Stretch {
    market: Arc<Market>,
    first: usize,
    last: usize,
}

/// All that changes as an environment is stepped.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Episode {
    rng: Rng,
    /// Episodes take the markets in turn.
    stretch: usize,
    next_stretch: usize,
    /// The bar whose close was last observed.
    bar: usize,
    /// The bar at which the episode is over.
    end: usize,
    trader: Trader,
    nav: f64,
    peak: f64,
    returns: ReturnWindow,
    pub total_reward: f64,
    pub steps: u32,
}

/// One account trading one market at a time. A clone shares the bars and features.
#[derive(Clone, Debug)]
pub struct TradingEnv {
    spec: Arc<TradingSpec>,
    stretches: Arc<[Stretch]>,
    reward: Reward,
    random_start: Option<bool>,
    max_steps: Option<usize>,
    seed: u64,
    /// The market of the first episode after seeding, which differs between copies.
    first_stretch: usize,
    pub(super) episode: Episode,
}

impl TradingEnv {
    /// Fits the normalisers on `bars`, unless the options hold a spec. Call `reset` next.
    pub fn new(bars: Arc<Bars>, options: &EnvOptions) -> Result<Self> {
        Self::on_markets(&[bars], options)
    }

    /// Episodes take the markets in turn. The normalisers are fitted on all of them together.
    pub fn on_markets(markets: &[Arc<Bars>], options: &EnvOptions) -> Result<Self> {
        Self::with_terms(markets, options, &AccountTerms::default())
    }

    /// As [`Self::on_markets`], with a multiplier or a rebalancing band.
    pub fn with_terms(
        markets: &[Arc<Bars>],
        options: &EnvOptions,
        terms: &AccountTerms,
    ) -> Result<Self> {
        ensure!(
            options.max_steps != Some(0),
            InvalidOption,
            "Option maxSteps is 0. Give 1 or more."
        );
        let returns = options.reward.window(options.return_window)?;
        let spec =
            options.spec_for(&markets.iter().map(|bars| &**bars).collect::<Vec<_>>(), terms)?;
        let stretches = markets.iter().map(|bars| {
            let trader = Trader::new(spec.cash, options.instrument_for(bars, terms)?, spec.costs)?;
            let trader = trader.with_rebalance_band(terms.rebalance_band)?;
            let market = Market::new(bars.clone(), &spec.observation, trader)?;
            Stretch::new(Arc::new(market), options.start, bars.len() - 1)
        });
        let stretches: Arc<[Stretch]> = stretches.collect::<Result<_>>()?;
        let episode = Episode {
            rng: Rng::stream(options.seed, START_STREAM),
            stretch: 0,
            next_stretch: 0,
            bar: stretches[0].first,
            end: stretches[0].first,
            trader: stretches[0].market.trader,
            nav: spec.cash,
            peak: spec.cash,
            returns,
            total_reward: 0.0,
            steps: 0,
        };
        let &EnvOptions { reward, random_start, max_steps, seed, .. } = options;
        let spec = Arc::new(spec);
        Ok(Self {
            spec,
            stretches,
            reward,
            random_start,
            max_steps,
            seed,
            first_stretch: 0,
            episode,
        })
    }

    pub fn spec(&self) -> &TradingSpec {
        &self.spec
    }

    /// The hash of the bars; with several markets, the hash of their hashes.
    pub fn data_hash(&self) -> String {
        match &*self.stretches {
            [only] => only.market.hash().to_owned(),
            several => sha256_hex(several.iter().map(|stretch| stretch.market.hash())),
        }
    }

    /// The time of the latest bar that an episode can reach.
    pub fn last_time(&self) -> i64 {
        let times = self.stretches.iter().map(|stretch| stretch.market.bars.time[stretch.last]);
        times.fold(i64::MIN, i64::max)
    }

    /// How many different steps its episodes can take, over all its markets.
    pub fn span(&self) -> usize {
        self.stretches.iter().map(|stretch| stretch.last - stretch.first).sum()
    }

    /// Starts an episode, flat. A seed restarts the sequence of episodes.
    pub fn reset(&mut self, seed: Option<u64>, observation: &mut [f32]) {
        if let Some(seed) = seed {
            self.reseed(seed);
        }
        let episode = &mut self.episode;
        episode.stretch = episode.next_stretch;
        episode.next_stretch = (episode.stretch + 1) % self.stretches.len();
        let Stretch { ref market, first, last } = self.stretches[episode.stretch];
        let span = last - first;
        let length = self.max_steps.filter(|steps| *steps < span);
        episode.bar = first;
        if self.random_start == Some(true) {
            episode.bar += episode.rng.below(span + 1 - length.unwrap_or(1));
        }
        episode.end = length.map_or(last, |steps| episode.bar + steps);
        episode.trader = market.trader;
        episode.nav = market.trader.account().nav().to_f64();
        episode.peak = episode.nav;
        episode.returns.clear();
        (episode.total_reward, episode.steps) = (0.0, 0);
        self.observe(observation);
    }

    fn reseed(&mut self, seed: u64) {
        self.episode.rng = Rng::stream(seed, START_STREAM);
        self.episode.next_stretch = self.first_stretch;
    }

    /// Writes the current observation.
    #[inline]
    pub fn observe(&self, observation: &mut [f32]) {
        let Episode { stretch, bar, ref trader, nav, peak, .. } = self.episode;
        self.stretches[stretch].market.observe(
            bar,
            &AccountView::of(trader, nav, peak),
            observation,
        );
    }

    #[inline(always)]
    pub fn step(&mut self, action: f32, observation: &mut [f32]) -> Result<StepResult> {
        self.step_with_fill(action, observation).map(|(step, _)| step)
    }

    /// As [`Self::step`], with the trade that it made at the open.
    #[inline(always)]
    pub fn step_with_fill(
        &mut self,
        action: f32,
        observation: &mut [f32],
    ) -> Result<(StepResult, Option<TraderFill>)> {
        let target = self.target_after(action)?;
        let episode = &mut self.episode;
        let market = &self.stretches[episode.stretch].market;
        let fills = market.follow(&mut episode.trader, target, episode.bar + 1);
        let (step, outcome) = self.judge(&self.episode.trader, &fills, observation);
        let episode = &mut self.episode;
        episode.bar += 1;
        (episode.nav, episode.peak) = (outcome.nav, outcome.peak.max(outcome.nav));
        episode.returns.push(&outcome);
        episode.total_reward += step.reward;
        episode.steps += 1;
        if step.terminated {
            episode.end = episode.bar;
        }
        Ok((step, fills.fill))
    }

    /// What [`Self::step`] would give, with nothing changed. A learner may weigh every action so,
    /// since no trade moves the market. It reads the next bar: a policy must never see its answer.
    #[inline]
    pub fn peek(&self, action: f32, observation: &mut [f32]) -> Result<StepResult> {
        let target = self.target_after(action)?;
        let mut trader = self.episode.trader;
        let market = &self.stretches[self.episode.stretch].market;
        let fills = market.follow(&mut trader, target, self.episode.bar + 1);
        Ok(self.judge(&trader, &fills, observation).0)
    }

    /// The target weight that `action` asks for, or why it cannot be taken now.
    #[inline(always)]
    pub(super) fn target_after(&self, action: f32) -> Result<f64> {
        ensure!(
            self.episode.bar < self.episode.end,
            InvalidState,
            "No episode is under way. Call reset() before the first step and after the last."
        );
        self.spec.positions.target(action, self.episode.trader.target())
    }

    /// Rewards and observes a trader that is one bar ahead of the episode.
    #[inline(always)]
    fn judge(
        &self,
        trader: &Trader,
        fills: &TraderStep,
        observation: &mut [f32],
    ) -> (StepResult, Outcome) {
        let Episode { stretch, bar, end, peak, ref returns, .. } = self.episode;
        let market = &self.stretches[stretch].market;
        let nav = trader.account().nav().to_f64();
        let charged = fills.fill.filter(|_| self.reward.turnover != 0.0);
        let outcome = Outcome {
            nav_before: self.episode.nav,
            nav,
            peak,
            traded: charged.map_or(0.0, |fill| {
                trader.instrument().value(fill.price, fill.lots).abs().to_f64()
            }),
            market_growth: if returns.is_kept() { market.growth_over(bar + 1) } else { 1.0 },
        };
        market.observe(bar + 1, &AccountView::of(trader, nav, peak.max(nav)), observation);
        let (terminated, truncated) = (fills.ruined, !fills.ruined && bar + 1 == end);
        (StepResult { reward: self.reward.of(&outcome, returns), terminated, truncated }, outcome)
    }

    pub fn nav(&self) -> f64 {
        self.episode.nav
    }

    pub fn trader(&self) -> &Trader {
        &self.episode.trader
    }

    /// The bars of the current episode's market.
    pub fn bars(&self) -> &Bars {
        &self.stretches[self.episode.stretch].market.bars
    }

    /// The index of the current episode's market, and of the bar last observed in it.
    pub fn place(&self) -> (usize, usize) {
        (self.episode.stretch, self.episode.bar)
    }

    /// Starts episodes at random bars and ends them after `max_steps`, where the options left
    /// that open. A fixed start that was asked for keeps its full length.
    #[must_use]
    pub fn with_random_starts(mut self, max_steps: usize) -> Self {
        if *self.random_start.get_or_insert(true) {
            self.max_steps.get_or_insert(max_steps.max(1));
        }
        self
    }

    /// The copy that takes place `index` in a batch: its seed and first market move on by that.
    #[must_use]
    pub fn copy(&self, index: usize) -> Self {
        let mut copy = self.over(self.stretches.clone());
        copy.seed = self.seed.wrapping_add(index as u64);
        copy.first_stretch = index % self.stretches.len();
        copy.reseed(copy.seed);
        copy
    }

    /// An environment on the head of each market, and one that plays the last `share` of each
    /// from its first bar to its last. No bar's return is rewarded in both.
    pub fn split(&self, share: f64) -> Result<(Self, Self)> {
        let (mut heads, mut tails) = (Vec::new(), Vec::new());
        for Stretch { market, first, last } in self.stretches.iter().cloned() {
            let tail = ((last - first) as f64 * share) as usize;
            ensure!(
                (1..last - first).contains(&tail),
                NotEnoughData,
                "{} steps cannot spare a share of {share} for validation. Give more bars.",
                last - first
            );
            heads.push(Stretch { market: market.clone(), first, last: last - tail });
            tails.push(Stretch { market, first: last - tail, last });
        }
        let tail = Self { random_start: Some(false), max_steps: None, ..self.over(tails.into()) };
        Ok((self.over(heads.into()), tail))
    }

    /// An environment for each market.
    pub fn each_market(&self) -> Vec<Self> {
        self.stretches.iter().map(|stretch| self.over(Arc::new([stretch.clone()]))).collect()
    }

    /// The same markets as a policy with these fitted features sees them.
    pub fn observed_as(&self, other: &TradingSpec) -> Result<Self> {
        ensure!(
            self.spec.positions == other.positions,
            InvalidOption,
            "One policy cannot act on two different sets of positions. Give all the same."
        );
        if self.spec.observation == other.observation {
            return Ok(self.clone());
        }
        let stretches = self.stretches.iter().map(|Stretch { market, first, last }| {
            let market = Market::new(market.bars.clone(), &other.observation, market.trader)?;
            Stretch::new(Arc::new(market), *first, *last)
        });
        let spec = TradingSpec { observation: other.observation.clone(), ..self.spec().clone() };
        Ok(Self { spec: Arc::new(spec), ..self.over(stretches.collect::<Result<_>>()?) })
    }

    /// The same settings on other bars, awaiting a reset.
    fn over(&self, stretches: Arc<[Stretch]>) -> Self {
        let (bar, first_stretch) = (stretches[0].first, self.first_stretch % stretches.len());
        let episode = Episode {
            stretch: 0,
            next_stretch: first_stretch,
            bar,
            end: bar,
            ..self.episode.clone()
        };
        Self { stretches, first_stretch, episode, ..self.clone() }
    }

    /// Whether a saved episode could be this environment's.
    pub(super) fn admits(&self, episode: &Episode) -> bool {
        let within = |stretch: &Stretch| {
            stretch.first <= episode.bar
                && episode.bar <= episode.end
                && episode.end <= stretch.last
        };
        self.stretches.get(episode.stretch).is_some_and(within)
            && episode.next_stretch < self.stretches.len()
            && episode.returns.len() == self.episode.returns.len()
    }

    /// Differs between environments whose episodes cannot stand in for one another.
    pub(super) fn fingerprint(&self) -> String {
        let ranges: Vec<_> =
            self.stretches.iter().map(|stretch| (stretch.first, stretch.last)).collect();
        let settings = serde_json::json!([self.data_hash(), self.spec(), ranges, self.max_steps]);
        sha256_hex([settings.to_string()])
    }
}

impl Stretch {
    fn new(market: Arc<Market>, start: usize, last: usize) -> Result<Self> {
        let first = market.first_observed().max(start);
        ensure!(
            first < last,
            NotEnoughData,
            "{} bars leave no step after the features' warm-up and option start. Give more bars, \
             or shorter periods and a shorter window.",
            last + 1
        );
        Ok(Self { market, first, last })
    }
}
