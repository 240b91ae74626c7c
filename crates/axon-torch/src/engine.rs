use axon_core::{Error, Result, error};
use axon_inference::runtime::{MAX_ROWS, Outputs, probe, run_in_batches};
use axon_inference::{
    AnyManifest, Format, InferenceEngine, Manifest, PortfolioManifest, Signature,
    any_embedded_manifest,
};
use tch::{CModule, Device, IValue, Kind, TchError, Tensor};

/// Runs a TorchScript file, ours or anybody's, in LibTorch.
pub struct TorchEngine {
    module: CModule,
    signature: Signature,
    manifest: Option<AnyManifest>,
}

impl TorchEngine {
    /// For a policy whose first weight matrix does not tell how large an observation is.
    pub fn with_observation_size(bytes: &[u8], observation_size: usize) -> Result<Self> {
        Self::open(bytes, Some(observation_size))
    }

    fn open(mut bytes: &[u8], observation_size: Option<usize>) -> Result<Self> {
        let manifest = any_embedded_manifest(bytes, Format::TorchScript)?;
        let mut module = CModule::load_data_on_device(&mut bytes, Device::Cpu).map_err(refused)?;
        module.f_set_eval().map_err(refused)?;

        let declared = manifest.as_ref().map(AnyManifest::observation_size);
        let size = declared.or(observation_size).or_else(|| first_layer_inputs(&module));
        let size = size.ok_or_else(|| {
            error!(
                InvalidOption,
                "The policy does not tell how many numbers it takes. Give observationSize."
            )
        })?;
        let outputs = run(&module, &probe(size)?, size).map_err(|cause| {
            error!(
                InvalidModel,
                "The policy fails on an observation of {size} numbers: {}. Give its observationSize, or export it to take float32 [batch, size] and return (action, value).",
                gist(&cause)
            )
        })?;
        Ok(Self { module, signature: outputs.signature(size)?, manifest })
    }
}

impl InferenceEngine for TorchEngine {
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::open(bytes, None)
    }

    fn signature(&self) -> Signature {
        self.signature
    }

    fn manifest(&self) -> Option<&Manifest> {
        self.manifest.as_ref()?.network()
    }

    fn portfolio_manifest(&self) -> Option<&PortfolioManifest> {
        self.manifest.as_ref()?.portfolio()
    }

    fn forward(
        &mut self,
        observations: &[f32],
        actions: &mut [f32],
        values: &mut [f32],
    ) -> Result<()> {
        run_in_batches(self.signature, MAX_ROWS, observations, actions, values, |batch| {
            run(&self.module, batch, self.signature.observation_size).map_err(refused)
        })
    }
}

/// TorchScript declares no shapes, but a linear layer's weight is `[outputs, inputs]`.
fn first_layer_inputs(module: &CModule) -> Option<usize> {
    let parameters = module.named_parameters().ok()?;
    parameters.iter().find_map(|(_, tensor)| usize::try_from(tensor.size2().ok()?.1).ok())
}

fn run(module: &CModule, observations: &[f32], size: usize) -> Result<Outputs, TchError> {
    let _no_gradients = tch::no_grad_guard();
    let input = Tensor::f_from_slice(observations)?.f_view([-1, size as i64])?;
    let outputs = match module.forward_is(&[IValue::Tensor(input)])? {
        IValue::Tuple(outputs) | IValue::GenericList(outputs) => outputs,
        IValue::TensorList(tensors) => tensors.into_iter().map(IValue::Tensor).collect(),
        action => vec![action],
    };
    let (action, value) = match &outputs[..] {
        [IValue::Tensor(action), IValue::Tensor(value), ..] => (action, Some(value)),
        [IValue::Tensor(action), ..] => (action, None),
        _ => return Err(TchError::Kind("it does not return a tensor first".into())),
    };
    Ok(Outputs {
        actions: numbers(action)?,
        discrete: !action.f_is_floating_point()?,
        values: value.map(numbers).transpose()?,
    })
}

fn numbers(tensor: &Tensor) -> Result<Vec<f32>, TchError> {
    Vec::try_from(tensor.f_to_kind(Kind::Float)?.f_reshape([-1])?)
}

fn refused(cause: TchError) -> Error {
    error!(InvalidModel, "LibTorch cannot run the policy: {}. Export it again.", gist(&cause))
}

/// LibTorch puts a TorchScript traceback before the cause, or a C++ one after it.
fn gist(failure: &TchError) -> String {
    let text = match failure {
        TchError::Torch(text) | TchError::Kind(text) => text.clone(),
        other => other.to_string(),
    };
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let cause = lines.clone().rev().find_map(|line| line.strip_prefix("RuntimeError: "));
    cause.or_else(|| lines.next()).unwrap_or_default().trim_end_matches(['.', ':']).to_owned()
}

#[cfg(test)]
mod tests {
    use axon_inference::NativeEngine;

    use super::*;

    #[test]
    fn a_rust_program_gets_the_native_answers() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../__test__/fixtures/export/small.pt");
        let observations: Vec<f32> = (0..21).map(|at| (at % 5 - 2) as f32 / 2.0).collect();
        let torch = TorchEngine::load(path).unwrap().infer_batch(&observations).unwrap();
        let native = NativeEngine::load(path).unwrap().infer_batch(&observations).unwrap();
        for (torch, native) in
            [(torch.actions, native.actions), (torch.values.unwrap(), native.values.unwrap())]
        {
            assert_eq!(torch.len(), 3);
            assert!(torch.iter().zip(native).all(|(torch, native)| (torch - native).abs() < 1e-5));
        }
    }
}
