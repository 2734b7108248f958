// Damaged operations of NMDA, subscriptions and partial locks, for the model `events`.
import { damagedXml } from './reshape.js';

const IETF = 'urn:ietf:params:xml:ns:yang:ietf';
const PREFIXES = `xmlns:yp="${IETF}-yang-push" xmlns:ds="${IETF}-datastores" xmlns:or="${IETF}-origin" xmlns:e="urn:e"`;
const operation = (name, namespace, content) =>
  `<${name} xmlns="${namespace}" ${PREFIXES}>${content}</${name}>`;
const subscription = (verb, content) =>
  operation(`${verb}-subscription`, `${IETF}-subscribed-notifications`, content);
const nmda = (name, datastore, content) =>
  operation(name, `${IETF}-netconf-nmda`, `<datastore>ds:${datastore}</datastore>${content}`);

export const BOX =
  '<box xmlns="urn:e"><label>a</label><server>s</server><port><slot>1</slot><name>a</name></port></box>';
const XPATH = "/e:box/e:port[e:slot='1'] | //e:label";
const RUNNING = '<yp:datastore>ds:running</yp:datastore>';
const [START, STOP] = ['2000-01-01T00:00:00Z', '2999-01-01T00:00:00Z'];
const PERIODIC = `<yp:periodic><yp:period>500</yp:period><yp:anchor-time>${START}</yp:anchor-time></yp:periodic>`;
const DAMPENING = '<yp:dampening-period>0</yp:dampening-period>';
const BY_XPATH = `<yp:datastore-xpath-filter>${XPATH}</yp:datastore-xpath-filter>`;

export const ON_CHANGE = subscription('establish', `${RUNNING}<yp:on-change/>`);
/** Stands for the id of a subscription that the session has. */
export const OWN_ID = 'OWN-ID';

const SAMPLES = [
  nmda(
    'get-data',
    'running',
    `<subtree-filter>${BOX}</subtree-filter><max-depth>2</max-depth><with-defaults>report-all-tagged</with-defaults>`,
  ),
  nmda(
    'get-data',
    'operational',
    `<xpath-filter>${XPATH}</xpath-filter><config-filter>true</config-filter><origin-filter>or:intended</origin-filter><with-origin/>`,
  ),
  nmda(
    'edit-data',
    'running',
    `<default-operation>replace</default-operation><config>${BOX.replace('>s<', '>t<')}</config>`,
  ),
  operation(
    'partial-lock',
    'urn:ietf:params:xml:ns:netconf:partial-lock:1.0',
    `<select>${XPATH}</select><select>/e:box/e:server</select>`,
  ),
  operation(
    'create-subscription',
    'urn:ietf:params:xml:ns:netconf:notification:1.0',
    `<stream>NETCONF</stream><filter><alarm xmlns="urn:e"/></filter><startTime>${START}</startTime><stopTime>${STOP}</stopTime>`,
  ),
  subscription(
    'establish',
    `<stream>NETCONF</stream><stream-xpath-filter>/*</stream-xpath-filter><replay-start-time>${START}</replay-start-time><stop-time>${STOP}</stop-time><encoding>encode-xml</encoding>`,
  ),
  subscription(
    'establish',
    `<yp:datastore>ds:operational</yp:datastore><yp:datastore-subtree-filter>${BOX}</yp:datastore-subtree-filter>${PERIODIC}`,
  ),
  subscription(
    'establish',
    `${RUNNING}${BY_XPATH}<yp:on-change>${DAMPENING}<yp:sync-on-start>false</yp:sync-on-start><yp:excluded-change>move</yp:excluded-change></yp:on-change>`,
  ),
  subscription(
    'modify',
    `<id>${OWN_ID}</id>${RUNNING}${BY_XPATH}<yp:on-change>${DAMPENING}</yp:on-change><stop-time>${STOP}</stop-time>`,
  ),
  subscription('modify', `<id>${OWN_ID}</id>${RUNNING}${PERIODIC}`),
  subscription('delete', `<id>${OWN_ID}</id>`),
  operation('resync-subscription', `${IETF}-yang-push`, `<id>${OWN_ID}</id>`),
];

export const netconfRequests = damagedXml(SAMPLES, [
  ...'ds:candidate ds:intended ds:startup ds:dynamic ds:datastore or:origin unbounded'.split(' '),
  ...'//. //text() //@* count(/*) current() deref(//e:label) $x /e:box/e:port/e:slot re-match(.,"[")'.split(
    ' ',
  ),
]);
