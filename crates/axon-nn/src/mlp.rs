//! A multilayer perceptron and its forward pass.

use std::ops::Range;

use axon_core::{Result, ensure};
use serde::{Deserialize, Serialize};

use crate::aligned::LINE;
use crate::product::{Finish, Product, Start, Strided};
use crate::{Aligned, Simd};

/// What follows every layer but the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Activation {
    #[default]
    Tanh,
    Relu,
}

/// One layer as PyTorch stores it: a row of `weight` and an entry of `bias` for each output.
#[derive(Clone, Debug, PartialEq)]
pub struct Dense {
    pub inputs: usize,
    pub weight: Vec<f32>,
    pub bias: Vec<f32>,
}

/// Where a layer lies among the parameters: a row for each input, then a row of biases.
///
/// Rows are padded to whole vectors. The padding is zero and, having no gradient, stays so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layer {
    pub inputs: usize,
    pub outputs: usize,
    pub stride: usize,
    pub offset: usize,
}

impl Layer {
    pub fn weights(&self) -> Range<usize> {
        self.offset..self.offset + self.inputs * self.stride
    }

    pub fn biases(&self) -> Range<usize> {
        self.weights().end..self.weights().end + self.stride
    }
}

/// Dense layers whose parameters lie in one buffer, as do their gradients and optimiser state.
#[derive(Clone, Debug)]
pub struct Mlp {
    pub(crate) layers: Vec<Layer>,
    pub(crate) activation: Activation,
    pub(crate) parameters: Aligned,
    pub(crate) simd: Simd,
}

/// Room for every layer's outputs. It grows on first use, and may serve several networks.
#[derive(Clone, Debug, Default)]
pub struct Activations(pub(crate) Vec<Aligned>);

impl Mlp {
    pub fn new(dense: &[Dense], activation: Activation, simd: Simd) -> Result<Self> {
        ensure!(!dense.is_empty(), InvalidModel, "A network needs at least one layer.");
        let mut layers: Vec<Layer> = Vec::new();
        let mut offset = 0;
        for (index, Dense { inputs, weight, bias }) in dense.iter().enumerate() {
            let (inputs, outputs) = (*inputs, bias.len());
            ensure!(
                !weight.is_empty() && inputs.checked_mul(outputs) == Some(weight.len()),
                InvalidModel,
                "Layer {index} has {} weights for {inputs} inputs and {outputs} outputs.",
                weight.len()
            );
            let given = layers.last().map_or(inputs, |previous| previous.outputs);
            ensure!(
                given == inputs,
                InvalidModel,
                "Layer {index} takes {inputs} inputs but gets {given}."
            );
            let stride = if outputs <= 8 { 8 } else { outputs.next_multiple_of(LINE) };
            let layer = Layer { inputs, outputs, stride, offset };
            offset = layer.biases().end.next_multiple_of(LINE);
            layers.push(layer);
        }
        let mut parameters = Aligned::zeros(offset);
        for (layer, Dense { weight, bias, .. }) in layers.iter().zip(dense) {
            for (output, row) in weight.chunks_exact(layer.inputs).enumerate() {
                for (input, value) in row.iter().enumerate() {
                    parameters[layer.offset + input * layer.stride + output] = *value;
                }
            }
            parameters[layer.biases()][..layer.outputs].copy_from_slice(bias);
        }
        Ok(Self { layers, activation, parameters, simd })
    }

    /// The layers that [`Mlp::new`] would take.
    pub fn to_dense(&self) -> Vec<Dense> {
        let dense = |layer: &Layer| {
            let weights = &self.parameters[layer.weights()];
            let row = |output| weights[output..].iter().step_by(layer.stride).copied();
            Dense {
                inputs: layer.inputs,
                weight: (0..layer.outputs).flat_map(row).collect(),
                bias: self.parameters[layer.biases()][..layer.outputs].to_vec(),
            }
        };
        self.layers.iter().map(dense).collect()
    }

    pub fn input_size(&self) -> usize {
        self.layers[0].inputs
    }

    pub fn output_size(&self) -> usize {
        self.head().outputs
    }

    /// The distance between two rows of outputs.
    pub fn output_stride(&self) -> usize {
        self.head().stride
    }

    pub fn hidden_sizes(&self) -> Vec<usize> {
        self.layers[1..].iter().map(|layer| layer.inputs).collect()
    }

    pub fn activation(&self) -> Activation {
        self.activation
    }

    pub fn simd(&self) -> Simd {
        self.simd
    }

    /// All weights and biases, with padding that must stay zero.
    pub fn parameters(&self) -> &[f32] {
        &self.parameters
    }

    pub fn parameters_mut(&mut self) -> &mut [f32] {
        &mut self.parameters
    }

    /// The weights that leave each input, in turn.
    pub fn input_weights_mut(&mut self) -> impl Iterator<Item = &mut [f32]> {
        let first = self.layers[0];
        self.parameters[first.weights()].chunks_exact_mut(first.stride)
    }

    fn head(&self) -> &Layer {
        &self.layers[self.layers.len() - 1]
    }

    /// Maps one or more rows of inputs to rows of outputs, [`Mlp::output_stride`] apart. A row's
    /// result does not depend on the rows beside it.
    pub fn forward<'a>(&self, inputs: &[f32], activations: &'a mut Activations) -> &'a [f32] {
        let rows = inputs.len() / self.input_size();
        if activations.0.len() < self.layers.len() {
            activations.0.resize_with(self.layers.len(), Aligned::default);
        }
        let mut left = Strided::rows(inputs, self.input_size());
        let mut result: &[f32] = &[];
        for (index, (layer, room)) in self.layers.iter().zip(&mut activations.0).enumerate() {
            let out = room.first(rows * layer.stride);
            let activation = (index + 1 < self.layers.len()).then_some(self.activation);
            Product {
                rows,
                depth: layer.inputs,
                columns: layer.stride,
                left,
                right: &self.parameters[layer.weights()],
                start: Start::Row(&self.parameters[layer.biases()]),
                finish: match activation {
                    Some(Activation::Relu) => Finish::Relu,
                    _ => Finish::Nothing,
                },
                out,
            }
            .compute(self.simd);
            // Unlike ReLU, tanh needs too many registers to be part of the product.
            if activation == Some(Activation::Tanh) {
                self.simd.tanh(out);
            }
            result = out;
            left = Strided::rows(result, layer.stride);
        }
        result
    }
}
