import type { Command } from 'commander';
import { readTextFile } from '../common/text-file.js';
import { ALL_EVENTS } from '../lab/catalog.js';
import type { EventSpec } from '../simulator/events/event.js';
import { FAULT_KINDS } from '../simulator/faults/fault-kinds.js';
import { fleetCommand, type FleetCommandOptions, showEach } from './each-device.js';
import { parseAssignments } from './options.js';
import { examples, table, warn } from './output.js';
import { renderFaults, renderWrite } from './render.js';

/** Adds `inject` and `fault`. */
export function addEventAndFaultCommands(program: Command): void {
  fleetCommand(program, 'inject', 'make something happen to the device, out of band')
    .argument('<event>', 'one of the events below')
    .argument('[parameters...]', 'NAME=VALUE')
    .addHelpText('after', catalog('Events', ALL_EVENTS))
    .addHelpText(
      'after',
      examples(
        'vts-sim inject site-created name=north',
        'vts-sim inject link-down type=static',
        'vts-sim inject random seed=7 rate=2',
        'vts-sim inject gui-edit --all',
      ),
    )
    .action((event: string, words: string[], options: FleetCommandOptions) =>
      showEach(
        (lab) => lab.post(`/events/${encodeURIComponent(event)}`, parametersOf(words)),
        renderWrite,
        options,
      ),
    );

  const kinds = catalog(
    'Kinds',
    Object.entries(FAULT_KINDS).map(([name, kind]) => ({ name, ...kind })),
  );
  const fault = program
    .command('fault')
    .description('make the device misbehave')
    .addHelpText('after', kinds)
    .addHelpText('after', examples('vts-sim fault add delay ms=5000 rpc=commit', 'vts-sim fault clear'));

  fleetCommand(fault, 'add', 'switch a fault on')
    .argument('<kind>', 'one of the kinds below')
    .argument('[parameters...]', 'NAME=VALUE')
    .addHelpText('after', kinds)
    .addHelpText(
      'after',
      examples(
        'vts-sim fault add disconnect when=after rpc=commit count=1',
        'vts-sim fault add race rpc=lock event=site-created',
      ),
    )
    .action((kind: string, words: string[], options: FleetCommandOptions) =>
      showEach(
        (lab) => lab.post(`/faults/${encodeURIComponent(kind)}`, parametersOf(words)),
        renderFaults('added'),
        options,
      ),
    );

  fleetCommand(fault, 'list', 'show the faults that are on')
    .addHelpText('after', examples('vts-sim fault list'))
    .action((options: FleetCommandOptions) =>
      showEach((lab) => lab.get('/faults'), renderFaults('has'), options),
    );

  fleetCommand(fault, 'clear', 'switch faults off, and release the requests and locks that they hold')
    .argument('[fault]', 'an id or a kind (default: all)')
    .addHelpText('after', examples('vts-sim fault clear', 'vts-sim fault clear hang --all'))
    .action((which: string | undefined, options: FleetCommandOptions) =>
      showEach(
        (lab) => lab.delete(which === undefined ? '/faults' : `/faults/${encodeURIComponent(which)}`),
        renderFaults('cleared'),
        options,
      ),
    );
}

/**
 * Parses NAME=VALUE words. The lab never opens a file for a client, so `file` is read here and sent as
 * `content`.
 */
function parametersOf(words: readonly string[]): Record<string, string> {
  const parameters = parseAssignments(words);
  return parameters.file === undefined
    ? parameters
    : { content: readTextFile(parameters.file, warn), ...parameters };
}

function catalog(title: string, specs: readonly EventSpec[]): string {
  const rows = specs.flatMap(({ name, description, parameters }) => [
    [name, description],
    ...Object.entries(parameters).map(([parameter, meaning]) => [`  ${parameter}=`, meaning]),
  ]);
  return `\n${title}:\n${table(rows).join('\n')}`;
}
