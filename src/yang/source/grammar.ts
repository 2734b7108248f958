import { IDENTIFIER } from './statement.js';

export interface ArgumentRule {
  readonly expected: string;
  accepts(argument: string): boolean;
}

export interface Cardinality {
  readonly mandatory: boolean;
  readonly repeatable: boolean;
  readonly needsYang11: boolean;
}

export interface StatementRule {
  readonly argument: ArgumentRule | undefined;
  readonly substatements: ReadonlyMap<string, Cardinality>;
  /** The keywords of the substatements that it must have. */
  readonly needs: readonly string[];
}

function matching(expected: string, pattern: string): ArgumentRule {
  const whole = new RegExp(`^(?:${pattern})$`);
  return { expected, accepts: (argument) => whole.test(argument) };
}

function oneOf(...words: string[]): ArgumentRule {
  return { expected: words.join(' or '), accepts: (argument) => words.includes(argument) };
}

const NODE = `(?:${IDENTIFIER}:)?${IDENTIFIER}`;
const DESCENDANT = `${NODE}(?:/${NODE})*`;

const text: ArgumentRule = { expected: 'a string', accepts: () => true };
const identifier = matching('an identifier', IDENTIFIER);
const reference = matching('an identifier, with or without a prefix', NODE);
const natural = matching('a whole number', String.raw`0|[1-9]\d*`);
const boolean = oneOf('true', 'false');
const date: ArgumentRule = {
  expected: 'a date as YYYY-MM-DD',
  accepts: (argument) => /^\d{4}-\d\d-\d\d$/.test(argument) && isCalendarDate(argument),
};

function isCalendarDate(argument: string): boolean {
  const time = Date.parse(argument);
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(argument);
}

/** In `substatements`, `?` is at most one, `*` any number, `+` at least one, and `^` marks YANG 1.1. */
function rule(argument: ArgumentRule | undefined, substatements = ''): StatementRule {
  const entries = (substatements.match(/\S+/g) ?? []).map((word): [string, Cardinality] => [
    word.replace(/[?*+^]/g, ''),
    { mandatory: !/[?*]/.test(word), repeatable: /[*+]/.test(word), needsYang11: word.includes('^') },
  ]);
  const needs = entries.filter(([, { mandatory }]) => mandatory).map(([keyword]) => keyword);
  return { argument, substatements: new Map(entries), needs };
}

const DOCS = 'description? reference?';
const META = `status? ${DOCS}`;
const NODE_META = `when? if-feature* ${META}`;
const ERROR = `error-message? error-app-tag? ${DOCS}`;
const SHORT_CASES = 'container* leaf* leaf-list* list* anyxml* anydata*^';
const DATA = `${SHORT_CASES} choice* uses*`;
const SCOPE = 'typedef* grouping*';
const BODY = `${SCOPE} ${DATA} action*^ notification*^`;
const ELEMENTS = 'min-elements? max-elements?';
const MODULE = `yang-version? import* include* organization? contact? ${DOCS} revision* extension* feature*
  identity* ${SCOPE} ${DATA} augment* rpc* notification* deviation*`;

const any = rule(identifier, `${NODE_META} must* config? mandatory?`);
const operation = rule(identifier, `if-feature* ${META} ${SCOPE} input? output?`);
const parameters = rule(undefined, `must*^ ${SCOPE} ${DATA}`);

/** RFC 7950 section 14. */
export const GRAMMAR: ReadonlyMap<string, StatementRule> = new Map(
  Object.entries({
    action: operation,
    anydata: any,
    anyxml: any,
    argument: rule(identifier, 'yin-element?'),
    augment: rule(
      matching('a schema path', `/?${DESCENDANT}`),
      `${NODE_META} ${DATA} case* action*^ notification*^`,
    ),
    base: rule(reference),
    'belongs-to': rule(identifier, 'prefix'),
    bit: rule(identifier, `if-feature*^ position? ${META}`),
    case: rule(identifier, `${NODE_META} ${DATA}`),
    choice: rule(identifier, `${NODE_META} default? config? mandatory? case* choice*^ ${SHORT_CASES}`),
    config: rule(boolean),
    contact: rule(text),
    container: rule(identifier, `${NODE_META} must* presence? config? ${BODY}`),
    default: rule(text),
    description: rule(text),
    deviate: rule(
      oneOf('not-supported', 'add', 'replace', 'delete'),
      `type? units? must* unique* default* config? mandatory? ${ELEMENTS}`,
    ),
    deviation: rule(matching('an absolute schema path', `/${DESCENDANT}`), `${DOCS} deviate+`),
    enum: rule(
      matching('a name with no space around it', String.raw`\S(?:[^]*\S)?`),
      `if-feature*^ value? ${META}`,
    ),
    'error-app-tag': rule(text),
    'error-message': rule(text),
    extension: rule(identifier, `argument? ${META}`),
    feature: rule(identifier, `if-feature* ${META}`),
    'fraction-digits': rule(matching('a number from 1 to 18', '[1-9]|1[0-8]')),
    grouping: rule(identifier, `${META} ${BODY}`),
    identity: rule(identifier, `if-feature*^ base* ${META}`),
    'if-feature': rule(text),
    import: rule(identifier, 'prefix revision-date? description?^ reference?^'),
    include: rule(identifier, 'revision-date? description?^ reference?^'),
    input: parameters,
    key: rule(matching('names of leaves', String.raw`\s*${NODE}(?:\s+${NODE})*\s*`)),
    leaf: rule(identifier, `${NODE_META} type units? must* default? config? mandatory?`),
    'leaf-list': rule(identifier, `${NODE_META} type units? must* default*^ config? ${ELEMENTS} ordered-by?`),
    length: rule(text, ERROR),
    list: rule(identifier, `${NODE_META} must* key? unique* config? ${ELEMENTS} ordered-by? ${BODY}`),
    mandatory: rule(boolean),
    'max-elements': rule(matching('a positive number or unbounded', String.raw`[1-9]\d*|unbounded`)),
    'min-elements': rule(natural),
    modifier: rule(oneOf('invert-match')),
    module: rule(identifier, `namespace prefix ${MODULE}`),
    must: rule(text, ERROR),
    namespace: rule(matching('a URI', String.raw`\S+`)),
    notification: rule(identifier, `if-feature* must*^ ${META} ${SCOPE} ${DATA}`),
    'ordered-by': rule(oneOf('user', 'system')),
    organization: rule(text),
    output: parameters,
    path: rule(text),
    pattern: rule(text, `modifier?^ ${ERROR}`),
    position: rule(natural),
    prefix: rule(identifier),
    presence: rule(text),
    range: rule(text, ERROR),
    reference: rule(text),
    refine: rule(
      matching('a descendant schema path', DESCENDANT),
      `if-feature*^ must* presence? default* config? mandatory? ${ELEMENTS} ${DOCS}`,
    ),
    'require-instance': rule(boolean),
    revision: rule(date, DOCS),
    'revision-date': rule(date),
    rpc: operation,
    status: rule(oneOf('current', 'deprecated', 'obsolete')),
    submodule: rule(identifier, `belongs-to ${MODULE}`),
    type: rule(
      reference,
      'range? fraction-digits? length? pattern* enum* bit* path? require-instance? base* type*',
    ),
    typedef: rule(identifier, `type units? default? ${META}`),
    unique: rule(matching('descendant schema paths', String.raw`\s*${DESCENDANT}(?:\s+${DESCENDANT})*\s*`)),
    units: rule(text),
    uses: rule(reference, `${NODE_META} refine* augment*`),
    value: rule(matching('an integer', String.raw`-?(?:0|[1-9]\d*)`)),
    when: rule(text, DOCS),
    'yang-version': rule(oneOf('1', '1.1')),
    'yin-element': rule(boolean),
  }),
);
