import { type PlannedOrder, planOrders } from '../../live/index.js';
import { openRegistry } from '../../registry/index.js';
import { textCell } from '../../report/trades-csv.js';
import { counted, grouped, isoTime, percent } from '../../support/format.js';
import type { Context } from '../context.js';
import { dieOnInterruption } from '../exit.js';
import { readMarket } from '../inputs.js';
import { notify, print, table, warn } from '../output.js';
import { accountOptions } from '../settings.js';

interface Flags {
  holdings?: string;
  /** Not the config file's, which is a backtest's starting cash and not what the broker holds. */
  cash: number;
  csv?: boolean;
  maxAge?: number;
  allowScripts?: boolean;
}

const COLUMNS = ['targetWeight', 'targetQuantity', 'side', 'quantity', 'price'] as const;

function printCsv(orders: readonly PlannedOrder[]): void {
  print(['symbol', ...COLUMNS].join(','));
  for (const order of orders) {
    print([textCell(order.symbol), ...COLUMNS.map((column) => order[column])].join(','));
  }
}

function printTable(orders: readonly PlannedOrder[]): void {
  const rows = orders.map(({ symbol, side, quantity, price, targetQuantity, targetWeight }) => {
    return [symbol, side, quantity, price, targetQuantity, percent(targetWeight)];
  });
  const header = ['Symbol', 'Side', 'Quantity', 'Last close', 'Then held', 'Target'];
  print(rows.length > 0 ? table([header, ...rows]) : 'No orders.');
}

export async function orders(
  context: Context<Flags>,
  name: string,
  paths: string[],
): Promise<void> {
  const { config, flags } = context;
  const { holdings, cash, allowScripts, maxAge: maxAgeDays } = flags;
  const { costs, instrument } = accountOptions(config);
  if (allowScripts) dieOnInterruption();
  const plan = await planOrders({
    registry: openRegistry(context.registry),
    data: await readMarket(context, paths),
    ...{ name, holdings, cash, costs, instrument, maxAgeDays, allowScripts },
  });
  for (const warning of plan.warnings) warn(warning);
  notify(
    `${counted(plan.orders.length, 'order')} from ${name} version ${plan.version}, at the bar of ${isoTime(plan.time)}, on a NAV of ${grouped(plan.nav, 2)}.`,
    'dim',
  );
  context.result(plan.orders, () => (flags.csv ? printCsv : printTable)(plan.orders));
}
