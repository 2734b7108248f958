import { getOrCreate } from '../../common/collections.js';
import { quote } from '../../common/wording.js';
import { instancesWith } from '../../data/indexes/search.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { nonPlainDescendantsOf, isTyped, type SchemaNode, type TypedNode } from '../../yang/nodes.js';
import { LeafrefType } from '../../yang/types/leafref.js';
import { type BeforeAfter, changed, having, nodesAt, select, up, valueAt } from '../by-name.js';
import { DEVICE, DEVICE_GROUP, HOST, HOST_CABLE, SITE_ID, VTF } from '../paths.js';
import { onChangeOf, type Rule } from './rule.js';

const MEMBER = `${DEVICE_GROUP}/devices/device`;

const deviceReferences = new WeakMap<SchemaNode, TypedNode[]>();

/** The leaves of a site that name a device. */
function referencesIn({ schema, view }: Cursor): TypedNode[] {
  const [name] = nodesAt(view.schema.root, `${DEVICE}/name`);
  const refers = ({ type }: TypedNode): boolean => type instanceof LeafrefType && type.path.target === name;
  return getOrCreate(deviceReferences, schema, () =>
    nonPlainDescendantsOf(schema).filter(isTyped).filter(refers),
  );
}

/** The names of the devices that have come, gone or changed their site. */
function movedDevices({ before, after }: BeforeAfter): string[] {
  return changed({ before: before?.ancestorAt(0), after: after?.ancestorAt(0) }, DEVICE)
    .filter((device) => valueAt(device.before, SITE_ID) !== valueAt(device.after, SITE_ID))
    .flatMap((device) => valueAt(device.after ?? device.before, 'name') ?? []);
}

function isOfSite(name: string | undefined, site: Cursor | undefined): boolean {
  const [device] = having(site?.ancestorAt(0), `${DEVICE}/name`, name);
  return device !== undefined && valueAt(device, SITE_ID) === valueAt(site, 'id');
}

export const INVENTORY_RULES: readonly Rule[] = [
  {
    name: 'data-plane-fixed',
    nodesToCheck: [({ before, after }) => (before && after ? [[after]] : [])],
    violation(site, { before }) {
      const [was, is] = [before, site].map((each) => valueAt(each, 'vts-data-plane-protocol'));
      return was === is
        ? undefined
        : `the data plane of a site is fixed at its creation, and cannot go from ${was} to ${is}`;
    },
  },
  {
    name: 'device-of-other-site',
    nodesToCheck: [
      function* (site) {
        const { after } = site;
        const moved = movedDevices(site);
        if (!after) return;
        for (const leaf of referencesIn(after)) {
          yield* onChangeOf(leaf)(site);
          for (const value of moved) yield instancesWith(after, { leaf, value });
        }
      },
    ],
    violation: ({ value = '' }, { after }) =>
      isOfSite(value, after)
        ? undefined
        : `device ${quote(value)} is not in site ${quote(valueAt(after, 'name') ?? '')}; set its vts-device-meta-data/site-id`,
  },
  {
    name: 'duplicate-connid',
    exemptsFiles: true,
    nodesToCheck: [onChangeOf(`${HOST}/${HOST_CABLE}/connid`)],
    violation({ value }, { after }) {
      const cables = having(after, `${HOST}/${HOST_CABLE}/connid`, value).map(
        (cable) =>
          `${quote(valueAt(up(cable, 'host'), 'hostname') ?? '')} on ${valueAt(cable, 'device-name')} ${valueAt(cable, 'port-name')}`,
      );
      return cables.length > 1
        ? `the connid ${value} cannot name the cables of both ${cables.sort().join(' and ')}`
        : undefined;
    },
  },
  {
    name: 'device-in-two-groups',
    nodesToCheck: [onChangeOf(MEMBER)],
    violation(member, { after }) {
      const name = valueAt(member, 'name');
      const groups = having(after, `${MEMBER}/name`, name).map((each) =>
        valueAt(each.parent?.parent, 'name'),
      );
      return groups.length > 1
        ? `device ${quote(name ?? '')} can be in one device group only, not in ${groups.join(' and ')}`
        : undefined;
    },
  },
  {
    name: 'unknown-vtep',
    nodesToCheck: [
      onChangeOf(MEMBER),
      (site) =>
        changed(site, VTF).length > 0
          ? [select(site.after, MEMBER)]
          : movedDevices(site).map((name) => having(site.after, `${MEMBER}/name`, name)),
    ],
    violation(member, { after }) {
      const name = valueAt(member, 'name') ?? '';
      const isPhysical = valueAt(member, 'type') === 'p-vtep';
      const isVtf = ['binding-host-name', 'vpp-client-name'].some(
        (leaf) => having(after, `${VTF}/${leaf}`, name).length > 0,
      );
      if (isOfSite(name, after) || (isVtf && !isPhysical)) return undefined;
      return `${quote(name)} is not a device${isPhysical ? '' : ' or a VTF'} of this site`;
    },
  },
];
