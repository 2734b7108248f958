import { join } from 'node:path';
import test from 'ava';
import { readDrill, readDrills } from '../../src/drill/read-drill.js';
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
  [steps('- sync-from'), '3: a step needs one of: controller, event, fault, clear, rest, wait, expect, say'],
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
    steps('- fault: race\n  with: {rpc: lock, event: link-down, par: x}'),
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
  [
    steps('- fault: delay\n  with:\n    ms: soon'),
    '5: ms must be a whole number from 0 to 86400000, not "soon"',
  ],
  [
    steps('- {fault: hang, with: {count: 0}}'),
    '3: count must be a whole number from 1 to 1000000000, not "0"',
  ],
  [
    steps('- {fault: error, with: {tag: in-us}}'),
    '3: "in-us" is not a known value of tag; did you mean "in-use"?',
  ],
  [
    steps('- {fault: disconnect, with: {when: aftr}}'),
    '3: "aftr" is not a known value of when; did you mean "after"?',
  ],
  [
    steps('- {fault: race, with: {rpc: lock, event: link-dwn}}'),
    '3: "link-dwn" is not a known event; did you mean "link-down"?',
  ],
  [steps('- fault: race'), '3: a race needs rpc, the operation that the event comes before'],
  [steps('- controller: commit'), '3: commit needs config'],
  [steps('- controller: sync-to\n  flags: [dry-run]'), '4: flags is for commit only'],
  [steps('- controller: connect\n  result: true'), '4: result belongs under expect'],
  [steps('- expect: {data: {}}'), '3: data must not be empty'],
  [
    steps('- {controller: commit, config: {}, flags: [dry-run, no-overwrite]}'),
    '3: dry-run cannot be used with no-overwrite',
  ],
  [steps('- wait: soon'), '3: wait must be a number'],
  [steps('- wait: 9999'), '3: wait must be at most 3600'],
  [steps('- rest: GET https://example.com/api'), '3: rest must be like "PATCH /api/running/devices"'],
  [steps('- expect: {}'), '3: expect needs data or changed-by'],
  [
    steps('- wait: 1\n  device: vtc-2'),
    '4: "vtc-2" is not a known device of this drill; did you mean "vtc-1"?',
  ],
  [steps('- event: site-created\n  user: bob'), '4: "bob" is not a known user in start.users; there is none'],
  [
    'title: t\nstart: {controllers: {name: second}}\nsteps: {controller: connect, as: secnd}',
    '3: "secnd" is not a known controller; did you mean "second"?',
  ],
  [
    'title: t\nstart: {controllers: [{usr: a}]}\nsteps: {wait: 1}',
    '2: "usr" is not a known key of controllers; did you mean "user"?',
  ],
  [
    'title: t\nstart: {controllers: [{user: a}, {user: b}]}\nsteps: {wait: 1}',
    '2: only the main controller can be without a name',
  ],
  [
    steps('- {controller: commit, config: {}, flags: [dry-run, no-overwrit]}'),
    '3: "no-overwrit" is not a known value of flags; did you mean "no-overwrite"?',
  ],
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

test('the errors of all steps and all files are reported at once', (t) => {
  const folder = folderWith({
    'a.yaml': `titel: t
steps:
  - controller: sync-form
    expect: {reslt: true}
    sai: x
  - event: site-created
    with: {nme: a, idd: b}`,
    'b.yaml': steps('- wait: soon'),
  });
  const { messages } = t.throws(() => readDrills([join(folder, 'a.yaml'), join(folder, 'b.yaml')], t.fail));
  t.deepEqual(
    messages.map((message) =>
      message
        .slice(folder.length + 1)
        .split(' ', 2)
        .join(' '),
    ),
    [
      'a.yaml:1: "titel"',
      'a.yaml:3: "sync-form"',
      'a.yaml:4: "reslt"',
      'a.yaml:5: "sai"',
      'a.yaml:7: "nme"',
      'a.yaml:7: "idd"',
      'b.yaml:3: wait',
    ],
  );
});

test('a drill takes a description, a step with only say, and one value in place of a list', (t) => {
  const { description, start, steps } = drillOf(`title: t
description: d
start: {devices: 2, users: bob, controllers: {user: a, modules: m}}
steps:
  - say: hello
  - {controller: partial-sync-from, paths: /a, device: vtc-2}
  - {controller: commit, config: {}, flags: dry-run}`);
  t.deepEqual([description, start.users, start.controllers[0].modules], ['d', ['bob', 'a'], ['m']]);
  t.like(steps, [
    { say: 'hello', instruction: { kind: 'say' } },
    { devices: [1], instruction: { action: { paths: ['/a'] } } },
    { instruction: { action: { flags: ['dry-run'] } } },
  ]);
});
