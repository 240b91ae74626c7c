use std::sync::Arc;

use axon_core::{Rng, parse_options};
use axon_data::Bars;
use axon_data::synthetic::{SyntheticOptions, generate};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use super::*;
use axon_model::agent::predict_bars;

fn market(bars: usize, seed: u64) -> Bars {
    generate(&SyntheticOptions { bars, seed, ..SyntheticOptions::default() }).unwrap().bars
}

fn env_on(bars: &Bars, options: Value) -> TradingEnv {
    TradingEnv::new(Arc::new(bars.clone()), &parse_options(&options.to_string()).unwrap()).unwrap()
}

fn rich_features() -> Value {
    json!([
        { "source": "logReturn" },
        { "source": "rsi", "normalizer": "minmax" },
        { "source": "adx", "normalizer": "robust", "lag": 2 },
        { "source": { "type": "macd", "relative": true } },
        { "source": "volume", "normalizer": { "type": "zscore", "window": 12 } },
        { "source": "obv", "normalizer": { "type": "robust", "window": 9 } },
        { "source": "stochastic", "normalizer": { "type": "minmax", "window": 5 } },
        { "source": "position" },
        { "source": "exposure" },
        { "source": "unrealizedPnl" },
        { "source": "drawdown" },
    ])
}

/// A policy whose action turns on every bit of the observation.
fn touchy(observation: &[f32]) -> f32 {
    let mix = |hash: u64, value: &f32| Rng::new(hash ^ u64::from(value.to_bits())).next_u64();
    (observation.iter().fold(0, mix) % 3) as f32
}

/// The observations of one whole episode under [`touchy`], and the rewards between them.
fn play(env: &mut TradingEnv) -> (Vec<Vec<f32>>, Vec<f64>) {
    let mut observation = vec![0.0; env.spec().observation_size()];
    env.reset(None, &mut observation);
    let (mut seen, mut rewards) = (vec![observation.clone()], Vec::new());
    loop {
        let step = env.step(touchy(&observation), &mut observation).unwrap();
        seen.push(observation.clone());
        rewards.push(step.reward);
        if step.terminated || step.truncated {
            return (seen, rewards);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn later_bars_change_nothing_before_them(seed in 0..1000_u64, last_kept in 40..118_usize) {
        let (bars, other) = (market(120, seed), market(120, seed + 1000));
        let changed: Bars = bars.iter().take(last_kept + 1).chain(other.iter().skip(last_kept + 1)).collect();
        let mut env = env_on(&bars, json!({ "features": rich_features(), "window": 3, "reward": "sortino" }));
        let kept = last_kept - env.place().1;
        let (seen, rewards) = play(&mut env);
        let (seen_after, rewards_after) = play(&mut env_on(&changed, json!({ "spec": env.spec(), "reward": "sortino" })));
        prop_assert_eq!(&seen[..=kept], &seen_after[..=kept]);
        prop_assert_eq!(&rewards[..kept], &rewards_after[..kept]);
        prop_assert_ne!(&seen[kept + 1], &seen_after[kept + 1]);
    }
}

#[test]
fn predictions_see_what_the_environment_shows() {
    let bars = market(300, 1);
    let options =
        json!({ "features": rich_features(), "window": 4, "costs": { "borrowRate": 0.1 } });
    let mut env = env_on(&bars, options);
    let mut shown = Vec::new();
    predict_bars(env.spec(), &bars, |observation| {
        shown.push(observation.to_vec());
        Ok((touchy(observation), 0.0))
    })
    .unwrap();
    assert_eq!(shown, play(&mut env).0);
}

#[test]
fn a_peek_tells_the_step_and_leaves_no_trace() {
    let reward = json!({ "logReturn": 1, "sharpe": 1, "turnover": 0.1, "drawdown": 2 });
    let mut env = env_on(&market(100, 2), json!({ "features": rich_features(), "reward": reward }));
    let mut observation = vec![0.0; env.spec().observation_size()];
    let mut peeked = observation.clone();
    env.reset(None, &mut observation);
    for _ in 0..50 {
        let (action, before) = (touchy(&observation), env.episode.clone());
        let foreseen = env.peek(action, &mut peeked).unwrap();
        assert_eq!(env.episode, before);
        assert_eq!(env.step(action, &mut observation).unwrap(), foreseen);
        assert_eq!(observation, peeked);
    }
}

#[test]
fn training_episodes_never_reach_the_validation_tail() {
    let env = env_on(&market(111, 3), json!({})).with_random_starts(30);
    let (mut head, mut tail) = env.split(0.2).unwrap();
    let ends: Vec<usize> = (0..400).map(|_| (play(&mut head), head.place().1).1).collect();
    assert_eq!((ends.iter().min(), ends.iter().max()), (Some(&40), Some(&90)));
    assert_eq!((play(&mut tail).1.len(), tail.place().1), (20, 110));
}

#[test]
fn a_restored_batch_goes_on_exactly_and_another_market_refuses_the_state() {
    let batch_on = |seed| {
        let env = env_on(&market(200, seed), json!({ "reward": "sharpe" })).with_random_starts(7);
        TradingVecEnv::copies(&env, 5).unwrap()
    };
    let run = |batch: &mut TradingVecEnv, out: &mut TransitionBuffers| {
        for _ in 0..25 {
            let actions: Vec<f32> = out.observations.chunks(13).map(touchy).collect();
            batch.step(&actions, out.view()).unwrap();
        }
    };
    let (mut first, mut out) = (batch_on(4), TransitionBuffers::new(5, 13));
    first.reset(Some(9), &mut out.observations).unwrap();
    run(&mut first, &mut out);
    let state = first.save_state().unwrap();
    run(&mut first, &mut out);

    let (mut second, mut resumed) = (batch_on(4), TransitionBuffers::new(5, 13));
    assert!(!batch_on(5).restore_state(&state, &mut resumed.observations));
    assert!(second.restore_state(&state, &mut resumed.observations));
    run(&mut second, &mut resumed);
    assert_eq!(resumed, out);
}

#[test]
fn one_policy_sees_every_market_through_the_first_ones_normalisers() {
    let envs = [6, 7].map(|seed| env_on(&market(100, seed), json!({}))).to_vec();
    assert_ne!(envs[0].spec().observation, envs[1].spec().observation);
    let mut expected = env_on(&market(100, 7), json!({ "spec": envs[0].spec() }));
    let mut shared = TradingVecEnv::new(envs).unwrap().for_one_policy().unwrap();
    assert_eq!(play(&mut shared[1]), play(&mut expected));
}
