// The terms on which an account trades. A model carries them, and a backtest takes them.

/** What trading and holding cost. Rates are fractions: 0.001 is 0.1%. */
export interface Costs {
  /** Of the traded value. Default 0.001. */
  fee?: number;
  /** For fills of a resting order; negative for a rebate. By default the same as `fee`. */
  makerFee?: number;
  /** In currency, once for each order that trades. Default 0. */
  flatFee?: number;
  /** Of the price, against the taker, where the data shows no book. Default 0.0005. */
  slippage?: number;
  /** A year, on the value of a short position and on borrowed cash. Default 0. */
  borrowRate?: number;
  /** A year, on the position's value. Longs pay it and shorts receive it. Default 0. */
  fundingRate?: number;
}

/** The grid on which an instrument trades. What is left out is inferred from its first price. */
export interface InstrumentOptions {
  /** The step between prices. An order off a given tick is rejected. */
  tick?: number;
  /** The step between quantities: 1 for whole shares. By default fractions are allowed. */
  lot?: number;
  /** Spot pays interest and no funding, and a perpetual the reverse. By default both apply. */
  kind?: 'spot' | 'perpetual';
}
