import type { JSX } from 'preact';
import type { OverviewReport } from '../../http/control/views.js';
import { formatTime, writerOf } from '../format.js';
import { StateBadge, STATES } from '../states.js';

type Device = OverviewReport['devices'][number];

/** A row for each device, and a column for each controller. */
export function DeviceTable({ lab }: { readonly lab: OverviewReport }): JSX.Element {
  const columns = lab.controllers.map(({ name }) => name);
  return (
    <div class="table">
      <table>
        <thead>
          <tr>
            <th>Device</th>
            <th>Port</th>
            {columns.map((name) => (
              <th key={name}>{name}</th>
            ))}
            {columns.length === 0 && <th>Controllers</th>}
            <th class="fills">Locks, faults and links</th>
            <th>Sessions</th>
            <th>Last change</th>
          </tr>
        </thead>
        <tbody>
          {lab.devices.map((device) => (
            <Row key={device.name} device={device} columns={columns} />
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Row({
  device,
  columns,
}: {
  readonly device: Device;
  readonly columns: readonly string[];
}): JSX.Element {
  const { name, port, troubles, controllers, lockedBy, faults, conditions, sessions, lastChange } = device;
  const notes = [
    ...controllers
      .filter((each) => each.state !== 'in-sync' && !columns.includes(each.name))
      .map((each) => `${each.name}: ${STATES[each.state].words}`),
    ...lockedBy.map((user) => `locked by ${user}`),
    ...faults.map((kind) => `fault: ${kind}`),
    ...conditions,
  ];
  const neverSynced = <span class="muted">never synced</span>;
  return (
    <tr>
      <th scope="row">
        <a class={`dotted ${STATES[troubles[0] ?? 'none'].tone}`} href={`#${name}`}>
          {name}
        </a>
      </th>
      <td class="muted">{port}</td>
      {columns.map((column) => {
        const controller = controllers.find((each) => each.name === column);
        return (
          <td key={column}>
            {controller ? (
              <a href={`#${name}`} tabIndex={-1} title={`Last in sync at ${formatTime(controller.syncedAt)}`}>
                <StateBadge state={controller.state} />
              </a>
            ) : (
              neverSynced
            )}
          </td>
        );
      })}
      {columns.length === 0 && <td>{neverSynced}</td>}
      <td class="fills">
        <div class="chips">
          {notes.map((note) => (
            <span key={note} class="badge warn clipped" title={note}>
              {note}
            </span>
          ))}
        </div>
      </td>
      <td class={sessions > 0 ? '' : 'muted'}>{sessions}</td>
      <td title={`By ${writerOf(lastChange)}`}>
        <time>{formatTime(lastChange.time)}</time> {lastChange.action}
      </td>
    </tr>
  );
}
