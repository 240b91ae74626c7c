use std::sync::Arc;

use axon_backtest::{Costs, Engine, EngineOptions};
use axon_core::{Cancel, Rng, parse_options};
use axon_data::calendar::DAY;
use axon_data::{Bar, Bars, Universe};
use serde_json::json;

use super::*;
use crate::{AnyModel, MAX_MODEL_BYTES};

/// A walk with gaps, a column with holes, and a volatility of its own.
fn series(seed: u64, days: std::ops::Range<i64>) -> Bars {
    let (mut rng, mut close) = (Rng::new(seed), 100.0);
    let volatility = 0.005 * (1 + seed % 4) as f64;
    let (mut bars, mut signal) = (Bars::default(), Vec::new());
    for day in days {
        let open = close * (1.0 + 0.3 * volatility * rng.normal());
        close = open * (1.0 + volatility * rng.normal());
        if rng.uniform() > 0.03 {
            let (high, low) = (open.max(close), open.min(close));
            bars.push(Bar { time: day * DAY, open, high, low, close, volume: 1e6 });
            signal.push(if rng.uniform() > 0.1 { rng.normal() } else { f64::NAN });
        }
    }
    Bars { extra: vec![("signal".into(), signal)], ..bars }
}

fn named(all: Vec<Bars>) -> Universe {
    Universe::new(all.into_iter().enumerate().map(|(at, bars)| (format!("S{at}"), bars)).collect())
        .unwrap()
}

fn staggered(seed: u64, days: i64) -> Vec<Bars> {
    (0..6).map(|at| series(seed * 10 + at, at as i64 * 15..days)).collect()
}

fn options(json: serde_json::Value) -> PortfolioOptions {
    parse_options(&json.to_string()).unwrap()
}

/// An average of both rules and of a linear model on every default feature.
fn mixed_model(universe: &Universe, options: &PortfolioOptions) -> PortfolioModel {
    let (spec, mut rng) = (options.panel_spec(universe).unwrap(), Rng::new(1));
    let linear = Linear::new((0..spec.width()).map(|_| 0.2 * rng.normal() as f32).collect(), 0.1);
    let linear = PortfolioModel::new(options, spec, Forecaster::Linear(linear), json!({})).unwrap();
    let [trend, momentum] = ["trend", "momentum"]
        .map(|name| PortfolioModel::rule(name, r#"{"horizon": 40}"#, options).unwrap());
    PortfolioModel::average(&[&linear, &trend, &momentum]).unwrap()
}

fn targets(model: &PortfolioModel, universe: &Universe) -> Vec<Vec<f64>> {
    let panel = Panel::build(universe, &model.manifest().portfolio.features).unwrap();
    let all = weights(model.manifest(), universe, &panel, |rows, out| model.outputs(rows, out));
    all.unwrap().weights.chunks(universe.count()).map(<[f64]>::to_vec).collect()
}

fn bits(weights: &[f64]) -> Vec<u64> {
    weights.iter().map(|weight| weight.to_bits()).collect()
}

fn engine(model: &PortfolioModel) -> Engine {
    let options = EngineOptions { costs: Costs::FREE, ..EngineOptions::default() };
    let mut engine = Engine::new(options).unwrap();
    engine.set_strategy(Some(AnyModel::from(model.clone()).strategy().unwrap()));
    engine
}

#[test]
fn later_bars_and_later_listings_change_no_earlier_weight() {
    for seed in 0..8 {
        let (all, cut) = (staggered(seed, 300), 60 + 25 * seed as i64);
        let universe = named(all.clone());
        let options = options(json!({ "smoothing": 3, "sizing": { "neutral": seed % 2 == 0 } }));
        let model = mixed_model(&universe, &options);
        let rewritten = all.iter().zip(100..).map(|(bars, seed)| {
            let mut kept = bars.slice(0..bars.time.partition_point(|time| *time <= cut * DAY));
            kept.append(&series(seed, cut + 1..cut + 40));
            kept
        });
        let other = named(rewritten.chain([series(7, cut + 1..400)]).collect());

        let shared = universe.time().partition_point(|time| *time <= cut * DAY);
        let (before, after) = (targets(&model, &universe), targets(&model, &other));
        assert!(before[shared - 1].iter().any(|weight| weight.abs() > 0.0));
        for (before, after) in before.iter().zip(&after).take(shared) {
            assert_eq!(bits(before), bits(&after[..before.len()]));
        }
    }
}

#[test]
fn the_engine_aims_at_the_predicted_weights_in_any_order_of_symbols() {
    let universe = named(staggered(1, 200));
    let options = options(json!({ "band": 0, "smoothing": 2, "sizing": { "maxLeverage": 100 } }));
    let model = mixed_model(&universe, &options);
    let predicted = targets(&model, &universe);
    for order in [[0, 1, 2, 3, 4, 5], [4, 2, 5, 0, 3, 1]] {
        for end in [150, universe.len()] {
            let (mut engine, past) = (engine(&model), universe.slice(0..end));
            for at in order {
                engine.add_bars(past.series(at).clone(), Some(&past.symbols()[at]), 0).unwrap();
            }
            engine.run(&Cancel::default()).unwrap();
            for (symbol, weight) in past.symbols().iter().zip(&predicted[end - 1]) {
                let market = engine.market(symbol).unwrap();
                let target = engine.context(0).unwrap().target_of(market);
                assert!(weight.is_nan() || target == Some(*weight), "{target:?} for {weight}");
            }
        }
    }
}

#[test]
fn a_split_and_the_price_level_change_no_weight() {
    let mut all = staggered(2, 200);
    let model = mixed_model(&named(all.clone()), &PortfolioOptions::default());
    let plain = targets(&model, &named(all.clone()));
    let Bars { open, high, low, close, extra, .. } = &mut all[1];
    let mut splits = vec![1.0; open.len()];
    splits[90] = 4.0;
    extra.push(("split".into(), splits));
    for prices in [open, high, low, close] {
        prices[..90].iter_mut().for_each(|price| *price *= 4.0);
    }
    for (plain, split) in plain.concat().iter().zip(targets(&model, &named(all)).concat()) {
        assert!((plain - split).abs() < 1e-6 || (plain.is_nan() && split.is_nan()));
    }
}

#[test]
fn weights_keep_within_every_limit() {
    let all = (0..6).map(|seed| series(seed, 0..300)).collect();
    let universe = named(all);
    for side in ["neutral", "longOnly"] {
        let sizing = json!({ side: true, "targetVolatility": 0.3, "maxWeight": 0.3 });
        let model = mixed_model(&universe, &options(json!({ "sizing": sizing })));
        let mut most = 0.0_f64;
        for row in targets(&model, &universe) {
            let (net, gross) = (row.iter().sum::<f64>(), row.iter().map(|w| w.abs()).sum::<f64>());
            if !net.is_nan() {
                assert!(row.iter().all(|weight| weight.abs() <= 0.3));
                assert!((net - if side == "neutral" { 0.0 } else { gross }).abs() < 1e-12);
                most = most.max(gross);
            }
        }
        assert!((most - 1.0).abs() < 1e-12, "{most}");
    }
}

#[test]
fn weak_forecasts_get_small_positions() {
    let universe = named(staggered(3, 400));
    let options = options(json!({ "sizing": { "maxLeverage": 100 } }));
    let size = |forecast| {
        let spec = vec![PanelFeature::scaled_return(1, None)].try_into().unwrap();
        let steady = Forecaster::Linear(Linear::new(vec![0.0], forecast));
        let model = PortfolioModel::new(&options, spec, steady, json!({})).unwrap();
        targets(&model, &universe)[390].iter().filter(|weight| !weight.is_nan()).sum::<f64>()
    };
    assert!((0.2..0.3).contains(&(size(0.1) / size(1.0))));
}

#[test]
fn a_wider_band_trades_less() {
    let universe = Arc::new(named(staggered(4, 400)));
    let fills = [0.0, 0.1, 0.5].map(|band| {
        let options = options(json!({ "band": band }));
        let mut engine = engine(&PortfolioModel::rule("trend", "{}", &options).unwrap());
        engine.add_universe(universe.clone(), 0..universe.len()).unwrap();
        engine.run(&Cancel::default()).unwrap();
        engine.fills().len()
    });
    assert!(fills[0] > fills[1] && fills[1] > 2 * fills[2] && fills[2] > 0, "{fills:?}");
}

#[test]
fn a_label_runs_from_the_next_open_and_passes_over_a_halt() {
    let mut bars = series(5, 0..100);
    let price = bars.close[50];
    (bars.open[51], bars.high[51], bars.low[51], bars.close[51]) = (price, price, price, price);
    bars.volume[51] = 0.0;
    let universe = named(vec![bars.clone()]);
    let panel = Panel::build(&universe, &PanelSpec::default_for(&universe).unwrap()).unwrap();
    let (labels, row) = (panel.labels(1), panel.rows(50..51).start);
    let expected = (bars.open[53] / bars.open[52] - 1.0) / f64::from(panel.volatility(row));
    assert!((f64::from(labels.value[row]) - expected).abs() < 1e-5);
    assert_eq!((labels.known[row], panel.rows(51..52).len()), (53, 0));
    assert!(labels.value.last().unwrap().is_nan());
}

#[test]
fn a_stored_model_gives_the_same_weights_and_a_contradictory_one_is_refused() {
    let universe = named(staggered(6, 120));
    let model = mixed_model(&universe, &options(json!({ "smoothing": 1.5 })));
    let read = AnyModel::from_bytes(&model.to_bytes().unwrap(), MAX_MODEL_BYTES).unwrap();
    let AnyModel::Portfolio(read) = read else { panic!("it is a portfolio model") };
    assert_eq!(
        bits(&targets(&read, &universe).concat()),
        bits(&targets(&model, &universe).concat())
    );

    for (place, value) in [
        ("/kind", json!("trend")),
        ("/observationSize", json!(3)),
        ("/portfolio/band", json!(-1)),
        ("/portfolio/members", json!([])),
        ("/portfolio/members/0/kind", json!("network")),
        ("/portfolio/members/1/columns/0", json!(999)),
        ("/portfolio/features/0/source/period", json!(0)),
    ] {
        let mut manifest = json!(model.manifest());
        *manifest.pointer_mut(place).unwrap() = value;
        assert!(AnyModel::from_tensors(&manifest.to_string(), model.tensors()).is_err(), "{place}");
    }
}

#[test]
fn catching_up_trades_as_a_warm_up_does_with_a_panel_or_without_and_past_its_end() {
    for seed in 0..6 {
        let whole = named(staggered(seed, 240));
        let (start, end) = (30 + 21 * seed as usize, 200);
        let known = Arc::new(whole.slice(0..end));
        let later = Arc::new(whole.slice(end..whole.len()));
        let model = Arc::new(mixed_model(&whole, &options(json!({ "smoothing": 2 }))));
        let panel = Arc::new(Panel::build(&known, &model.manifest().portfolio.features).unwrap());

        let fills = |mut strategy: PortfolioStrategy| {
            let mut engine = Engine::new(EngineOptions::default()).unwrap();
            engine.add_universe(known.clone(), start..end).unwrap();
            engine.warm_up_on(&mut strategy, &known, start).unwrap();
            engine.set_strategy(Some(Box::new(strategy)));
            engine.run(&Cancel::default()).unwrap();
            engine.add_universe(later.clone(), 0..later.len()).unwrap();
            engine.run(&Cancel::default()).unwrap();
            engine.fills().to_vec()
        };
        let expected = fills(PortfolioStrategy::new(model.clone()).unwrap());
        assert!(expected.last().unwrap().time > later.time()[0]);
        for panel in [None, Some(panel)] {
            let strategy =
                PortfolioStrategy::starting_at(model.clone(), known.clone(), start, panel);
            assert_eq!(fills(strategy.unwrap()), expected, "seed {seed}");
        }
    }
}

#[test]
fn a_panel_wide_enough_for_all_cores_gives_the_engine_its_own_targets() {
    let universe = Arc::new(named((0..100).map(|at| series(at, at as i64 / 5..90)).collect()));
    let model = Arc::new(mixed_model(&universe, &options(json!({}))));
    let panel = Panel::build(&universe, &model.manifest().portfolio.features).unwrap();
    let [streamed, read] = [None, Some(Arc::new(panel))].map(|panel| {
        let mut engine = Engine::new(EngineOptions::default()).unwrap();
        engine.add_universe(universe.clone(), 0..universe.len()).unwrap();
        let strategy = PortfolioStrategy::starting_at(model.clone(), universe.clone(), 0, panel);
        engine.set_strategy(Some(Box::new(strategy.unwrap())));
        engine.run(&Cancel::default()).unwrap();
        engine.fills().to_vec()
    });
    assert!(streamed.len() > 1000);
    assert_eq!(streamed, read);
}
