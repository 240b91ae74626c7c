/**
 * Why the addon did not load, if that is what `error` says. The generated loader blames npm for
 * every failure, and leaves the system's reason down a chain of causes.
 */
export function addonFailure(error: unknown): string | undefined {
  if (!(error instanceof Error) || !error.message.startsWith('Cannot find native binding')) return;
  for (let { cause } = error; cause instanceof Error; cause = cause.cause) {
    if (cause.message.startsWith('Cannot find module')) continue;
    return `AXON's core did not load: ${cause.message}. Install AXON again on this machine.`;
  }
  return `AXON's core is not installed for ${process.platform}-${process.arch}. Install AXON again on this machine, with its package for this platform.`;
}
