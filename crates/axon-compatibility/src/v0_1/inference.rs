//! The public items of `axon-inference` 0.1.0.

#[rustfmt::skip]
fn items() {
    let _: fn(&axon_rl::Model) -> axon_core::Result<axon_inference::CandleEngine> = axon_inference::CandleEngine::new;
    implements!(axon_inference::CandleEngine: Send + Sync + axon_inference::InferenceEngine);
    let _ = |same: axon_inference::Code| -> axon_core::Code { same };

    fields!(axon_inference::Decision { action: Vec<f32>, value: Option<f32> });
    implements!(axon_inference::Decision: Send + Sync + Clone + std::fmt::Debug + PartialEq);

    fields!(axon_inference::Decisions { actions: Vec<f32>, values: Option<Vec<f32>> });
    implements!(axon_inference::Decisions: Send + Sync + Clone + std::fmt::Debug + PartialEq);
    let _ = |same: axon_inference::Error| -> axon_core::Error { same };

    let _ = |value: axon_inference::Format| match value {
        axon_inference::Format::Axon => {}
        axon_inference::Format::StableBaselines3 => {}
        axon_inference::Format::Onnx => {}
        axon_inference::Format::TorchScript => {}
        axon_inference::Format::Safetensors => {}
    };
    let _: fn(&[u8]) -> axon_core::Result<axon_inference::Format> = axon_inference::Format::detect;
    implements!(axon_inference::Format: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::fmt::Display);

    { fn call<T: axon_inference::InferenceEngine>(a: &[u8]) -> axon_core::Result<T> { T::from_bytes(a) } }
    { fn call<T: axon_inference::InferenceEngine>(a: &T) -> axon_inference::Signature { T::signature(a) } }
    { fn call<'s, T: axon_inference::InferenceEngine>(a: &'s T) -> Option<&'s axon_rl::Manifest> { T::manifest(a) } }
    { fn call<T: axon_inference::InferenceEngine>(a: &mut T, b: &[f32], c: &mut [f32], d: &mut [f32]) -> axon_core::Result<()> { T::forward(a, b, c, d) } }
    { fn call<T: axon_inference::InferenceEngine>(a: impl AsRef<std::path::Path>) -> axon_core::Result<T> { T::load(a) } }
    { fn call<T: axon_inference::InferenceEngine>(a: &mut T, b: &[f32]) -> axon_core::Result<axon_inference::Decision> { T::infer(a, b) } }
    { fn call<T: axon_inference::InferenceEngine>(a: &mut T, b: &[f32]) -> axon_core::Result<axon_inference::Decisions> { T::infer_batch(a, b) } }
    { fn call<T: axon_inference::InferenceEngine>(a: &mut T, b: &[f32], c: &mut [f32], d: &mut [f32]) -> axon_core::Result<()> { T::infer_into(a, b, c, d) } }
    {
        #[derive(Debug)]
        struct Own;
        impl axon_inference::InferenceEngine for Own {
            fn from_bytes(_: &[u8]) -> axon_core::Result<Self> { unreachable!() }
            fn signature(self: &Self) -> axon_inference::Signature { unreachable!() }
            fn manifest(self: &Self) -> Option<&axon_rl::Manifest> { unreachable!() }
            fn forward(self: &mut Self, _: &[f32], _: &mut [f32], _: &mut [f32]) -> axon_core::Result<()> { unreachable!() }
        }
        let _: &dyn axon_inference::InferenceEngine = &Own;
    }
    { use axon_inference::MAX_MODEL_BYTES as _; }
    let _ = |same: axon_inference::Manifest| -> axon_rl::Manifest { same };
    let _ = |same: axon_inference::Model| -> axon_rl::Model { same };

    let _: fn(std::sync::Arc<axon_rl::Model>) -> axon_inference::NativeEngine = axon_inference::NativeEngine::new;
    implements!(axon_inference::NativeEngine: Send + Sync + axon_inference::InferenceEngine);

    let _: fn(&std::path::Path) -> axon_core::Result<()> = axon_inference::OrtEngine::use_library;
    implements!(axon_inference::OrtEngine: Send + Sync + axon_inference::InferenceEngine);
    { use axon_inference::Result as _; }

    fields!(axon_inference::Signature { observation_size: usize, action_size: usize, discrete: bool, has_value: bool });
    implements!(axon_inference::Signature: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + serde::Serialize);
    let _: fn(&[u8], axon_inference::Format) -> axon_core::Result<Option<axon_rl::Manifest>> = axon_inference::embedded_manifest;
    { fn call(a: impl AsRef<std::path::Path>) -> axon_core::Result<axon_rl::Model> { axon_inference::load_model(a) } }
    let _: fn(&std::path::Path, u64) -> axon_core::Result<Vec<u8>> = axon_inference::read_file;
    let _: fn(&[u8], u64) -> axon_core::Result<axon_rl::Model> = axon_inference::read_model;
    let _: usize = axon_inference::runtime::MAX_ROWS;

    fields!(axon_inference::runtime::Outputs { actions: Vec<f32>, discrete: bool, values: Option<Vec<f32>> });
    let _: fn(&axon_inference::runtime::Outputs, usize) -> axon_core::Result<axon_inference::Signature> = axon_inference::runtime::Outputs::signature;
    implements!(axon_inference::runtime::Outputs: Send + Sync);
    let _: fn(usize) -> axon_core::Result<Vec<f32>> = axon_inference::runtime::probe;
    { fn call(a: axon_inference::Signature, b: usize, c: &[f32], d: &mut [f32], e: &mut [f32], f: impl FnMut(&[f32]) -> axon_core::Result<axon_inference::runtime::Outputs>) -> axon_core::Result<()> { axon_inference::runtime::run_in_batches(a, b, c, d, e, f) } }
}
