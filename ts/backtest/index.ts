export type { Costs, InstrumentOptions } from '../model/index.js';
export { backtest } from './backtest.js';
export { type BookAmendment, BookBatch, type BookOrder } from './book-batch.js';
export { BacktestEngine } from './engine.js';
export { EventTape, loadEvents, type MarketEvent } from './events.js';
export { type LoadedStrategy, loadStrategy } from './load-strategy.js';
export type {
  BacktestEngineOptions,
  BacktestOptions,
  BookLevel,
  ContractOptions,
  EventInput,
  FeedOptions,
  FeeTier,
  ImpactOptions,
  LatencyOptions,
  RiskLimits,
  StrategyParams,
  StrategySource,
} from './options.js';
export {
  type AuctionPrice,
  type BookBatchOutcome,
  type BookOutcome,
  type BookTrade,
  OrderBook,
} from './order-book.js';
export type {
  EventTime,
  OrderAmendment,
  OrderOptions,
  OrderRequest,
  OrderSide,
  OrderType,
  RejectionReason,
  TimeInForce,
  WorkingOrder,
} from './orders.js';
export { type ReplayBookOptions, type ReplayedBook, replayBook } from './replay-book.js';
export type {
  BarOutcome,
  BarsOutcome,
  BookDepth,
  ClosedTrade,
  Delisting,
  EquityCurve,
  Fill,
  Holding,
  InstrumentProfit,
  OpenPosition,
  Outage,
  Rejection,
  RunResult,
  RunStatistics,
} from './result.js';
export { RULE_NAMES, RULE_SPACES, type RuleName, type RuleSpace } from './rules.js';
export type {
  MarketTrade,
  PortfolioContext,
  Quote,
  Strategy,
  StrategyContext,
} from './strategy.js';
