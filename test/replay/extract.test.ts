import { readFileSync } from 'node:fs';
import test from 'ava';
import { extractConfig } from '../../src/replay/extract.js';
import { readTrace } from '../../src/replay/trace/trace.js';
import { fileWith, folderWith } from '../support/files.js';
import { exchange } from '../support/traces.js';

const node = (name, value = '') => `<${name} xmlns="urn:m">${value}</${name}>`;
const read = (id, filter, data) =>
  exchange(
    1,
    id,
    `<get-config><source><running/></source>${filter && `<filter>${filter}</filter>`}</get-config>`,
    `<data>${data}</data>`,
  );

test('a later, wider read is saved only if it agrees with the first on the nodes that both read', (t) => {
  const savedWith = (later) => {
    const text =
      read(1, node('a') + node('b') + node('empty'), node('a', '1') + node('b', '2')) + read(2, '', later);
    const { config } = extractConfig(
      readTrace(fileWith('netconf-d.trace', text), {}, t.log),
      folderWith(),
      t.log,
    );
    return readFileSync(config, 'utf8').replace(/<[^>]*>|\s/g, '');
  };
  t.is(savedWith(node('b', '2') + node('a', '1') + node('c', '3')), '213');
  t.is(savedWith(node('a', '9') + node('b', '2') + node('c', '3')), '12');
  t.is(savedWith(node('a', '1') + node('c', '3')), '12');
  t.is(savedWith(node('a', '1') + node('b', '2') + node('empty', '4')), '12');
});
