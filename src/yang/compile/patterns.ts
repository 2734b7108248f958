import { getOrCreate } from '../../common/collections.js';
import { quote } from '../../common/wording.js';
import { type Diagnostics, tolerate } from '../source/diagnostics.js';
import type { Statement } from '../source/statement.js';
import { compilePattern, type Matcher } from '../types/pattern.js';

/** Compiles a `pattern`. Needless escapes and OpenConfig's `^` and `$` are not XSD, but only cause a warning. */
export function compilePatternStatement(
  statement: Statement,
  byPattern: Map<string, Matcher | undefined>,
  diagnostics: Diagnostics,
): Matcher {
  let pattern = statement.argument;
  const correct = (corrected: string, warning: string): void => {
    if (corrected !== pattern) diagnostics.warn(statement, warning);
    pattern = corrected;
  };
  correct(
    pattern.replace(/\\([^])/g, (escape, character: string) =>
      /[ !"#$%&',/:;<=>@_`~]/.test(character) ? character : escape,
    ),
    'this pattern escapes a character that needs no escape',
  );
  if (statement.root.argument.startsWith('openconfig-') && /^\^.*\$$/s.test(pattern)) {
    correct(
      pattern.slice(1, -1).replaceAll('$|^', '|'),
      '^ and $ are taken as anchors here, as OpenConfig means them',
    );
  }
  const matcher = getOrCreate(byPattern, pattern, () => compilePattern(pattern));
  if (matcher) return matcher;
  const problem = `pattern ${quote(statement.argument)} is not an XML Schema regular expression`;
  const withLowerBounds = compilePattern(pattern.replace(/(?<!\\)\{(?=,\d+\})/g, '{0'));
  if (withLowerBounds) {
    tolerate(statement, 'accepted', problem, 'ned');
    return withLowerBounds;
  }
  tolerate(statement, 'type', problem);
  const isInverted = statement.one('modifier') !== undefined;
  return () => !isInverted;
}
