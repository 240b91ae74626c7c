use axon_core::{Result, ensure};

use super::{Costs, Increment, Instrument, Lots, Money, Position, round, truncate};

/// No target is sized above this value, which keeps a runaway account inside `Money`'s range.
const MAX_VALUE: f64 = 1e16;

/// The lots to buy, or if negative to sell, at the position's mark, so that it then makes up
/// `weight` of what the trade's costs leave of `nav`. The position is rounded towards zero.
#[inline(always)]
pub(crate) fn lots_to_trade(
    weight: f64,
    nav: Money,
    position: &Position,
    instrument: &Instrument,
    costs: &Costs,
) -> Lots {
    let (held, mark) = (position.lots(), position.mark());
    if weight == 0.0 || nav <= Money::ZERO {
        return -held;
    }
    if mark <= 0 {
        // A weight of something that costs nothing has no size.
        return 0;
    }
    // Amounts are in ticks times lots from here on.
    let per_currency = instrument.per_currency;
    let (equity, price) = (nav.to_f64() * per_currency, mark as f64);
    let direction = if weight * equity > held as f64 * price { 1 } else { -1 };
    let fill = costs.slipped(mark, direction);
    let friction = direction as f64 * ((fill - mark).abs() as f64 + costs.fee * fill as f64);

    // Solves wanted * price = weight * (equity - flat fee - (wanted - held) * friction).
    let left = equity - costs.flat_fee * per_currency + held as f64 * friction;
    let divisor = price + weight * friction;
    if left <= 0.0 || divisor <= 0.0 {
        return -held;
    }
    let most = (MAX_VALUE * per_currency / price).min(Increment::MAX_COUNT as f64);
    // Nudged, so that binary noise below a whole number of lots does not lose one.
    let mut wanted = truncate((weight * left / divisor * (1.0 + 1e-15)).clamp(-most, most));

    // Rounding must never turn a fully paid position into a loan.
    if weight == 1.0 && wanted > held {
        let value = instrument.value(fill, wanted - held);
        if value + costs.charge(costs.fee, value, true) > nav - position.value() {
            wanted -= 1 + (wanted >> 48);
        }
    }
    if (wanted - held).signum() == direction { wanted - held } else { 0 }
}

/// Rounds towards zero, except for a count that is whole but for binary noise.
pub(crate) fn whole_lots(count: f64) -> Lots {
    let nearest = round(count);
    if (nearest as f64 - count).abs() <= count.abs() * 1e-14 { nearest } else { truncate(count) }
}

pub(crate) fn check_band(band: Option<f64>) -> Result<()> {
    let band = band.unwrap_or(0.0);
    ensure!(
        (0.0..=1000.0).contains(&band),
        InvalidOption,
        "Option rebalanceBand is {band}. Give a share of NAV of 0 or more: 0.05 is 5%."
    );
    Ok(())
}
