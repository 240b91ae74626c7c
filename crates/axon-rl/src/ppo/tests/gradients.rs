//! The losses' derivatives, beside finite differences of the losses themselves.

use axon_core::Rng;
use serde_json::json;

use super::{samples, sb3_settings};
use crate::env::ActionSpace;
use crate::ppo::distribution::Gaussian;
use crate::ppo::gradient::Gradient;
use crate::ppo::loss::{Minibatch, PolicyLoss, ValueLoss};
use crate::ppo::samples::SampleId;
use crate::ppo::threads::Threads;
use crate::{Activation, Policy};

/// More than a shard holds, and no multiple of a block.
const ROWS: usize = 300;

fn check(space: ActionSpace, advantages: &str) {
    let options = json!({
        "netArch": [5], "nSteps": ROWS, "entCoef": 0.3, "clipRangeVf": 0.8, "advantages": advantages,
    });
    let settings = sb3_settings(&options);
    let rng = &mut Rng::new(1);
    let mut policy =
        Policy::new(3, space.clone(), &settings.net_arch, Activation::Tanh, rng).unwrap();
    let mut recorded = samples(&settings, 3, &space);
    let candidates = recorded.shape.candidates;
    let mut normal = || rng.normal() as f32;
    recorded.observations.fill_with(&mut normal);
    for step in &mut recorded.steps {
        (step.value, step.target) = (normal(), normal());
    }
    for (at, action) in recorded.actions.iter_mut().enumerate() {
        *action =
            if let ActionSpace::Discrete { n } = space { (at % n) as f32 } else { 0.5 * normal() };
    }
    for (at, candidate) in recorded.candidates.iter_mut().enumerate() {
        // Ratios fall on both sides of the clip range.
        candidate.log_probability = -1.1 * space.size() as f32 + 0.2 * normal();
        // Later actions are better, or an untrained softmax would have next to no gradient.
        let lead = if let ActionSpace::Discrete { n } = space { (at % n) as f32 } else { 0.0 };
        (candidate.weight, candidate.advantage) = (1.0 / candidates as f32, lead + normal());
    }
    let ids: Vec<_> = (0..ROWS as u32).map(|row| SampleId { group: 0, row }).collect();
    let minibatch = Minibatch { groups: &[&recorded], ids: &ids };

    let evaluate = |policy: &Policy| {
        let (mut actor, mut critic, mut gaussian) =
            (Gradient::default(), Gradient::default(), Gaussian::default());
        gaussian.set(policy.log_std());
        let loss = PolicyLoss::new(&settings, &space, &gaussian, policy.actor().simd(), minibatch);
        actor.compute(policy.actor(), &loss, minibatch, Threads::ONE);
        critic.compute(
            policy.critic(),
            &ValueLoss::new(&settings, minibatch),
            minibatch,
            Threads::ONE,
        );
        let total =
            actor.sums().policy_loss - 0.3 * actor.sums().entropy + 0.5 * critic.sums().value_loss;
        (
            total / ROWS as f32,
            [actor.of_network(), critic.of_network(), actor.of_log_std()].map(<[f32]>::to_vec),
        )
    };
    let mut largest = 0.0f32;
    for (buffer, gradient) in evaluate(&policy).1.into_iter().enumerate() {
        for (at, analytic) in gradient.into_iter().enumerate() {
            let value = policy.buffers()[buffer][at];
            let [above, below, _] = [2e-3, -2e-3, 0.0].map(|nudge| {
                policy.buffers_mut()[buffer][at] = value + nudge;
                evaluate(&policy).0
            });
            let numeric = (above - below) / 4e-3;
            assert!(
                (analytic - numeric).abs() < 4e-3,
                "{buffer}[{at}]: {analytic} against {numeric}"
            );
            largest = largest.max(if buffer == 1 { 0.0 } else { analytic.abs() });
        }
    }
    assert!(largest > 0.02, "the actor's gradient is too small for the check to mean anything");
}

#[test]
fn discrete_gradients_agree_with_finite_differences() {
    check(ActionSpace::Discrete { n: 3 }, "sampled");
    check(ActionSpace::Discrete { n: 3 }, "allActions");
}

#[test]
fn continuous_gradients_agree_with_finite_differences() {
    let space = ActionSpace::Box { low: vec![-1.0; 2], high: vec![1.0; 2] };
    check(space.clone(), "sampled");
    check(space, "allActions");
}
