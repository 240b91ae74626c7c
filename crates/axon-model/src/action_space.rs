use axon_core::{Result, ensure};
use serde::{Deserialize, Serialize};

/// The actions that an environment accepts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", deny_unknown_fields)]
pub enum ActionSpace {
    /// One index in `0..n`.
    Discrete { n: usize },
    /// One number between each pair of bounds.
    Box { low: Vec<f32>, high: Vec<f32> },
}

impl ActionSpace {
    /// How many numbers make up one action.
    #[inline]
    pub fn size(&self) -> usize {
        match self {
            Self::Discrete { .. } => 1,
            Self::Box { low, .. } => low.len(),
        }
    }

    pub fn check(&self) -> Result<()> {
        match self {
            Self::Discrete { n } => {
                ensure!(*n > 0, InvalidOption, "A discrete action space needs n of 1 or more.");
            }
            Self::Box { low, high } => {
                ensure!(
                    !low.is_empty()
                        && low.len() == high.len()
                        && low.iter().zip(high).all(|(low, high)| low < high),
                    InvalidOption,
                    "A box action space needs as many lows as highs, each below its high."
                );
            }
        }
        Ok(())
    }
}
