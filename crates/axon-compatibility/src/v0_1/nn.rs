//! The public items of `axon-nn` 0.1.0.

#[rustfmt::skip]
fn items() {
    let _ = |value: axon_nn::Activation| match value {
        axon_nn::Activation::Tanh => {}
        axon_nn::Activation::Relu => {}
    };
    implements!(axon_nn::Activation: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);

    implements!(axon_nn::Activations: Send + Sync + Clone + std::fmt::Debug + Default);

    fields!(axon_nn::Adam { mean: axon_nn::Aligned, mean_square: axon_nn::Aligned });
    let _: fn(usize) -> axon_nn::Adam = axon_nn::Adam::new;
    let _: fn(&mut axon_nn::Adam, axon_nn::Simd, axon_nn::AdamStep, &mut [f32], &[f32]) = axon_nn::Adam::step;
    implements!(axon_nn::Adam: Send + Sync + Clone + std::fmt::Debug + PartialEq);

    let _: fn(u64, f64, f32) -> axon_nn::AdamStep = axon_nn::AdamStep::new;
    let _: fn(axon_nn::AdamStep, f64) -> axon_nn::AdamStep = axon_nn::AdamStep::with_decay;
    implements!(axon_nn::AdamStep: Send + Sync + Clone + Copy + std::fmt::Debug);

    let _: fn(usize) -> axon_nn::Aligned = axon_nn::Aligned::zeros;
    let _: for<'s> fn(&'s mut axon_nn::Aligned, usize) -> &'s mut [f32] = axon_nn::Aligned::first;
    implements!(axon_nn::Aligned: Send + Sync + Clone + std::fmt::Debug + Default + PartialEq + std::ops::Deref + std::ops::DerefMut);

    let _: fn(axon_nn::Simd, usize) -> axon_core::Result<axon_nn::BackpropLoad> = axon_nn::BackpropLoad::new;
    let _: fn(&mut axon_nn::BackpropLoad) -> f64 = axon_nn::BackpropLoad::step;
    implements!(axon_nn::BackpropLoad: Send + Sync);

    fields!(axon_nn::Dense { inputs: usize, weight: Vec<f32>, bias: Vec<f32> });
    let _: fn(usize, usize, f64, &mut axon_core::Rng) -> axon_nn::Dense = axon_nn::Dense::orthogonal;
    implements!(axon_nn::Dense: Send + Sync + Clone + std::fmt::Debug + PartialEq);

    let _: fn(&[axon_nn::Dense], axon_nn::Activation, axon_nn::Simd) -> axon_core::Result<axon_nn::Mlp> = axon_nn::Mlp::new;
    let _: fn(&axon_nn::Mlp) -> Vec<axon_nn::Dense> = axon_nn::Mlp::to_dense;
    let _: fn(&axon_nn::Mlp) -> usize = axon_nn::Mlp::input_size;
    let _: fn(&axon_nn::Mlp) -> usize = axon_nn::Mlp::output_size;
    let _: fn(&axon_nn::Mlp) -> usize = axon_nn::Mlp::output_stride;
    let _: fn(&axon_nn::Mlp) -> Vec<usize> = axon_nn::Mlp::hidden_sizes;
    let _: fn(&axon_nn::Mlp) -> axon_nn::Activation = axon_nn::Mlp::activation;
    let _: fn(&axon_nn::Mlp) -> axon_nn::Simd = axon_nn::Mlp::simd;
    let _: fn(&axon_nn::Mlp) -> &[f32] = axon_nn::Mlp::parameters;
    let _: fn(&mut axon_nn::Mlp) -> &mut [f32] = axon_nn::Mlp::parameters_mut;
    { fn call<'s>(a: &'s mut axon_nn::Mlp) -> impl Iterator<Item = &'s mut [f32]> { axon_nn::Mlp::input_weights_mut(a) } }
    { fn call<'a>(a: &axon_nn::Mlp, b: &[f32], c: &'a mut axon_nn::Activations) -> &'a [f32] { axon_nn::Mlp::forward(a, b, c) } }
    implements!(axon_nn::Mlp: Send + Sync + Clone + std::fmt::Debug);

    let _: fn(axon_nn::Simd, &mut [f32]) = axon_nn::Simd::tanh;
    let _: fn(axon_nn::Simd, &mut [f32]) = axon_nn::Simd::exp;
    let _: fn(axon_nn::Simd, &mut [f32]) = axon_nn::Simd::ln;
    let _: fn(axon_nn::Simd, &[f32]) -> f32 = axon_nn::Simd::sum_of_squares;
    let _: fn(axon_nn::Simd, &mut [f32], &[f32]) = axon_nn::Simd::add;
    let _: fn(axon_nn::Simd, &mut [f32], &[f32], f32) = axon_nn::Simd::blend;
    let _: fn() -> axon_core::Result<axon_nn::Simd> = axon_nn::Simd::current;
    let _: fn() -> Vec<axon_nn::Simd> = axon_nn::Simd::available;
    let _: fn(axon_nn::Simd) -> &'static str = axon_nn::Simd::name;
    implements!(axon_nn::Simd: Send + Sync + Clone + Copy + std::fmt::Debug);

    let _: usize = axon_nn::Tape::BLOCK_ROWS;
    let _: fn(&mut axon_nn::Tape) = axon_nn::Tape::restart;
    let _: fn(&axon_nn::Tape) -> &[f32] = axon_nn::Tape::gradient;
    let _: fn(&mut axon_nn::Tape) -> &mut [f32] = axon_nn::Tape::gradient_mut;
    { fn call(a: &mut axon_nn::Tape, b: &axon_nn::Mlp, c: &axon_nn::Transposed, d: &[f32], e: impl FnOnce(&[f32], &mut [f32])) { axon_nn::Tape::accumulate(a, b, c, d, e) } }
    implements!(axon_nn::Tape: Send + Sync + Clone + std::fmt::Debug + Default);

    let _: fn(&mut axon_nn::Transposed, &axon_nn::Mlp) = axon_nn::Transposed::refresh;
    implements!(axon_nn::Transposed: Send + Sync + Clone + std::fmt::Debug + Default);
    let _: fn(&[f32]) -> Option<usize> = axon_nn::first_not_finite;
    let _: fn(axon_nn::Simd, usize) -> f64 = axon_nn::fma_load;
}
