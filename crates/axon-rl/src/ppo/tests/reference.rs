//! One update, beside Stable-Baselines3's.

use axon_core::Cancel;
use serde_json::{Value, json};

use super::{interval, samples};
use crate::env::ActionSpace;
use crate::ppo::Ppo;
use crate::ppo::samples::{Candidate, Timestep};
use crate::ppo::threads::Threads;
use crate::{Activation, Manifest, Model, Policy, Tensor, Tensors};

fn floats(value: &Value) -> Vec<f32> {
    match value {
        Value::Array(items) => items.iter().flat_map(floats).collect(),
        number => vec![number.as_f64().unwrap() as f32],
    }
}

fn tensors(value: &Value) -> Tensors {
    let tensor = |(name, value): (&String, &Value)| {
        let shape =
            [value, &value[0]].into_iter().filter_map(Value::as_array).map(Vec::len).collect();
        (name.clone(), Tensor { shape, data: floats(value) })
    };
    value.as_object().unwrap().iter().map(tensor).collect()
}

fn assert_close(what: &str, ours: impl IntoIterator<Item = f32>, theirs: &Value) {
    let (ours, theirs): (Vec<_>, _) = (ours.into_iter().collect(), floats(theirs));
    assert_eq!(ours.len(), theirs.len(), "{what}");
    for (ours, theirs) in ours.into_iter().zip(theirs) {
        assert!((ours - theirs).abs() < 1e-4, "{what}: {ours} against {theirs}");
    }
}

fn reproduce(name: &str, space: ActionSpace) {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../__test__/fixtures/reference");
    let file: Value =
        serde_json::from_slice(&std::fs::read(format!("{folder}/{name}")).unwrap()).unwrap();
    let (given, rollout) = (&file["settings"], &file["rollout"]);
    let options = json!({
        "learningRate": given["learning_rate"],
        "nSteps": given["n_steps"],
        "batchSize": given["batch_size"],
        "nEpochs": given["n_epochs"],
        "entCoef": given["ent_coef"],
    });
    let policy =
        Policy::from_tensors(tensors(&file["weightsBefore"]), space.clone(), Activation::Tanh)
            .unwrap();
    let model = Model::new(Manifest::describing(&policy), policy).unwrap();
    let mut ppo = Ppo::new(1, 7, space.clone(), &options.to_string(), Some(&model)).unwrap();

    let mut recorded = samples(ppo.settings(), 7, &space);
    recorded.observations = floats(&rollout["observations"]);
    recorded.actions = floats(&rollout["actions"]);
    let [rewards, logs, mut values, mut starts] =
        ["rewards", "log_probs", "values", "episode_starts"].map(|field| floats(&rollout[field]));
    values.extend(floats(&rollout["last_value"]));
    starts.push(0.0);
    for (row, (reward, log_probability)) in rewards.into_iter().zip(logs).enumerate() {
        let ends_episode = starts[row + 1] == 1.0;
        let next_value = if ends_episode { 0.0 } else { values[row + 1] };
        recorded.steps[row] = Timestep { value: values[row], ends_episode, ..Timestep::default() };
        recorded.candidates[row] =
            Candidate { weight: 1.0, log_probability, reward, next_value, advantage: 0.0 };
    }
    ppo.collectors[0].samples = recorded;
    let progress = ppo.update_on(Threads::ONE, &Cancel::default()).unwrap();

    let recorded = &ppo.collectors[0].samples;
    assert_close(
        "advantages",
        recorded.candidates.iter().map(|taken| taken.advantage),
        &rollout["advantages"],
    );
    assert_close("returns", recorded.steps.iter().map(|step| step.target), &rollout["returns"]);
    let mut after = ppo.model().policy.tensors();
    for (name, expected) in file["weightsAfter"].as_object().unwrap() {
        assert_close(name, after.remove(name).unwrap().data, expected);
    }
    for (name, ours) in [
        ("train/policy_gradient_loss", progress.policy_loss),
        ("train/value_loss", progress.value_loss),
        ("train/entropy_loss", -progress.entropy),
        ("train/approx_kl", progress.approx_kl),
        ("train/clip_fraction", progress.clip_fraction),
        ("train/explained_variance", progress.explained_variance.unwrap() as f32),
    ] {
        assert_close(name, [ours], &file["diagnostics"][name]);
    }
}

#[test]
fn a_discrete_update_is_stable_baselines() {
    reproduce("ppo-discrete.json", ActionSpace::Discrete { n: 3 });
}

#[test]
fn a_continuous_update_is_stable_baselines() {
    reproduce("ppo-continuous.json", interval());
}
