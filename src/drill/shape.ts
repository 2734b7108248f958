// What a drill file may hold. The reader and the JSON Schema for editors both come from here.
import { z } from 'zod';
import { ACTION_NAMES, COMMIT_FLAGS } from '../controller/action.js';
import { RESULTS } from '../controller/outcome.js';
import { flag, numeric, oneOrMore, text } from '../data/files/yaml-file.js';
import { TRANSACTION_MODE_NAMES } from '../device/commit/transaction-modes.js';
import { ALL_EVENTS } from '../lab/catalog.js';
import { FAULT_NAMES } from '../simulator/faults/fault-kinds.js';

// Our YAML reader gives every scalar as a string, but an editor that uses the JSON Schema sees numbers and
// booleans.
const scalar = z.union([z.string(), z.number(), z.boolean()]);
const data = z.union([text, z.record(z.string(), z.unknown())]);
const parameters = z.record(z.string(), scalar).optional().describe('Its parameters');

const MOST_DEVICES = 100;
const name = z.string().regex(/^\w[\w-]*$/, 'must be a name of letters, digits, "-" and "_"');
const someOf = <T>(item: z.ZodType<T>): z.ZodType<T | T[]> => z.union([item, z.array(item).min(1)]);
const user = text.optional().describe("Who does it: one of start.users (default: the lab's user)");

const expectData = z.strictObject({
  'changed-by': text.optional().describe('The user who made the latest change of running'),
  data: z
    .record(z.string(), z.union([scalar, z.array(scalar)]))
    .refine((paths) => Object.keys(paths).length > 0, 'must not be empty')
    .optional()
    .describe('For each XPath, the values that it selects in running; [] for none'),
});
const expectError = expectData.extend({
  error: text.optional().describe('The step fails, with this in its message'),
});
const expectOutcome = expectError.extend({
  result: z.union([z.enum(RESULTS), z.boolean()]).optional(),
  diff: text.optional().describe('Text in the diff of a compare-config or a dry run'),
});
const expectStatus = expectError.extend({ status: numeric(z.int().min(100).max(599)).optional() });

const step = z.strictObject({
  say: text.optional().describe('The situation, in words'),
  device: someOf(text).optional().describe('The devices that it acts on and checks (default: all)'),
  expect: expectData.optional(),
});

/** Each kind of step, by the key that marks it. */
export const STEP_SHAPES = {
  controller: step.extend({
    controller: z.enum(ACTION_NAMES),
    as: name.optional().describe('The name of another controller, which a stand-in plays'),
    config: data.optional().describe('For commit: the changes, or a file with them'),
    flags: oneOrMore(z.enum(COMMIT_FLAGS)).optional().describe('For commit'),
    paths: someOf(text).optional().describe('For partial-sync-from'),
    expect: expectOutcome.optional(),
  }),
  event: step.extend({
    event: z.enum(ALL_EVENTS.map(({ name }) => name)),
    with: parameters,
    user,
    expect: expectError.optional(),
  }),
  fault: step.extend({ fault: z.enum(FAULT_NAMES), with: parameters, user }),
  clear: step.extend({ clear: z.enum(['all', ...FAULT_NAMES]).describe('Switches faults off') }),
  rest: step.extend({
    rest: z
      .string()
      .regex(/^(GET|PUT|PATCH|POST|DELETE) +\/api\b\S*$/, 'must be like "PATCH /api/running/devices"')
      .describe('A method and a path'),
    body: data.optional().describe('The body, or a file with it'),
    user,
    expect: expectStatus.optional(),
  }),
  wait: step.extend({ wait: numeric(z.number().max(3600)).describe('Seconds') }),
  expect: step.extend({ expect: expectData }),
  say: z.strictObject({ say: text }),
};

export const controllerShape = z.strictObject({
  name: name.optional().describe('What a step calls it with as; leave it out for the main controller'),
  user: name.optional().describe("Its own login, which the lab then has (default: the lab's user)"),
  modules: someOf(text).optional().describe("The modules of its NED (default: all of the device's)"),
});

export const startShape = z.strictObject({
  devices: numeric(z.int().min(1).max(MOST_DEVICES))
    .optional()
    .describe('How many: vtc-1, vtc-2 and so on (default: 1)'),
  users: oneOrMore(name).optional().describe('More users of the lab, for the user of a step'),
  controllers: oneOrMore(controllerShape).optional(),
  config: data
    .optional()
    .describe("demo, empty, a file, or the data itself (default: the lab's first configuration)"),
  synced: flag
    .optional()
    .describe('Whether the controller has the host keys and a copy already (default: true)'),
  'transaction-mode': z.enum(TRANSACTION_MODE_NAMES).optional(),
  'auto-config': flag.optional(),
  nacm: flag.optional().describe("Whether the rules under /nacm apply to the drill's users"),
  nmda: flag.optional(),
  streams: z.array(text).optional().describe('The event streams to have besides NETCONF'),
});

export const drillShape = z.strictObject({
  title: text,
  description: text.optional().describe('What the drill shows; it is printed before the first step'),
  start: startShape.optional(),
  steps: z.union([z.array(z.unknown()).min(1), z.record(z.string(), z.unknown())]),
});

const anyStep = z.union(Object.values(STEP_SHAPES)).meta({ id: 'step' });

export function drillJsonSchema(): object {
  const whole = drillShape.extend({ steps: someOf(anyStep) });
  return { ...z.toJSONSchema(whole, { target: 'draft-7' }), title: 'A vts-sim drill' };
}
