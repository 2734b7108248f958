import test from 'ava';
import { join } from 'node:path';
import { TRANSACTION_MODES } from '../../src/device/commit/transaction-modes.js';
import { loadDeviceModel, loadDeviceSchema } from '../../src/lab/device-model.js';
import { folderWith } from '../support/files.js';
import { ignore, moduleText } from '../support/schemas.js';

const leaf = (name, more = '') => `leaf ${name} { type string; ${more} }`;
const body = `feature f; feature g; ${leaf('f', 'if-feature f;')} ${leaf('g', 'if-feature g;')} ${leaf('gone')}`;
const MODULES = {
  'm@2020-01-01.yang': moduleText(`revision 2020-01-01; ${body}`),
  'm@2021-01-01.yang': moduleText(`revision 2021-01-01; ${leaf('newer')}`),
  'd.yang': moduleText('import m { prefix m; } deviation /m:gone { deviate not-supported; }', 'd'),
  'other.yang': 'not YANG',
};

function configurationUnder(text) {
  const folder = folderWith({ ...MODULES, saved: text });
  const options = { yang: [folder], capabilities: join(folder, 'saved') };
  const { root } = loadDeviceSchema(options, TRANSACTION_MODES['running-only'], ignore);
  return root.content.children.flatMap(({ config, name }) => (config ? name : []));
}

const entry = '<name>m</name><revision>2020-01-01</revision><feature>f</feature>';
for (const [form, text] of Object.entries({
  'a hello':
    '<hello><capability>urn:m?module=m&amp;revision=2020-01-01&amp;features=f&amp;deviations=d</capability></hello>',
  'modules-state': `<modules-state><module>${entry}<deviation><name>d</name></deviation></module></modules-state>`,
  'a module set': `<module-set><module>${entry}<deviation>d</deviation></module></module-set>`,
  JSON: '{"x:modules-state":{"module":[{"name":"m","revision":"2020-01-01","feature":["f"],"deviation":[{"name":"d"}]}]}}',
})) {
  test(`${form} picks modules, revisions, features and deviations`, (t) =>
    t.deepEqual(configurationUnder(text), ['f']));
}

test('a file that names no module is refused', (t) => {
  t.throws(() => configurationUnder('<config/>'), { message: /names no module/ });
});

test('a hello does not change the transaction mode, and a warning names the one that it has', (t) => {
  const standard = ['candidate', 'startup'].map((name) => `urn:ietf:params:netconf:capability:${name}:1.0`);
  const folder = folderWith({ ...MODULES, saved: [...standard, 'urn:m?module=m'].join('\n') });
  const warnings = [];
  const options = { yang: [folder], capabilities: join(folder, 'saved') };
  t.is(loadDeviceModel(options, (warning) => warnings.push(warning)).modeName, 'lock-reset-candidate');
  t.regex(warnings.join(), /add --transaction-mode candidate-startup/);
});
