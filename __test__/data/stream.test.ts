import { once } from 'node:events';
import { appendFileSync, renameSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { type WebSocket, WebSocketServer } from 'ws';
import { type Bar, type StreamBarsOptions, type StreamEvent, streamBars } from '../../ts/index.js';
import { CLEAN, failure, HEADER, lines, PLAIN, ROWS, spell, write } from './support.js';

const START = Date.UTC(2024, 2, 11);
const MINUTE = 60_000;
const reconnect = { delayMs: 4 };

async function collect(
  source: Parameters<typeof streamBars>[0],
  options: StreamBarsOptions = {},
  count = Infinity,
) {
  const bars: Bar[] = [];
  const events: StreamEvent[] = [];
  for await (const bar of streamBars(source, {
    ...options,
    onEvent: (event) => events.push(event),
  })) {
    if (bars.push(bar) === count) break;
  }
  return {
    bars,
    events,
    rows: bars.map((bar) => Object.values(bar).slice(0, 6)),
    types: events.map((event) => event.type),
  };
}

async function serve(greet: (socket: WebSocket, connection: number) => void, options = {}) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, ...options });
  let connections = 0;
  server.on('connection', (socket) =>
    greet(
      socket.on('error', () => undefined),
      connections++,
    ),
  );
  await once(server, 'listening');
  onTestFinished(() => server.close());
  return { server, url: `ws://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

function kline(minute: number, closed = true, s = 'BTCUSDT') {
  const t = START + minute * MINUTE;
  const k = {
    t,
    T: t + MINUTE - 1,
    s,
    i: '1m',
    L: 200,
    o: '10',
    c: closed ? '11' : '10.5',
    h: '12',
    l: '9',
    v: '5',
    V: '2',
    x: closed,
  };
  return JSON.stringify({ stream: 'kline', data: { e: 'kline', E: t, s, k } });
}

describe('lines', () => {
  const json = lines(
    spell('{"time":"{date}","open":{o},"high":{h},"low":{l},"close":"{c}","volume":{v}}'),
  );

  test.each([
    ['CSV', Buffer.from(CLEAN.replaceAll('\n', '\r\n'))],
    [
      'local CSV',
      Buffer.from(
        lines(
          'Datum;Eröffnung;Hoch;Tief;Schluss;Volumen',
          spell('{D}.{M}.{Y};{o};{h};{l};{c};{v}', (n) => n.toLocaleString('de')),
        ),
      ),
    ],
    ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['JSON objects', Buffer.from(json.trim())],
    ['JSON arrays', Buffer.from(lines(spell('[{s},{o},{h},{l},{c},{v}]')))],
  ])('%s, however the chunks fall', async (_, bytes) => {
    for (const size of [1, 7, bytes.length]) {
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
        bytes.subarray(at * size, (at + 1) * size),
      );
      expect((await collect(Readable.from(chunks))).rows).toEqual(ROWS);
    }
  });

  test('repeats are dropped, gaps reported, and bars up to `after` skipped', async () => {
    const text = lines(
      [0, 1, 2, 2, 1, 5].map((minute) =>
        JSON.stringify({ time: START + minute * MINUTE, close: 1, rsi: minute }),
      ),
    );
    const { bars, events } = await collect(Readable.from([text]), { after: START });
    expect(bars.map((bar) => bar.extra)).toEqual([{ rsi: 1 }, { rsi: 2 }, { rsi: 5 }]);
    expect(events).toMatchObject([
      { type: 'repeat' },
      { type: 'repeat' },
      { type: 'gap', after: START + 2 * MINUTE, before: START + 5 * MINUTE },
    ]);
  });

  test('a weekend is no gap once one has been seen, and a missing Wednesday is', async () => {
    const days = [0, 1, 2, 3, 4, 7, 8, 9, 10, 11, 14, 15, 17, 18, 21];
    const timeOf = (day: number) => START + day * 1440 * MINUTE;
    const text = lines(days.map((day) => JSON.stringify({ time: timeOf(day), close: 1 })));
    const { events } = await collect(Readable.from([text]));
    expect(events).toMatchObject([4, 15].map((day) => ({ type: 'gap', after: timeOf(day) })));
  });

  test('a bad line is an error that names it, or is dropped and reported', async () => {
    for (const [text, line] of [
      [CLEAN, 4],
      [json, 3],
    ] as const) {
      const spoilt = () => Readable.from([text.replace('1040.25', 'abc')]);
      await expect(collect(spoilt())).rejects.toMatchObject(
        failure('INVALID_DATA', new RegExp(`line ${line}.*"abc"`)),
      );
      const { bars, types } = await collect(spoilt(), { dropBadRows: true });
      expect([bars.length, types[0]]).toEqual([5, 'warning']);
    }
  });

  test('an endless line is refused', async () => {
    const endless = (async function* () {
      for (;;) yield 'x'.repeat(1 << 16);
    })();
    await expect(collect(endless)).rejects.toMatchObject(failure('LIMIT_EXCEEDED', /lineBytes/));
  });

  test('aborting ends a stream that is waiting', async () => {
    for (const source of [new PassThrough(), write(''), (await serve(() => undefined)).url]) {
      expect((await collect(source, { signal: AbortSignal.timeout(20) })).bars).toEqual([]);
    }
  });

  test('an unknown option is named', async () => {
    await expect(collect(write(CLEAN), { symbl: 'X' } as StreamBarsOptions)).rejects.toThrow(
      'Did you mean `symbol`',
    );
  });
});

describe('a growing file', () => {
  test('gives a row only once its line is complete, and survives rotation', async () => {
    const [first, second, third] = spell(PLAIN) as [string, string, string];
    const path = write(`${HEADER}\n${first}\n${second.slice(0, -3)}`);
    const stream = streamBars(path);
    expect((await stream.next()).value?.close).toBe(1028.5);
    const waiting = stream.next();
    await sleep(80);
    appendFileSync(path, `${second.slice(-3)}\n`);
    expect((await waiting).value?.volume).toBe(48_700);
    renameSync(write(lines(HEADER, second, third)), path);
    expect((await stream.next()).value?.close).toBe(1040.25);
    await stream.return();
  });

  test('is read to its end without `follow`, in either order', async () => {
    const path = write(lines(HEADER, spell(PLAIN).reverse()));
    expect((await collect(path, { follow: false })).rows).toEqual(ROWS);
    await expect(collect(path)).rejects.toThrow('newest first');
  });
});

describe('a WebSocket', () => {
  test('gives closed klines once each across a reconnection', async () => {
    const subscriptions: string[] = [];
    const { url } = await serve((socket, connection) =>
      socket.once('message', (request) => {
        subscriptions.push(String(request));
        const messages =
          connection === 0
            ? [kline(0, false), kline(0), kline(1), kline(2, false)]
            : ['{"id":1}', 'pong', kline(1), kline(4)];
        for (const message of messages) socket.send(message);
        if (connection === 0) socket.close();
      }),
    );
    const { rows, types } = await collect(url, { reconnect, subscribe: { id: 1 } }, 3);
    expect(rows).toEqual([0, 1, 4].map((minute) => [START + minute * MINUTE, 10, 12, 9, 11, 5]));
    expect(types).toEqual([
      'connected',
      'reconnecting',
      'connected',
      'warning',
      'warning',
      'repeat',
      'gap',
    ]);
    expect(subscriptions).toEqual(['{"id":1}', '{"id":1}']);
  });

  test('gives plain bars unless they are marked open', async () => {
    const { url } = await serve((socket) =>
      socket.send(
        JSON.stringify([
          { time: START, close: 1, closed: false },
          { time: START, close: 2 },
        ]),
      ),
    );
    expect((await collect(url, {}, 1)).rows).toEqual([[START, 2, 2, 2, 2, 0]]);
  });

  test('needs a choice among several symbols', async () => {
    const { url } = await serve((socket) => {
      for (const message of [kline(0), kline(1, true, 'ETHUSDT')]) socket.send(message);
    });
    await expect(collect(url)).rejects.toMatchObject(
      failure('AMBIGUOUS_DATA', /BTCUSDT and ETHUSDT/),
    );
    expect((await collect(url, { symbol: 'eth/usdt' }, 1)).bars[0]?.time).toBe(START + MINUTE);
  });

  test('backs off, then gives up without showing a key', async () => {
    const { url } = await serve(() => undefined, { verifyClient: () => false });
    const delays: number[] = [];
    const onEvent = (event: StreamEvent) =>
      event.type === 'reconnecting' && delays.push(event.delayMs);
    const refusal = await streamBars(`${url}/feed?key=secret`, { reconnect, onEvent })
      .next()
      .catch((error) => error);
    expect(refusal).toMatchObject(failure('CONNECTION_FAILED', /\/feed: .*401/));
    expect(delays.map((delay) => Math.ceil(Math.log2(delay)))).toEqual([2, 3, 4, 5, 6]);
  });

  test('replaces a connection that has gone silent', async () => {
    const { url } = await serve((socket, connection) => connection > 0 && socket.send(kline(0)), {
      autoPong: false,
    });
    const { types } = await collect(url, { reconnect: { ...reconnect, timeoutMs: 150 } }, 1);
    expect(types).toContain('reconnecting');
  });

  test('backs off from a server that closes after its greeting, or repeats its last bar', async () => {
    const { url } = await serve((socket) => {
      socket.send('{"welcome":true}');
      socket.send(kline(0), () => socket.close());
    });
    const [stop, attempts] = [new AbortController(), [] as number[]];
    const onEvent = (event: StreamEvent) => {
      if (event.type === 'reconnecting' && attempts.push(event.attempt) === 5) stop.abort();
    };
    for await (const _ of streamBars(url, { reconnect, onEvent, signal: stop.signal }));
    expect(attempts).toEqual([1, 2, 3, 4, 5]);
  });

  test.each([
    ['never sends a bar', [], { reconnect: { timeoutMs: 100 } }, null],
    ['stops sending bars', [0, 50].map((ms) => ({ time: START + ms, close: 1 })), {}, START + 50],
  ])('reports a server that answers pings and %s', async (_, sent, options, after) => {
    const { url } = await serve((socket) => sent.length > 0 && socket.send(JSON.stringify(sent)));
    const [stop, events] = [new AbortController(), [] as StreamEvent[]];
    const onEvent = (event: StreamEvent) => {
      events.push(event);
      if (event.type === 'overdue') stop.abort();
    };
    for await (const _ of streamBars(url, { ...options, onEvent, signal: stop.signal }));
    expect(events.at(-1)).toMatchObject({ type: 'overdue', after });
  });

  test('refuses an oversized message', async () => {
    const { url } = await serve((socket) => socket.send('x'.repeat(2 << 20)));
    await expect(collect(url)).rejects.toMatchObject(failure('LIMIT_EXCEEDED', /lineBytes/));
  });

  test('holds the server back while the reader is slow, and loses nothing', async () => {
    const count = 2000;
    const { url, server } = await serve((socket) => {
      for (let minute = 0; minute < count; minute++)
        socket.send(kline(minute) + ' '.repeat(20_000));
    });
    let seen = 0;
    for await (const bar of streamBars(url)) {
      expect(bar.time).toBe(START + seen * MINUTE);
      if (++seen === count) break;
      if (seen > 1) continue;
      await sleep(300);
      expect([...server.clients][0]?.bufferedAmount).toBeGreaterThan(10e6);
    }
  });
});
