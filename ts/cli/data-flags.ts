import { flag, group, listedPairsFlag, pairsFlag } from './flags.js';

/** Those of the data flags that a stream of bars takes too. */
export const rowFlags = group('Reading the data:', [
  flag('--timezone <zone>', 'zone of times that have none, such as Europe/Berlin (default: UTC)'),
  flag('--time-format <format>', 'how the times are written, such as %d/%m/%Y'),
  flag('--date-order <order>', 'dmy, mdy or ymd, where the file leaves it open'),
  flag('--symbol <symbol>', 'which instrument to read from a file with several'),
  pairsFlag('--where <column=value>', 'keep only such rows, as in publisher_id=41', String),
  listedPairsFlag('--columns <field=column>', 'where fields are, such as close=Last,time=2'),
  flag('--extra <columns>', 'the only other columns to keep').argParser((text) => text.split(',')),
  flag('--adjusted', 'scale prices to the adjusted close'),
  flag('--actions <source>', 'dividends, splits and funding: auto, stated or none (default: auto)'),
  flag('--close-only', 'let the close stand in for the open, high and low'),
  flag('--decimal <mark>', 'the decimal mark: . or ,'),
  flag('--separator <character>', 'what stands between cells'),
  flag('--drop-bad-rows', 'leave out rows that cannot be read, with a warning'),
  listedPairsFlag('--limits <name=size>', 'change lineBytes, columns, jsonDepth or fileBytes'),
]);

export const dataFlags = group('Reading the data:', [
  flag('--from <time>', 'first time to keep'),
  flag('--to <time>', 'last time to keep'),
  flag('--period <period>', 'join bars or trades into longer bars, such as 4h or 1w'),
  ...rowFlags,
  flag('--returns <unit>', 'compound a file of returns: fraction, percent, log or gross'),
  flag('--encoding <name>', 'such as utf-8 or windows-1251'),
  flag('--sheet <name>', 'which sheet of a workbook to read'),
]);
