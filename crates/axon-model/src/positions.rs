//! How an action becomes a target weight of NAV.

use axon_core::{Result, ensure, error};
use serde::{Deserialize, Serialize};

use crate::ActionSpace;

const MAX_LEVERAGE: f64 = 1000.0;

/// The target weights that a policy chooses among.
///
/// ```
/// use axon_model::{Direction, Positions};
///
/// let flat_or_long = Positions::within(None, Direction::LongOnly, None)?;
/// assert_eq!(flat_or_long.target(1.0, 0.0)?, 1.0);
/// # Ok::<(), axon_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Positions {
    /// An action is an index into this list.
    Discrete(Vec<f64>),
    /// An action is the weight itself.
    Continuous(WeightRange),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct WeightRange {
    pub low: f64,
    pub high: f64,
    /// A weight closer than this to the target in force leaves that target alone.
    pub band: f64,
}

impl Default for WeightRange {
    fn default() -> Self {
        Self { low: -1.0, high: 1.0, band: 0.0 }
    }
}

/// Spelled out because an untagged enum would hide which key was wrong.
impl<'de> Deserialize<'de> for Positions {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        match serde_json::Value::deserialize(input)? {
            range @ serde_json::Value::Object(_) => {
                serde_json::from_value(range).map(Self::Continuous)
            }
            list => serde_json::from_value(list).map(Self::Discrete),
        }
        .map_err(serde::de::Error::custom)
    }
}

/// The sides of the market that may be held.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Direction {
    #[default]
    Both,
    LongOnly,
    ShortOnly,
}

impl Positions {
    /// Applies the limits. A range is narrowed to them. A list that breaks them is refused, since
    /// dropping an entry would change what its indices mean.
    pub fn within(
        asked: Option<&Self>,
        direction: Direction,
        leverage: Option<f64>,
    ) -> Result<Self> {
        let leverage = leverage.unwrap_or(MAX_LEVERAGE);
        ensure!(
            leverage > 0.0,
            InvalidOption,
            "Option maxLeverage is {leverage}. Give more than 0."
        );
        let low = if direction == Direction::LongOnly { 0.0 } else { -leverage };
        let high = if direction == Direction::ShortOnly { 0.0 } else { leverage };
        let positions = match asked {
            None => {
                let mut weights =
                    [-1.0, 0.0, 1.0].map(|weight: f64| weight.clamp(low, high)).to_vec();
                weights.dedup();
                Self::Discrete(weights)
            }
            Some(Self::Discrete(weights)) => {
                if let Some(weight) = weights.iter().find(|weight| !(low..=high).contains(*weight))
                {
                    return Err(error!(
                        InvalidOption,
                        "Option positions holds {weight}, outside the limits of {low} to {high}. \
                         Remove it, or change direction or maxLeverage."
                    ));
                }
                Self::Discrete(weights.clone())
            }
            Some(Self::Continuous(range)) => Self::Continuous(WeightRange {
                low: range.low.max(low),
                high: range.high.min(high),
                band: range.band,
            }),
        };
        positions.check()?;
        Ok(positions)
    }

    pub fn check(&self) -> Result<()> {
        let allowed = |weight: &f64| weight.abs() <= MAX_LEVERAGE;
        match self {
            Self::Discrete(weights) => {
                ensure!(
                    !weights.is_empty() && weights.iter().all(allowed),
                    InvalidOption,
                    "Option positions needs one or more weights within ±{MAX_LEVERAGE}, such as -1, 0, 1."
                );
            }
            Self::Continuous(WeightRange { low, high, band }) => {
                ensure!(
                    (*low as f32) < *high as f32 && allowed(low) && allowed(high),
                    InvalidOption,
                    "Option positions leaves the range {low} to {high}. Give a low below the high, \
                     within direction and maxLeverage."
                );
                ensure!(
                    (0.0..high - low).contains(band),
                    InvalidOption,
                    "Option positions.band is {band}. Give 0 or more, and less than high - low."
                );
            }
        }
        Ok(())
    }

    pub fn action_space(&self) -> ActionSpace {
        match self {
            Self::Discrete(weights) => ActionSpace::Discrete { n: weights.len() },
            Self::Continuous(range) => {
                ActionSpace::Box { low: vec![range.low as f32], high: vec![range.high as f32] }
            }
        }
    }

    /// The target weight after `action`, where `current` was in force.
    #[inline(always)]
    pub fn target(&self, action: f32, current: f64) -> Result<f64> {
        match self {
            Self::Discrete(weights) => {
                let index = action as i32;
                match weights.get(index as usize) {
                    Some(weight) if index as f32 == action => Ok(*weight),
                    _ => Err(self.refusal(action)),
                }
            }
            Self::Continuous(_) if action.is_nan() => Err(self.refusal(action)),
            Self::Continuous(WeightRange { low, high, band }) => {
                let weight = f64::from(action).clamp(*low, *high);
                // A target outside the range, such as the flat start, is never kept.
                let keep = (weight - current).abs() < *band && (*low..=*high).contains(&current);
                Ok(if keep { current } else { weight })
            }
        }
    }

    #[cold]
    fn refusal(&self, action: f32) -> axon_core::Error {
        let wanted = match self {
            Self::Discrete(weights) => {
                format!("an index into the positions, from 0 to {}", weights.len() - 1)
            }
            Self::Continuous(range) => format!("a weight from {} to {}", range.low, range.high),
        };
        error!(InvalidOption, "The action is {action}. Give {wanted}.")
    }
}
