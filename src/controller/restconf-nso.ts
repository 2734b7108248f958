// Written from NSO's manual and RFCs 8040 and 8072. It has not been run against a real NSO.
import type { RequestOptions } from 'node:https';
import { z } from 'zod';
import type { Login } from '../common/credentials.js';
import { causeOf, UserError, type Warn } from '../common/errors.js';
import { quote } from '../common/wording.js';
import { writeXml } from '../data/encoding/write-xml.js';
import { openTree } from '../data/tree/accessible-tree.js';
import {
  basicAuthorization,
  exchange,
  isUntrusted,
  type Outgoing,
  parseObject,
  textsNamed,
} from '../http/exchange.js';
import { formatUnmaskedXmlPath } from '../yang/instance-path.js';
import type { Schema } from '../yang/schema.js';
import type { Action, CommitFlag, DeviceManager } from './action.js';
import { CommitFile } from './commit/commit-file.js';
import { type Outcome, RESULTS } from './outcome.js';
import { readPartPath, toRemovalsAndMerges } from './user-edits.js';
import { type Changes, patchEdits, yangPatch } from './yang-patch.js';

export interface NsoAccess extends Login {
  readonly url: string;
  /** NSO's name for the device. */
  readonly device: string;
  readonly ca?: string | undefined;
  readonly insecure?: boolean | undefined;
}

const JSON_TYPE = 'application/yang-data+json';
const DEVICES = '/restconf/data/tailf-ncs:devices';
const VERSION = '/restconf/data/tailf-ncs-monitoring:ncs-state/version';

/** Each flag in RFC 7951 JSON. The manual shows `dry-run`; the others are inferred from whether they take options. */
const COMMIT_PARAMS: Readonly<Record<CommitFlag, object>> = {
  'dry-run': { outformat: 'cli' },
  'no-out-of-sync-check': [null],
  'no-overwrite': {},
  'confirm-network-state': {},
};

const resultShape = z.object({
  result: z.union([z.boolean(), z.string()]).optional(),
  info: z.string().optional(),
  diff: z.string().optional(),
});
const outputShape = z.strictObject({
  'tailf-ncs:output': resultShape.extend({ 'sync-result': z.array(resultShape).optional() }).optional(),
});

/** How NSO words a failure towards a device. The error-tag that comes with it is not documented, and varies. */
const DEVICE_FAILURE =
  /Network Element Driver|RPC error towards|Failed to (?:connect|authenticate)|out of sync|Device \S+ is (?:southbound )?locked/i;

/**
 * With any other message, these error-tags mean that NSO rejected our request, most likely because its NED
 * differs. That says nothing about the device, so it is not the outcome of an action.
 */
const REQUEST_TAGS = [
  'malformed-message',
  'unknown-element',
  'unknown-namespace',
  'bad-element',
  'invalid-value',
  'access-denied',
];

/** NSO understood the request and reports that it failed. The message is NSO's own. */
class Refused extends Error {}

/** The device manager of a real NSO, over RESTCONF. */
export class RestconfNso implements DeviceManager {
  private readonly origin: string;
  private readonly options: RequestOptions;
  private readonly devicePath: string;
  private takesParams: Promise<boolean> | undefined;

  constructor(
    private readonly access: NsoAccess,
    private readonly schema: Schema,
    private readonly warn: Warn,
  ) {
    const { url, ca, insecure, device } = access;
    if (!URL.canParse(url) || !/^https?:$/.test(new URL(url).protocol)) {
      throw new UserError(`--nso must be like http://HOST:8080, not ${quote(url)}`);
    }
    const { origin, pathname } = new URL(url);
    this.origin = origin + pathname.replace(/(?:\/restconf)?\/*$/, '');
    this.options = { headers: basicAuthorization(access), ca, rejectUnauthorized: !insecure };
    this.devicePath = `${DEVICES}/device=${encodeURIComponent(device)}`;
  }

  perform(action: Action): Promise<Outcome> {
    return this.request(action).catch((error: unknown) => refusalOf(action, error));
  }

  /** Commits on several devices in one transaction, which is one YANG Patch of NSO's `devices`. */
  async commitOnAll(action: Action & { name: 'commit' }, devices: readonly string[]): Promise<Outcome> {
    const file = new CommitFile(action.changes, this.warn);
    const edits = devices.flatMap((device) =>
      patchEdits(`/device=${encodeURIComponent(device)}`, this.changesOf(file, device)),
    );
    return this.patch(DEVICES, yangPatch(edits), action.flags).catch((error: unknown) =>
      refusalOf(action, error),
    );
  }

  private async request(action: Action): Promise<Outcome> {
    switch (action.name) {
      case 'commit':
        return this.commit(action);
      case 'fetch-ssh-host-keys':
        return this.outcomeOf(await this.call(`${this.devicePath}/ssh/fetch-host-keys`));
      case 'partial-sync-from': {
        const { schema } = this;
        const config = `/ncs:devices/ncs:device[ncs:name='${this.access.device}']/ncs:config`;
        const path = action.paths.map(
          (text) => config + formatUnmaskedXmlPath(readPartPath(schema, text), new Map()),
        );
        return this.outcomeOf(
          await this.call(`${DEVICES}/partial-sync-from`, { 'tailf-ncs:input': { path } }),
        );
      }
      case 'compare-config': {
        const output = await this.call(`${this.devicePath}/compare-config`);
        if (output.diff?.trim()) return { result: 'different', diff: output.diff.trimEnd().split('\n') };
        return output.info === undefined ? { result: 'equal' } : { result: 'false', info: output.info };
      }
      default:
        return this.outcomeOf(await this.call(`${this.devicePath}/${action.name}`));
    }
  }

  /** A plain PATCH only merges, so removals take a YANG Patch. */
  private commit(action: Action & { name: 'commit' }): Promise<Outcome> {
    const changes = this.changesOf(new CommitFile(action.changes, this.warn), this.access.device);
    return changes.removed.length > 0
      ? this.patch(this.devicePath, yangPatch(patchEdits('', changes)), action.flags)
      : this.patch(
          `${this.devicePath}/config`,
          { type: 'application/yang-data+xml', text: changes.config },
          action.flags,
        );
  }

  private changesOf(file: CommitFile, device: string): Changes {
    const { removed, merged } = toRemovalsAndMerges(file.editsFor(device, this.schema));
    const content = [...writeXml(openTree(this.schema, merged))].join('');
    return { removed, config: `<config xmlns="http://tail-f.com/ns/ncs">${content}</config>` };
  }

  private async patch(path: string, body: Outgoing['body'], flags: readonly CommitFlag[]): Promise<Outcome> {
    const query = await this.queryOf(flags);
    const reply = await this.send(query ? `${path}?${query}` : path, { method: 'PATCH', body });
    if (Object.keys(reply).some((name) => !/yang-patch-status|-result$|rollback/.test(name))) {
      throw this.notAnNsoError();
    }
    if (!flags.includes('dry-run')) return { result: 'committed' };
    const [diff] = textsNamed('data', reply);
    return diff ? { result: 'dry-run', diff: diff.trimEnd().split('\n') } : { result: 'no-modifications' };
  }

  /** Up to NSO 6.6 each commit flag is a query parameter. From 6.7 they go together in `params`, as base64 JSON. */
  private async queryOf(flags: readonly CommitFlag[]): Promise<string> {
    if (flags.length === 0) return '';
    if (!(await (this.takesParams ??= this.isAtLeast(6, 7)))) {
      return flags.map((flag) => (flag === 'dry-run' ? 'dry-run=cli' : flag)).join('&');
    }
    const params = JSON.stringify(Object.fromEntries(flags.map((flag) => [flag, COMMIT_PARAMS[flag]])));
    return `params=${encodeURIComponent(Buffer.from(params).toString('base64'))}`;
  }

  /** False as well if NSO does not tell this user its version. */
  private async isAtLeast(major: number, minor: number): Promise<boolean> {
    const reply = await this.send(VERSION, { method: 'GET' }).catch((error: unknown) => {
      if (error instanceof UserError || error instanceof Refused) return {};
      throw error;
    });
    const [version = ''] = textsNamed('tailf-ncs-monitoring:version', reply);
    const [first = 0, second = 0] = version.split('.').map((part) => parseInt(part));
    return first > major || (first === major && second >= minor);
  }

  private async call(path: string, input?: object): Promise<z.infer<typeof resultShape>> {
    const body = input && { type: JSON_TYPE, text: JSON.stringify(input) };
    const reply = outputShape.safeParse(await this.send(path, { method: 'POST', body }));
    if (!reply.success) throw this.notAnNsoError();
    const output = reply.data['tailf-ncs:output'];
    return output?.['sync-result']?.[0] ?? output ?? {};
  }

  private async send(path: string, request: Outgoing): Promise<object> {
    const { origin, access } = this;
    const { status, text } = await exchange(
      new URL(origin + path),
      { ...request, accept: JSON_TYPE },
      this.options,
    ).catch((error: unknown) => {
      const remedy = isUntrusted(error) ? '; give --nso-ca, or --nso-insecure' : '';
      throw new UserError(`cannot reach the NSO at ${origin}: ${causeOf(error)}${remedy}`);
    });
    if (status === 401) throw new UserError(`the NSO at ${origin} refuses --nso-user and --nso-password`);
    const reply = text.trim() === '' ? {} : parseObject(text);
    if (reply && status >= 200 && status < 300) return reply;
    const [tag] = textsNamed('error-tag', reply);
    const [message = tag] = textsNamed('error-message', reply);
    if (status === 404) {
      throw new UserError(
        `the NSO at ${origin} has no RESTCONF or no device ${quote(access.device)}${message ? ` (${message})` : ''}; see vts-sim ned onboarding, or give --nso-device`,
      );
    }
    if (tag === undefined) throw this.notAnNsoError(` (status ${status})`);
    throw REQUEST_TAGS.includes(tag) && !DEVICE_FAILURE.test(message ?? '')
      ? new UserError(`the NSO at ${origin} refuses the request: ${message}`)
      : new Refused(message);
  }

  private outcomeOf({ result: given, info }: z.infer<typeof resultShape>): Outcome {
    if (given === undefined) throw this.notAnNsoError();
    const result = RESULTS.find((known) => known === String(given));
    // NSO has more words for a failure, such as `error`, `failed` and `locked`.
    if (!result) return { result: 'false', info: [given, info ?? []].flat().join(': ') };
    return info === undefined ? { result } : { result, info };
  }

  private notAnNsoError(detail = ''): UserError {
    return new UserError(`${this.origin} does not answer as an NSO does${detail}`);
  }
}

function refusalOf({ name }: Action, error: unknown): Outcome {
  if (!(error instanceof Refused)) throw error;
  return { result: name === 'commit' ? 'aborted' : 'false', info: error.message };
}
