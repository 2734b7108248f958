import test from 'ava';
import { deviceModel, startDevice } from '../support/device.js';
import { folderWith } from '../support/files.js';
import { OPENCONFIG_STYLE } from '../support/openconfig-style.js';
import { moduleText, plain, xmlOf } from '../support/schemas.js';

function deviceWith(t, body) {
  const parts = deviceModel({ yang: [folderWith({ 'm.yang': moduleText(body) })] });
  const { device, simulator } = startDevice(t, { parts });
  const inject = (count) =>
    simulator.injector.inject('random', new Map(Object.entries({ seed: '1', count: `${count}` })), {
      user: 'admin',
      source: 'control',
    });
  return { inject, running: () => plain(xmlOf(parts.schema, device.running.tree)) };
}

test('entries are made whose keys refer to their own config, to other lists, or are named by a when', async (t) => {
  const { inject, running } = deviceWith(t, OPENCONFIG_STYLE);
  await inject(200);
  for (const name of ['set', 'use', 'nine', 'either', 'derived']) {
    t.regex(running(), new RegExp(`<${name}><`));
  }
});

test('the first change mends an empty configuration that is not valid, and names the constraint', async (t) => {
  const { inject, running } = deviceWith(
    t,
    `list i { key n; leaf n { type string; } }
    container s { leaf on { type leafref { path "/i/n"; } default "no-such"; } }
    ${Array.from({ length: 20 }, (_, index) => `leaf free${index} { type uint8; }`).join(' ')}`,
  );
  t.regex((await inject(1)).summary, /\/m:s\/on: on refers to i with n "no-such", which does not exist/);
  t.regex(running(), /<i><n>/);
});

test('the constraint that no change can meet is named', async (t) => {
  const empty = deviceWith(t, 'container c { must "false()"; } leaf free { type uint8; }');
  await t.throwsAsync(empty.inject(1), { message: /empty configuration is not valid.*\/m:c: .*"false\(\)"/ });
  const each = deviceWith(t, 'leaf only { type uint8; must ". > 300"; }');
  await t.throwsAsync(each.inject(1), { message: /\/m:only: only must satisfy "\. > 300"/ });
});

test('the settings that decide whether VTS reaches a switch are left alone', async (t) => {
  const { inject, running } = deviceWith(
    t,
    `container vts-service { container global-settings {
      leaf device-southbound-lock { type boolean; default true; } leaf other { type uint16; } } }
    container devices {
      container global-settings { leaf out-of-sync-commit-behaviour { type string; } }
      list device { key name; leaf name { type string; }
        container state { leaf admin-state { type string; } leaf note { type string; } } } }`,
  );
  const seen = [];
  for (let count = 1; count <= 10; count++) {
    await inject(count);
    seen.push(running());
  }
  t.notRegex(seen.join(), /device-southbound-lock|out-of-sync-commit-behaviour|admin-state/);
  t.regex(seen.join(), /<note>/, 'what is beside them still changes');
});
