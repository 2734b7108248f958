import test from 'ava';
import fc from 'fast-check';
import { Deframer, END, frame, FramingError } from '../../src/netconf/framing.js';
import { chunk } from '../support/client.js';
import { runs } from '../support/random-edits.js';

function split(bytes, cuts) {
  const offsets = [0, ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return offsets.slice(1).map((end, index) => bytes.subarray(offsets[index], end));
}

/** Like a session, it switches to `framing` after the first message. */
function deframe(writes, framing) {
  const deframer = new Deframer();
  const messages = [];
  let pieces = [];
  for (const write of writes) {
    for (const piece of deframer.push(write)) {
      if (piece !== END) {
        pieces.push(piece);
        continue;
      }
      messages.push(Buffer.concat(pieces).toString());
      pieces = [];
      deframer.framing = framing;
    }
  }
  return messages;
}

const text = fc
  .array(fc.constantFrom(']', ']]>', '>', '\n', '#', '\n##\n', '\n#1\n', 'a', 'ü', '🙂'), { minLength: 1 })
  .map((parts) => parts.join(''));
const cuts = fc.array(fc.nat(), { maxLength: 40, size: 'max' });

test('end-of-message framing gives the same messages under any split of the bytes', (t) => {
  const message = text.filter((each) => `${each}]]>]]>`.indexOf(']]>]]>') === each.length);
  const holds = (messages, where) => {
    const bytes = Buffer.concat(messages.map((each) => frame('end-of-message', each, true)));
    t.deepEqual(deframe(split(bytes, where), 'end-of-message'), messages);
  };
  fc.assert(fc.property(fc.array(message), cuts, holds), runs(500));
});

test('chunked framing gives the same messages under any chunking and any split of the bytes', (t) => {
  const holds = (messages, where) => {
    const framed = messages.flatMap(([message, chunkCuts, gap]) => [
      Buffer.from(gap),
      ...split(Buffer.from(message), chunkCuts)
        .filter((piece) => piece.length > 0)
        .map(chunk),
      Buffer.from('\n##\n'),
    ]);
    const bytes = Buffer.concat([Buffer.from('hello]]>]]>'), ...framed]);
    t.deepEqual(deframe(split(bytes, where), 'chunked'), ['hello', ...messages.map(([message]) => message)]);
  };
  fc.assert(
    fc.property(fc.array(fc.tuple(text, cuts, fc.constantFrom('', '\n', ' \r\n\t'))), cuts, holds),
    runs(500),
  );
});

test('a chunk size counts bytes', (t) => {
  t.is(frame('chunked', 'Zürich', true).toString(), '\n#7\nZürich\n##\n');
  t.is(frame('chunked', '', true).toString(), '\n##\n');
});

for (const bad of [
  '<rpc/>',
  '#1\na',
  '\n#0\n',
  '\n#01\na',
  '\n#-1\n',
  '\n#4294967296\n',
  '\n#1 \na',
  '\n##\n',
  '\n#1\nab\n##\n',
  '\n#1\na \n##\n',
]) {
  test(`${JSON.stringify(bad)} breaks chunked framing`, (t) => {
    t.throws(() => deframe([Buffer.from(`hello]]>]]>${bad}`)], 'chunked'), { instanceOf: FramingError });
  });
}
