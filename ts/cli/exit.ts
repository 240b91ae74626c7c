export const EXIT = { done: 0, failed: 1, badInput: 2, rejected: 3 } as const;

/** Aborts on the first Ctrl-C or SIGTERM, so that work stops cleanly. A second one exits at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const stop = (): void => {
    if (controller.signal.aborted) process.exit(EXIT.failed);
    controller.abort();
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
  return controller.signal;
}

/**
 * Leaves Ctrl-C and SIGTERM to the system, which ends the process at once. A handler cannot run
 * while a user's module is stuck in a loop, and all that AXON stores survives a kill.
 */
export function dieOnInterruption(): void {
  // A container's first process is deaf to a signal that it has no handler for.
  if (process.pid !== 1) process.removeAllListeners('SIGINT').removeAllListeners('SIGTERM');
}
