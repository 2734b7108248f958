import test from 'ava';
import { drillOf, ending, play } from '../support/drills.js';

const CASES = {
  'a step without expectations must succeed': [
    '- event: gui-edit\n  with: {path: /nowhere}',
    /^event gui-edit: expected success, got refused: there is no "nowhere"/,
  ],
  'an expected refusal passes': [
    '- event: gui-edit\n  with: {path: /nowhere}\n  expect: {error: nowhere}',
    /^passed$/,
  ],
  'an error must have its text': [
    '- rest: DELETE /api/running/devices/device/none\n  expect: {error: locked}',
    /expected an error with "locked", got status 404: /,
  ],
  'a status is compared': [
    '- rest: GET /api/running/devices\n  expect: {status: 404}',
    /expected status 404, got status 200$/,
  ],
  'data is compared as a set of values': [
    '- wait: 0.01\n- expect:\n    data: {/vts-service/sites/site/name: [west]}',
    /expected "west" at \/vts-service\/sites\/site\/name, got "east", "west"$/,
  ],
  'a misspelt path cannot pass for absent data': [
    "- expect:\n    data:\n      /devices/device[nme='x']/port: []",
    /^error: .*d\.yaml:3: .*no "nme" there; did you mean "name"\?$/,
  ],
  'a fault in data that is written in the drill has its line there': [
    '- controller: commit\n  config:\n    devices:\n      device:\n        name: x\n        prot: 1\n  expect: {result: aborted}',
    /^error: .*d\.yaml:8: .*"prot"/,
  ],
  'a commit can be XML in the drill, and a dry run has a diff': [
    `- controller: commit
  flags: [dry-run]
  config: |
    <devices xmlns="urn:vts-sim:yang:vts-devices"><device><name>east-leaf-1</name><port>1</port></device></devices>
  expect: {diff: + port 1;}`,
    /^passed$/,
  ],
};

for (const [title, [steps, end]] of Object.entries(CASES)) {
  test.serial(title, async (t) => t.regex(ending(await play(t, drillOf(`title: t\nsteps:\n${steps}`))), end));
}

test.serial('a drill starts with its own configuration, or says where that is wrong', async (t) => {
  const startingWith = async (config, names) =>
    ending(
      await play(
        t,
        drillOf(`title: t\nstart:\n  config: ${config}\nsteps:\n- expect: {data: {//site/name: ${names}}}`),
      ),
    );
  const site = (id) => `\n    vts-service:\n      sites:\n        site: {id: ${id}, name: own}`;
  t.is(await startingWith('empty', '[]'), 'passed');
  t.is(await startingWith(site('33333333-3333-4333-8333-333333333333'), 'own'), 'passed');
  t.regex(await startingWith(site('3'), 'own'), /^error: [^:]*d\.yaml:6: .*site\/id: /);
});

test.serial(
  'a step acts as its user on its devices, and an expectation must hold on each device',
  async (t) => {
    const drill = drillOf(`title: t
start: {devices: 2, users: bob}
steps:
  - say: Nothing happens here.
  - {event: site-created, device: vtc-1, user: bob, expect: {changed-by: bob}}
  - expect: {changed-by: bob}`);
    t.regex(
      ending(await play(t, drill)),
      /^look at the data: expected a latest change by bob on vtc-2, got one by /,
    );
  },
);

test.serial('a NED with a module that the device lacks stops the drill before its first step', async (t) => {
  const drill = drillOf(
    'title: t\nstart: {controllers: {modules: vts-device}}\nsteps: {controller: connect}',
  );
  t.regex(ending(await play(t, drill)), /^error: "vts-device" is not a known module .* "vts-devices"\?$/);
});
