import { type Command, InvalidArgumentError, Option } from 'commander';
import { delimiter } from 'node:path';
import { UserError } from '../common/errors.js';
import { isWildcard } from '../common/network.js';
import { quote } from '../common/wording.js';
import { DEFAULTS } from '../lab/defaults.js';
import { MOST_DEVICES } from '../lab/device-spec.js';

/** An option that can also come from the environment: `--http-port` from `VTS_SIM_HTTP_PORT`. */
export function option(flags: string, description: string): Option {
  const made = new Option(flags, description);
  return made.env(`VTS_SIM_${made.name().toUpperCase().replaceAll('-', '_')}`);
}

/**
 * For an option whose variable also belongs to an option of another command. It ignores the variable while that has
 * a value which can only be meant for the other one.
 */
export function sharingVariable(made: Option, isForOther: (value: string) => boolean): Option {
  const value = made.envVar === undefined ? undefined : process.env[made.envVar];
  if (value !== undefined && isForOther(value)) delete made.envVar;
  return made;
}

/** Where to connect. `serve` takes the same variable for where to listen, which can be every address. */
export const targetHostOption = (description: string): Option =>
  sharingVariable(textOption('--host <host>', description, DEFAULTS.host), isWildcard);

export function textOption(flags: string, description: string, defaultValue?: string): Option {
  const made = option(flags, description).argParser(notEmpty);
  return defaultValue === undefined ? made : made.default(defaultValue);
}

/** In the environment, several values are joined as in `PATH`. */
export function listOption(
  flags: string,
  description: string,
  separator: string | RegExp = delimiter,
): Option {
  const made = option(flags, `${description}; may be repeated`).default([], 'none');
  return made.argParser((value, values: string[]) => {
    const isFromEnvironment = made.envVar !== undefined && value === process.env[made.envVar];
    return [...values, ...(isFromEnvironment ? value.split(separator).filter(Boolean) : [notEmpty(value)])];
  });
}

export function integerOption(flags: string, description: string, least: number, most: number): Option {
  return option(flags, description).argParser((text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  });
}

/** A time in seconds, which may have a fraction. */
export function secondsOption(flags: string, description: string, most: number): Option {
  return option(flags, description).argParser((text) => {
    if (/^(?:\d+|\d*\.\d+)$/.test(text) && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a number of seconds from 0 to ${most}, such as 0.2.`);
  });
}

export const stateOption = (): Option =>
  textOption('--state <dir>', "the folder of the lab's database, keys and certificate", DEFAULTS.state);

export const jsonOption = (): Option => option('--json', 'print JSON');

export function addFleetOptions(command: Command): Command {
  return command
    .addOption(
      integerOption(
        '--devices <count>',
        'a fleet: vtc-1, vtc-2 and so on, on consecutive ports',
        1,
        MOST_DEVICES,
      ),
    )
    .addOption(integerOption('--first-device <number>', 'the number in the first name (default: 1)', 0, 1e9))
    .addOption(
      textOption(
        '--lab <file>',
        'a YAML file that lists the devices; what it leaves out comes from the other options',
      ).conflicts(['devices', 'firstDevice']),
    );
}

export function addModelOptions(command: Command, replaced = 'the VTS modules'): Command {
  return command
    .addOption(listOption('--yang <path>', `a YANG file or folder, in place of ${replaced}`))
    .addOption(
      textOption('--ned <package>', `a NETCONF NED, as a folder or .tar.gz, in place of ${replaced}`),
    )
    .addOption(listOption('--yang-path <dir>', 'a folder that only supplies imports'))
    .addOption(listOption('--disable-feature <module:feature>', 'switch a YANG feature off', ','))
    .addOption(textOption('--capabilities <file>', 'a saved hello or YANG library that picks the modules'))
    .addOption(listOption('--exclude <module>', 'leave a module out; * stands for any text', ','))
    .addOption(
      option('--lenient', 'take modules and data that break the rules of YANG, as vendors ship them'),
    )
    .addOption(option('--all-warnings', 'list every warning, in place of a summary'));
}

/**
 * Removes the environment variables that are empty, or that set a switch to a word such as `false`. Commander
 * would treat a switch as on whenever its variable is set.
 */
export function dropFalseSwitches(command: Command): void {
  for (const { envVar = '', required, optional } of command.options) {
    const value = process.env[envVar];
    const isOff = value === '' || (!required && !optional && /^(0|false|no|off)$/i.test(value ?? ''));
    if (isOff) Reflect.deleteProperty(process.env, envVar);
  }
  command.commands.forEach(dropFalseSwitches);
}

export function parseAssignments(words: readonly string[]): Record<string, string> {
  const assignments = new Map<string, string>();
  for (const word of words) {
    const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(word) ?? [];
    if (name === undefined) throw new UserError(`${quote(word)} is not of the form NAME=VALUE`);
    if (assignments.has(name)) throw new UserError(`${quote(name)} is given twice`);
    assignments.set(name, value);
  }
  return Object.fromEntries(assignments);
}

function notEmpty(value: string): string {
  if (value === '') throw new InvalidArgumentError('It must not be empty.');
  return value;
}
