import { quote, unknownName } from '../common/wording.js';
import { RpcError } from './rpc-error.js';

// Checks of the NAME=VALUE parameters of events, faults and URLs.

export function checkNames(what: string, given: Iterable<string>, known: readonly string[]): void {
  for (const name of given) if (!known.includes(name)) refuseUnknown(what, name, known);
}

export function refuseUnknown(what: string, name: string, known: readonly string[]): never {
  throw new RpcError('invalid-value', unknownName(what, name, known));
}

export function numberParameter(
  parameters: ReadonlyMap<string, string>,
  name: string,
  least: number,
  most: number,
  { whole = true }: { whole?: boolean } = {},
): number | undefined {
  const text = parameters.get(name);
  if (text === undefined) return undefined;
  const isNumber = whole ? /^\d+$/.test(text) : /^\d*\.?\d+$/.test(text);
  if (isNumber && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new RpcError(
    'invalid-value',
    `${name} must be a ${whole ? 'whole ' : ''}number from ${least} to ${most}, not ${quote(text)}`,
  );
}

export function wordParameter<T extends string>(
  parameters: ReadonlyMap<string, string>,
  name: string,
  words: readonly T[],
): T | undefined {
  const text = parameters.get(name);
  return text === undefined
    ? undefined
    : (words.find((word) => word === text) ?? refuseUnknown(`value of ${name}`, text, words));
}
