import fc from 'fast-check';
import { atOnce } from '../../src/common/work.js';
import { applyEdits } from '../../src/data/edit/apply-edit.js';
import { EMPTY } from '../../src/data/tree/tree.js';
import { arbitraryEdit } from './random-edits.js';
import { modelSchema } from './schemas.js';

export const schema = modelSchema('all-types');

const VALUES = {
  string: ['a', 'b', 'c', '', ' padded ', `it's "<&>" ]]>`, 'Zürich 🙂', 'two\r\nlines\t'],
  int8: ['-128', '-3', '0', '9', '10'],
  uint64: ['0', '18446744073709551615'],
  decimal64: ['-0.05', '1.0', '92233720368547758.07'],
  boolean: ['true', 'false'],
  empty: [''],
  enumeration: ['red', 'green'],
  bits: ['', 'a', 'a b'],
  binary: ['', 'AAEC/w=='],
  identityref: ['all-types:cat', 'all-types:dog'],
  'instance-identifier': ['/all-types:values/text', "/all-types:pair[number='9'][pet='all-types:cat']/a"],
  mixed: ['7', 'all-types:cat', 'true'],
  address: ['192.0.2.1', '2001:db8::1'],
  extra: ['', '<x xmlns="urn:all-types"><y>1 &amp; 2</y><y>3</y></x>'],
};

export const edits = fc.array(
  arbitraryEdit(schema, (node) => VALUES[Object.hasOwn(VALUES, node.name) ? node.name : node.type.builtIn]),
  { maxLength: 60, size: 'max' },
);

export const applied = (tree, list) =>
  list.reduce((result, edit) => atOnce(applyEdits(result, [edit], 'merge')).tree, tree);
export const grown = (list) => applied(EMPTY, list);
