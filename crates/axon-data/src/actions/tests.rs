use axon_core::Rng;

use super::*;
use crate::Bar;
use crate::calendar::DAY;
use crate::features::FeatureSet;
use crate::zone::Zone;

/// A share with many actions, and the holding that it was made from.
fn share_and_holding(seed: u64) -> (Bars, Bars) {
    let mut rng = Rng::new(seed);
    let (mut share, mut holding) = (Bars::default(), Bars::default());
    let (mut dividends, mut splits, mut shares, mut worth) = (vec![], vec![], 1.0, 100.0);
    for day in 0..200 {
        let open = worth * (1.0 + 0.01 * rng.normal());
        worth = open * (1.0 + 0.01 * rng.normal());
        let prices = [open, open.max(worth) * 1.01, open.min(worth) * 0.99, worth];
        let split = if day > 0 && rng.normal() > 1.8 { 1.25 } else { 1.0 };
        let dividend = if day > 0 && rng.normal() > 1.2 { 0.01 * worth / shares } else { 0.0 };
        let bar = |[open, high, low, close]: [f64; 4]| Bar {
            time: day * DAY,
            open,
            high,
            low,
            close,
            volume: 0.0,
        };
        let traded = prices.map(|price| price / (shares * split) - dividend);
        shares = worth / traded[3];
        share.push(bar(traded));
        holding.push(bar(prices));
        dividends.push(dividend);
        splits.push(split);
    }
    share.extra = vec![(DIVIDEND.into(), dividends), (SPLIT.into(), splits)];
    (share, holding)
}

fn assert_same_prices(found: &Bars, expected: &Bars) {
    assert_eq!(found.time, expected.time);
    for ((name, found), (_, expected)) in found.columns().zip(expected.columns()) {
        let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-10 * b.abs();
        assert!(found.iter().zip(expected).all(is_near), "{name}");
    }
}

#[test]
fn total_return_recovers_the_holding_and_a_later_action_changes_nothing_earlier() {
    for seed in 0..20 {
        let (share, holding) = share_and_holding(seed);
        let total = total_return(&share);
        assert_same_prices(&total, &holding);
        assert_eq!(total_return(&share.slice(0..90)), total.slice(0..90));
    }
}

#[test]
fn longer_bars_have_the_same_total_return() {
    let weekly = |bars: &Bars| bars.resample("1w".parse().unwrap(), &Zone::default()).unwrap();
    for seed in 0..20 {
        let (share, holding) = share_and_holding(seed);
        let (mut total, holding) = (total_return(&weekly(&share)), weekly(&holding));
        // The first week is restated too, which sets another level.
        let level = holding.close[0] / total.close[0];
        total.values_mut().flatten().for_each(|price| *price *= level);
        assert_same_prices(&total.slice(1..total.len()), &holding.slice(1..total.len()));
    }
}

#[test]
fn features_see_total_return_in_batch_and_bar_by_bar() {
    let (share, _) = share_and_holding(1);
    let total = total_return(&share);
    let set = FeatureSet::fit(&[&share], None, None).unwrap();
    assert_eq!(set, FeatureSet::fit(&[&total], None, None).unwrap());
    let table = set.table(&total).unwrap();
    assert_eq!(set.table(&share).unwrap(), table);
    let (mut stream, mut rows) = (set.stream().unwrap(), Vec::<f32>::new());
    for (row, bar) in share.iter().enumerate() {
        let action = Actions::of(&share).at(row);
        rows.extend(stream.push_with(&bar, action, |_| 0.0).unwrap_or_default());
    }
    assert_eq!(rows, table.values);
}

#[test]
fn a_halt_needs_a_source_that_reports_volume() {
    let mut halts = Halts::default();
    let mut is_halt = |low: f64, high: f64, volume: f64| {
        halts.update(&Bar { time: 0, open: low, high, low, close: high, volume })
    };
    assert!(!is_halt(10.0, 10.0, 0.0));
    assert!(!is_halt(10.0, 10.0, 5.0));
    assert!([11.0, 12.1, 13.3].iter().all(|limit| is_halt(*limit, *limit, 0.0)));
    assert!((0..500).all(|_| is_halt(13.3, 13.3, 0.0)));
    assert!((0..20).all(|_| !is_halt(13.0, 14.0, 0.0)));
    assert!(!is_halt(14.0, 14.0, 0.0));
}
