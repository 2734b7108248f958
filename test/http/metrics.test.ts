import test from 'ava';
import { api } from '../support/http.js';
import { connect } from '../support/lab.js';

test('/metrics counts for each device, behind the login', async (t) => {
  const { http, post, devices } = await api(t, { devices: 2 });
  const client = await connect(t, devices[1].port);
  await client.config();
  await client.rpc('<nothing/>');
  await post('events/site-created?device=vtc-2');
  const { text, headers } = await http('GET', '/metrics');
  t.regex(headers['content-type'], /^text\/plain; version=0\.0\.4/);
  const lines = text.trimEnd().split('\n');
  for (const line of lines) {
    t.regex(line, /^(# HELP \w+ .+|# TYPE \w+ (counter|gauge)|\w+(\{device="[\w-]+"\})? \d+)$/);
  }
  const valuesOf = (name) =>
    lines
      .filter((line) => line.startsWith(`vts_sim_${name}{`))
      .map((line) => line.split(' ')[1])
      .join();
  t.deepEqual(
    ['rpcs_total', 'rpc_errors_total', 'changes_total', 'open_sessions', 'controllers_out_of_sync'].map(
      valuesOf,
    ),
    ['0,2', '0,1', '1,2', '0,1', '0,1'],
  );
  t.is((await http('GET', '/metrics', undefined, {})).code, 401);
});
