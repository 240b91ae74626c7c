/** What is left of a symbol without its case, its spacing and its Unicode form. */
function folded(symbol: string): string {
  return symbol
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s\p{Cf}]/gu, '');
}

/** Shows the characters that would otherwise make two spellings look the same. */
function spelled(symbol: string): string {
  const code = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return `\`${symbol.replace(/[^ -~]/gu, code)}\``;
}

/** A warning for each set of symbols that were probably meant as one. */
export function similarSymbols(symbols: readonly (string | null | undefined)[]): string[] {
  const groups = new Map<string, string[]>();
  for (const symbol of symbols) {
    if (symbol) groups.set(folded(symbol), [...(groups.get(folded(symbol)) ?? []), symbol]);
  }
  return [...groups.values()]
    .filter((group) => group.length > 1)
    .map(
      (group) =>
        `The symbols ${group.map(spelled).join(' and ')} differ only in case, spacing or Unicode form, and were traded as separate instruments. If they are one, spell it one way.`,
    );
}
