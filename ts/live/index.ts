export { liveTrade } from './exchange/trade.js';
export type { LiveOptions, LiveOrder } from './exchange/types.js';
export type { PlannedOrder } from './order-list.js';
export { type OrderPlan, type PlanOrdersOptions, planOrders } from './orders.js';
export { paperTrade } from './paper.js';
export type { PaperDecision, PaperEvent, PaperFill, PaperOptions, PaperResult } from './types.js';
