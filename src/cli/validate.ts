import type { Command } from 'commander';
import { formatLocation, UserError } from '../common/errors.js';
import { count } from '../common/wording.js';
import type { ModuleOptions } from '../lab/defaults.js';
import type { FileError } from '../lab/validation.js';
import { addModelOptions, jsonOption } from './options.js';
import { ANSWER_IS_NO, examples, print, printJson, warn } from './output.js';

export function addValidate(program: Command): void {
  const command = program
    .command('validate')
    .description('check YANG modules, and a configuration against them')
    .argument('[file]', 'a configuration in XML, JSON or YAML');
  addModelOptions(command)
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('vts-sim validate my-fabric.xml', 'vts-sim validate --yang my-ned/src/yang'),
    )
    .action(validate);
}

async function validate(
  file: string | undefined,
  options: ModuleOptions & { json?: boolean },
): Promise<void> {
  if (file?.toLowerCase().endsWith('.yang')) {
    throw new UserError(`${file} is a module, not a configuration; give it with --yang`);
  }
  if (file !== undefined && /\.(?:tar|tar\.gz|tgz|zip)$/i.test(file)) {
    throw new UserError(`${file} is an archive, not a configuration; give a NED with --ned`);
  }
  const { validateFiles } = await import('../lab/validation.js');
  const warnings: string[] = [];
  const {
    modules,
    errors: faults,
    complete,
  } = validateFiles(options, file, options.json ? (warning) => warnings.push(warning) : warn);
  if (faults.length > 0) process.exitCode = ANSWER_IS_NO;
  if (options.json) return printJson({ valid: faults.length === 0, complete, modules, faults, warnings });
  const checked = `${count(modules.length, 'module')}${file === undefined ? '' : ` and ${file}`}`;
  const caveat = complete ? '' : '; more may follow after mending';
  print([
    ...faults.map(describe),
    faults.length > 0 ? `invalid: ${count(faults.length, 'fault')}${caveat}` : `valid: ${checked}`,
  ]);
}

function describe(error: FileError): string {
  return `${formatLocation(error)}: ${error.path ? `${error.path}: ` : ''}${error.message}`;
}
