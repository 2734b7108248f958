import { readFileSync } from 'node:fs';
import { breaches } from './breaches.js';
import { https, netconf } from './wire.js';
import { releasedJson } from './workplace.js';
import { meaningOf } from './xml-meaning.js';

/** Does what one step of a transcript says, and gives the answer in the form that it is recorded in. */
export async function perform(place, { serve, command, request, rpc, program, env, body, device }) {
  const wordsOf = (line) => line.replace(/PORT\((.*?)\)/g, (_, name) => place.portOf(name)).split(' ');
  if (serve) return place.serve(wordsOf(serve), env);
  if (program) return place.node([program]);
  if (rpc) return netconf(place.portOf(device), rpc);
  if (command) {
    const { status, stdout, stderr } = await place.command(wordsOf(command), env);
    return { status, output: parse(place, stdout || stderr) };
  }
  const [method, path] = request.split(' ');
  const certificate = readFileSync(place.path('state/tls_cert.pem'));
  const { status, text } = await https(place.ready.httpUrl + path, method, certificate, body);
  return { status, body: parse(place, path === '/metrics' ? text.replace(/ \d+$/gm, '') : text) };
}

/** JSON, or else lines. */
function parse({ folder, root }, output) {
  const text = output.replaceAll(folder, 'FOLDER').replaceAll(root, 'PACKAGE');
  try {
    return JSON.parse(text);
  } catch {
    return text.split('\n').filter(Boolean);
  }
}

/**
 * Makes a test of each scene of a transcript. They share a lab, so each builds on those before it.
 * `corrections` has the exact differences of each step whose released answer was wrong.
 */
export function replay(test, place, file, corrections = {}) {
  for (const { title, steps } of releasedJson(file)) {
    test.serial(title, async (t) => {
      for (const step of steps) {
        const answer = await perform(place, step);
        const name = step.serve ?? step.command ?? step.request;
        if (step.rpc) t.deepEqual(meaningOf(answer), meaningOf(step.answer), `${step.device}: ${step.rpc}`);
        else t.deepEqual(breaches(step.answer, answer, step), corrections[name] ?? [], name);
      }
    });
  }
}
