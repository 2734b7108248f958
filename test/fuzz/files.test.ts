import { deepStrictEqual, ok, strictEqual } from 'node:assert';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { parse, stringify } from 'yaml';
import { readUsersFile } from '../../src/auth/users-file.js';
import { UserError } from '../../src/common/errors.js';
import { atOnce } from '../../src/common/work.js';
import { loadConfigFile } from '../../src/data/files/data-file.js';
import { readNotification } from '../../src/data/files/notification-file.js';
import { readDrill } from '../../src/drill/read-drill.js';
import { readCapabilitiesFile, transactionModeIn } from '../../src/lab/capabilities-file.js';
import { deviceSpecsOf } from '../../src/lab/lab-file.js';
import { extractConfig } from '../../src/replay/extract.js';
import { stepsOf } from '../../src/replay/order.js';
import { readTrace } from '../../src/replay/trace/trace.js';
import { schema } from '../support/all-types.js';
import { chunked, editConfig, getConfig, lock } from '../support/client.js';
import { folderWith, projectPath } from '../support/files.js';
import { fuzz, unlessRefused } from '../support/fuzz.js';
import { ignore, modelSchema, treeOf, xmlOf } from '../support/schemas.js';
import { error, exchange, hello, record, reply, rpc } from '../support/traces.js';
import { parseXml } from '../support/xml.js';
import { damagedJson, damagedText, damagedXml } from './reshape.js';

/** Gives `read` each text as the file `file`. A refusal must name the file, and show nothing of the program. */
function fuzzFile(t, count, file, texts, read, oneIn?) {
  const check = (text) => {
    writeFileSync(file, text);
    try {
      read(file, text);
      return true;
    } catch (thrown) {
      if (!(thrown instanceof UserError)) throw thrown;
      ok(thrown.message.includes(file), thrown.message);
      ok(!/\[object |\bundefined\b|\bNaN\b/.test(thrown.message), thrown.message);
      return false;
    }
  };
  fuzz(t, count, texts, check, oneIn);
}

const newFile = (name) => join(folderWith(), name);
const YAML_WORDS = ['&a ', '*a', '!!binary ', '!x ', '<<: ', '? ', '- ', '|\n', '---\n', '#', '~'];
const damagedYaml = (texts) =>
  fc.oneof(
    damagedJson(
      texts.map((text) => parse(text)),
      [],
      stringify,
    ),
    damagedText(texts, YAML_WORDS),
  );

test('any notification file is refused, or gives a notification', (t) => {
  const events = modelSchema('events');
  const flap =
    '<box xmlns="urn:e"><port><slot>1</slot><name>a</name><link><flap><times>3</times></flap></link></port></box>';
  const alarm = '<alarm xmlns="urn:e"><severity>minor</severity><fan><id>1</id></fan></alarm>';
  const envelope = (content) =>
    `<notification xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0"><eventTime>2026-01-01T00:00:00Z</eventTime>${content}</notification>`;
  const texts = fc.oneof(
    damagedXml([flap, envelope(flap), envelope(alarm)], [']]>]]>', 'data: ']),
    damagedJson([
      { 'events:box': { port: [{ slot: '1', name: 'a', link: { flap: { times: 3 } } }] } },
      {
        'ietf-restconf:notification': {
          eventTime: 'x',
          'events:alarm': { severity: 'minor', fan: [{ id: 1 }] },
        },
      },
    ]),
  );
  fuzz(t, 200, texts, (text) =>
    unlessRefused(() => {
      const { node, path } = atOnce(readNotification(text, events));
      deepStrictEqual(
        [node.name, path.length],
        text.includes('flap') && path.length > 0 ? ['flap', 3] : ['alarm', 0],
      );
      return true;
    }),
  );
});

test('any users file is refused, or gives each of its users, with a way to log in', (t) => {
  const texts = damagedYaml([
    'users:\n  - { name: a, password: one, groups: [x, y] }\n  - name: b\n    password: two\n    groups: x\n',
  ]);
  fuzzFile(t, 150, newFile('users.yaml'), texts, (file, text) => {
    const users = readUsersFile(file, 'admin', ignore);
    strictEqual(
      new Set(users.map(({ name }) => name)).size,
      parse(text.toWellFormed(), { logLevel: 'silent' }).users.length,
    );
    for (const { name, password } of users) ok(name && password);
  });
});

test('any capabilities file is refused, or names modules', (t) => {
  const capability = 'urn:m?module=m&amp;revision=2020-01-01&amp;features=f,g&amp;deviations=d';
  const module = { name: 'm', revision: '2020-01-01', feature: ['f'], deviation: [{ name: 'd' }] };
  const texts = fc.oneof(
    damagedXml([
      hello('1.1').replace('</capabilities>', `<capability>${capability}</capability>$&`),
      '<yang-library><module-set><module><name>m</name><feature>f</feature><deviation>d</deviation></module><import-only-module><name>i</name></import-only-module></module-set></yang-library>',
    ]),
    damagedJson([
      {
        'ietf-yang-library:modules-state': { module: [module, { name: 'i', 'conformance-type': 'import' }] },
      },
    ]),
  );
  fuzzFile(t, 200, newFile('hello.txt'), texts, (file) => {
    transactionModeIn(file);
    for (const { name } of readCapabilitiesFile(file, ignore)) ok(name);
  });
});

test("any text of NSO's CLI is refused, or gives data that can be saved and loaded again", (t) => {
  const braces = `at:values {\n text "a;\\"b\\"";\n marker;\n /* Refcount: 1 */\n numbers [ 1 2 ];\n pet cat;\n}\nrule "x y" {\n log { level 1; }\n}\npair 1 cat { a 1; }\n`;
  const commands = [
    'values text "a b"',
    'values marker',
    'values steps [ p q ]',
    'rule x log level 1',
    'pair 1 cat two inner 2',
  ];
  const samples = [
    braces,
    `admin@ncs> show configuration devices device one\naddress 192.0.2.1;\nconfig {\n${braces}}\n[ok][2019-06-05 08:30:24]\n`,
    commands.map((command) => `set devices device one config ${command}\n`).join(''),
    'devices device one\n config\n  no values flag\n  values numbers [ 1 2 ]\n  rule "x y"\n   text a\n   log level 1\n  !\n !\n!\n',
  ];
  const words = [
    'no ',
    'set ',
    '!\n',
    'exit\n',
    '/*',
    '*/',
    'inactive: ',
    'extra ',
    'config ',
    '\x1b[1m',
    '```\n',
  ];
  fuzzFile(t, 250, newFile('config.txt'), damagedText(samples, words), (file) => {
    const xml = xmlOf(schema, loadConfigFile(file, schema, ignore));
    strictEqual(xmlOf(schema, treeOf(schema, xml)), xml);
  });
});

test('any trace is refused, or has each request in one step, and a configuration that is XML', (t) => {
  const [read, data] = [getConfig('running'), '<data><c xmlns="urn:m">é &amp; y</c></data>'];
  const own = (heading, second, text = '') => `${heading} 2026-03-03T09:00:0${second}.000Z\n${text}\n`;
  const samples = [
    record('in', undefined, hello('1.1', 5)) +
      exchange(5, 1, read, data) +
      exchange(6, 1, lock('running'), error('lock-denied')) +
      exchange(5, 2, editConfig('running', '<c xmlns="urn:m"/>'), '<ok/>'),
    record('out', undefined, `${hello('1.1')}\nEOM`) +
      record('in', undefined, `${hello('1.1', 5)}]]>]]>`) +
      record('out', 5, `${rpc(1, read)}\nEOM`) +
      record('in', 5, chunked(reply(1, data))),
    own('---- session 5 of admin from 192.0.2.1', 0) +
      own('<<<< out', 1, `${hello('1.1', 5)}]]>]]>`) +
      own('>>>> in', 2, `${hello('1.1')}]]>]]>${chunked(rpc(1, read))}`) +
      own('<<<< out', 3, chunked(reply(1, data))) +
      own('---- closed', 4),
  ];
  const texts = damagedText(samples, ['\n##\n', '\n#1\n', ']]>]]>', '\nEOM\n', '<!--', '<![CDATA[']);
  fuzzFile(t, 200, newFile('netconf-d.trace'), texts, (file) => {
    const trace = readTrace(file, { partial: true }, ignore);
    const sent = stepsOf(trace.sessions).flatMap((step) => step.exchange ?? []);
    for (const session of trace.sessions) {
      const ofSession = sent.filter((each) => each.session === session);
      ok(
        ofSession.length === session.exchanges.length &&
          ofSession.every((each, index) => each === session.exchanges[index]),
      );
    }
    const extracted = unlessRefused(() => extractConfig(trace, folderWith(), ignore));
    if (extracted) parseXml(readFileSync(extracted.config, 'utf8'));
  });
});

/** A copy of the files that ship, since a drill or a lab file names others beside it. */
const fixtures = folderWith();
cpSync(projectPath('fixtures'), fixtures, { recursive: true });
const fixture = (name) => readFileSync(join(fixtures, name), 'utf8');

test('any drill file is refused, or gives a drill with steps', (t) => {
  const names = readdirSync(join(fixtures, 'drills')).filter((name) => name.endsWith('.yaml'));
  const texts = damagedYaml(names.map((name) => fixture(`drills/${name}`)));
  fuzzFile(t, 80, join(fixtures, 'drills/damaged.yaml'), texts, (file) =>
    ok(readDrill(file, ignore).steps.length > 0),
  );
});

test('any lab file is refused, or gives devices with names and ports of their own', (t) => {
  const texts = damagedYaml([
    fixture('lab.yaml'),
    'devices:\n  - { name: a, port: 3000, count: 2, nmda: true, stream: [s] }\n  - { name: b, port: 3002, call-home: "127.0.0.1:4334" }\n',
  ]);
  fuzzFile(t, 100, join(fixtures, 'damaged.yaml'), texts, (file) => {
    const specs = deviceSpecsOf({ lab: file, port: 2022 }, ignore);
    const ports = specs.map(({ port }) => port).filter((port) => port !== 0);
    strictEqual(new Set(specs.map(({ name }) => name)).size, specs.length);
    strictEqual(new Set(ports).size, ports.length);
    ok(ports.every((port) => port > 0 && port <= 65_535));
  });
});
