import { formatLocation } from '../../common/errors.js';
import { count } from '../../common/wording.js';
import type { Compatibility } from './change.js';
import type { NedDiff } from './diff.js';

const ORDER: readonly Compatibility[] = ['breaking', 'undecided', 'compatible'];

export function renderDiff({ changes, config }: NedDiff): string[] {
  const groups = ORDER.map((name) => ({
    name,
    own: changes.filter(({ compatibility }) => compatibility === name),
  }));
  const counts = groups.map(({ name, own }) => `${own.length} ${name}`).join(', ');
  const data =
    config &&
    (config.length > 0
      ? `the configuration would have ${count(config.length, 'new error')}`
      : 'the configuration has no new error');
  return [
    ...groups.flatMap(({ name, own }) => own.map(({ subject, message }) => `${name} ${subject}: ${message}`)),
    ...(config ?? []).map(
      (error) =>
        `no longer fits ${formatLocation(error)}: ${error.path ? `${error.path}: ` : ''}${error.message}`,
    ),
    (changes.length > 0 ? `${count(changes.length, 'change')}: ${counts}` : 'no differences') +
      (data ? `; ${data}` : ''),
  ];
}
