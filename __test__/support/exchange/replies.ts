// A venue's state in the shape of Binance's replies.
import { type Kind, type Params, QUOTE, type Venue, type VenueOrder } from './venue.js';

type Route = (venue: Venue, params: Params, share?: number) => unknown;

const text = (value: number) => value.toFixed(8);

function exchangeInfo(kind: Kind): Route {
  return ({ now, candles, terms }) => ({
    timezone: 'UTC',
    serverTime: now,
    symbols: Object.keys(candles).map((base) => ({
      symbol: base + QUOTE,
      status: 'TRADING',
      baseAsset: base,
      quoteAsset: QUOTE,
      orderTypes: ['MARKET'],
      ...(kind === 'linear' && { contractType: 'PERPETUAL', marginAsset: QUOTE }),
      filters: [
        { filterType: 'PRICE_FILTER', minPrice: '0.0001', maxPrice: '1000000', tickSize: '0.0001' },
        {
          filterType: 'LOT_SIZE',
          minQty: text(terms.lot),
          maxQty: '9000000',
          stepSize: text(terms.lot),
        },
        { filterType: 'MIN_NOTIONAL', minNotional: text(terms.minNotional) },
      ],
    })),
  });
}

const klines: Route = (venue, params) =>
  venue.page(params).map(({ time, open, high, low, close, volume }) => {
    const prices = [open, high, low, close, volume].map(String);
    return [time, ...prices, time + venue.terms.intervalMs - 1, '0', 0, '0', '0', '0'];
  });

const common = ({ base, id, clientId, quantity, filled, side }: VenueOrder) => ({
  symbol: base + QUOTE,
  orderId: id,
  clientOrderId: clientId,
  price: text(0),
  origQty: text(quantity),
  executedQty: text(filled),
  status: filled === quantity ? 'FILLED' : 'EXPIRED',
  timeInForce: 'GTC',
  type: 'MARKET',
  side,
});

const fillOf = ({ price, filled, fee, feeAsset }: VenueOrder) => ({
  price: text(price),
  qty: text(filled),
  commission: text(fee),
  commissionAsset: feeAsset,
});

const spotOrder = (order: VenueOrder) => ({
  ...common(order),
  cummulativeQuoteQty: text(order.filled * order.price),
});

const pastSpotOrder = (order: VenueOrder) => ({
  ...spotOrder(order),
  time: order.time,
  updateTime: order.time,
  isWorking: true,
});

const linearOrder = (order: VenueOrder) => ({
  ...common(order),
  avgPrice: text(order.price),
  cumQuote: text(order.filled * order.price),
  reduceOnly: order.reduceOnly,
  positionSide: 'BOTH',
  updateTime: order.time,
});

function trades(kind: Kind, rest: (order: VenueOrder) => object): Route {
  return (venue, { symbol, orderId, startTime = '0' }) =>
    venue.orders
      .filter((order) => order.kind === kind && order.base === venue.baseOf(symbol))
      .filter(({ id, time }) => (orderId ? String(id) === orderId : time >= Number(startTime)))
      .filter(({ filled }) => filled > 0)
      .map((order) => {
        const { id, time } = order;
        return { symbol, id, orderId: id, time, ...fillOf(order), ...rest(order) };
      });
}

export const PUBLIC_ROUTES: Record<string, Route> = {
  'GET /api/v3/exchangeInfo': exchangeInfo('spot'),
  'GET /fapi/v1/exchangeInfo': exchangeInfo('linear'),
  'GET /api/v3/klines': klines,
  'GET /fapi/v1/klines': klines,
};

export const SIGNED_ROUTES: Record<string, Route> = {
  'GET /api/v3/account': ({ now, balances }) => ({
    canTrade: true,
    updateTime: now,
    accountType: 'SPOT',
    balances: Object.entries(balances).map(([asset, free]) => {
      return { asset, free: text(free), locked: text(0) };
    }),
  }),
  'POST /api/v3/order': (venue, params, share) => {
    const order = venue.place('spot', params, share);
    const fills = order.filled > 0 ? [{ ...fillOf(order), tradeId: order.id }] : [];
    return { ...spotOrder(order), orderListId: -1, transactTime: order.time, fills };
  },
  'GET /api/v3/order': (venue, params) => pastSpotOrder(venue.find('spot', params)),
  'GET /api/v3/openOrders': () => [],
  'GET /api/v3/allOrders': (venue, { symbol, startTime = '0' }) =>
    venue.orders
      .filter(({ kind, base }) => kind === 'spot' && base === venue.baseOf(symbol))
      .filter(({ time }) => time >= Number(startTime))
      .map(pastSpotOrder),
  'GET /api/v3/myTrades': trades('spot', ({ side }) => ({
    isBuyer: side === 'BUY',
    isMaker: false,
  })),
  'GET /fapi/v3/account': ({ balances }) => {
    const balance = text(balances[QUOTE] ?? 0);
    return { assets: [{ asset: QUOTE, marginBalance: balance, availableBalance: balance }] };
  },
  'GET /fapi/v1/leverageBracket': ({ candles }) =>
    Object.keys(candles).map((base) => ({
      symbol: base + QUOTE,
      brackets: [{ notionalFloor: 0, maintMarginRatio: 0.004 }],
    })),
  'GET /fapi/v3/positionRisk': (venue) =>
    Object.entries(venue.positions)
      .filter(([, quantity]) => quantity !== 0)
      .map(([base, quantity]) => ({
        symbol: base + QUOTE,
        positionSide: 'BOTH',
        positionAmt: text(quantity),
        entryPrice: text(venue.priceOf(base)),
        markPrice: text(venue.priceOf(base)),
        unRealizedProfit: text(0),
        liquidationPrice: text(0),
        isolatedMargin: text(0),
        notional: text(quantity * venue.priceOf(base)),
        initialMargin: text(Math.abs(quantity) * venue.priceOf(base)),
        marginAsset: QUOTE,
      })),
  'POST /fapi/v1/order': (venue, params, share) =>
    linearOrder(venue.place('linear', params, share)),
  'GET /fapi/v1/order': (venue, params) => linearOrder(venue.find('linear', params)),
  'GET /fapi/v1/userTrades': trades('linear', ({ side }) => ({
    side,
    buyer: side === 'BUY',
    maker: false,
    positionSide: 'BOTH',
  })),
  'GET /fapi/v1/income': ({ funding }, { startTime = '0', symbol }) =>
    funding
      .filter(({ time, base }) => time >= Number(startTime) && (symbol ?? base).startsWith(base))
      .map(({ base, income, time }) => ({
        symbol: base + QUOTE,
        incomeType: 'FUNDING_FEE',
        income: text(income),
        asset: QUOTE,
        time: String(time),
        tranId: `${time}${base}`,
      })),
};
