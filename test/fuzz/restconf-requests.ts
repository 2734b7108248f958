// RESTCONF requests for the model `restconf-cases`, each damaged in its URL, its body or a header.
import fc from 'fast-check';
import { mutated, oneOf, several, text } from '../support/fuzz.js';
import { damagedJson, damagedText, damagedXml } from './reshape.js';

const NS = 'xmlns="urn:test:restconf-cases"';
export const FIREWALL = '/restconf/data/restconf-cases:firewall';
const ZONE = `${FIREWALL}/zone=a%2Fb,1`;
const own = (name, value) => ({ [`restconf-cases:${name}`]: value });
const zone = { name: 'a/b', side: 1, note: '<&>', quota: '7', trusted: [null], rule: [{ id: 2 }, { id: 1 }] };
const zoneXml = `<zone ${NS}><name>a/b</name><side>1</side><trusted/><protocol>tcp</protocol><rule><id>3</id></rule></zone>`;
export const CONFIG = own('firewall', {
  server: ['x', 'y'],
  limits: { low: 1, high: 2 },
  port: 'p',
  zone: [zone, { name: 'd', side: 2, protocol: 'restconf-cases:tcp' }],
});

/** Each is an edit of a YANG Patch, with its value in JSON and in XML. */
const EDITS = [
  [{ operation: 'merge', target: '/zone=a%2Fb,1' }, own('zone', [zone]), zoneXml],
  [{ operation: 'create', target: '/tunnel' }, own('tunnel', 't'), `<tunnel ${NS}>t</tunnel>`],
  [
    { operation: 'insert', target: '/server=z', where: 'before', point: '/server=y' },
    own('server', ['z']),
    `<server ${NS}>z</server>`,
  ],
  [{ operation: 'move', target: '/server=x', where: 'after', point: '/server=y' }],
  [
    { operation: 'replace', target: '/limits' },
    own('limits', { low: 3 }),
    `<limits ${NS}><low>3</low></limits>`,
  ],
  [{ operation: 'delete', target: '/zone=d,2' }],
];
const elements = (members) =>
  Object.entries(members)
    .map(([name, content]) => (content === undefined ? '' : `<${name}>${content}</${name}>`))
    .join('');
const jsonEdits = EDITS.map(([edit, value], index) => ({
  'edit-id': `e${index}`,
  ...edit,
  ...(value && { value }),
}));
const xmlEdits = EDITS.map(
  ([edit, , value], index) => `<edit>${elements({ 'edit-id': `e${index}`, ...edit, value })}</edit>`,
);
const PATCH = [
  'PATCH',
  FIREWALL,
  { 'ietf-yang-patch:yang-patch': { 'patch-id': 'p', comment: 'c', edit: jsonEdits } },
  `<yang-patch xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-patch"><patch-id>p</patch-id>${xmlEdits.join('')}</yang-patch>`,
  'yang-patch',
];
const WRITES = [
  ['PUT', ZONE, own('zone', [zone]), zoneXml],
  ['PATCH', ZONE, own('zone', [zone]), zoneXml],
  ['PUT', FIREWALL, CONFIG, `<firewall ${NS}><server>x</server>${zoneXml}</firewall>`],
  [
    'PATCH',
    '/restconf/data',
    { 'ietf-restconf:data': CONFIG },
    `<data xmlns="urn:ietf:params:xml:ns:yang:ietf-restconf"><firewall ${NS}>${zoneXml}</firewall></data>`,
  ],
  ['PUT', `${FIREWALL}/log-level`, own('log-level', 4), `<log-level ${NS}>4</log-level>`],
  [
    'POST',
    `${ZONE}?insert=after&point=%2Frestconf-cases:firewall%2Fzone=a%252Fb,1%2Frule=2`,
    own('rule', [{ id: 5 }]),
    `<rule ${NS}><id>5</id></rule>`,
  ],
  ['POST', `${ZONE}/flush`, own('input', { age: 1 }), `<input ${NS}><age>1</age></input>`],
  [
    'POST',
    '/restconf/operations/restconf-cases:ping',
    own('input', { count: 1 }),
    `<input ${NS}><count>1</count></input>`,
  ],
  ...Array(4).fill(PATCH),
];
const WORDS = [
  ...'%2F %2C %00 %ff = , ; ( ) // /.. restconf-cases: / /zone /zone=d,2 /zone=d,2/name /server /drops /zone=d,2/flush'.split(
    ' ',
  ),
  ...'create delete insert merge move replace remove first last'.split(' '),
];

const parameter = oneOf([
  ...'depth=1 depth=unbounded content=config content=nonconfig with-origin with-defaults=report-all-tagged with-defaults=trim'.split(
    ' ',
  ),
  ...'fields=zone(name;rule/id);limits/low fields=rule(id);note fields=restconf-cases:firewall/server'.split(
    ' ',
  ),
]);
const resource = oneOf([
  ...[FIREWALL, ZONE, `${ZONE}/rule=1`, `${ZONE}/name`, `${FIREWALL}/server=x`, `${FIREWALL}/zone`],
  ...'data operations yang-library-version ds/ietf-datastores:operational/restconf-cases:firewall ds/ietf-datastores:running'
    .split(' ')
    .map((path) => `/restconf/${path}`),
]);
const url = text`${resource}?${several(parameter, 2, '&')}`;
const damagedUrl = (valid) => valid.chain((each) => damagedText([each], WORDS));
const encoding = oneOf('json xml');

const withoutBody = fc.record({
  method: oneOf('GET GET GET GET DELETE OPTIONS'),
  url: fc.oneof(url, damagedUrl(url)),
  headers: encoding.map((each) => ({ accept: `application/yang-data+${each}` })),
});

const HEADERS = {
  accept: 'application/yang-data+xml;q=0.5, */*;q=0.1',
  'content-type': 'application/yang-data+json; charset=utf-8',
  'if-match': '"a", W/"b", *',
  'if-none-match': '"a"',
  'if-unmodified-since': 'Thu, 01 Jan 2099 00:00:00 GMT',
};
const damagedHeader = oneOf(Object.entries(HEADERS)).chain(([name, value]) =>
  mutated(fc.constant(value)).map((each) => ({ [name]: each.replace(/[^ -~]/g, '').slice(0, 4000) })),
);

const withBody = fc
  .tuple(oneOf(WRITES), encoding)
  .chain(([[method, path, json, xml, type = 'yang-data'], format]) => {
    const headers = {
      accept: `application/yang-data+${format}`,
      'content-type': `application/${type}+${format}`,
    };
    const valid = { method, url: path, headers, body: format === 'xml' ? xml : JSON.stringify(json) };
    const bodies = format === 'xml' ? damagedXml([xml], WORDS) : damagedJson([json], WORDS);
    return fc.oneof(
      { weight: 6, arbitrary: bodies.map((body) => ({ ...valid, body })) },
      damagedUrl(fc.constant(path)).map((each) => ({ ...valid, url: each })),
      resource.map((each) => ({ ...valid, url: each })),
      damagedHeader.map((header) => ({ ...valid, headers: { ...headers, ...header } })),
    );
  });

export const restconfRequests = fc.oneof(withoutBody, withBody, withBody);
