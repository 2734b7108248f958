import test from 'ava';
import { atOnce } from '../../src/common/work.js';
import { diffTrees } from '../../src/data/diff/diff.js';
import { editTree } from '../../src/data/edit/edit-tree.js';
import { editAt } from '../../src/data/edit/edit.js';
import { Random } from '../../src/data/generate/random.js';
import { generateValue } from '../../src/data/generate/values.js';
import { instancesBelow, instancesWith } from '../../src/data/indexes/search.js';
import { openTree } from '../../src/data/tree/accessible-tree.js';
import { EMPTY } from '../../src/data/tree/tree.js';
import { validateChanges } from '../../src/data/validate/validate.js';
import { firstConfiguration } from '../../src/lab/device-model.js';
import { merge, nodesAt, remove, select } from '../../src/vts/by-name.js';
import * as paths from '../../src/vts/paths.js';
import { checkRules } from '../../src/vts/rules/check.js';
import { formatPath } from '../../src/yang/instance-path.js';
import { deviceModel } from '../support/device.js';
import { uuid } from '../support/http.js';
import { runs } from '../support/random-edits.js';
import { ignore, summarize } from '../support/schemas.js';

const { schema } = deviceModel({});
const fabric = firstConfiguration({}, schema, ignore);
const { SITE, TOPOLOGY, NETWORK, PORT, ROUTER, SUBNET, FIXED_IP, TRUNK } = paths;
const FLAG = 'resource-pools/static-allocation-in-range-only';

const below = (parent, ...names) => names.map((name) => `${parent}/${name}`);
/** What the rules read, from the root. */
const READ = [
  `${paths.DEVICE}/${paths.SITE_ID}`,
  ...below(
    SITE,
    FLAG,
    paths.VNI_RANGE,
    paths.HOST,
    paths.VTF,
    paths.CABLE_ROW,
    paths.TENANT,
    TOPOLOGY,
    `${paths.CABLE_ROW}/server-id`,
    `${paths.HOST}/${paths.HOST_CABLE}/connid`,
    `${paths.DEVICE_GROUP}/devices/device/type`,
    ...below(TRUNK, 'topology-id', 'tenant-name', 'port-id', 'sub-ports'),
    ...below(
      TOPOLOGY,
      NETWORK,
      PORT,
      SUBNET,
      ...below(NETWORK, 'vts-allocated-vni', 'vts-allocated-multicast', 'router-external'),
      ...below(ROUTER, 'vts-allocated-vni', 'router-gateway'),
      ...below(SUBNET, 'cidr', 'gateway-ip'),
      ...below(PORT, 'mac-address', 'network-id', 'binding-host-id', 'connid', `${FIXED_IP}/subnet-id`),
    ),
  ),
].flatMap((path) => nodesAt(schema.root, path));

/** Removes an instance, or gives a leaf a new value or that of another instance. */
function editNear(root, random) {
  const node = random.pick(READ);
  const instances = instancesBelow(root, node);
  if (node.kind !== 'leaf' || random.below(5) === 0) {
    return instances.length > 0 && !node.isKey ? [remove(random.pick(instances))] : [];
  }
  const parents = instancesBelow(root, node.parent);
  if (parents.length === 0 || node.isKey) return [];
  const parent = random.pick(parents);
  const value =
    instances.length > 0 && random.below(2)
      ? random.pick(instances).value
      : generateValue(node, parent, random);
  return value === undefined ? [] : [editAt([...parent.path, { schema: node, keys: [] }], 'merge', value)];
}

const broken = (before, after) =>
  summarize(atOnce(checkRules({ before: openTree(schema, before), after: openTree(schema, after) })));

/** The new tree, or undefined if a commit would refuse it. */
function commit(before, edits) {
  const { tree, errors } = atOnce(editTree(schema, before, edits, 'merge'));
  const invalid = atOnce(validateChanges(schema, tree, atOnce(diffTrees(schema.root, before, tree))));
  return errors.length + invalid.length === 0 && broken(before, tree).length === 0 ? tree : undefined;
}

test('after any accepted commit, a check of the whole configuration finds nothing', (t) => {
  const { seed, numRuns } = runs(12);
  let [accepted, refused] = [0, 0];
  for (let run = 0; run < numRuns; run++) {
    const random = new Random(`${seed} ${run}`);
    let tree = fabric;
    for (let step = 0; step < 80; step++) {
      const root = openTree(schema, tree);
      const next = commit(
        tree,
        Array.from({ length: 1 + random.below(2) }, () => editNear(root, random)).flat(),
      );
      if (next) accepted++;
      else refused++;
      tree = next ?? tree;
      if (next) t.deepEqual(broken(EMPTY, tree), [], `run ${run}, step ${step}`);
    }
  }
  t.true(accepted > numRuns && refused > numRuns);
});

const first = (tree, path) => select(openTree(schema, tree), path)[0];

test('static-allocation-in-range-only cannot be set while a VNI is outside the pools', (t) => {
  const outside = commit(
    fabric,
    merge(first(fabric, `${SITE}/${TOPOLOGY}/${NETWORK}`), { 'vts-allocated-vni': 20000 }),
  );
  const strict = merge(first(outside, SITE), {
    'resource-pools': { 'static-allocation-in-range-only': true },
  });
  t.regex(
    broken(outside, atOnce(editTree(schema, outside, strict, 'merge')).tree).join(),
    /vni-outside-pool/,
  );
  t.truthy(commit(fabric, strict));
});

test('a search by value finds what a scan finds, in short lists and in long ones', (t) => {
  const networks = Array.from({ length: 12 }, (_, n) => ({ id: uuid(n + 1), name: `net-${n % 3}` }));
  const topology = first(fabric, `${SITE}/${TOPOLOGY}`);
  const root = openTree(schema, commit(fabric, merge(topology, { networks: { network: networks } })));
  const named = below(`${SITE}/${TOPOLOGY}/${NETWORK}`, 'id', 'name').flatMap((path) =>
    nodesAt(schema.root, path),
  );
  const pathsOf = (cursors) => cursors.map(({ path }) => formatPath(path)).sort();
  for (const leaf of [...READ, ...named].filter(({ kind }) => kind === 'leaf')) {
    const all = instancesBelow(root, leaf);
    for (const { value } of all) {
      const expected = pathsOf(all.filter((each) => each.hasValue(value)));
      t.deepEqual(pathsOf(instancesWith(root, { leaf, value })), expected);
    }
  }
});
