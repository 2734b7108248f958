import type { Command } from 'commander';
import { formatLocation, UserError } from '../common/errors.js';
import { count } from '../common/wording.js';
import type { ModuleOptions } from '../lab/defaults.js';
import type { FileError } from '../lab/validation.js';
import { addModelOptions, jsonOption } from './options.js';
import { ANSWER_IS_NO } from './exit-status.js';
import { examples, print, printJson, warn } from './output.js';
import { tuneForLoading } from './v8-tuning.js';

export function addValidate(program: Command): void {
  const command = program
    .command('validate')
    .description('check YANG modules, and a configuration against them')
    .argument('[file]', "a configuration in XML, JSON, YAML or NSO's CLI text");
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
  tuneForLoading();
  const { validateFiles } = await import('../lab/validation.js');
  const warnings: string[] = [];
  const { modules, errors, complete, hint } = validateFiles(
    options.json ? { ...options, allWarnings: true } : options,
    file,
    options.json ? (warning) => warnings.push(warning) : warn,
  );
  if (errors.length > 0) process.exitCode = ANSWER_IS_NO;
  if (options.json) {
    // `faults` is the older name of `errors`, and programs may still read it.
    return printJson({ valid: errors.length === 0, complete, modules, errors, faults: errors, warnings });
  }
  const checked = `${count(modules.length, 'module')}${file === undefined ? '' : ` and ${file}`}`;
  const caveat = complete ? '' : '; more may appear once these are fixed';
  print([
    ...errors.map(describe),
    ...(hint === undefined ? [] : [hint]),
    errors.length > 0 ? `invalid: ${count(errors.length, 'error')}${caveat}` : `valid: ${checked}`,
  ]);
}

function describe(error: FileError): string {
  return `${formatLocation(error)}: ${error.path ? `${error.path}: ` : ''}${error.message}`;
}
