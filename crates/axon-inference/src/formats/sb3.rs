//! Imports a model that Stable-Baselines3 saved.
//!
//! Its `data` entry is JSON, in which each Python object is a pickle beside a printed copy of its
//! fields. Only the printed copy is read.

use axon_core::{Error, Result, error};
use axon_model::ActionSpace;
use axon_model::archive::{Archive, damaged};
use axon_model::{Activation, Manifest, Model, Policy};
use serde_json::Value;

use super::torch_tensors;

pub fn recognises(archive: &Archive) -> bool {
    archive.has("data") && archive.has("policy.pth")
}

pub fn read(bytes: &[u8], max_bytes: u64) -> Result<Model> {
    let mut archive = Archive::open(bytes, max_bytes)?;
    let data = parse_python_json(&archive.read("data")?)?;
    check_policy(&data)?;
    let observation_size = observation_size(&data["observation_space"])?;
    let action_space = action_space(&data["action_space"])?;
    let activation = activation(&data["policy_kwargs"]["activation_fn"])?;

    let state_dict = archive.read("policy.pth")?;
    let mut state_dict = Archive::open(&state_dict, max_bytes)?;
    let folder =
        torch_tensors::folder(&state_dict).ok_or_else(|| damaged("policy.pth holds no tensors"))?;
    let tensors = torch_tensors::read(&mut state_dict, &folder)?;
    let policy = Policy::from_tensors(tensors, action_space, activation)?;
    if policy.observation_size() != observation_size {
        return Err(unsupported("a first layer that does not take the observation itself"));
    }
    let timesteps = data["num_timesteps"].as_u64().unwrap_or(0);
    Model::new(Manifest { timesteps, ..Manifest::describing(&policy) }, policy)
}

fn unsupported(what: impl std::fmt::Display) -> Error {
    error!(
        InvalidModel,
        "This Stable-Baselines3 model has {what}, which cannot be imported. Export it from Python to ONNX or TorchScript, and run that with the ort or tch back end."
    )
}

/// Refuses settings that change how the policy acts without showing in its tensors.
fn check_policy(data: &Value) -> Result<()> {
    let module = data["policy_class"]["__module__"].as_str().unwrap_or("an unknown module");
    let options = &data["policy_kwargs"];
    let extractor = options["features_extractor_class"].as_str();
    if module != "stable_baselines3.common.policies" {
        Err(unsupported(format!("a policy from {module} instead of PPO's MlpPolicy")))
    } else if data["use_sde"] == true {
        Err(unsupported("state-dependent exploration (use_sde)"))
    } else if let Some(extractor) =
        extractor.filter(|class| class_name(class) != "FlattenExtractor")
    {
        Err(unsupported(format!("the features extractor {}", class_name(extractor))))
    } else {
        Ok(())
    }
}

/// `Box` from `<class 'gymnasium.spaces.box.Box'>`.
fn class_name(printed: &str) -> &str {
    printed.trim_end_matches("'>").rsplit(['.', '\'']).next().unwrap_or_default()
}

fn kind(space: &Value) -> &str {
    class_name(space[":type:"].as_str().unwrap_or("missing"))
}

fn activation(class: &Value) -> Result<Activation> {
    match class.as_str().map(class_name) {
        None | Some("Tanh") => Ok(Activation::Tanh),
        Some("ReLU") => Ok(Activation::Relu),
        Some(other) => Err(unsupported(format!("the activation {other}"))),
    }
}

fn observation_size(space: &Value) -> Result<usize> {
    if kind(space) != "Box" {
        return Err(unsupported(format!("a {} observation space", kind(space))));
    }
    let shape = space.get("_shape").unwrap_or(&space["shape"]);
    let shape: Vec<usize> =
        serde_json::from_value(shape.clone()).map_err(|_| damaged("observations have no shape"))?;
    // Stable-Baselines3 divides these by 255 before the first layer.
    if shape.len() == 3 && space["dtype"] == "uint8" {
        return Err(unsupported("images for observations"));
    }
    Ok(shape.into_iter().fold(1, usize::saturating_mul))
}

fn action_space(space: &Value) -> Result<ActionSpace> {
    let field = |name: &str| {
        printed_numbers(&space[name])
            .ok_or_else(|| damaged(format!("the action space's `{name}` cannot be read")))
    };
    match kind(space) {
        "Discrete" => Ok(ActionSpace::Discrete { n: field("n")?[0] as usize }),
        "Box" => {
            let (low, high) = (field("low")?, field("high")?);
            let bounded = low.iter().chain(&high).all(|bound| bound.is_finite());
            bounded
                .then_some(ActionSpace::Box { low, high })
                .ok_or_else(|| unsupported("unbounded actions"))
        }
        other => Err(unsupported(format!("a {other} action space"))),
    }
}

/// One or more numbers from `3`, `"3"` or NumPy's `"[-1.  -0.5]"`.
fn printed_numbers(field: &Value) -> Option<Vec<f32>> {
    let text = field.as_str().map_or_else(|| field.to_string(), String::from);
    let words = text
        .split(|c: char| c.is_whitespace() || "[],".contains(c))
        .filter(|word| !word.is_empty());
    let numbers: Vec<f32> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
    (!numbers.is_empty()).then_some(numbers)
}

/// Python writes `NaN` and `Infinity` bare, as in `"target_kl": Infinity`. They become null.
fn parse_python_json(bytes: &[u8]) -> Result<Value> {
    let mut json = Vec::with_capacity(bytes.len());
    let (mut rest, mut in_string) = (bytes, false);
    while let [first, ..] = rest {
        let bare = [&b"NaN"[..], b"Infinity", b"-Infinity"]
            .into_iter()
            .find(|word| !in_string && rest.starts_with(word));
        let length = bare.map_or(if *first == b'\\' { rest.len().min(2) } else { 1 }, <[u8]>::len);
        json.extend_from_slice(if bare.is_some() { b"null" } else { &rest[..length] });
        in_string ^= *first == b'"';
        rest = &rest[length..];
    }
    serde_json::from_slice(&json).map_err(|cause| damaged(format!("data: {cause}")))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn bare_infinities_become_null_outside_strings_only() {
        let parsed = parse_python_json(br#"{"a\"": "NaN\\", "b": [-Infinity, NaN, -1]}"#).unwrap();
        assert_eq!(parsed, json!({ "a\"": "NaN\\", "b": [null, null, -1] }));
    }

    #[test]
    fn numpy_arrays_are_read_across_lines_unless_abridged() {
        assert_eq!(printed_numbers(&json!("[-1.e+00  5.e-05\n  2.]")), Some(vec![-1.0, 5e-5, 2.0]));
        assert_eq!(printed_numbers(&json!(3)), Some(vec![3.0]));
        assert_eq!(printed_numbers(&json!("[1. 1. ... 1.]")), None);
    }
}
