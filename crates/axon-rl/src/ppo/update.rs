//! The update: epochs of gradient steps on one rollout.

use axon_core::{Cancel, Result, Rng};
use axon_nn::{Adam, AdamStep, Mlp};

use super::distribution::Gaussian;
use super::diverged;
use super::gradient::Gradient;
use super::loss::{Figures, Minibatch, PolicyLoss, ValueLoss};
use super::samples::{SampleId, Samples};
use super::settings::{Advantages, Settings};
use super::state::State;
use super::threads::Threads;

/// No sound update makes its own actions less likely by a factor of e^100, or gets near such weights.
const MAX_LOG_DROP: f32 = 100.0;
const MAX_WEIGHT: f32 = 1e6;

/// What one update is given.
pub(super) struct Update<'a> {
    pub settings: &'a Settings,
    pub groups: &'a [&'a Samples],
    pub learning_rate: f64,
    pub sparsity: Sparsity,
    pub rng: Rng,
    pub threads: Threads,
    pub cancel: &'a Cancel,
}

/// The group lasso (Yuan and Lin, 2006) on the weights that leave each of the first `inputs`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sparsity {
    pub inputs: usize,
    /// What a step takes off each weight, for a learning rate of one.
    pub pull: f64,
}

impl Sparsity {
    fn shrink(self, mlp: &mut Mlp, learning_rate: f64) {
        if self.pull == 0.0 {
            return;
        }
        let simd = mlp.simd();
        for weights in mlp.input_weights_mut().take(self.inputs) {
            let cut = (learning_rate * self.pull * (weights.len() as f64).sqrt()) as f32;
            let kept = (1.0 - cut / simd.sum_of_squares(weights).sqrt()).max(0.0);
            weights.iter_mut().for_each(|weight| *weight *= kept);
        }
    }
}

/// Room that lasts from one update to the next.
#[derive(Debug, Default)]
pub(super) struct Updater {
    order: Vec<SampleId>,
    gaussian: Gaussian,
    actor: Gradient,
    critic: Gradient,
}

impl Updater {
    /// Returns the mean figures, with the KL divergence of the last epoch alone.
    pub fn run(&mut self, state: &mut State, mut update: Update) -> Result<Figures> {
        let Update { settings, groups, learning_rate, sparsity, threads, cancel, .. } = update;
        let Self { order, gaussian, actor, critic } = self;
        let State { policy, optimizer, counters, .. } = state;
        let (space, simd) = (policy.action_space().clone(), policy.actor().simd());
        let (actor_net, critic_net, log_std) = policy.parts_mut();
        order.clear();
        for (group, samples) in (0..).zip(groups) {
            order.extend((0..samples.steps.len() as u32).map(|row| SampleId { group, row }));
        }

        // A step needs the norm of both gradients. Each network takes it at the start of its next
        // turn, so that the two threads meet once for each minibatch and not twice.
        let mut pending = None;
        let descend = |step, mlp: &mut Mlp, adam: &mut Adam, gradient: &Gradient| {
            if let Some(step) = step {
                adam.step(simd, step, mlp.parameters_mut(), gradient.of_network());
                sparsity.shrink(mlp, learning_rate);
            }
        };
        let (mut overall, mut last_epoch) = (Mean::default(), Mean::default());
        'epochs: for _ in 0..settings.n_epochs {
            update.rng.shuffle(order);
            last_epoch = Mean::default();
            for ids in order.chunks(settings.batch_size) {
                cancel.check()?;
                let (minibatch, step) = (Minibatch { groups, ids }, pending.take());
                gaussian.set(log_std);
                threads.join(
                    || {
                        descend(step, actor_net, &mut optimizer.actor, actor);
                        let loss = PolicyLoss::new(settings, &space, gaussian, simd, minibatch);
                        actor.compute(actor_net, &loss, minibatch, threads.halved());
                    },
                    || {
                        descend(step, critic_net, &mut optimizer.critic, critic);
                        let loss = ValueLoss::new(settings, minibatch);
                        critic.compute(critic_net, &loss, minibatch, threads.halved());
                    },
                );

                let mut figures = Figures::default();
                figures.add(actor.sums(), 1.0 / ids.len() as f32);
                figures.add(critic.sums(), 1.0 / ids.len() as f32);
                let norm = (actor.squared_norm + critic.squared_norm).sqrt();
                check_step(&figures, norm)?;
                overall.add(&figures);
                last_epoch.add(&figures);
                if settings
                    .target_kl
                    .is_some_and(|target| f64::from(figures.approx_kl) > 1.5 * target)
                {
                    break 'epochs;
                }

                counters.gradient_steps += 1;
                let scale = (settings.max_grad_norm as f32 / (norm + 1e-6)).min(1.0);
                let step = AdamStep::new(counters.gradient_steps, learning_rate, scale);
                // Where all actions are weighed, the deviation only spreads the probes. Learnt, it
                // would shrink without end, since noise in a position never pays.
                if settings.advantages == Advantages::Sampled {
                    optimizer.log_std.step(simd, step, log_std, actor.of_log_std());
                }
                pending = Some(step.with_decay(learning_rate * settings.weight_decay));
            }
        }
        descend(pending, actor_net, &mut optimizer.actor, actor);
        descend(pending, critic_net, &mut optimizer.critic, critic);

        let mut weights = policy.buffers().into_iter().flatten();
        if !weights.all(|weight| weight.abs() < MAX_WEIGHT) {
            return Err(diverged("the weights grew without bound"));
        }
        Ok(Figures { approx_kl: last_epoch.get().approx_kl, ..overall.get() })
    }
}

fn check_step(figures: &Figures, gradient_norm: f32) -> Result<()> {
    if !(gradient_norm + figures.policy_loss + figures.value_loss).is_finite() {
        return Err(diverged("the loss or its gradient is no longer finite"));
    }
    if figures.log_drop > MAX_LOG_DROP {
        return Err(diverged("a single update overturned the policy"));
    }
    Ok(())
}

#[derive(Default)]
struct Mean {
    sums: Figures,
    count: u64,
}

impl Mean {
    fn add(&mut self, figures: &Figures) {
        self.sums.add(figures, 1.0);
        self.count += 1;
    }

    fn get(&self) -> Figures {
        let mut mean = Figures::default();
        mean.add(&self.sums, 1.0 / self.count as f32);
        mean
    }
}
