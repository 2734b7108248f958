import { UserError } from '../common/errors.js';
import { didYouMean, quote } from '../common/wording.js';
import { findDefinition } from './source/definitions.js';
import { tolerate } from './source/diagnostics.js';
import { type Module, unitOf } from './source/module.js';
import type { Statement } from './source/statement.js';

const UNSPACED_OPERATOR = /(?<![^\s()])(?:not|and|or)\(|\)(?:and|or)(?![^\s()])/;

/** Decides `if-feature` (RFC 7950 section 7.20). A feature is on unless it is switched off. */
export class Features {
  private readonly decided = new Map<Statement, boolean | 'deciding'>();

  /** Each of `switchedOff` is `module:feature`. */
  constructor(
    modules: readonly Module[],
    private readonly switchedOff: readonly string[],
  ) {
    const known = modules.flatMap((module) => module.statements('feature').map(qualifiedName));
    const unknown = switchedOff.find((name) => !known.includes(name));
    if (unknown !== undefined) {
      throw new UserError(
        `there is no feature ${quote(unknown)} (as MODULE:FEATURE)${didYouMean(unknown, known)}`,
      );
    }
  }

  enabledIn(module: Module): string[] {
    return module
      .statements('feature')
      .filter((feature) => this.isEnabled(feature))
      .map(({ argument }) => argument);
  }

  /** Whether every `if-feature` of a statement holds. */
  allow(statement: Statement): boolean {
    if (!statement.one('if-feature')) return true;
    return !statement
      .all('if-feature')
      .map((condition) => this.holds(condition))
      .includes(false);
  }

  isEnabled(feature: Statement): boolean {
    const known = this.decided.get(feature);
    if (known === 'deciding') feature.fail(`feature ${feature.argument} depends on itself`);
    if (known !== undefined) return known;
    this.decided.set(feature, 'deciding');
    let enabled = false;
    try {
      enabled = this.allow(feature) && !this.switchedOff.includes(qualifiedName(feature));
    } finally {
      this.decided.set(feature, enabled);
    }
    return enabled;
  }

  /** Both sides of an operator are always read, so that a wrong name is found whatever is switched on. */
  holds(condition: Statement): boolean {
    const tokens = condition.argument.match(/[()]|[^\s()]+/g) ?? [];
    const malformed = (): never =>
      condition.fail(`${quote(condition.argument)} is not an if-feature expression`);
    if (tokens.length > 1 && !condition.isYang11) {
      tolerate(condition, 'accepted', 'an if-feature expression needs yang-version 1.1');
    }
    if (UNSPACED_OPERATOR.test(condition.argument)) {
      tolerate(
        condition,
        'accepted',
        `${quote(condition.argument)} needs a space between an operator and a parenthesis`,
      );
    }
    const accept = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;
    const factor = (): boolean => {
      if (accept('not')) return !factor();
      if (!accept('(')) {
        return this.isEnabled(findDefinition('feature', condition, tokens.shift() ?? malformed()));
      }
      const value = expression();
      return accept(')') ? value : malformed();
    };
    const term = (): boolean => ![factor(), !accept('and') || term()].includes(false);
    const expression = (): boolean => [term(), accept('or') && expression()].includes(true);
    const value = expression();
    return tokens.length === 0 ? value : malformed();
  }
}

function qualifiedName(feature: Statement): string {
  return `${unitOf(feature).module.name}:${feature.argument}`;
}
