//! The built-in strategies. Each keeps a stance of long, flat or short from total return alone, so
//! after a warm-up it takes the position that it would have been holding.

use axon_core::{Result, ensure, error, nearest, parse_options};
use axon_data::Bar;
use axon_data::actions::{Action, TotalReturn};
use axon_data::indicators::{Highest, Lowest, Rsi, Sma};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::{Context, PerInstrument, QuietBars, Strategy, Target};

const NAMES: [&str; 4] = ["buy-and-hold", "sma-cross", "rsi-reversion", "breakout"];
const LONGEST_PERIOD: usize = 1_000_000;

/// A built-in rule with its parameters. Each takes `weight`, the share of NAV that it trades,
/// or `quantity`, a number of units, and all but the first take `short`.
#[derive(Clone, Debug, PartialEq)]
pub enum RuleOptions {
    BuyAndHold(BuyAndHold),
    SmaCross(SmaCross),
    RsiReversion(RsiReversion),
    Breakout(Breakout),
}

/// Declares a rule's parameters with their defaults, followed by those that size it.
macro_rules! parameters {
    ($(#[$doc:meta])* $name:ident { $($field:ident: $type:ty = $default:expr),* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Deserialize)]
        #[serde(deny_unknown_fields, default)]
        pub struct $name {
            $(pub $field: $type,)*
            pub weight: f64,
            pub quantity: Option<f64>,
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* weight: 1.0, quantity: None }
            }
        }
    };
}

parameters! { BuyAndHold {} }
parameters! {
    /// Buys when the fast mean of closes crosses above the slow one, and sells when it crosses below.
    SmaCross { fast: usize = 10, slow: usize = 40, short: bool = false }
}
parameters! {
    /// Buys when the RSI is below `oversold`, and sells when it is above `exit`. Shorts mirror that.
    RsiReversion { period: usize = 14, oversold: f64 = 30.0, exit: f64 = 50.0, short: bool = false }
}
parameters! {
    /// Buys a close above the last `entry` highs, and sells one below the last `exit` lows.
    Breakout { entry: usize = 20, exit: usize = 10, short: bool = false }
}

impl RuleOptions {
    /// `params` is a JSON object.
    pub fn parse(name: &str, params: &str) -> Result<Self> {
        fn read<T: DeserializeOwned>(name: &str, params: &str) -> Result<T> {
            // serde would also take an array for a struct.
            parse_options::<Map<String, Value>>(params)
                .and_then(|_| parse_options(params))
                .map_err(|fault| fault.at(format_args!("Strategy {name}")))
        }
        Ok(match name {
            "buy-and-hold" => Self::BuyAndHold(read(name, params)?),
            "sma-cross" => Self::SmaCross(read(name, params)?),
            "rsi-reversion" => Self::RsiReversion(read(name, params)?),
            "breakout" => Self::Breakout(read(name, params)?),
            _ => {
                let hint = nearest(name, NAMES).map_or_else(
                    || {
                        format!(
                            "Known: {}, and the portfolio models trend and momentum.",
                            NAMES.join(", ")
                        )
                    },
                    |known| format!("Did you mean `{known}`?"),
                );
                return Err(error!(
                    InvalidOption,
                    "No built-in strategy is named `{name}`. {hint}"
                ));
            }
        })
    }

    /// With several instruments, the rule runs once for each, and they share its `weight` equally.
    pub fn strategy(&self) -> Result<Box<dyn Strategy + Send>> {
        match self.clone() {
            Self::BuyAndHold(rule) => following(rule.weight, rule.quantity, || Ok(|_: &Bar, _| 1)),
            Self::SmaCross(rule) => following(rule.weight, rule.quantity, move || rule.signal()),
            Self::RsiReversion(rule) => {
                following(rule.weight, rule.quantity, move || rule.signal())
            }
            Self::Breakout(rule) => following(rule.weight, rule.quantity, move || rule.signal()),
        }
    }
}

/// From a bar and the stance so far (1, 0 or -1) to the next stance. One that is inlined spares
/// the engine reading the columns that it does not use.
trait Signal: FnMut(&Bar, i8) -> i8 + Send + 'static {}
impl<F: FnMut(&Bar, i8) -> i8 + Send + 'static> Signal for F {}

fn period(name: &str, bars: usize) -> Result<usize> {
    ensure!(
        (1..=LONGEST_PERIOD).contains(&bars),
        InvalidOption,
        "Parameter {name} is {bars}. Give a number of bars from 1 to {LONGEST_PERIOD}."
    );
    Ok(bars)
}

impl SmaCross {
    fn signal(&self) -> Result<impl Signal + use<>> {
        let Self { fast, slow, short, .. } = *self;
        ensure!(
            fast < slow,
            InvalidOption,
            "Parameter fast is {fast}. Keep it below slow, {slow}."
        );
        let (mut fast, mut slow) =
            (Sma::new(period("fast", fast)?), Sma::new(period("slow", slow)?));
        let mut was_above = None;
        Ok(
            #[inline(always)]
            move |bar: &Bar, stance| match (fast.update(bar.close), slow.update(bar.close)) {
                (Some(fast), Some(slow)) if fast != slow => {
                    let is_above = fast > slow;
                    let has_crossed = was_above.replace(is_above) == Some(!is_above);
                    let side = i8::from(is_above) - i8::from(short & !is_above);
                    if has_crossed { side } else { stance }
                }
                _ => stance,
            },
        )
    }
}

impl RsiReversion {
    fn signal(&self) -> Result<impl Signal + use<>> {
        let Self { oversold, exit, short, .. } = *self;
        ensure!(
            0.0 < oversold && oversold < exit && exit < 100.0,
            InvalidOption,
            "Parameters oversold and exit are {oversold} and {exit}. Keep 0 < oversold < exit < 100."
        );
        let mut rsi = Rsi::new(period("period", self.period)?);
        Ok(
            #[inline(always)]
            move |bar: &Bar, stance| match rsi.update(bar.close) {
                Some(rsi) if rsi < oversold => 1,
                Some(rsi) if short && rsi > 100.0 - oversold => -1,
                Some(rsi) if (stance > 0 && rsi > exit) || (stance < 0 && rsi < 100.0 - exit) => 0,
                _ => stance,
            },
        )
    }
}

/// The range of the bars before the latest one.
struct Channel {
    highest: Highest,
    lowest: Lowest,
    range: Option<(f64, f64)>,
}

impl Channel {
    fn new(bars: usize) -> Self {
        Self { highest: Highest::new(bars), lowest: Lowest::new(bars), range: None }
    }

    /// 1 if the bar closes above the range, -1 if below, and otherwise 0.
    fn breach(&mut self, bar: &Bar) -> i8 {
        let next = self.lowest.update(bar.low).zip(self.highest.update(bar.high));
        std::mem::replace(&mut self.range, next)
            .map_or(0, |(low, high)| i8::from(bar.close > high) - i8::from(bar.close < low))
    }
}

impl Breakout {
    fn signal(&self) -> Result<impl Signal + use<>> {
        let mut entry = Channel::new(period("entry", self.entry)?);
        let mut exit = Channel::new(period("exit", self.exit)?);
        let short = self.short;
        Ok(move |bar: &Bar, stance: i8| match (entry.breach(bar), exit.breach(bar)) {
            (1, _) => 1,
            (-1, _) => -i8::from(short),
            (_, breach) if breach == -stance => 0,
            _ => stance,
        })
    }
}

struct Following<F> {
    signal: F,
    total_return: TotalReturn,
    stance: i8,
    size: Target,
}

fn following<F: Signal>(
    weight: f64,
    quantity: Option<f64>,
    signal: impl Fn() -> Result<F> + Send + 'static,
) -> Result<Box<dyn Strategy + Send>> {
    ensure!(
        weight > 0.0 && weight <= 1000.0 && quantity.is_none_or(|quantity| quantity > 0.0),
        InvalidOption,
        "Parameters weight and quantity must be above 0, and weight at most 1000."
    );
    let size = quantity.map_or(Target::Weight(weight), Target::Quantity);
    let total_return = TotalReturn::default();
    let copy = move || Ok(Following { signal: signal()?, total_return, stance: 0, size });
    Ok(Box::new(PerInstrument::new(copy)?))
}

impl<F> Following<F> {
    fn target(&self) -> Target {
        let stance = f64::from(self.stance);
        match self.size {
            Target::Weight(weight) => Target::Weight(stance * weight),
            Target::Quantity(quantity) => Target::Quantity(stance * quantity),
        }
    }
}

impl<F: Signal> Strategy for Following<F> {
    #[inline(always)]
    fn on_bar(&mut self, bar: &Bar, _extra: &[f64], context: &mut Context) -> Result<()> {
        let bar = self.total_return.update(bar, context.action());
        self.stance = (self.signal)(&bar, self.stance);
        context.aim_at(self.target());
        Ok(())
    }

    fn on_quiet_bars(&mut self, bars: &mut QuietBars) -> Option<Target> {
        // A copy stays in registers. No quiet bar is the first or has an action, so none changes it.
        let (held, mut total_return) = (self.stance, self.total_return);
        for bar in bars {
            self.stance = (self.signal)(&total_return.update(&bar, Action::NONE), held);
            if self.stance != held {
                return Some(self.target());
            }
        }
        None
    }
}
