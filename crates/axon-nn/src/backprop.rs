//! The gradient of a loss with respect to a network's parameters.

use crate::product::{Finish, Product, Start, Strided};
use crate::{Activations, Aligned, Mlp};

/// A network's weights with a row for each output, as the backward pass reads them.
#[derive(Clone, Debug, Default)]
pub struct Transposed(Vec<Aligned>);

impl Transposed {
    /// To be called after every change of the weights.
    pub fn refresh(&mut self, mlp: &Mlp) {
        // No gradient flows into the inputs, so the first layer needs no transpose.
        self.0.resize_with(mlp.layers.len() - 1, Aligned::default);
        for ([below, layer], room) in mlp.layers.array_windows().zip(&mut self.0) {
            let weights = &mlp.parameters[layer.weights()];
            let out = room.first(layer.stride * below.stride);
            mlp.simd.transpose(weights, layer.stride, out, below.stride);
        }
    }
}

/// Room for one pass forward and back, and the gradient that such passes add up to.
#[derive(Clone, Debug, Default)]
pub struct Tape {
    activations: Activations,
    deltas: [Aligned; 2],
    gradient: Aligned,
    /// That of a narrow last layer's weights, with a row for each output.
    head_gradient: Aligned,
    is_started: bool,
}

impl Tape {
    /// The rows to pass at a time, so that their activations stay in the nearest caches.
    pub const BLOCK_ROWS: usize = 64;

    /// Makes the next pass replace the gradient instead of adding to it.
    pub fn restart(&mut self) {
        self.is_started = false;
    }

    /// Laid out as [`Mlp::parameters`] is.
    pub fn gradient(&self) -> &[f32] {
        &self.gradient
    }

    pub fn gradient_mut(&mut self) -> &mut [f32] {
        &mut self.gradient
    }

    /// Adds the gradient of a loss over some rows of inputs. `loss` gets the outputs and, in the
    /// same layout, zeros to replace with its derivative for each.
    pub fn accumulate(
        &mut self,
        mlp: &Mlp,
        transposed: &Transposed,
        inputs: &[f32],
        loss: impl FnOnce(&[f32], &mut [f32]),
    ) {
        let outputs = mlp.forward(inputs, &mut self.activations);
        let deltas = self.deltas[0].first(outputs.len());
        deltas.fill(0.0);
        loss(outputs, deltas);
        self.backward(mlp, transposed, inputs);
    }

    fn backward(&mut self, mlp: &Mlp, transposed: &Transposed, inputs: &[f32]) {
        const ONES: Strided = Strided { values: &[1.0], row_stride: 0, depth_stride: 0 };
        let (samples, head) = (inputs.len() / mlp.input_size(), mlp.layers.len() - 1);
        let start = if self.is_started { Start::Out } else { Start::Zero };
        self.is_started = true;
        let gradient = self.gradient.first(mlp.parameters.len());
        let [mut deltas, mut deltas_below] = self.deltas.each_mut();

        for (index, layer) in mlp.layers.iter().enumerate().rev() {
            let below = index.checked_sub(1);
            let fed = below.map_or(Strided::rows(inputs, layer.inputs), |below| {
                Strided::rows(&self.activations.0[below], mlp.layers[below].stride)
            });
            let add_up = |left, rows, right, columns, out: &mut [f32]| {
                let (depth, finish) = (samples, Finish::Nothing);
                Product { rows, depth, columns, left, right, start, finish, out }.compute(mlp.simd);
            };
            let weights = &mut gradient[layer.weights()];
            if index == head && below.is_some() && 2 * layer.outputs <= layer.stride {
                // Vectors of outputs would be mostly padding, so they run along the inputs, which
                // are whole vectors past the first layer.
                let (left, width) = (Strided::rows(deltas, layer.stride), fed.row_stride);
                let by_output = self.head_gradient.first(layer.outputs * width);
                add_up(left.transposed(), layer.outputs, fed.values, width, by_output);
                for (output, column) in by_output.chunks_exact(width).enumerate() {
                    for (row, value) in weights.chunks_exact_mut(layer.stride).zip(column) {
                        row[output] = *value;
                    }
                }
            } else {
                add_up(fed.transposed(), layer.inputs, deltas, layer.stride, weights);
            }
            // A bias is the weight of an input that is always one.
            add_up(ONES, 1, deltas, layer.stride, &mut gradient[layer.biases()]);

            let Some(below) = below else { break };
            let out = deltas_below.first(samples * fed.row_stride);
            Product {
                rows: samples,
                depth: layer.outputs,
                columns: fed.row_stride,
                left: Strided::rows(deltas, layer.stride),
                right: &transposed.0[below],
                start: Start::Zero,
                finish: Finish::Backward(mlp.activation, fed.values),
                out,
            }
            .compute(mlp.simd);
            std::mem::swap(&mut deltas, &mut deltas_below);
        }
    }
}
