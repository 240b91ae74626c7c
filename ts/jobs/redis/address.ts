import { isIP } from 'node:net';
import { AxonError } from '../../errors.js';

export interface RedisAddress {
  /** The URL without its user and password: the only form that may be shown. */
  label: string;
  host: string;
  port: number;
  db: number;
  username?: string;
  password?: string;
  tls?: { servername?: string };
}

/** The URL is never quoted: in a malformed one there is no telling which part is the password. */
function malformed(): AxonError {
  return new AxonError(
    'INVALID_OPTION',
    'The Redis URL (--redis or AXON_REDIS_URL) is not of the form redis[s]://[user:password@]host[:port][/database]. Percent-encode signs such as / # ? % in a password, or give it in AXON_REDIS_PASSWORD.',
  );
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw malformed();
  }
}

export function parseAddress(text: string): RedisAddress {
  if (!URL.canParse(text)) throw malformed();
  const url = new URL(text);
  const wellFormed =
    /^rediss?:$/.test(url.protocol) && url.hostname && /^(\/\d{0,5})?$/.test(url.pathname);
  if (!wellFormed || url.search || url.hash) throw malformed();

  const host = url.hostname.replace(/^\[|\]$/g, '');
  const port = Number(url.port || 6379);
  const db = Number(url.pathname.slice(1));
  const user = decoded(url.username);
  const password = decoded(url.password) || process.env.AXON_REDIS_PASSWORD;
  return {
    label: `${url.protocol}//${url.hostname}:${port}${db ? `/${db}` : ''}`,
    host,
    port,
    db,
    // A lone word before the @ is a password, as it is for redis-cli.
    ...(password ? { username: user || undefined, password } : { password: user || undefined }),
    // TLS forbids an IP address as the server's name.
    ...(url.protocol === 'rediss:' && { tls: isIP(host) ? {} : { servername: host } }),
  };
}
