import { getOrCreate } from '../../common/collections.js';
import { type ElementHandler, skipElement, XmlReader } from '../../xml/reader.js';
import { splitPrefix } from '../../yang/source/statement.js';
import { RpcError } from '../rpc-error.js';
import type { CliStatement } from './cli-syntax.js';

export const NSO_NAMESPACE = 'http://tail-f.com/ns/ncs';
export const EXPORT_COMMAND = 'show running-config devices device NAME config | display xml | save FILE';

export function severalDevices(line: number): RpcError {
  return new RpcError('bad-element', 'this export holds a second device; export only the one to simulate', {
    line,
  });
}

export function noDeviceConfig(line: number): RpcError {
  const message = `this export has no config of a device; in NSO, run sync-from and then "${EXPORT_COMMAND}"`;
  return new RpcError('missing-element', message, { line });
}

/** Whether some `device` of NSO's has a `config`. */
export function holdsDeviceConfig(xml: string): boolean {
  let isFound = false;
  const inside = (isDevice: boolean): ElementHandler => ({
    ...skipElement,
    open({ name, namespace }) {
      isFound ||= isDevice && name === 'config';
      return isFound ? skipElement : inside(name === 'device' && namespace === NSO_NAMESPACE);
    },
  });
  const reader = new XmlReader(inside(false), { fragment: true });
  reader.read(xml);
  reader.close();
  return isFound;
}

/**
 * The statements below `devices device NAME config`, or all of them if they are not in such a path. NSO's
 * J-style CLI leaves out the start of the path, as far as the command has named it.
 */
export function deviceConfigIn(
  statements: readonly CliStatement[],
  isTopNode: (name: string) => boolean,
  isWholeConfiguration: boolean,
): readonly CliStatement[] {
  const start = ['devices', 'device', 'config'].find((name) => named(name, statements).length > 0);
  if (start === undefined) return statements;
  const devices = named('device', start === 'devices' ? inside(named(start, statements)) : statements);
  const configs = named('config', start === 'config' ? statements : inside(devices, 2));
  const content = inside(configs);
  // The device's own modules may have these names too. Only the content then tells an export from data.
  const holdsTopNodes = content.some(({ words }) => isTopNode(splitPrefix(words[0]?.text ?? '')[1]));
  const second = devices.find(({ words }) => words[1]?.text !== devices[0]?.words[1]?.text);
  const isLoneDevice =
    !second &&
    named(start, statements).length === statements.length &&
    inside(statements).length === devices.length;
  if (isTopNode(start) && !holdsTopNodes && !(isLoneDevice && devices.length > 0 && isWholeConfiguration)) {
    return statements;
  }
  if (second) throw severalDevices(second.line);
  if (configs.length === 0) throw noDeviceConfig(statements[0]?.line ?? 1);
  // What is beside `devices` is read too, so that it is reported and not lost.
  const exported = new Set(named(start, statements));
  return start === 'config' ? content : [...content, ...statements.filter((each) => !exported.has(each))];
}

/** The statements of each device that has a `config` below `devices device NAME`, and the first statement beside those. */
export function configsByDevice(statements: readonly CliStatement[]): {
  readonly configs: Map<string, CliStatement[]>;
  readonly stray: CliStatement | undefined;
} {
  const configs = new Map<string, CliStatement[]>();
  const tops = new Set(named('devices', statements));
  for (const device of named('device', inside([...tops]))) {
    for (const config of named('config', inside([device], 2))) {
      const content = getOrCreate(configs, device.words[1]?.text ?? '', () => []);
      for (const statement of inside([config])) content.push(statement);
    }
  }
  return { configs, stray: statements.find((each) => !tops.has(each)) };
}

function named(name: string, level: readonly CliStatement[]): CliStatement[] {
  return level.filter(({ words }) => [name, `ncs:${name}`].includes(words[0]?.text ?? ''));
}

/** What follows the first words of each statement: its further words, or else its children. */
function inside(level: readonly CliStatement[], wordCount = 1): CliStatement[] {
  return level.flatMap((each) =>
    each.words.length > wordCount ? { ...each, words: each.words.slice(wordCount) } : each.children,
  );
}
