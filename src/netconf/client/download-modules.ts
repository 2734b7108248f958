import { UserError, type Warn } from '../../common/errors.js';
import { quote } from '../../common/wording.js';
import { descend, textAt } from '../../xml/element.js';
import { textElement } from '../../xml/writer.js';
import { IDENTIFIER } from '../../yang/source/statement.js';
import { MONITORING_NAMESPACE } from '../namespaces.js';
import { announcedModules, type AnnouncedModules, featuresOf } from './announced-modules.js';
import type { NetconfClient } from './client.js';

/** Module names come from the device and become file names, so only safe ones are accepted. */
const FILE_NAME = new RegExp(String.raw`^${IDENTIFIER}(?:@\d{4}-\d\d-\d\d)?\.yang$`);

export interface DeviceModules {
  /** The text of each module and submodule, by the name of its file. */
  readonly files: Readonly<Record<string, string>>;
  /** The features that are on, by module. */
  readonly features: Readonly<Record<string, readonly string[]>>;
}

export async function downloadModules(
  client: NetconfClient,
  warn: Warn,
  announced?: AnnouncedModules,
): Promise<DeviceModules> {
  const files = await downloadFiles(client, warn);
  if (Object.keys(files).length === 0) {
    throw new UserError('the device does not offer its modules through get-schema');
  }
  return { files, features: featuresOf(announced ?? (await announcedModules(client))) };
}

/** RFC 6022: all the YANG that a device lists. */
export async function downloadFiles(client: NetconfClient, warn: Warn): Promise<DeviceModules['files']> {
  const schemas =
    client.has(MONITORING_NAMESPACE) || client.has('yang-library')
      ? await client.get(
          `<netconf-state xmlns="${MONITORING_NAMESPACE}"><schemas/></netconf-state>`,
          'netconf-state/schemas/schema',
        )
      : [];
  const files = new Map<string, string>();
  for (const schema of schemas.filter((each) => /(?:^|:)yang$/.test(textAt(each, 'format') ?? ''))) {
    const [name = '', version = ''] = [textAt(schema, 'identifier'), textAt(schema, 'version')];
    // ietf-netconf has no data nodes, and our own copy satisfies imports. netconfd lists it, but can crash
    // when asked for it.
    if (name === 'ietf-netconf') continue;
    const file = `${name}${version && `@${version}`}.yang`;
    const text = FILE_NAME.test(file) ? await getSchema(client, name, version) : undefined;
    if (!text?.trim()) warn(`the device lists ${quote(file)} but does not give it`);
    else files.set(file, text);
  }
  return Object.fromEntries(files);
}

export async function getSchema(
  client: NetconfClient,
  name: string,
  version: string,
): Promise<string | undefined> {
  const parameters = textElement('identifier', name) + (version && textElement('version', version));
  const { element } = await client.rpc(
    `<get-schema xmlns="${MONITORING_NAMESPACE}">${parameters}</get-schema>`,
  );
  return descend(element, 'data')[0]?.content;
}
