import { join } from 'node:path';
import test from 'ava';
import { readDrill } from '../../src/drill/read-drill.js';
import { drillOf } from '../support/drills.js';
import { folderWith } from '../support/files.js';

const steps = (text) => `title: t\nsteps:\n${text}`;

const FAULTS = [
  ['', '1: a drill must be a mapping'],
  ['titel: t\nsteps: [{wait: 1}]', '1: "titel" is not a known key of a drill; did you mean "title"?'],
  ['title: t', '1: steps is missing'],
  ['title: t\nsteps: []', '2: steps must not be empty'],
  ['title: t\ntitle: u', '2: "title" is given twice'],
  ['title: t\nstart:\n  auto-config: yes\nsteps: [{wait: 1}]', '3: auto-config must be true or false'],
  [steps('\t- wait: 1'), '3: not valid YAML: this line is indented with a tab; use spaces'],
  [steps('- sync-from'), '3: a step needs one of: controller, event, fault, clear, rest, wait, expect'],
  [
    steps('- wait: 1\n- controler: connect'),
    '4: "controler" is not a known key of a step; did you mean "controller"?',
  ],
  [
    steps('- controller: sync-form'),
    '3: "sync-form" is not a known value of controller; did you mean "sync-from"?',
  ],
  [steps('- event: site-created\n  wait: 1'), '3: event and wait are two steps; start the second with "- "'],
  [
    steps('- event: site-created\n  with:\n    nme: x'),
    '5: "nme" is not a known parameter of site-created; did you mean "name"?',
  ],
  [
    steps('- fault: race\n  with: {event: link-down, par: x}'),
    '4: "par" is not a known parameter of race; did you mean "pair"?',
  ],
  [
    steps('- controller: connect\n  expect:\n    reslt: true'),
    '5: "reslt" is not a known key of expect; did you mean "result"?',
  ],
  [
    steps('- controller: check-sync\n  expect: {result: insync}'),
    '4: "insync" is not a known value of result; did you mean "in-sync"?',
  ],
  [steps('- controller: commit'), '3: commit needs config'],
  [steps('- controller: sync-to\n  flags: [dry-run]'), '4: flags is for commit only'],
  [steps('- controller: connect\n  result: true'), '4: result belongs under expect'],
  [steps('- expect: {data: {}}'), '3: data must not be empty'],
  [steps('- wait: soon'), '3: wait must be a number'],
  [steps('- wait: 9999'), '3: wait must be at most 3600'],
  [steps('- rest: GET https://example.com/api'), '3: rest must be like "PATCH /api/running/devices"'],
  [steps('- expect: {}'), '3: data is missing'],
];

for (const [text, complaint] of FAULTS) {
  test(`a bad file gets its line: ${complaint}`, (t) => {
    t.is(t.throws(() => drillOf(text)).message.replace(/^.*?d\.yaml:/, ''), complaint);
  });
}

test('files are found beside the drill, and a missing one gets the line that names it', (t) => {
  const folder = folderWith({
    'a.yaml': steps('- controller: commit\n  config: change.xml'),
    'b.yaml': steps('- controller: commit\n  config: none.xml'),
    'change.xml': '<x/>',
  });
  t.is(readDrill(join(folder, 'a.yaml'), t.fail).steps[0].instruction.action.changes.text, '<x/>');
  t.throws(() => readDrill(join(folder, 'b.yaml'), t.fail), {
    message: /b\.yaml:4: .*none\.xml: cannot be read/,
  });
});

test('values stay as they are written', (t) => {
  const [step] = drillOf(
    steps('- event: site-created\n  with: {name: 007}\n  expect: {data: {/a: [1.50, no]}}'),
  ).steps;
  t.deepEqual([step.instruction.parameters, step.expect.data], [{ name: '007' }, [['/a', ['1.50', 'no']]]]);
});
