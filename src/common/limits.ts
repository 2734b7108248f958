import { UserError } from './errors.js';
import { didYouMean, quote } from './wording.js';

const [KiB, MiB, GiB] = [2 ** 10, 2 ** 20, 2 ** 30];

/** The suffixes of each unit, largest first. A bare number has the factor 1. */
const UNITS = {
  bytes: { GiB, MiB, KiB },
  seconds: { h: 3600, min: 60, s: 1 },
  count: {},
} satisfies Record<string, Record<string, number>>;

export interface Limit {
  readonly unit: keyof typeof UNITS;
  readonly default: number;
  readonly range: readonly [least: number, most: number];
  readonly meaning: string;
}

const limit =
  (unit: Limit['unit']) =>
  (value: number, least: number, most: number, meaning: string): Limit => ({
    unit,
    default: value,
    range: [least, most],
    meaning,
  });
const [bytes, seconds, count] = [limit('bytes'), limit('seconds'), limit('count')];

export const LIMITS = {
  'message-size': bytes(256 * MiB, KiB, 64 * GiB, 'a NETCONF message'),
  // A body is read into one string, and V8's strings must be shorter than 512 MiB.
  'body-size': bytes(256 * MiB, KiB, 511 * MiB, 'an HTTPS body'),
  'total-request-size': bytes(64 * MiB, KiB, 64 * GiB, 'large requests in progress together, besides one'),
  // Node gives an HTTPS request five minutes to arrive.
  'request-wait': seconds(120, 1, 240, 'the wait of one request for room among those'),
  'request-stall': seconds(30, 1, 86_400, 'silence in the middle of a large request'),
  'hello-size': bytes(4 * MiB, KiB, 256 * MiB, "a client's hello"),
  'hello-time': seconds(600, 1, 86_400, 'the wait for that hello'),
  // Trees are walked recursively, so deeper nesting could overflow the stack.
  nesting: count(256, 32, 500, 'levels of XML, JSON, YAML and YANG'),
  'message-nodes': count(500_000, 100, 1e9, 'elements and attributes of a message, outside its config'),
  'config-nodes': count(20_000_000, 100, 1e9, 'elements of a message, with its config'),
  'body-nodes': count(2_000_000, 100, 1e9, 'elements and attributes of an XML body over HTTPS'),
  attributes: count(2000, 10, 1e6, 'attributes and namespace declarations of one element'),
  'json-values': count(10_000_000, 100, 1e9, 'values and escapes in a JSON text'),
  'yaml-tokens': count(8_000_000, 100, 1e9, 'tokens of a YAML text, about eight for a value'),
  sessions: count(4096, 1, 1e6, 'NETCONF sessions, of all devices together'),
  connections: count(8192, 1, 1e6, 'SSH connections, of all devices; and as many for HTTPS'),
  'pending-logins': count(2048, 1, 1e6, 'SSH connections that have not logged in'),
  channels: count(64, 1, 1e6, 'channels of one SSH connection'),
  'login-time': seconds(120, 1, 86_400, 'the time to log in over SSH'),
  'login-attempts': count(6, 1, 1000, 'wrong passwords on one SSH connection'),
  'queue-size': bytes(MiB, KiB, GiB, 'requests that wait in a session, besides the SSH window'),
  'queued-requests': count(1000, 1, 1e6, 'requests that wait on an HTTPS connection'),
  'xpath-steps': count(5_000_000, 1000, 1e15, 'work on one filter, must or when'),
  'xpath-node-steps': count(50, 0, 1e9, 'further such work, for each node of the data'),
  'pattern-steps': count(1_000_000, 1000, 1e15, 'work on matching one value to one pattern'),
  'schema-nodes': count(5_000_000, 1000, 1e9, 'nodes that YANG groupings expand to'),
  'archive-size': bytes(GiB, KiB, 4 * GiB, 'a NED archive, unpacked'),
  'locked-nodes': count(10_000, 1, 1e9, 'nodes in the partial locks of each device'),
  'comment-length': count(4096, 64, 1e6, "characters of a commit's label, comment or trace id"),
  history: count(10_000, 1, 1e9, 'changes kept for each device'),
  replay: count(10_000, 1, 1e9, 'notifications kept for each event stream'),
  subscriptions: count(256, 1, 1e6, 'dynamic subscriptions of one device'),
} satisfies Record<string, Limit>;

export type LimitName = keyof typeof LIMITS;

export const LIMIT_NAMES: readonly LimitName[] = Object.keys(LIMITS).filter(isLimitName);

const inForce = Object.fromEntries(LIMIT_NAMES.map((name) => [name, LIMITS[name].default])) as Record<
  LimitName,
  number
>;

/** The current limits, in bytes, seconds or counts. They protect the process, so all devices share them. */
export const limits: Readonly<Record<LimitName, number>> = inForce;

/** Takes a value as a user writes it, such as `64MiB`. */
export function setLimit(name: string, text: string): void {
  if (!isLimitName(name)) {
    throw new UserError(`there is no limit ${quote(name)}${didYouMean(name, LIMIT_NAMES)}`);
  }
  const { unit, range } = LIMITS[name];
  const [, digits = '', suffix] = /^(\d[\d,]*) ?([a-z]*)$/i.exec(text) ?? [];
  const factor = suffix === '' ? 1 : Object.entries(UNITS[unit]).find(([each]) => each === suffix)?.[1];
  const value = Number(digits.replaceAll(',', '')) * (factor ?? NaN);
  if (!(value >= range[0] && value <= range[1])) {
    const [least, most] = range.map((end) => formatLimit(name, end));
    throw new UserError(`the limit ${name} must be from ${least} to ${most}, not ${quote(text)}`);
  }
  inForce[name] = value;
}

/** A value as `setLimit` takes it. */
export function formatLimit(name: LimitName, value: number = limits[name]): string {
  const [suffix, factor] = Object.entries(UNITS[LIMITS[name].unit]).find(
    ([, each]) => value % each === 0,
  ) ?? ['', 1];
  return String(value / factor).replace(/\B(?=(?:\d{3})+$)/g, ',') + suffix;
}

/**
 * The message for an exceeded limit: `refusal` with `%s` replaced by the limit, then the option that raises it.
 */
export function pastLimit(name: LimitName, refusal: string): string {
  return `${refusal.replace('%s', formatLimit(name))} (--limit ${name})`;
}

/** A limit was exceeded. Callers turn this into their protocol's error, such as an `<rpc-error>`. */
export class LimitError extends UserError {
  constructor(
    readonly limit: LimitName,
    refusal: string,
  ) {
    super(pastLimit(limit, refusal));
  }
}

function isLimitName(name: string): name is LimitName {
  return Object.hasOwn(LIMITS, name);
}
