/** A symbol without its case and punctuation, in which vendors differ: `btc/usdt` is `BTCUSDT`. */
export function bareSymbol(symbol: string): string {
  return symbol.replace(/[^\p{L}\p{N}]/gu, '').toUpperCase();
}
