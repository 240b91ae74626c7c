import { join } from 'node:path';
import {
  type Bar,
  type Fill,
  LocalStorage,
  type Model,
  ModelRegistry,
  type PaperDecision,
  type PaperEvent,
  type PaperFill,
  type PaperOptions,
  paperTrade,
  type RegisterOptions,
  syntheticBars,
  TradingEnv,
} from '../../ts/index.js';
import { restlessModel } from '../env/support.js';
import { scratch } from '../support/index.js';

export const bars = syntheticBars({ bars: 240, seed: 3 });

/** Features that remember every bar, and the account's peak: the hardest to restore. */
export function modelOf(seed: number) {
  const features = ['logReturn', 'macd', 'obv', 'position', 'drawdown'].map((source) => ({
    source,
  }));
  return restlessModel(
    new TradingEnv({ bars, features, window: 2, costs: { borrowRate: 0.1 } }),
    seed,
  );
}

export const rule = (strategy: string, params: object = {}) => ({
  name: 'strategy.json',
  content: JSON.stringify({
    formatVersion: 1,
    strategy,
    params,
    cash: 50_000,
    costs: { fee: 0.002 },
  }),
});

export const zip = (model: Model) => ({ name: 'model.zip', content: model.toBytes() });

export const trades = (fills: (Fill | PaperFill)[]) =>
  fills.map(({ time, symbol, side, price, quantity, fee }) => ({
    time,
    symbol: symbol ?? null,
    side,
    price,
    quantity,
    fee,
  }));

type File = { name: string; content: string | Uint8Array };

export const script = (content: string, params: object = {}): File[] => [
  rule('./strategy.mine.js', params),
  { name: 'strategy.mine.js', content },
];

export const tagged = (intervalMs: number, ...symbols: string[]) => ({
  tags: { intervalMs: String(intervalMs), symbols: JSON.stringify(symbols) },
});

export const csvRow = ({ time, open, high, low, close, volume }: Bar) =>
  `${[new Date(time).toISOString(), open, high, low, close, volume].join(',')}\n`;

export const CSV_HEADER = 'time,open,high,low,close,volume\n';

/** A registry, and sessions on it whose reports are collected. */
export function desk() {
  const folder = scratch();
  const registry = new ModelRegistry(new LocalStorage(join(folder, 'registry')));
  const seen = {
    decisions: [] as PaperDecision[],
    fills: [] as PaperFill[],
    events: [] as PaperEvent[],
  };
  async function promoteWith(options: RegisterOptions, ...files: File[]) {
    const { version } = await registry.register('alpha', files, options);
    await registry.transitionStage('alpha', version, 'production');
  }
  return {
    ...seen,
    folder,
    registry,
    stateFile: join(folder, 'paper', 'alpha.jsonl'),
    promote: (...files: File[]) => promoteWith({}, ...files),
    promoteWith,
    ofType: (type: PaperEvent['type']) => seen.events.filter((event) => event.type === type),
    run: (options: Partial<PaperOptions> = {}) =>
      paperTrade({
        registry,
        name: 'alpha',
        source: bars,
        onDecision: (decision) => seen.decisions.push(decision),
        onFill: (fill) => seen.fills.push(fill),
        onEvent: (event) => seen.events.push(event),
        ...options,
      }),
  };
}

/** The bars, with something done just before some of them. */
export async function* interrupted(before: Record<number, () => unknown>) {
  for (const [index, bar] of [...bars].entries()) {
    await before[index]?.();
    yield bar;
  }
}
