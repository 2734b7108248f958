import { RpcError } from '../../../data/rpc-error.js';
import type { Cursor } from '../../../data/tree/cursor.js';
import { identityOf, type NmdaDatastoreName, nmdaDatastores } from '../../../device/datastores/nmda.js';
import type { Device } from '../../../device/device.js';
import type { XmlElement } from '../../../xml/element.js';
import { readFilter, type SubscriptionFilter, type Target } from './filter.js';
import { childrenIn, refuseParameter, refuseTime, textIn, timeIn } from './input.js';
import type { OnChange } from './on-change.js';
import { type Periodic, SHORTEST_PERIOD } from './periodic.js';
import { refusal } from './refusal.js';

/** What `establish-subscription` or `modify-subscription` asks for. What it does not mention is undefined. */
export interface RequestedTerms {
  readonly datastore: NmdaDatastoreName | undefined;
  readonly filter: SubscriptionFilter | undefined;
  readonly replayStartTime: number | undefined;
  readonly stopTime: number | undefined;
  readonly periodic: Periodic | undefined;
  readonly onChange: OnChange | undefined;
}

export function readTerms(input: Cursor, element: XmlElement, device: Device): RequestedTerms {
  const datastore = datastoreIn(input, device);
  const [periodic, onChange] = [periodicIn(input), onChangeIn(input)];
  if (!datastore && (periodic ?? onChange)) {
    refuseParameter(periodic ? 'periodic' : 'on-change', 'is for a datastore, not for a stream');
  }
  const [replayStartTime, stopTime] = [timeIn(input, 'replay-start-time'), timeIn(input, 'stop-time')];
  if ((replayStartTime ?? 0) > Date.now()) refuseTime('replay-start-time', 'is in the future');
  if ((stopTime ?? Infinity) <= (replayStartTime ?? Date.now())) {
    refuseTime(
      'stop-time',
      replayStartTime === undefined ? 'is in the past' : 'is not after replay-start-time',
    );
  }
  const filter = filterIn(datastore ? 'datastore' : 'stream', input, element);
  return { datastore, filter, replayStartTime, stopTime, periodic, onChange };
}

function datastoreIn(input: Cursor, device: Device): NmdaDatastoreName | undefined {
  const identity = textIn(input, 'datastore');
  if (identity === undefined) return undefined;
  const names = nmdaDatastores(device.datastores.names);
  const name = names.find((each) => identityOf(each) === identity);
  if (name) return name;
  throw refusal('datastore-not-subscribable', `this device has no ${identity}, only ${names.join(', ')}`);
}

function periodicIn(input: Cursor): Periodic | undefined {
  const [periodic] = childrenIn(input, 'periodic');
  if (!periodic) return undefined;
  const period = Number(textIn(periodic, 'period'));
  if (period >= SHORTEST_PERIOD) return { period, anchorTime: timeIn(periodic, 'anchor-time') };
  throw refusal('period-unsupported', `the shortest period is ${SHORTEST_PERIOD} centiseconds`, {
    operation: input.localName,
    target: 'datastore',
    name: 'period-hint',
    value: String(SHORTEST_PERIOD),
  });
}

function onChangeIn(input: Cursor): OnChange | undefined {
  const [onChange] = childrenIn(input, 'on-change');
  return (
    onChange && {
      dampeningPeriod: Number(textIn(onChange, 'dampening-period') ?? 0),
      syncOnStart: textIn(onChange, 'sync-on-start') !== 'false',
      excludedChanges: childrenIn(onChange, 'excluded-change').flatMap(({ value }) => value ?? []),
    }
  );
}

function filterIn(target: Target, input: Cursor, element: XmlElement): SubscriptionFilter | undefined {
  try {
    return readFilter(target, input, element);
  } catch (error) {
    if (!(error instanceof RpcError)) throw error;
    const { message: value } = error;
    throw refusal('filter-unsupported', value, {
      operation: input.localName,
      target,
      name: 'filter-failure-hint',
      value,
    });
  }
}
