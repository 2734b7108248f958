// NSO's rollback files, made from the history. File 0 is the newest, and file N undoes the N + 1 latest changes.
import { printable, quote } from '../../common/wording.js';
import { joinWithPauses, type Work } from '../../common/work.js';
import { diffTrees } from '../../data/diff/diff.js';
import type { JsonNode } from '../../data/encoding/json-syntax.js';
import { writeBraces } from '../../data/encoding/write-braces.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Permissions } from '../../device/access/permissions.js';
import type { Device } from '../../device/device.js';
import type { Change } from '../../store/journal.js';
import { REST_NAMESPACE } from '../../xml/namespaces.js';
import { textElement } from '../../xml/writer.js';
import { unwrap } from './body.js';
import type { TextReply } from './media.js';
import { notFound } from './target.js';

/** NSO keeps this many by default. */
const MOST_LISTED = 500;

function fieldsOf({
  user,
  time,
  source,
  action,
}: Change): Record<'creator' | 'date' | 'via' | 'label' | 'comment', string> {
  return {
    creator: user,
    date: new Date(time).toISOString().slice(0, 19).replace('T', ' '),
    via: source,
    label: '',
    comment: action,
  };
}

export function listRollbacks({ history }: Device): TextReply {
  const files = history
    .changes({ after: 1, limit: MOST_LISTED })
    .map((change, index) => ({ name: String(index), ...fieldsOf(change) }));
  const elements = files.map(
    (file) =>
      `<file>${Object.entries(file)
        .map(([name, value]) => textElement(name, value))
        .join('')}</file>`,
  );
  return {
    json: JSON.stringify({ rollbacks: { file: files } }),
    xml: `<rollbacks xmlns="${REST_NAMESPACE}">${elements.join('')}</rollbacks>`,
  };
}

/** The earliest change that a file undoes. */
export function changeOfFile({ history, running }: Device, file: string): Change {
  const number = /^\d{1,9}$/.test(file) ? running.head.number - Number(file) : 0;
  if (number < Math.max(history.oldest, 2)) {
    notFound(`there is no rollback file ${quote(file)}; /api/rollbacks lists them`);
  }
  return history.find(String(number));
}

export function* rollbackText(
  device: Device,
  file: string,
  permissions: Permissions | undefined,
): Work<string> {
  const { history, running, schema } = device;
  const change = changeOfFile(device, file);
  const { creator, date, via } = fieldsOf(change);
  const { tree } = running;
  const earlier = yield* history.treeAt(change.number - 1);
  const undo = yield* permissions?.readableDiff(tree, earlier) ?? diffTrees(schema.root, tree, earlier);
  const comments = [
    `Created by: ${printable(creator)}`,
    `Date: ${date}`,
    `Via: ${via}`,
    'Type: delta',
    `No: ${change.number}`,
  ];
  const body = yield* joinWithPauses(writeBraces(undo), '\n');
  return `${comments.map((line) => `# ${line}\n`).join('')}\n${body && `${body}\n`}`;
}

/** The `file` in the body of a `_rollback`. Without one, it is the newest. */
export function fileIn(body: JsonNode | undefined): string {
  if (!body) return '0';
  const content = unwrap(body, (name) => ['input', 'rollback'].includes(name)) ?? body;
  const file = unwrap(content, (name) => name === 'file');
  if (file && 'text' in file) return file.text.trim();
  throw new RpcError(
    'invalid-value',
    'the body must name one rollback file, as {"file": 0} or <file>0</file>',
  );
}
