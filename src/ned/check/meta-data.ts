import { formatLocation, UserError } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';
import { didYouMean, quote } from '../../common/wording.js';
import {
  descend,
  parseFragment,
  textAt,
  trimSpace,
  withoutDeclaration,
  type XmlElement,
} from '../../xml/element.js';
import { XmlSyntaxError } from '../../xml/reader.js';
import { splitPrefix } from '../../yang/source/statement.js';
import { error, type Finding, warning } from './report.js';

const NAMESPACE = 'http://tail-f.com/ns/ncs-packages';
/** The children of `<ncs-package>`, in the order that NSO's manual asks for. */
const ELEMENTS = [
  'name',
  'package-version',
  'display-name',
  'description',
  'ncs-min-version',
  'ncs-max-version',
  'single-sign-on-url',
  'python-package',
  'directory',
  'templates',
  'template-loading-mode',
  'supported-ned-id',
  'supported-ned-id-match',
  'required-package',
  'component',
];
const VERSIONS = ['package-version', 'ncs-min-version', 'ncs-max-version'];
const NED_TYPES = ['netconf', 'snmp', 'cli', 'generic'];

type Report = (severity: typeof error, element: XmlElement, message: string) => void;

/** Checks a `package-meta-data.xml`, or the `.in` file from which the build makes it. */
export function checkMetaData(file: string, content: Buffer | undefined): Finding[] {
  let roots: XmlElement[];
  try {
    roots = parseFragment(withoutDeclaration(readTextFile(file, () => undefined, content)));
  } catch (thrown) {
    if (!(thrown instanceof UserError)) throw thrown;
    const line = thrown instanceof XmlSyntaxError ? thrown.line : undefined;
    return [error('build', formatLocation({ file, line }), `NSO cannot read it: ${thrown.message}`)];
  }
  const [root] = roots;
  if (roots.length > 1 || root?.tag.name !== 'ncs-package' || root.tag.namespace !== NAMESPACE) {
    return [error('build', file, `it must hold one <ncs-package xmlns="${NAMESPACE}">`)];
  }
  const findings: Finding[] = [];
  const report: Report = (severity, { tag: { line } }, message) =>
    findings.push(severity('build', formatLocation({ file, line }), message));
  checkElements(root, report);
  checkComponents(root, file.endsWith('.in'), report);
  return findings;
}

function checkElements(root: XmlElement, report: Report): void {
  requireTexts(root, ['name', 'package-version'], report);
  if (descend(root, 'ncs-min-version').length === 0) report(warning, root, 'it has no <ncs-min-version>');
  let previous = 'name';
  for (const child of root.children) {
    const [{ name }, text] = [child.tag, trimSpace(child.content)];
    if (!ELEMENTS.includes(name)) {
      report(warning, child, `NSO's manual has no <${name}> here${didYouMean(name, ELEMENTS)}`);
      continue;
    }
    if (ELEMENTS.indexOf(name) < ELEMENTS.indexOf(previous)) {
      report(warning, child, `NSO's manual puts <${name}> before <${previous}>`);
    }
    previous = name;
    if (VERSIONS.includes(name) && text !== '' && !/^\d\S*$/.test(text)) {
      report(error, child, `${name} ${quote(text)} is not a version, such as 1.0`);
    }
  }
}

function checkComponents(root: XmlElement, isTemplate: boolean, report: Report): void {
  for (const component of descend(root, 'component')) requireTexts(component, ['name'], report);
  for (const device of descend(root, 'component/ned/device')) requireTexts(device, ['vendor'], report);
  if (descend(root, 'component/ned/netconf').length === 0) {
    const other = NED_TYPES.find((type) => descend(root, `component/ned/${type}`).length > 0);
    report(
      error,
      root,
      other
        ? `it declares a ${other} NED, and not a NETCONF NED`
        : 'no <component> has <ned><netconf>, so NSO will not take the package as a NETCONF NED',
    );
  }
  // In the `.in` file, the ned-id is a placeholder that the build replaces.
  for (const id of isTemplate ? [] : descend(root, 'component/ned/netconf/ned-id')) {
    const text = trimSpace(id.content);
    const [prefix] = splitPrefix(text);
    if (!/^\S+$/.test(text)) report(error, id, `ned-id ${quote(text)} is not an identity`);
    else if (prefix !== '' && !id.tag.scope.resolve(prefix)) {
      report(error, id, `the prefix of ned-id ${quote(text)} is not declared`);
    }
  }
}

function requireTexts(parent: XmlElement, names: readonly string[], report: Report): void {
  for (const name of names.filter((each) => !textAt(parent, each))) {
    report(error, parent, `<${parent.tag.name}> needs a <${name}>`);
  }
}
