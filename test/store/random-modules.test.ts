import test from 'ava';
import fc from 'fast-check';
import { atOnce } from '../../src/common/work.js';
import { writeBraces } from '../../src/data/encoding/write-braces.js';
import { JsonWriter } from '../../src/data/encoding/write-json.js';
import { openTree } from '../../src/data/tree/accessible-tree.js';
import { validateTree } from '../../src/data/validate/validate.js';
import { DiffTable } from '../../src/store/diff-table.js';
import { rebuildWithoutModules } from '../../src/store/rebuild.js';
import { editConfig, getConfig } from '../support/client.js';
import { afterCrash, deviceSchema, startDevice } from '../support/device.js';
import { fileWith } from '../support/files.js';
import { runs } from '../support/random-edits.js';
import { moduleWithCommits } from '../support/random-modules.js';
import { xmlOf } from '../support/schemas.js';

const schemaOfText = (text) => deviceSchema(fileWith('m.yang', text));

/** All that a client or an operator can read. */
async function repliesOf({ connect, device }) {
  const client = await connect();
  const { schema, running, history } = device;
  const changes = history.changes({});
  return {
    id: await client.transactionId(),
    xml: await client.data(getConfig('running', '<with-defaults>report-all-tagged</with-defaults>')),
    json: JSON.stringify(atOnce(new JsonWriter(schema.modules).branch(schema.root, running.tree))),
    changes,
    diffs: changes.map(({ number }) => [...writeBraces(atOnce(history.diffOf(number)))].join('\n')),
    versions: changes.map(({ number }) => xmlOf(schema, atOnce(history.treeAt(number)))),
  };
}

function* storedLeaves(cursor) {
  if (cursor.value !== undefined) yield cursor;
  else for (const child of cursor.children()) if (child.origin === 'stored') yield* storedLeaves(child);
}

test('whatever random modules accept is valid, parses to itself, and is the same after any restart', async (t) => {
  let accepted = 0;
  const holds = async ({ text, commits }) => {
    const schema = schemaOfText(text);
    const first = startDevice(t, { schema });
    const client = await first.connect();
    for (const config of commits) {
      if ((await client.outcome(editConfig('running', config))) === 'ok') accepted++;
    }
    const { tree, head } = first.device.running;
    const replies = await repliesOf(first);

    // A device starts empty, even if a `must` on a non-presence container forbids that.
    const errors = head.action === 'start' ? [] : atOnce(validateTree(schema, tree));
    t.deepEqual(
      errors.map((error) => error.describe()),
      [],
    );
    t.notRegex(JSON.stringify(replies), /u001[ef]|\ufffd/, 'a note is never shown');
    for (const { data, schema: leaf } of storedLeaves(openTree(schema, tree))) {
      t.is(leaf.type.parse(data, schema.modules.stored), data);
    }
    const numbers = { snapshot: 0, head: head.number, revert: 1, startup: null };
    const rebuilt = rebuildWithoutModules(new DiffTable(first.database, 'vtc-1'), numbers, schema);
    t.is(xmlOf(schema, rebuilt.tree), xmlOf(schema, tree));

    const [crashed, crashedToo] = [afterCrash(first.state), afterCrash(first.state)];
    await first.stop();
    for (const options of [
      { schema, state: first.state },
      { schema, state: crashed },
      { schema: schemaOfText(`${text} // Another text makes it another module.`), state: crashedToo },
    ]) {
      const restarted = startDevice(t, options);
      t.deepEqual(await repliesOf(restarted), replies);
      await restarted.stop();
    }
  };
  await fc.assert(fc.asyncProperty(moduleWithCommits, holds), runs(30));
  t.true(accepted > 150, 'most commits are accepted');
});
