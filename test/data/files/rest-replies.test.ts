import test from 'ava';
import { readUserEdits } from '../../../src/controller/user-edits.js';
import { loadConfigFile } from '../../../src/data/files/data-file.js';
import { conventionsOf } from '../../../src/device/behaviour/conventions.js';
import { VTS_FILE_DIALECT } from '../../../src/vts/dialect.js';
import { deviceModel } from '../../support/device.js';
import { api, basic } from '../../support/http.js';
import { ignore, xmlOf } from '../../support/schemas.js';

test('what the REST API and show return loads again', async (t) => {
  const { http } = await api(t);
  const { schema, behaviour } = deviceModel({});
  const conventions = conventionsOf(schema, behaviour);
  const load = (text, lenient = false) =>
    xmlOf(schema, loadConfigFile({ file: 'f', text }, schema, ignore, conventions, { lenient }));
  const shown = async (query) =>
    JSON.parse((await http('GET', `/control/v1/show?secrets=true&${query}`)).text).content;
  for (const part of ['', '/devices', '/vts-service/sites', '/vts-service/sites/site']) {
    // A part refers to the rest of the configuration.
    const expected = load(await shown(`path=${part}`), part !== '');
    t.regex(expected, part === '/devices' ? /<device>/ : /<tenant>/);
    for (const encoding of ['xml', 'json']) {
      const headers = { ...basic('admin:admin'), accept: `application/${encoding}` };
      t.is(
        load((await http('GET', `/api/running${part}?deep`, undefined, headers)).text, part !== ''),
        expected,
      );
    }
  }
});

test('the stand-in reads a REST reply as edits, although it names a module as NSO does', async (t) => {
  const { http } = await api(t);
  const headers = { ...basic('admin:admin'), accept: 'application/json' };
  const { text } = await http('GET', '/api/running/devices?deep', undefined, headers);
  t.regex(text, /tailf-ncs:devices/);
  const [edit] = readUserEdits(
    deviceModel({}).schema,
    { file: 'f', text, dialect: VTS_FILE_DIALECT },
    ignore,
  );
  t.is(edit.schema.memberName, 'vts-devices:devices');
});
