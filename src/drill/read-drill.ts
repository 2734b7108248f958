import { basename, extname } from 'node:path';
import { required, UserError, UserErrors, type Warn } from '../common/errors.js';
import { readSource, type TextSource } from '../common/text-file.js';
import { quote } from '../common/wording.js';
import { type JsonNode, memberOf } from '../data/encoding/json-syntax.js';
import { itemsOf, YamlFile } from '../data/files/yaml-file.js';
import { DEFAULTS } from '../lab/defaults.js';
import { DEMO_FABRIC } from '../vts/files.js';
import type { Drill } from './drill.js';
import { readData } from './read-data.js';
import { type DeclaredNames, StepReader } from './read-step.js';
import { drillShape, startShape } from './shape.js';

/** Reads drill files, and reports the errors of all of them at once. */
export function readDrills(files: Iterable<string>, warn: Warn): Drill[] {
  const messages: string[] = [];
  const drills = [...files].flatMap((file) => {
    try {
      return readDrill(file, warn);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      messages.push(...(error instanceof UserErrors ? error.messages : [error.message]));
      return [];
    }
  });
  if (messages.length > 0) throw new UserErrors(messages);
  return drills;
}

/**
 * Reads a drill file, and reports all its errors at once. Errors that depend on the lab's modules show only
 * when the drill runs.
 */
export function readDrill(file: string, warn: Warn): Drill {
  const yaml = new YamlFile(file, warn);
  const { root } = yaml;
  const given = yaml.attempt(() => yaml.read(root, drillShape, 'a drill'));
  const startNode = memberOf(root, 'start');
  const start = startNode ? yaml.attempt(() => yaml.read(startNode, startShape, 'start')) : {};
  const config = yaml.attempt(() => readConfig(yaml, memberOf(startNode, 'config'), warn));
  const controllers = [start?.controllers ?? []].flat().map(({ name, user, modules }) => ({
    name,
    user,
    modules: modules === undefined ? modules : [modules].flat(),
  }));
  for (const [index, node] of itemsOf(memberOf(startNode, 'controllers')).entries()) {
    const name = controllers[index]?.name;
    if (!start || controllers.findIndex((other) => other.name === name) === index) continue;
    const message =
      name === undefined
        ? 'only the main controller can be without a name'
        : `the name ${quote(name)} is taken`;
    yaml.attempt(() => yaml.fail(node, message));
  }
  const users = [...new Set([start?.users ?? [], ...controllers.map(({ user }) => user ?? [])].flat())];
  const devices = start?.devices ?? 1;
  // If `start` has errors, its names are not known, and steps are not checked against them.
  const names: DeclaredNames | undefined = start && {
    devices: Array.from({ length: devices }, (_, index) => `${DEFAULTS.devicePrefix}-${index + 1}`),
    users,
    controllers: controllers.flatMap(({ name }) => name ?? []),
  };
  const reader = new StepReader(yaml, names, warn);
  const steps = itemsOf(memberOf(root, 'steps')).flatMap(
    (node) => yaml.attempt(() => reader.read(node)) ?? [],
  );
  yaml.throwIfErrors();
  const { title, description } = required(given, 'the drill');
  return {
    name: basename(file, extname(file)),
    file,
    title,
    description,
    start: {
      config,
      synced: start?.synced ?? true,
      transactionMode: start?.['transaction-mode'],
      autoConfig: start?.['auto-config'],
      nacm: start?.nacm,
      nmda: start?.nmda,
      streams: start?.streams ?? [],
      devices,
      users,
      controllers,
    },
    steps,
  };
}

function readConfig(yaml: YamlFile, node: JsonNode | undefined, warn: Warn): TextSource | undefined {
  if (node?.kind === 'string' && node.text === 'demo') return readSource(DEMO_FABRIC, warn);
  if (node?.kind === 'string' && node.text === 'empty') return { file: yaml.file, text: '{}' };
  return node && readData(yaml, node, warn);
}
