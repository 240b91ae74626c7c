use axon_data::calendar::DAY;
use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

fn trader(cash: f64, price: f64, lot: Option<f64>, costs: Costs) -> Trader {
    let instrument = InstrumentOptions { lot, ..Default::default() }.resolve(price).unwrap();
    Trader::new(cash, instrument, costs).unwrap()
}

fn quantity(trader: &Trader) -> f64 {
    trader.instrument().quantity(trader.position().lots())
}

#[test]
fn sizing_leaves_room_for_the_fee() {
    let mut trader = trader(1000.0, 100.0, Some(1.0), Costs { fee: 0.001, ..Costs::FREE });
    trader.step(1.0, 100.0, 100.0, DAY);
    assert_eq!(quantity(&trader), 9.0);
    assert_eq!(trader.account().cash().to_f64(), 99.1);
}

#[test]
fn without_costs_all_the_cash_is_spent() {
    let mut trader = trader(1000.0, 100.0, Some(1.0), Costs::FREE);
    trader.step(1.0, 100.0, 100.0, DAY);
    assert_eq!((quantity(&trader), trader.account().cash()), (10.0, Money::ZERO));
}

#[test]
fn a_flat_fee_is_paid_on_a_trade_and_not_on_a_hold() {
    let costs = Costs { fee: 0.001, flat_fee: 1.0, ..Costs::FREE };
    let mut trader = trader(1050.0, 100.0, Some(1.0), costs);
    let fill = trader.step(1.0, 100.0, 100.0, DAY).fill.unwrap();
    assert_eq!((fill.lots, fill.fee.to_f64()), (10, 2.0));
    assert_eq!(trader.step(1.0, 50.0, 200.0, DAY).fill, None);
    assert_eq!(trader.account().fees().to_f64(), 2.0);
}

#[test]
fn slippage_is_exact_on_a_fine_tick_and_rounds_against_the_taker_on_a_coarse_one() {
    let costs = Costs::default();
    let fine = InstrumentOptions::default().resolve(100.0).unwrap();
    assert_eq!(fine.price(costs.slipped(fine.ticks(100.0), 1)), 100.05);
    let coarse = InstrumentOptions { tick: Some(0.25), ..Default::default() };
    let coarse = coarse.resolve(100.0).unwrap();
    assert_eq!(coarse.price(costs.slipped(coarse.ticks(100.0), -1)), 99.75);
}

#[test]
fn inferred_steps_suit_any_price() {
    for price in [1.234e-8, 0.00001234, 0.2166, 1455.219971, 5000.0, 61800.2, 9.1e7] {
        let mut trader = trader(100_000.0, price, None, Costs::FREE);
        let fill = trader.step(1.0, price, price, DAY).fill.unwrap();
        assert_eq!(trader.instrument().price(fill.price), price);
        assert!((trader.position().weight(100_000.0) - 1.0).abs() < 1e-5, "at {price}");
    }
}

#[test]
fn a_short_pays_interest_and_receives_funding() {
    let costs = Costs { borrow_rate: 0.365, funding_rate: 0.073, ..Costs::FREE };
    let mut trader = trader(1000.0, 100.0, None, costs);
    trader.step(-1.0, 100.0, 100.0, DAY);
    assert_eq!(trader.account().funding().to_f64(), 1.0 - 0.2);
}

#[test]
fn a_ruined_account_is_liquidated_at_the_close() {
    let mut trader = trader(1000.0, 100.0, None, Costs::FREE);
    assert!(trader.step(-1.0, 100.0, 250.0, DAY).ruined);
    assert_eq!((quantity(&trader), trader.account().nav().to_f64()), (0.0, -500.0));
}

#[test]
fn a_narrow_range_still_ruins_enough_leverage_or_a_price_of_few_ticks() {
    let ruins = |weight: f64, price: f64, tick: Option<f64>| {
        let (open, close, high, low) = (price, price, 1.12 * price, 0.88 * price);
        let bars: axon_data::Bars = (0..2)
            .map(|time| axon_data::Bar { time, open, high, low, close, volume: 1.0 })
            .collect();
        let instrument = InstrumentOptions { tick, ..Default::default() }.resolve(price).unwrap();
        let mut trader = Trader::new(1000.0, instrument, Costs::FREE).unwrap();
        trader.step_bar(weight, &bars, &Conditions::of(&bars), 1).ruined
    };
    for side in [1.0, -1.0] {
        assert!(ruins(9.0 * side, 100.0, None) && !ruins(8.0 * side, 100.0, None));
    }
    // The high of 2.69 rounds to 3, and the price to 2.
    assert!(ruins(-3.0, 2.4, Some(1.0)));
}

#[test]
fn endless_compounding_stays_in_range() {
    let mut trader = trader(100_000.0, 100.0, None, Costs::FREE);
    let mut nav = Money::ZERO;
    for _ in 0..2000 {
        trader.step(1.0, 100.0, 110.0, DAY);
        trader.step(-1.0, 110.0, 100.0, DAY);
        assert!(trader.account().nav() > nav);
        nav = trader.account().nav();
    }
}

#[test]
fn steps_that_are_not_positive_decimals_are_refused() {
    for size in [0.0, -0.01, 1.0 / 3.0, 1e-19, 1e300, f64::NAN] {
        assert!(Increment::new(size, "tick").is_err(), "{size}");
    }
}

#[test]
fn a_trader_survives_json() {
    let mut trader = trader(100_000.0, 61800.2, None, Costs::default());
    trader.step(-0.7, 61800.2, 61755.1, DAY);
    let json = serde_json::to_string(&trader).unwrap();
    assert_eq!(serde_json::from_str::<Trader>(&json).unwrap(), trader);
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn decimals_print_as_written(digits in -999_999i64..999_999, decimals in 0..=9u32) {
        let amount = digits as f64 / 10i64.pow(decimals) as f64;
        prop_assert_eq!(Money(i128::from(digits) * 10i128.pow(18 - decimals)).to_f64(), amount);
        prop_assert_eq!(Money::from_f64(amount).to_f64(), amount);
    }

    #[test]
    fn the_shortcuts_equal_saturating_arithmetic(
        (a, b) in any::<(i128, i128)>(),
        (price, lots, shift) in (any::<i64>(), any::<i64>(), 0..63),
        float in any::<u64>().prop_map(f64::from_bits),
    ) {
        prop_assert_eq!((Money(a) + Money(b)).0, a.saturating_add(b));
        prop_assert_eq!((Money(a) - Money(b)).0, a.saturating_sub(b));
        prop_assert_eq!(truncate(float), (float as i64).clamp(-Increment::MAX_COUNT, Increment::MAX_COUNT));
        let (price, instrument) = (price >> shift, InstrumentOptions::default().resolve(100.0).unwrap());
        let product = i128::from(price) * i128::from(lots);
        prop_assert_eq!(instrument.value(price, lots).0, product.saturating_mul(instrument.value(1, 1).0));
    }

    #[test]
    fn targets_are_met_after_costs_and_the_ledger_adds_up(
        bars in prop::collection::vec((-4..=4, 90.0..110.0, 90.0..110.0), 1..60),
    ) {
        let mut trader = trader(100_000.0, 100.0, None, Costs { flat_fee: 1.0, ..Costs::default() });
        for (quarters, open, close) in bars {
            let target = f64::from(quarters) / 4.0;
            if trader.step(target, open, open, DAY).fill.is_some() {
                let weight = trader.position().weight(trader.account().nav().to_f64());
                prop_assert!((weight - target).abs() < 1e-8);
            }
            trader.step(target, close, close, DAY);
            let account = trader.account();
            prop_assert!(account.cash() >= Money::ZERO);
            prop_assert_eq!(
                account.nav() - account.initial(),
                account.realised() + account.unrealised() - account.fees() - account.funding()
            );
        }
    }
}
