import { type Command, Option } from 'commander';
import type { ShowReport } from '../http/control/show-route.js';
import { connect, controlCommand, type ControlOptions } from './connection.js';
import { option } from './options.js';
import { examples, print, printJson } from './output.js';

interface Options extends ControlOptions {
  readonly format: ShowReport['format'];
  readonly secrets?: boolean;
}

export function addShow(program: Command): void {
  controlCommand(program, 'show', 'print running or a part of it, in a form that --config can load')
    .argument('[path]', "as /a/list[key='value']/b or a/list/value/b (default: everything)")
    .addOption(
      option('--format <format>', 'how to write it').choices(['braces', 'xml', 'json']).default('braces'),
    )
    // Not from the environment, so that no forgotten variable puts passwords on the screen.
    .addOption(new Option('--secrets', 'print passwords and keys, which are otherwise masked'))
    .addHelpText(
      'after',
      examples('vts-sim show vts-service/sites', 'vts-sim show --format xml --secrets > saved.xml'),
    )
    .action(async (path: string | undefined, options: Options) => {
      const query = { path, format: options.format, secrets: options.secrets ? 'true' : undefined };
      const report = await connect(options).get<ShowReport>('/show', query);
      if (options.json) printJson(report);
      else if (process.stdout.isTTY) print(report.content.split('\n'));
      // A file must hold the values exactly, so control characters are escaped only for a terminal.
      else process.stdout.write(`${report.content}\n`);
    });
}
