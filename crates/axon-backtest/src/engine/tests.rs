use std::collections::HashMap;

use axon_core::{Cancel, Rng};
use axon_data::Bar;
use axon_data::calendar::DAY;
use proptest::prelude::{any, prop, prop_assert, prop_assert_eq, proptest};

use super::*;
use crate::models::{Delay, ImpactCurve, ImpactOptions, LatencyOptions};
use crate::testing::seeded;
use crate::{
    Body, Command, Conditions, Event, InstrumentOptions, Level, ListedOrder, Money, OrderRequest,
    Quote, RiskLimits, RuleOptions, Side, Target, TimeInForce, Trade, Trader,
};

/// Draws events for two instruments, with few prices and ids so that they often collide.
struct Chance {
    rng: Rng,
    last_id: u64,
}

impl Chance {
    fn one_in(&mut self, odds: usize) -> bool {
        self.rng.below(odds) == 0
    }

    fn price(&mut self) -> f64 {
        95.0 + self.rng.below(20) as f64 / 2.0
    }

    fn size(&mut self) -> f64 {
        (1 + self.rng.below(40)) as f64 / 4.0
    }

    fn side(&mut self) -> Side {
        Side::BOTH[self.rng.below(2)]
    }

    fn maybe(&mut self, odds: usize, draw: fn(&mut Self) -> f64) -> Option<f64> {
        self.one_in(odds).then(|| draw(self))
    }

    fn order(&mut self, time: i64) -> OrderRequest {
        loop {
            let lifetimes = [TimeInForce::Ioc, TimeInForce::Fok, TimeInForce::Gtd];
            let time_in_force = lifetimes.get(self.rng.below(9)).copied().unwrap_or_default();
            let order = OrderRequest {
                side: self.side(),
                quantity: self.size(),
                price: (!self.one_in(4)).then(|| self.price()),
                stop_price: self.maybe(5, Self::price),
                trail: self.maybe(6, Self::size),
                display_quantity: self.maybe(6, Self::size),
                time_in_force,
                expire_time: (time_in_force == TimeInForce::Gtd).then_some(time + 5 * DAY),
                post_only: self.one_in(8),
                reduce_only: self.one_in(8),
                oco_group: self.one_in(5).then(|| self.rng.below(3) as u64),
                take_profit: self.maybe(4, Self::price),
                stop_loss: self.maybe(4, Self::price),
            };
            if order.check().is_ok() {
                return order;
            }
        }
    }

    fn command(&mut self, time: i64) -> Command {
        let id = self.last_id.saturating_sub(1000 * self.rng.below(8) as u64);
        match self.rng.below(12) {
            0 => Command::Cancel(id),
            1 => Command::Amend {
                id,
                price: None,
                stop_price: self.maybe(2, Self::price),
                quantity: Some(self.size()),
            },
            2 => Command::Target(Target::Weight(self.size() / 2.0 - 2.5)),
            _ => {
                // Ids leave room between them for the orders that targets make.
                self.last_id += 1000;
                Command::Submit(self.last_id, Box::new(self.order(time)))
            }
        }
    }

    fn listed(&mut self) -> ListedOrder {
        ListedOrder {
            id: self.rng.below(20) as u64,
            side: self.side(),
            price: self.price(),
            quantity: self.size(),
        }
    }

    /// `detail` goes from no market data, through trades, bars, quotes and depth, to orders.
    fn event(&mut self, time: i64, detail: usize) -> Body {
        if detail == 0 || self.one_in(2) {
            return self.command_or_funding(time);
        }
        let (price, quantity, other) = (self.price(), self.size(), self.price());
        match if self.one_in(4) { 1 } else { detail } {
            1 => Body::Trade(Trade { side: Some(self.side()), price, quantity }),
            2 => Body::Bar([
                price,
                price.max(other) + 1.0,
                price.min(other) - 1.0,
                other,
                4.0 * quantity,
            ]),
            3 => Body::Quote(Quote {
                bid: price,
                bid_size: quantity,
                ask: price + 0.5,
                ask_size: self.size(),
            }),
            _ if self.one_in(30) => Body::Clear { partial: self.one_in(2) },
            4 => Body::Depth {
                side: self.side(),
                price,
                quantity: if self.one_in(3) { 0.0 } else { quantity },
            },
            _ => match self.rng.below(3) {
                0 => Body::Add(self.listed()),
                1 => Body::Modify(self.listed()),
                _ => Body::Remove {
                    id: self.listed().id,
                    quantity: self.maybe(2, Self::size),
                    level: None,
                },
            },
        }
    }

    fn command_or_funding(&mut self, time: i64) -> Body {
        if self.one_in(20) {
            Body::Funding { rate: 0.001 }
        } else {
            Body::Command(self.command(time))
        }
    }

    fn options(&mut self) -> EngineOptions {
        let impact = ImpactOptions {
            model: ImpactCurve::SquareRoot,
            quantity: 7.0,
            temporary: 0.003,
            permanent: 0.001,
        };
        let order = Delay::Uniform { min: 0.0, max: if self.one_in(3) { 2e8 } else { 0.0 } };
        EngineOptions {
            cash: if self.one_in(3) { 300.0 } else { 5000.0 },
            costs: Costs {
                maker_fee: Some(-0.0002),
                flat_fee: 0.1,
                borrow_rate: 0.07,
                ..Costs::default()
            },
            risk: RiskLimits {
                max_leverage: Some(8.0),
                maintenance_margin: 0.1,
                ..RiskLimits::default()
            },
            level: [Level::L1, Level::L2, Level::L3][self.rng.below(3)],
            volume_cap: self.one_in(2).then_some(0.25),
            latency: LatencyOptions { order, ..LatencyOptions::default() },
            impact: self.one_in(2).then_some(impact),
            ..EngineOptions::default()
        }
    }
}

fn random_run(seed: u64) -> (EngineOptions, Tape) {
    let mut chance = Chance { rng: Rng::new(seed), last_id: 0 };
    let (mut tape, mut time) = (Tape::default(), 0);
    let mut details = [chance.rng.below(6), chance.rng.below(6)];
    for _ in 0..300 {
        time += DAY * chance.rng.below(2) as i64;
        let market = chance.rng.below(2);
        if chance.one_in(100) {
            details[market] = chance.rng.below(6);
        }
        let symbol = tape.symbol(["A", "B"][market]).unwrap();
        tape.events.push(Event { symbol, ..Event::new(time, chance.event(time, details[market])) });
    }
    (chance.options(), tape)
}

/// Asks for the next of some weights at each close.
struct Weights(std::vec::IntoIter<f64>);

impl Strategy for Weights {
    fn on_bar(&mut self, _: &Bar, _: &[f64], context: &mut Context) -> Result<()> {
        context.set_target(self.0.next().unwrap_or_default());
        Ok(())
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_ledger_adds_up_after_every_event(seed in any::<u64>()) {
        let (options, tape) = random_run(seed);
        let mut engine = Engine::new(options).unwrap();
        engine.push(tape).unwrap();
        while engine.step().unwrap() {
            let (account, markets) = (engine.account(), &engine.exchange.markets);
            let held = markets.iter().map(|at| at.instrument.value(at.position.mark(), at.position.lots()));
            prop_assert_eq!(account.nav(), account.cash() + held.sum::<Money>());
            prop_assert_eq!(
                account.nav() - account.initial(),
                account.realised() + account.unrealised() + account.dividends() - account.fees() - account.funding()
            );
        }
        let paid: f64 = engine.fills().iter().map(|fill| fill.side.sign() as f64 * fill.price * fill.quantity + fill.fee).sum();
        let figures = engine.statistics();
        prop_assert!((figures.initial_cash - paid - figures.funding - figures.cash).abs() < 1e-6);

        for market in 0..engine.symbols().count() {
            engine.context(market).unwrap().cancel_all();
        }
        engine.run(&Cancel::default()).unwrap();
        prop_assert_eq!((engine.working_orders().len(), engine.statistics().reserved_cash), (0, 0.0));
    }

    #[test]
    fn no_order_fills_through_its_limit_or_beyond_its_size(seed in any::<u64>()) {
        let (options, tape) = random_run(seed);
        let (mut limits, mut room) = (HashMap::new(), HashMap::new());
        for event in &tape.events {
            match &event.body {
                Body::Command(Command::Submit(id, order)) => {
                    limits.insert(*id, order.price);
                    room.insert(*id, order.quantity);
                }
                Body::Command(Command::Amend { id, .. }) => {
                    room.remove(id);
                }
                _ => {}
            }
        }
        let mut engine = Engine::new(options).unwrap();
        engine.push(tape).unwrap();
        engine.run(&Cancel::default()).unwrap();
        for fill in engine.fills() {
            let limit = limits.get(&fill.order_id).copied().flatten().unwrap_or(fill.price);
            prop_assert!(fill.quantity > 0.0 && fill.side.sign() as f64 * (limit - fill.price) >= 0.0, "{fill:?}");
            room.entry(fill.order_id).and_modify(|room| *room -= fill.quantity);
        }
        prop_assert!(room.values().all(|room| *room > -1e-9));
    }

    #[test]
    fn quiet_bars_come_to_the_same_as_single_steps(seed in any::<u64>()) {
        let (mut rng, mut close) = (Rng::new(seed), 100.0);
        let bar = |row| {
            let open = close;
            close *= 0.9 + 0.2 * rng.uniform();
            Bar { time: row * DAY, open, high: f64::max(open, close), low: open.min(close), close, volume: 0.0 }
        };
        let bars: Arc<Bars> = Arc::new((0..200).map(bar).collect());
        // The largest weights ruin the account on a quiet bar.
        let name = ["sma-cross", "rsi-reversion", "breakout"][rng.below(3)];
        let params = format!(r#"{{"short":true,"weight":{}}}"#, 1 + rng.below(8));
        let [mut run, mut stepped] = [(); 2].map(|()| {
            let mut engine = Engine::new(EngineOptions::default()).unwrap();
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
    fn the_engine_and_the_training_account_agree_to_the_last_unit(
        rows in prop::collection::vec((-6..=6, -1.0..1.0, -1.0..1.0), 2..80),
        // On narrow bars, only the greater leverage can ruin the account.
        (reach, unit) in prop::sample::select(&[(30.0, 0.5), (5.0, 2.0)][..]),
    ) {
        let price = |place: f64| 100.0 + reach * place;
        let costs = Costs { flat_fee: 0.5, borrow_rate: 0.3, funding_rate: 0.1, ..Costs::default() };
        let weights: Vec<f64> = rows.iter().map(|(units, ..)| f64::from(*units) * unit).collect();
        let mut engine = Engine::new(EngineOptions { costs, ..EngineOptions::default() }).unwrap();
        engine.set_strategy(Some(Box::new(Weights(weights.clone().into_iter()))));
        let instrument = InstrumentOptions::default().resolve(price(rows[0].1)).unwrap();
        let mut trader = Trader::new(100_000.0, instrument, costs).unwrap();

        let mut bars = Bars::default();
        for (row, (_, open, close)) in rows.into_iter().enumerate() {
            let [open, high, low, close] = [open, 1.0, -1.0, close].map(price);
            let bar = Bar { time: row as i64 * DAY, open, high, low, close, volume: 0.0 };
            engine.add_bars(Arc::new(Bars::from_iter([bar])), None, 0).unwrap();
            engine.step().unwrap();
            bars.push(bar);
            let is_ruined = row > 0 && trader.step_bar(weights[row - 1], &bars, &Conditions::of(&bars), row).ruined;
            prop_assert_eq!(engine.account(), trader.account());
            if is_ruined {
                break;
            }
        }
    }
}
