//! Where, within a bar, an account with one position runs out of margin.

use super::{Account, Instrument, Money, Position, Ticks, truncate};

/// Whether an account is to be liquidated. `margin` is a share of its `gross` exposure.
#[inline(always)]
pub(crate) fn is_breached(nav: Money, gross: Money, margin: f64) -> bool {
    nav <= if margin == 0.0 { Money::ZERO } else { Money::from_f64(gross.to_f64() * margin) }
}

/// Only a short, or a long that was bought on credit, can take an account down to its margin.
#[inline(always)]
pub(crate) fn is_at_risk(account: &Account, position: &Position) -> bool {
    position.lots() < 0 || (position.lots() > 0 && account.cash() < Money::ZERO)
}

/// The first price on the way from the position's mark to `worst` at which the margin is
/// breached, if it is. The position must be the account's only one.
#[inline(always)]
pub(crate) fn breach_price(
    account: &Account,
    position: &Position,
    instrument: &Instrument,
    margin: f64,
    worst: Ticks,
) -> Option<Ticks> {
    let (cash, lots) = (account.cash(), position.lots());
    let breaches_at = |price| {
        let value = instrument.value(price, lots);
        is_breached(cash + value, value.abs(), margin)
    };
    // A low of zero is a missing value more often than a price.
    if worst <= 0 || !breaches_at(worst) {
        return None;
    }
    // Solves cash + lots * price = margin * |lots| * price.
    let per_tick = lots as f64 - margin * lots.abs() as f64;
    let near = truncate(-cash.to_f64() * instrument.per_currency / per_tick);
    let price = if breaches_at(near) { near } else { near - lots.signum() };
    Some(price.clamp(worst.min(position.mark()), worst.max(position.mark())))
}
