// A TorchScript file is a zip of source code, a pickled tree of modules, and their tensors' bytes.
// The tree follows the tensors' names, so that `state_dict()` has the keys of Stable-Baselines3.
import type { Contents, Weights } from './contents.js';
import { metadata } from './metadata.js';
import * as pickle from './pickle.js';

interface Module {
  className: string;
  parameters: Map<string, Uint8Array>;
  children: Map<string, Module>;
}

function newModule(className: string): Module {
  return { className, parameters: new Map(), children: new Map() };
}

/** A tensor whose bytes are the archive's `data/KEY`. */
function pickledTensor({ shape }: Weights, key: number): Uint8Array {
  const product = (sizes: number[]): number => sizes.reduce((all, size) => all * size, 1);
  const storage = pickle.tuple(
    pickle.text('storage'),
    pickle.global('torch', 'FloatStorage'),
    pickle.text(String(key)),
    pickle.text('cpu'),
    pickle.int(product(shape)),
  );
  const strides = shape.map((_, axis) => product(shape.slice(axis + 1)));
  const [offset, requiresGradient] = [pickle.int(0), pickle.FALSE];
  const hooks = pickle.call(pickle.global('collections', 'OrderedDict'));
  return pickle.call(
    pickle.global('torch._utils', '_rebuild_tensor_v2'),
    pickle.persistent(storage),
    offset,
    pickle.tuple(...shape.map(pickle.int)),
    pickle.tuple(...strides.map(pickle.int)),
    requiresGradient,
    hooks,
  );
}

function moduleTree(tensors: Weights[]): Module {
  const root = newModule('Policy');
  tensors.forEach((tensor, key) => {
    const path = tensor.name.split('.');
    const last = path.pop() ?? '';
    let owner = root;
    for (const name of path) {
      const child = owner.children.get(name) ?? newModule(`${owner.className}_${name}`);
      owner.children.set(name, child);
      owner = child;
    }
    owner.parameters.set(last, pickledTensor(tensor, key));
  });
  return root;
}

function pickledModule({ className, parameters, children }: Module): Uint8Array {
  return pickle.instance(pickle.global('__torch__', className), [
    ...parameters,
    ['training', pickle.FALSE],
    ...[...children].map(([name, child]): [string, Uint8Array] => [name, pickledModule(child)]),
  ]);
}

/** A module's class, after those of its children. */
function classSource({ className, parameters, children }: Module): string[] {
  const names = [...parameters.keys()];
  return [
    ...[...children.values()].flatMap(classSource),
    `class ${className}(Module):`,
    `  __parameters__ = ${JSON.stringify(names)}`,
    '  __buffers__ = []',
    '  __annotations__ = []',
    ...names.map((name) => `  ${name} : Tensor`),
    '  training : bool',
    ...[...children].map(
      ([name, child]) => `  __annotations__["${name}"] = __torch__.${child.className}`,
    ),
  ];
}

/** The expression for a tensor or a module. A part of its name may be a number. */
export function attribute(name: string): string {
  return name.split('.').reduce((owner, part) => `getattr(${owner}, "${part}")`, 'self');
}

/** The module's `forward`: its one argument, the type that it returns, and its statements. */
export interface Forward {
  argument: string;
  returns: string;
  body: string[];
}

export async function torchScriptFile(contents: Contents, forward: Forward): Promise<Uint8Array> {
  const { zipSync } = await import('fflate');
  const root = moduleTree(contents.tensors);
  const source = [
    ...classSource(root),
    `  def forward(self: __torch__.Policy, ${forward.argument}: Tensor) -> ${forward.returns}:`,
    ...forward.body.map((statement) => `    ${statement}`),
    '',
  ].join('\n');
  const files = new Map<string, Uint8Array>([
    ['data.pkl', pickle.file(pickledModule(root))],
    ['constants.pkl', pickle.file(pickle.tuple())],
    ['code/__torch__.py', Buffer.from(source)],
    ...contents.tensors.map(({ bytes }, key) => [`data/${key}`, bytes] as const),
    ['version', Buffer.from('3\n')],
    ['byteorder', Buffer.from('little')],
  ]);
  for (const [key, value] of Object.entries(metadata(contents, [...files.values()]))) {
    files.set(`extra/${key}`, Buffer.from(value));
  }
  const entries = [...files].map(([name, bytes]) => [`policy/${name}`, bytes]);
  // Zip dates are local, so only a local date gives the same bytes in every time zone.
  return zipSync(Object.fromEntries(entries), { level: 0, mtime: new Date(1980, 0, 1, 12) });
}
