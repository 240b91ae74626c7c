#!/usr/bin/env node
import { inspect } from 'node:util';
import { CommanderError } from 'commander';
import { AxonError, isBadInput, messageOf, systemCode } from '../errors.js';
import { addonFailure } from './addon-failure.js';
import { EXIT } from './exit.js';
import { notify, printError, withoutPasswords } from './output.js';
import { createProgram } from './program.js';

/** Where a user's strategy threw: the frames of its own code. */
function ownFrames(error: AxonError): string {
  if (error.code !== 'STRATEGY_FAILED') return '';
  if (error.cause instanceof AxonError) return ownFrames(error.cause);
  const frames = (error.cause as Error | undefined)?.stack?.match(/\n +at .*/g) ?? [];
  return frames.filter((frame) => !frame.includes(__filename) && !frame.includes('node:')).join('');
}

function exitCodeOf(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (process.argv.includes('--debug')) notify(withoutPasswords(inspect(error)));
  else if (error instanceof AxonError)
    printError(`${error.message} [${error.code}]${ownFrames(error)}`);
  else printError(addonFailure(error) ?? `${messageOf(error)} (--debug shows where)`);
  return isBadInput(error) ? EXIT.badInput : EXIT.failed;
}

// A reader that has seen enough, as `head` has, closes the pipe.
process.stdout.on('error', (error) => {
  process.exit(systemCode(error) === 'EPIPE' ? EXIT.done : exitCodeOf(error));
});
process.stderr.on('error', () => undefined);
process.on('uncaughtException', (error) => process.exit(exitCodeOf(error)));

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    process.exitCode = exitCodeOf(error);
  });
