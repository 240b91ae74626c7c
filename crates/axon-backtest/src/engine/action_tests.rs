//! Properties of accounts on bars with dividends, splits, funding and halts.

use axon_core::{Cancel, Rng};
use axon_data::Bar;
use axon_data::actions::{DIVIDEND, FUNDING_RATE, SPLIT};
use axon_data::calendar::DAY;
use proptest::prelude::{any, prop_assert, prop_assert_eq, proptest};

use super::*;
use crate::testing::seeded;
use crate::{Conditions, Contract, Money, OrderRequest, RuleOptions, Side, Trader};

/// Gaps at the open, wide ranges, runs of halts, and actions on about one bar in `odds`.
fn eventful(rng: &mut Rng, length: usize, odds: usize) -> Arc<Bars> {
    let (mut bars, mut close, mut is_halted) = (Bars::default(), 100.0, false);
    let mut columns = [DIVIDEND, SPLIT, FUNDING_RATE].map(|name| (name.to_owned(), Vec::new()));
    for row in 0..length {
        let ratio = [2.0, 1.5, 0.1, 7.0, 1.0 / 3.0][rng.below(5)];
        let [dividend, split, funding] = [close / 50.0, ratio, 0.001]
            .map(|value| if rng.below(odds) == 0 { value } else { f64::NAN });
        is_halted = rng.below(12) < if is_halted { 8 } else { 1 };
        let mut moved = |price: f64| price * (0.93 + 0.14 * rng.uniform());
        let open = moved(close / if split.is_nan() { 1.0 } else { split });
        let [other, last] = if is_halted { [open; 2] } else { [moved(open), moved(open)] };
        close = last;
        let (high, low) = (open.max(other).max(close), open.min(other).min(close));
        bars.push(Bar {
            time: row as i64 * DAY,
            open,
            high,
            low,
            close,
            volume: if is_halted { 0.0 } else { 5000.0 },
        });
        for ((_, values), value) in columns.iter_mut().zip([dividend, split, funding]) {
            values.push(value);
        }
    }
    bars.extra = columns.into();
    Arc::new(bars)
}

/// Sets targets and places orders of several kinds, by chance.
struct Restless(Rng);

impl Strategy for Restless {
    fn on_bar(&mut self, bar: &Bar, _: &[f64], context: &mut Context) -> Result<()> {
        let (side, size) = (Side::BOTH[self.0.below(2)], 5000.0 / bar.close);
        let away = |share: f64| Some(bar.close * (1.0 + side.sign() as f64 * share));
        let order = OrderRequest::market(side, size);
        match self.0.below(10) {
            0 | 1 => context.set_target(3.0 * self.0.uniform() - 1.5),
            2 => _ = context.submit(OrderRequest { stop_loss: away(-0.05), ..order })?,
            3 => _ = context.submit(OrderRequest { price: away(-0.1), ..order })?,
            4 => context.cancel_all(),
            _ => {}
        }
        Ok(())
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn training_and_the_engine_agree_to_the_last_unit(seed in any::<u64>()) {
        let mut rng = Rng::new(seed);
        let bars = eventful(&mut rng, 80, 10);
        let costs = Costs { flat_fee: 0.5, borrow_rate: 0.3, ..Costs::default() };
        let instrument = Contract {
            lot: (rng.below(2) == 0).then_some(1.0),
            multiplier: (rng.below(2) == 0).then_some(2.5),
            ..Contract::default()
        };
        let rebalance_band = (rng.below(2) == 0).then_some(0.1);
        let settings = EngineSettings { costs, instrument, rebalance_band, ..EngineSettings::default() };
        let mut engine = Engine::with_settings(settings).unwrap();
        engine.add_bars(bars.clone(), None, 0).unwrap();
        engine.step().unwrap();
        let trader = Trader::new(100_000.0, instrument.resolve(bars.open[0]).unwrap(), costs).unwrap();
        let (mut trader, conditions) = (trader.with_rebalance_band(rebalance_band).unwrap(), Conditions::of(&bars));
        let (reach, mut target) = (1 + rng.below(12), 0.0);
        for row in 1..bars.len() {
            if rng.below(3) == 0 {
                target = rng.below(2 * reach + 1) as f64 - reach as f64;
            }
            engine.context(0).unwrap().set_target(target);
            engine.step().unwrap();
            let is_ruined = trader.step_bar(target, &bars, &conditions, row).ruined;
            prop_assert_eq!(engine.account(), trader.account(), "row {}", row);
            if is_ruined {
                break;
            }
        }
    }

    #[test]
    fn quiet_bars_come_to_the_same_as_single_steps(seed in any::<u64>()) {
        let mut rng = Rng::new(seed);
        let bars = eventful(&mut rng, 200, 60);
        let name = ["sma-cross", "rsi-reversion", "breakout"][rng.below(3)];
        let params = format!(r#"{{"short":true,"weight":{}}}"#, 1 + rng.below(6));
        let rebalance_band = (rng.below(2) == 0).then_some(0.4);
        let [mut run, mut stepped] = [(); 2].map(|()| {
            let settings = EngineSettings { rebalance_band, ..EngineSettings::default() };
            let mut engine = Engine::with_settings(settings).unwrap();
            engine.set_strategy(Some(RuleOptions::parse(name, &params).unwrap().strategy().unwrap()));
            engine.add_bars(bars.clone(), None, 0).unwrap();
            engine
        });
        run.run(&Cancel::default()).unwrap();
        while stepped.step().unwrap() {}
        prop_assert_eq!(run.fills(), stepped.fills());
        prop_assert_eq!(run.checkpoint(), stepped.checkpoint());
        prop_assert_eq!(run.report(), stepped.report());
    }

    #[test]
    fn the_ledger_adds_up_with_dividends_and_by_instrument(seed in any::<u64>()) {
        let mut rng = Rng::new(seed);
        let mut settings = EngineSettings { delisting_loss: 0.3, volume_cap: Some(0.1), ..EngineSettings::default() };
        settings.costs.borrow_rate = 0.1;
        (settings.risk.max_leverage, settings.risk.maintenance_margin) = (Some(3.0), 0.25);
        let mut engine = Engine::with_settings(settings.clone()).unwrap();
        for (symbol, length) in [("C", 60), ("A", 25), ("B", 60)] {
            engine.add_bars(eventful(&mut rng, length, 10), Some(symbol), 0).unwrap();
        }
        engine.set_strategy(Some(Box::new(Restless(rng))));
        while engine.step().unwrap() {
            let (account, markets) = (engine.account(), &engine.exchange.markets);
            let values = || markets.iter().map(|at| at.instrument.value(at.position.mark(), at.position.lots()));
            prop_assert_eq!(account.nav(), account.cash() + values().sum::<Money>());
            prop_assert_eq!(engine.exchange.gross(), values().map(Money::abs).sum::<Money>());
            let profit = account.realised() + account.unrealised() + account.dividends() - account.fees() - account.funding();
            prop_assert_eq!(account.nav() - account.initial(), profit);
            let by_instrument: f64 = engine.profits().iter().map(|made| made.pnl).sum();
            prop_assert!((by_instrument - profit.to_f64()).abs() < 1e-6);
        }
        let saved = engine.checkpoint().unwrap();
        prop_assert_eq!(Engine::restore_with_settings(settings, &saved).unwrap().checkpoint().unwrap(), saved);
    }
}
