import { z } from 'zod';
import { getOrCreate } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { TextSource } from '../../common/text-file.js';
import { count, quote } from '../../common/wording.js';
import { inSlices, type Work } from '../../common/work.js';
import { type Diff, diffTrees } from '../../data/diff/diff.js';
import { checkConfigFile, treeOf } from '../../data/files/data-file.js';
import type { Leniency } from '../../data/files/lenient.js';
import { refuseUnknown } from '../../data/named-parameters.js';
import { RpcError } from '../../data/rpc-error.js';
import { replaceClearText } from '../../data/tailf/clear-text.js';
import { openTree } from '../../data/tree/accessible-tree.js';
import type { Branch } from '../../data/tree/instance.js';
import { EMPTY } from '../../data/tree/tree.js';
import type { Author } from '../../device/author.js';
import { conventionsOf } from '../../device/behaviour/conventions.js';
import type { Device } from '../../device/device.js';
import type { Simulator } from '../../simulator/simulator.js';
import { controllerName } from '../../simulator/sync/known-controller.js';
import type { Schema } from '../../yang/schema.js';
import { MASK } from '../../yang/secrets/mask-xpath.js';
import type { WriteReport } from './documents.js';
import * as documents from './documents.js';
import { oneOrAll } from './each-device.js';
import { diffReport, historyReport, writeReport } from './reports.js';
import { deviceQuery, PLAIN, route, type Route } from './route.js';

const reference = z
  .union([z.string(), z.int()])
  .transform(String)
  .optional()
  .describe('A number or a transaction id');
const diffQuery = deviceQuery.extend({
  controller: z.string().optional().describe('USER@ADDRESS, or either part'),
  change: reference,
  from: reference,
  to: reference,
});
const rollbackBody = z.strictObject({ change: reference, to: reference });
const resetBody = z
  .strictObject({
    file: z.string().optional().describe('Its name, which tells YAML from the rest'),
    content: z.string().optional().describe("A configuration in XML, JSON, YAML or NSO's CLI text"),
    lenient: z
      .boolean()
      .optional()
      .describe('Takes it in spite of errors, as a lab with --lenient always does'),
    allWarnings: z.boolean().optional().describe('Lists all of those errors'),
  })
  .transform(({ file = 'content', content, ...leniency }) =>
    content === undefined
      ? undefined
      : { file, loadFor: configurationReader({ file, text: content }, leniency) },
  );

/** The routes for history, diff, rollback and reset. */
export const HISTORY_ROUTES: readonly Route[] = [
  route(
    {
      ...PLAIN,
      method: 'get',
      path: '/history',
      summary: 'The latest changes of running',
      query: deviceQuery.extend({ limit: z.coerce.number().int().min(1).default(20) }),
      response: documents.historyReportShape,
    },
    ({ device, query }) => historyReport(device(), query.limit),
  ),
  route(
    {
      ...PLAIN,
      method: 'get',
      path: '/diff',
      summary: 'What a controller has missed, or what changes did',
      query: diffQuery,
      response: documents.diffReportShape,
    },
    async ({ device, simulator, query }) =>
      inSlices(diffReport(device(), ...(await device().queue.run(chooseDiff(simulator(), query))))),
  ),
  route(
    {
      ...PLAIN,
      method: 'post',
      path: '/rollback',
      summary: 'Undoes a change and all after it, or all after `to`',
      body: rollbackBody,
      response: documents.writeReportShape,
    },
    ({ device, body, author }) => device().queue.run(rollBack(device(), body, author)),
  ),
  ...oneOrAll(
    {
      method: 'post',
      path: '/reset',
      summary: 'Goes back to the first configuration, or to the one given',
      body: resetBody,
      response: documents.resetReportShape,
    },
    async ({ device, simulator, body: given, author }) => {
      const { tree, warnings = [] } = (await given?.loadFor(device())) ?? {};
      const report = writeReport(
        device(),
        `reset to ${given ? quote(given.file) : 'its first configuration'}`,
        await device().queue.run(simulator().reset(author, tree)),
      );
      return warnings.length > 0 ? { ...report, warnings } : report;
    },
  ),
];

function* chooseDiff(
  { device, controllers }: Simulator,
  { controller: wanted, change, from, to }: z.infer<typeof diffQuery>,
): Work<[subject: string, diff: Diff]> {
  const { schema, history, running } = device;
  if ([wanted, change, from ?? to].filter((each) => each !== undefined).length > 1) {
    throw new RpcError('invalid-value', 'give a controller, or a change, or from and to');
  }
  if (to !== undefined && from === undefined) throw new RpcError('invalid-value', 'to needs from');
  if (from !== undefined) {
    const [first, last] = [
      history.find(from).number,
      to === undefined ? running.head.number : history.find(to).number,
    ];
    return [
      `change ${first} to change ${last}`,
      yield* diffTrees(schema.root, yield* history.treeAt(first), yield* history.treeAt(last)),
    ];
  }
  yield* controllers.findDrifts();
  const { all } = controllers;
  const controller =
    wanted === undefined
      ? (controllers.outOfSync[0] ?? controllers.silentlyDiffering[0] ?? all[0])
      : (all.find((each) => [controllerName(each), each.user, each.address].includes(wanted)) ??
        refuseUnknown('controller', wanted, all.map(controllerName)));
  if (change === undefined && controller) {
    if (controller.drift.length === 0 && controller.knowledge.doubt === 'copy-lost') {
      const message = `the modules have changed, so the copy of ${controllerName(controller)} is not known until its next sync-from`;
      throw new RpcError('operation-failed', message);
    }
    const behind = controllers.missedBy(controller).count;
    const state =
      behind === 0 ? (controller.isInSync ? 'in sync' : 'out of sync') : `${count(behind, 'change')} behind`;
    return [`${controllerName(controller)} (${state}) to running`, controller.drift];
  }
  const { number } = change === undefined ? running.head : history.find(change);
  return [
    number > 1 ? `change ${number - 1} to change ${number}` : 'change 1, the first configuration',
    yield* history.diffOf(number),
  ];
}

interface Loaded {
  readonly tree: Branch;
  readonly warnings: string[];
}

/** Reads the text once for each schema, so that a fleet shares the tree. But each device has its own secrets. */
function configurationReader(source: TextSource, leniency: Leniency): (device: Device) => Promise<Loaded> {
  const outcomes = new Map<Schema | Device, Promise<Loaded>>();
  const isMasked = source.text.includes(MASK);
  return (device) =>
    getOrCreate(outcomes, isMasked ? device : device.schema, () => inSlices(load(source, leniency, device)));
}

function* load(source: TextSource, leniency: Leniency, { model, running }: Device): Work<Loaded> {
  const { schema, behaviour, lenient, nacm } = model;
  const warnings: string[] = [];
  try {
    const checked = yield* checkConfigFile(
      source,
      schema,
      (warning) => warnings.push(warning),
      conventionsOf(schema, behaviour, nacm),
      { ...leniency, lenient: leniency.lenient ?? lenient, running: openTree(schema, running.tree) },
    );
    return { tree: yield* replaceClearText(schema, EMPTY, treeOf(source, checked)), warnings };
  } catch (error) {
    throw error instanceof UserError ? new RpcError('invalid-value', error.message) : error;
  }
}

/** The target is chosen inside the queue, since more changes may be committed while this request waits. */
function* rollBack(device: Device, body: z.infer<typeof rollbackBody>, author: Author): Work<WriteReport> {
  const number = rollbackTarget(device, body);
  return writeReport(device, `rolled back to change ${number}`, yield* device.rollBack(number, author));
}

function rollbackTarget({ history, running }: Device, { change, to }: z.infer<typeof rollbackBody>): number {
  if (change !== undefined && to !== undefined) {
    throw new RpcError('invalid-value', 'give a change to undo or one to go back to, not both');
  }
  if (to !== undefined) return history.find(to).number;
  const { number } = change === undefined ? running.head : history.find(change);
  if (number > 1) return number - 1;
  throw new RpcError(
    'operation-failed',
    'change 1 is the configuration that the device started with, and cannot be undone',
  );
}
