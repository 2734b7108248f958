import { dirname, join } from 'node:path';
import test from 'ava';
import { deviceSpecsOf } from '../../src/lab/lab-file.js';
import { fileWith, model, projectPath } from '../support/files.js';
import { api } from '../support/http.js';
import { connect } from '../support/lab.js';

const labFile = (...entries) =>
  fileWith('lab.yaml', `devices:\n${entries.map((entry) => `  - { ${entry} }\n`).join('')}`);
const plan = (lab, options = {}) => deviceSpecsOf({ port: 2022, lab, ...options }, () => undefined);

test('a device without a port gets the next that no other asks for', (t) => {
  const file = labFile('name: a', 'name: b, count: 2', 'name: c, port: 2023, count: 2', 'name: d, port: 0');
  const ports = (port) => plan(file, { port }).map((each) => `${each.name}:${each.port}`);
  t.deepEqual(ports(2022), ['a:2022', 'b-1:2025', 'b-2:2026', 'c-1:2023', 'c-2:2024', 'd:0']);
  t.deepEqual(ports(0), ['a:0', 'b-1:0', 'b-2:0', 'c-1:2023', 'c-2:2024', 'd:0']);
});

test("serve's options are the defaults, and paths are relative to the file", (t) => {
  const file = labFile(
    'name: plain',
    'name: own, yang: [m.yang], empty: true, auto-config: false, disable-feature: "m:f", replies: r',
  );
  const defaults = { ned: 'ned.tgz', config: 'c.xml', autoConfig: true, transactionMode: 'startup' };
  const [plain, own] = plan(file, defaults);
  t.like(plain, defaults);
  t.like(own, {
    yang: [join(dirname(file), 'm.yang')],
    replies: [join(dirname(file), 'r')],
    disableFeature: ['m:f'],
    ned: undefined,
    config: undefined,
    empty: true,
    autoConfig: false,
    transactionMode: 'startup',
  });
  t.like(plan(labFile('name: a, config: /c.xml'), { empty: true })[0], { config: '/c.xml', empty: false });
});

test('true and false may have capitals, as in YAML', (t) => {
  t.like(plan(labFile('name: a, empty: TRUE, auto-config: False'))[0], { empty: true, autoConfig: false });
});

for (const [problem, [entries, message]] of Object.entries({
  'no devices': [[], /:1: devices must be a list/],
  'no name': [['port: 1'], /:2: name is missing/],
  'a name twice': [['name: a', 'name: A'], /:3: the name "A" is taken, on line 2/],
  'a name that a count makes': [['name: a-2', 'name: a, count: 3'], /:3: the name "a-2" is taken/],
  'a name that is a path': [['name: ../a'], /:2: name must be up to 64 letters/],
  'a port twice': [
    ['name: a, port: 3000, count: 2', 'name: b, port: 3001'],
    /:3: port 3001 of b is taken by a-2, on line 2/,
  ],
  'ports past the last': [['name: a, port: 65535, count: 2'], /:2: the port of a-2 would be past 65535/],
  'a count of none': [['name: a, count: 0'], /:2: count must be at least 1/],
  'too many devices': [['name: a, count: 50000', 'name: b'], /:3: a lab can have at most 50000/],
  'a misspelt key': [
    ['name: a', 'name: b, confg: x'],
    /:3: "confg" is not a known key.*did you mean "config"/,
  ],
  'a misspelt mode': [['name: a, transaction-mode: startop'], /:2: .*did you mean "startup"/],
  'config and empty': [['name: a, config: x, empty: true'], /:2: config and empty exclude each other/],
})) {
  test(`a lab file with ${problem} is refused with its line`, (t) => {
    t.throws(() => plan(labFile(...entries)), { message });
  });
}

test('devices with different modules and modes run side by side', async (t) => {
  const file = labFile('name: vts', `name: own, yang: "${model('bench-fabric')}", transaction-mode: startup`);
  const { devices } = await api(t, { lab: file });
  const hellos = await Promise.all(devices.map(async ({ port }) => (await connect(t, port)).serverHello));
  const announces = (word) => hellos.map((hello) => JSON.stringify(hello).includes(word));
  t.deepEqual(announces('module=cisco-vts'), [true, false]);
  t.deepEqual(announces('module=bench-fabric'), [false, true]);
  t.deepEqual(announces('capability:startup'), [false, true]);
});

test('the example serves', async (t) => {
  const { get } = await api(t, { lab: projectPath('fixtures/lab.yaml') });
  const { devices } = await get('status');
  t.deepEqual(
    devices.map(({ name }) => name),
    ['core', 'edge-1', 'edge-2', 'edge-3', 'spare'],
  );
  t.like(devices, [{ autoConfig: true }, { autoConfig: false, transactionMode: 'running-only' }]);
});
