import { deepStrictEqual } from 'node:assert';
import test from 'ava';
import fc from 'fast-check';
import { Deframer, END, FramingError } from '../../src/netconf/framing.js';
import { chunk } from '../support/client.js';
import { cut, cuts, fuzz, mutated, oneOf, several } from '../support/fuzz.js';

const WORDS = [
  ']]>]]>',
  ']]>',
  ']',
  '\n#',
  '\n##\n',
  '\n#1\n',
  '\n#0\n',
  '\n#4294967295\n',
  '\n#4294967296\n',
  '<a/>',
  'é',
  ' ',
];
const bodies = fc.array(several(oneOf(WORDS), 8), { maxLength: 5 });

/** The whole messages, and whether a fault followed them. */
function deframe(framing, pieces) {
  const deframer = Object.assign(new Deframer(), { framing });
  const messages = [];
  const parts = [];
  try {
    for (const piece of pieces) {
      for (const part of deframer.push(piece)) {
        if (part === END) messages.push(Buffer.concat(parts.splice(0)).toString());
        else parts.push(part);
      }
    }
    return { messages, isBroken: false };
  } catch (error) {
    if (!(error instanceof FramingError)) throw error;
    return { messages, isBroken: true };
  }
}

function inChunks(messages, places) {
  const chunksOf = (message) => cut(Buffer.from(message), places).filter(({ length }) => length > 0);
  return Buffer.concat(
    messages.flatMap((message) => [...chunksOf(message).map(chunk), Buffer.from('\n##\n')]),
  );
}

test('chunked messages come out as they went in, however they are chunked and split', (t) => {
  fuzz(t, 500, fc.tuple(bodies, cuts, cuts), ([all, chunking, splitting]) => {
    const messages = all.filter(Boolean);
    deepStrictEqual(deframe('chunked', cut(inChunks(messages, chunking), splitting)), {
      messages,
      isBroken: false,
    });
    return messages.length > 0;
  });
});

test('delimited messages are what lies between the markers, however the bytes are split', (t) => {
  fuzz(
    t,
    500,
    fc.tuple(
      mutated(
        bodies.map((all) => all.join(']]>]]>')),
        WORDS,
      ),
      cuts,
    ),
    ([stream, places]) => {
      const bytes = Buffer.from(stream);
      const messages = bytes.toString().split(']]>]]>').slice(0, -1);
      deepStrictEqual(deframe('end-of-message', cut(bytes, places)), { messages, isBroken: false });
      return messages.length > 0;
    },
  );
});

test('damaged chunks give the same messages and the same verdict, however the bytes are split', (t) => {
  const streams = fc
    .tuple(bodies, cuts)
    .map(([all, places]) => inChunks(all.filter(Boolean), places).toString('latin1'));
  fuzz(t, 1000, fc.tuple(mutated(streams, WORDS), cuts), ([stream, places]) => {
    const bytes = Buffer.from(stream, 'latin1');
    const whole = deframe('chunked', [bytes]);
    deepStrictEqual(deframe('chunked', cut(bytes, places)), whole);
    return whole.messages.length > 0;
  });
});
