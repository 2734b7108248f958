import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { Duplex, PassThrough } from 'node:stream';
import { EMPTY } from '../../src/data/tree/tree.js';
import { checkStored } from '../../src/device/datastores/check-stored.js';
import { Device } from '../../src/device/device.js';
import { loadDeviceModel } from '../../src/lab/device-model.js';
import { NetconfServer } from '../../src/netconf/server.js';
import { Simulator } from '../../src/simulator/simulator.js';
import { CommitAttempts } from '../../src/simulator/sync/commit-attempts.js';
import { Database } from '../../src/store/database.js';
import { Journal } from '../../src/store/journal.js';
import { SimulatorTable } from '../../src/store/simulator-table.js';
import { StateFolder } from '../../src/store/state-folder.js';
import { VTS_OUT_OF_BAND } from '../../src/vts/events/out-of-band.js';
import { Client } from './client.js';
import { folderWith, model } from './files.js';
import { ignore } from './schemas.js';

/** A test fails on an internal error even if the reply to it looks right. */
export const strictLog = (t) => ({
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: (fields, message) => t.fail(`${message}: ${JSON.stringify(fields)}`),
});

export const deviceModel = (options) => loadDeviceModel(options, ignore);
export const deviceSchema = (...yang) => deviceModel({ yang }).schema;

let wireCases;

/** A device on a real database, reached through an in-memory transport. It has the `wire-cases` model by default. */
export function startDevice(
  t,
  {
    parts: given = (wireCases ??= deviceModel({ yang: [model('wire-cases')] })),
    schema = given.schema,
    tree = EMPTY,
    state = folderWith(),
    log = strictLog(t),
    attempts = new CommitAttempts(),
  } = {},
) {
  const database = Database.open(new StateFolder(state));
  const journal = new Journal(database, 'vtc-1', schema);
  const parts = { ...given, name: 'vtc-1', schema, journal, log };
  let device;
  try {
    const stored = journal.load();
    device = stored ? new Device(parts, stored, checkStored(parts, stored)) : Device.create(parts, tree);
    if (!stored) journal.markServed();
  } catch (error) {
    database.close();
    throw error;
  }
  const simulator = new Simulator(device, VTS_OUT_OF_BAND, {
    table: new SimulatorTable(database, 'vtc-1', schema, log),
    attempts,
    log,
  });
  const server = new NetconfServer(simulator, log);
  let isRunning = true;
  const stop = async () => {
    if (!isRunning) return;
    isRunning = false;
    server.stop();
    await simulator.stop();

    database.close();
  };
  t.teardown(stop);

  const connect = (version = '1.1', address = '192.0.2.1', user = 'admin') => {
    const [input, output] = [new PassThrough({ objectMode: true }), new PassThrough()];
    const client = new Client(Duplex.from({ readable: output, writable: new PassThrough() }));
    client.write = (data) => input.write(Buffer.from(data));
    client.endInput = () => input.end();
    const closed = new Promise((resolve) => {
      client.drop = () => {
        resolve();
        return client.ended;
      };
    });
    const write = (data) =>
      new Promise((resolve) => (output.writableEnded ? resolve() : output.write(data, resolve)));
    server.accept(
      { input, closed, write, close: () => output.end(), drop: () => output.end() },
      user,
      address,
    );
    return client.start(version);
  };
  return { device, simulator, database, journal, server, state, connect, stop };
}

export const top = (content) => `<top xmlns="urn:t">${content}</top>`;

/** What a crash would leave of a state that is still open. */
export function afterCrash(state) {
  const copy = folderWith();
  for (const name of ['state.db', 'state.db-wal']) copyFileSync(join(state, name), join(copy, name));
  return copy;
}
