import { UserError, type Warn } from '../common/errors.js';
import { readTextFile } from '../common/text-file.js';
import type { TransactionModeName } from '../device/commit/transaction-modes.js';
import { transactionModeOf } from '../netconf/capabilities.js';
import { descend, parseFragment, textAt, withoutDeclaration, type XmlElement } from '../xml/element.js';
import { XmlSyntaxError } from '../xml/reader.js';
import type { AnnouncedModule } from '../yang/source/selection.js';

/** An entry of a YANG library, which gives the values of a path below it. */
type Entry = (path: string) => string[];

const ENTRY_NAMES = ['module', 'import-only-module'];

/**
 * The modules in a saved hello, or in a YANG library (RFC 7895 or RFC 8525) as XML or JSON. A plain list of
 * capabilities will do for a hello.
 */
export function readCapabilitiesFile(file: string, warn: Warn): AnnouncedModule[] {
  const text = readTextFile(file, warn);
  const modules = [...libraryIn(text, file), ...helloIn(text)];
  if (modules.length === 0) {
    throw new UserError('names no module, so it is neither a hello nor a YANG library', { file });
  }
  return modules;
}

/** The transaction mode of the device whose hello is in the file. A YANG library gives none. */
export function transactionModeIn(file: string): TransactionModeName | undefined {
  const text = withoutComments(readTextFile(file, () => undefined));
  return transactionModeOf(text.split(/[\s<>"']+/));
}

function withoutComments(text: string): string {
  return text.replace(/<!--[^]*?-->/g, '');
}

/** RFC 6020 section 5.6.4. Saved hellos are often not well-formed XML, so this reads them as text. */
function helloIn(text: string): AnnouncedModule[] {
  const queries = withoutComments(text).matchAll(/\?([^\s<>"'?]+)/g);
  return withDeviations(
    [...queries].flatMap(([, query = '']) => {
      const parameters = new URLSearchParams(query.replaceAll('&amp;', '&'));
      const list = (name: string): string[] => parameters.get(name)?.split(',').filter(Boolean) ?? [];
      const [[name], [revision]] = [list('module'), list('revision')];
      return name ? { name, revision, features: list('features'), deviations: list('deviations') } : [];
    }),
  );
}

function libraryIn(text: string, file: string): AnnouncedModule[] {
  let entries: [string, Entry][] = [];
  try {
    if (text.trimStart().startsWith('{')) entries = jsonEntries(JSON.parse(text), '');
    else if (/<(?:[\w.-]+:)?module[\s>]/.test(text)) {
      entries = parseFragment(withoutDeclaration(text).replaceAll(']]>]]>', '')).flatMap(xmlEntries);
    }
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof XmlSyntaxError)) throw error;
    throw new UserError(`cannot be read as a YANG library: ${error.message}`, { file });
  }
  return withDeviations(
    entries.flatMap(([kind, values]) =>
      values('name').map((name) => ({
        name,
        revision: values('revision')[0],
        features: values('feature'),
        deviations: [...values('deviation'), ...values('deviation/name')],
        isImportOnly: kind !== 'module' || values('conformance-type').includes('import'),
      })),
    ),
  );
}

function xmlEntries(element: XmlElement): [string, Entry][] {
  const { name } = element.tag;
  if (!ENTRY_NAMES.includes(name) || !textAt(element, 'name')) return element.children.flatMap(xmlEntries);
  return [
    [
      name,
      (path) =>
        descend(element, path)
          .map(({ content }) => content.trim())
          .filter(Boolean),
    ],
  ];
}

function jsonEntries(value: unknown, name: string): [string, Entry][] {
  if (Array.isArray(value)) return value.flatMap((item) => jsonEntries(item, name));
  if (typeof value !== 'object' || value === null) return [];
  if (ENTRY_NAMES.includes(name)) return [[name, (path) => jsonValues(value, path.split('/'))]];
  return Object.entries(value).flatMap(([key, member]) => jsonEntries(member, key.replace(/^.*:/, '')));
}

function jsonValues(value: unknown, path: readonly string[]): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => jsonValues(item, path));
  const [step, ...rest] = path;
  if (step === undefined) return typeof value === 'string' && value !== '' ? [value] : [];
  return typeof value === 'object' && value !== null ? jsonValues(Reflect.get(value, step), rest) : [];
}

/** A device may name a deviation module only beside the module that it changes. It is implemented all the same. */
function withDeviations(modules: readonly (AnnouncedModule & { deviations: string[] })[]): AnnouncedModule[] {
  const deviating = new Set(modules.flatMap(({ deviations }) => deviations));
  const listed = new Set(modules.map(({ name }) => name));
  return [
    ...modules.map((module) => (deviating.has(module.name) ? { ...module, isImportOnly: false } : module)),
    ...[...deviating].filter((name) => !listed.has(name)).map((name) => ({ name })),
  ];
}
