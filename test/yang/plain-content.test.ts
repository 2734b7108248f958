import test from 'ava';
import { atOnce } from '../../src/common/work.js';
import { conditionalPaths } from '../../src/controller/parts.js';
import { xpathFilter } from '../../src/data/filter/xpath.js';
import { openTree } from '../../src/data/tree/accessible-tree.js';
import { diffModules } from '../../src/ned/diff/diff-modules.js';
import { injectNotification } from '../../src/netconf/notifications/inject.js';
import { NamespaceScope } from '../../src/xml/namespaces.js';
import { CheckedModules } from '../../src/yang/checked-modules.js';
import { holdsState } from '../../src/yang/holds-state.js';
import { loadSchema } from '../../src/yang/load.js';
import { deviceModel, startDevice } from '../support/device.js';
import { folderWith } from '../support/files.js';
import { ignore, moduleText, treeOf } from '../support/schemas.js';

const MODULE = moduleText(`grouping g { container c { leaf a { type string; } } }
  container x { uses g; }
  container y { when "../x"; uses g; }
  container z { notification n; uses g; }`);

/** A model in which building any use of the grouping but the first fails the test. */
function watchedModel(t) {
  const parts = deviceModel({ yang: [folderWith({ 'm.yang': MODULE })] });
  const [x, y, z] = ['x', 'y', 'z'].map((name) => parts.schema.root.content.named(name)[0]);
  for (const { name, content } of [y, z]) {
    content.children[0].fillOnFirstUse(() => t.fail(`the content of ${name}/c was built`));
  }
  return { parts, x, y, z };
}

test('a search for state or for conditions does not build repeated plain content', (t) => {
  const { parts, x, y, z } = watchedModel(t);
  t.deepEqual([x, y, z].map(holdsState), [false, false, false]);
  t.deepEqual(
    conditionalPaths(parts.schema.root).map(([{ schema }]) => schema.name),
    ['y'],
  );
});

test('nor does ned diff', (t) => {
  const [was, is] = [0, 1].map(() => watchedModel(t).parts.schema);
  const names = new Set(['m']);
  t.deepEqual(diffModules({ was, is }, { was: names, is: names }), []);
});

test('nor does the search for a notification', (t) => {
  const { device, server } = startDevice(t, { parts: watchedModel(t).parts });
  const subscriber = { device, author: { user: 'admin', source: 'control' } };
  t.throws(() => atOnce(injectNotification(subscriber, server.streams, new Map([['name', 'absent']]))), {
    message: /"absent"/,
  });
});

test('content that an XPath expression is the first to use is built whole', (t) => {
  // Matching this default takes more steps than an expression may take without a pause.
  const slow = `leaf slow { type string { pattern "(a|b){1,999}"; } default ${'ab'.repeat(300)}; }`;
  const paths = [
    folderWith({ 'm.yang': moduleText(`container c { ${slow} leaf next { type int8; default 7; } }`) }),
  ];
  const first = new CheckedModules();
  loadSchema({ paths, checked: first }, ignore);
  const restarted = loadSchema({ paths, checked: new CheckedModules(first.current) }, ignore);
  const select = xpathFilter('/c/next', NamespaceScope.initial, restarted.modules, { mayBeBoolean: false });
  const found = atOnce(select(openTree(restarted, treeOf(restarted, ''))));
  t.deepEqual(
    found.map(({ value }) => value),
    ['7'],
  );
});
