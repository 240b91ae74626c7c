import type { TrainingCurve } from '../../runs/record.js';
import { chart } from '../chart.js';
import type { Html } from '../html.js';
import type { Section } from '../page.js';
import { columns, panel } from '../widgets.js';

type Quantity = Exclude<keyof TrainingCurve['points'][number], 'timesteps'>;

const LOOKS = {
  baseline: { label: 'Baseline', tone: 'market' },
  final: { label: 'Final', tone: 'strategy' },
} as const;

export function trainingSection(curves: TrainingCurve[]): Section | null {
  // Trainings with different rollout lengths log at different steps.
  const logged = curves.flatMap(({ points }) => points.map(({ timesteps }) => timesteps));
  const steps = [...new Set(logged)].sort((a, b) => a - b);
  if (steps.length === 0) return null;

  const curvePanel = (title: string, quantity: Quantity): Html =>
    panel(
      title,
      chart(`${title} during training`, {
        x: { label: 'Steps', unit: 'count', values: steps },
        unit: 'number',
        height: 190,
        series: curves.map(({ name, points }) => {
          const byStep = new Map(points.map((point) => [point.timesteps, point[quantity]]));
          const values = steps.map((step) => byStep.get(step) ?? null);
          return { ...LOOKS[name], shape: 'line', values };
        }),
      }),
    );
  return {
    title: 'Training',
    lead: "In sample. The baseline uses the configured settings, and the final model the winner's.",
    body: columns(
      curvePanel('Mean episode reward', 'meanEpisodeReward'),
      curvePanel('Value loss', 'valueLoss'),
      curvePanel('Approximate KL divergence', 'approxKl'),
      curvePanel('Explained variance', 'explainedVariance'),
    ),
  };
}
