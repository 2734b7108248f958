import test from 'ava';
import { firstConfiguration } from '../../src/lab/device-model.js';
import { schemaOf } from '../support/schemas.js';

test('an empty start that the modules do not allow is a warning', (t) => {
  const warnings = [];
  const schema = schemaOf('leaf name { type string; mandatory true; }');
  firstConfiguration({ empty: true }, schema, (warning) => warnings.push(warning));
  t.regex(warnings.join(), /starts empty.*name/);
});
