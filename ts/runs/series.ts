export function joined(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** The simple return from each level to the next. A ruined account earns nothing further. */
export function returnsOf(levels: Float64Array): Float64Array {
  return levels.subarray(1).map((level, index) => {
    const before = levels[index] ?? 0;
    return before > 0 ? Math.max(level / before - 1, -1) : 0;
  });
}

/** An account that was liquidated has no points after that, and stays flat. */
export function padded(values: Float64Array, length: number): Float64Array {
  const whole = new Float64Array(length);
  whole.set(values);
  return whole;
}
