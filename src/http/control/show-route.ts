import { z } from 'zod';
import { inSlices } from '../../common/work.js';
import { LoosePaths } from '../../data/encoding/loose-path.js';
import { CONFIG_FORMATS, ConfigWriter } from '../../data/encoding/write-config.js';
import { resolvePath } from '../../data/indexes/search.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { InstancePath } from '../../yang/instance-path.js';
import { deviceQuery, PLAIN, route, type Route } from './route.js';

const showReportShape = z.strictObject({
  device: z.string(),
  format: z.enum(CONFIG_FORMATS),
  content: z.string().describe('The text of a file that loads again'),
});
export type ShowReport = z.infer<typeof showReportShape>;

export const SHOW_ROUTE: Route = route(
  {
    ...PLAIN,
    method: 'get',
    path: '/show',
    summary: 'Running, or a part of it, as the text of a file',
    query: deviceQuery.extend({
      path: z.string().default('/').describe("As /a/list[key='value']/b or a/list/value/b"),
      format: z.enum(CONFIG_FORMATS).default('braces'),
      secrets: z.stringbool().default(false).describe('Whether secrets are shown, and not masked'),
    }),
    response: showReportShape,
  },
  async ({ device, reader, query: { path: given, format, secrets } }) => {
    const { name, schema, model } = device();
    const root = reader().configuration('running');
    const path = new LoosePaths(schema, model.behaviour.dialect).parse(given);
    if (!isStored(root, path)) throw new RpcError('data-missing', 'running has nothing there', { path });
    const writer = new ConfigWriter(schema.modules, secrets ? 'unmasked' : 'masked');
    return {
      device: name,
      format,
      content: await inSlices(writer.write(schema.root, root.branch, path, format)),
    };
  },
);

function isStored(root: Cursor, path: InstancePath): boolean {
  const last = path.at(-1);
  if (!last) return true;
  const parent = resolvePath(root, path.slice(0, -1));
  if (!parent?.has(last.schema) || path.some(({ schema }) => schema.isHidden)) return false;
  return last.keys.length === 0 || resolvePath(root, path) !== undefined;
}
