//! A portfolio model's members in Candle.

use axon_model::portfolio::{Forecaster, PortfolioModel};
use axon_model::{Predictor, Tensors};
use candle_core::{DType, Device, Error, Result, Tensor};

use super::network::Perceptron;
use crate::runtime::Outputs;

/// For each member, the columns that it reads and what it makes of them.
pub struct Members(Vec<(Tensor, Member)>);

impl Members {
    pub fn new(model: &PortfolioModel) -> Result<Self> {
        let members = model.manifest().portfolio.members.iter().zip(model.forecasters());
        let members = members.map(|(member, forecaster)| {
            let columns = member.columns.iter().map(|&column| column as u32);
            Ok((Tensor::from_iter(columns, &Device::Cpu)?, Member::new(forecaster)?))
        });
        members.collect::<Result<_>>().map(Self)
    }

    pub fn run(&self, input: &Tensor) -> Result<Outputs> {
        let predict =
            |(columns, member): &(Tensor, Member)| member.predict(&input.index_select(columns, 1)?);
        let predictions = self.0.iter().map(predict).collect::<Result<Vec<_>>>()?;
        let forecasts = Tensor::cat(&predictions, 1)?.clamp(-1f32, 1f32)?;
        Ok(Outputs { actions: forecasts.flatten_all()?.to_vec1()?, discrete: false, values: None })
    }
}

enum Member {
    Linear { weight: Tensor, bias: Tensor, gain: Tensor },
    Trees { feature: Tensor, threshold: Tensor, leaf: Tensor, gain: Tensor },
    Network(Perceptron),
}

impl Member {
    fn new(forecaster: &Forecaster) -> Result<Self> {
        let take = |tensors: &Tensors, name: &str| {
            Tensor::from_slice(&tensors[name].data, &tensors[name].shape[..], &Device::Cpu)
        };
        match forecaster {
            Forecaster::Rule(_, linear) | Forecaster::Linear(linear) => {
                let tensors = linear.tensors();
                Ok(Self::Linear {
                    weight: take(&tensors, "weight")?.unsqueeze(1)?,
                    bias: take(&tensors, "bias")?,
                    gain: take(&tensors, "gain")?,
                })
            }
            Forecaster::Trees(trees) => {
                let tensors = trees.tensors();
                // With a column for each tree, `gather` along the rows looks up one node of each.
                let by_node = |name| take(&tensors, name)?.t()?.contiguous();
                Ok(Self::Trees {
                    feature: by_node("feature")?.to_dtype(DType::U32)?,
                    threshold: by_node("threshold")?,
                    leaf: by_node("leaf")?,
                    gain: take(&tensors, "gain")?,
                })
            }
            Forecaster::Network(network) => Perceptron::new(network.mlp()).map(Self::Network),
            other => Err(Error::Msg(format!("it cannot run a model of kind {:?}", other.kind()))),
        }
    }

    /// A column of forecasts, before they are bounded.
    fn predict(&self, rows: &Tensor) -> Result<Tensor> {
        match self {
            Self::Linear { weight, bias, gain } => {
                rows.matmul(weight)?.broadcast_add(bias)?.broadcast_mul(gain)
            }
            Self::Trees { feature, threshold, leaf, gain } => {
                let (leaves, trees) = leaf.dims2()?;
                // Each row's place in each tree, counted within the level that it has reached.
                let mut places = Tensor::zeros((rows.dim(0)?, trees), DType::U32, &Device::Cpu)?;
                for width in (0..leaves.ilog2()).map(|level| 1 << level) {
                    let at = |nodes: &Tensor| nodes.narrow(0, width - 1, width)?.gather(&places, 0);
                    let right = rows.gather(&at(feature)?, 1)?.ge(&at(threshold)?)?;
                    places = ((&places + &places)? + right.to_dtype(DType::U32)?)?;
                }
                leaf.gather(&places, 0)?.sum_keepdim(1)?.broadcast_mul(gain)
            }
            Self::Network(perceptron) => perceptron.forward(rows),
        }
    }
}
