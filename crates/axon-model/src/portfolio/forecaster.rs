use axon_core::{Result, ensure, error};
use axon_nn::first_not_finite;

use super::{Linear, Member, Network, Trees};
use crate::{Kind, Predictor, Tensors};

/// The predictors that a model file can hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Forecaster {
    /// A rule is linear in its features, with weights that were set and not learnt.
    Rule(Kind, Linear),
    Linear(Linear),
    Trees(Trees),
    Network(Network),
}

impl Forecaster {
    pub(super) fn tensors(&self) -> Tensors {
        match self {
            Self::Rule(_, linear) | Self::Linear(linear) => linear.tensors(),
            Self::Trees(trees) => trees.tensors(),
            Self::Network(network) => network.tensors(),
        }
    }

    pub(super) fn from_tensors(member: &Member, tensors: Tensors) -> Result<Self> {
        let (kind, width) = (member.kind, member.columns.len());
        match (kind, member.activation) {
            (Kind::Trend | Kind::Momentum | Kind::Long, None) => {
                Linear::from_tensors(tensors, width).map(|rule| Self::Rule(kind, rule))
            }
            (Kind::Linear, None) => Linear::from_tensors(tensors, width).map(Self::Linear),
            (Kind::Trees, None) => Trees::from_tensors(tensors, width).map(Self::Trees),
            (Kind::Network, Some(activation)) => {
                Network::from_tensors(tensors, width, activation).map(Self::Network)
            }
            _ => Err(error!(
                InvalidModel,
                "The manifest describes a member that cannot be. Save or export the model again."
            )),
        }
    }
}

impl Predictor for Forecaster {
    fn kind(&self) -> Kind {
        match self {
            Self::Rule(kind, _) => *kind,
            Self::Linear(_) => Kind::Linear,
            Self::Trees(_) => Kind::Trees,
            Self::Network(_) => Kind::Network,
        }
    }

    fn width(&self) -> usize {
        match self {
            Self::Rule(_, linear) | Self::Linear(linear) => linear.width(),
            Self::Trees(trees) => trees.width(),
            Self::Network(network) => network.mlp().input_size(),
        }
    }

    fn forecast(&self, rows: &[f32], forecasts: &mut [f32]) -> Result<()> {
        check_rows(rows, self.width(), forecasts.len())?;
        match self {
            Self::Rule(_, linear) | Self::Linear(linear) => linear.forecast(rows, forecasts),
            Self::Trees(trees) => trees.forecast(rows, forecasts),
            Self::Network(network) => network.forecast(rows, forecasts),
        }
        Ok(())
    }
}

pub(super) fn check_rows(rows: &[f32], width: usize, count: usize) -> Result<()> {
    ensure!(
        rows.len() == count * width,
        InvalidData,
        "The model takes {width} numbers for each row, but got {} for {count}.",
        rows.len()
    );
    first_not_finite(rows).map_or(Ok(()), |at| {
        let (entry, row, value) = (at % width, at / width, rows[at]);
        Err(error!(InvalidData, "Entry {entry} of row {row} is {value}. Give finite numbers."))
    })
}
