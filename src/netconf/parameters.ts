import { getOrCreate } from '../common/collections.js';
import { didYouMean, listing, quote } from '../common/wording.js';
import type { EditDocument } from '../data/edit/edit.js';
import { type ErrorTag, RpcError } from '../data/rpc-error.js';
import type { DatastoreName } from '../device/datastores/datastore.js';
import { identityOf, type NmdaDatastoreName, nmdaDatastores } from '../device/datastores/nmda.js';
import type { Device } from '../device/device.js';
import { trimSpace, type XmlElement } from '../xml/element.js';
import { NETCONF_NAMESPACE, NOTIFICATION_NAMESPACE } from '../xml/namespaces.js';
import type { XmlAttribute } from '../xml/reader.js';
import type { Identity } from '../yang/identities.js';
import { splitPrefix } from '../yang/source/statement.js';
import { checkAttributes } from './attributes.js';
import { ConfigParameter, isBase } from './message-reader.js';
import {
  INACTIVE_NAMESPACE,
  NCS_NAMESPACE,
  NMDA_NAMESPACE,
  WITH_DEFAULTS_NAMESPACE,
  WITH_TRANSACTION_ID_NAMESPACE,
} from './namespaces.js';

/** Parameters that other modules add to the base operations. */
const AUGMENTED: ReadonlyMap<string, string> = new Map([
  ['comment', NCS_NAMESPACE],
  ['dry-run', NCS_NAMESPACE],
  ['label', NCS_NAMESPACE],
  ['trace-id', NCS_NAMESPACE],
  ['with-service-meta-data', NCS_NAMESPACE],
  ['with-defaults', WITH_DEFAULTS_NAMESPACE],
  ['with-inactive', INACTIVE_NAMESPACE],
  ['with-transaction-id', WITH_TRANSACTION_ID_NAMESPACE],
]);

/** The parameters that may be given more than once. */
const LEAF_LISTS: ReadonlySet<string> = new Set(['negated-origin-filter', 'origin-filter', 'select']);

/** NSO sends these to a device that it takes for another NSO. They ask for data that no device here has. */
const IGNORED = ['with-inactive', 'with-service-meta-data'];

/** The operations to which RFC 8526 section 3.2 adds `<datastore>`. */
const TAKE_IDENTITY = ['lock', 'unlock', 'validate'];

/** RFC 6241 section 7.1 gives them no namespace, and the examples of RFC 5277 give them one. */
export function isFilterAttribute({ name, namespace }: XmlAttribute): boolean {
  return (
    ['type', 'select'].includes(name) && ['', NETCONF_NAMESPACE, NOTIFICATION_NAMESPACE].includes(namespace)
  );
}

/** What an operation takes. An rpc or action has its input checked against the modules instead. */
export type ParameterNames = readonly string[] | 'from the modules';

/** The parameters of one request. They may come in any order, and only a leaf-list may be repeated. */
export class Parameters {
  readonly operation: string;
  private readonly byName = new Map<string, XmlElement[]>();

  constructor(
    operation: XmlElement,
    allowed: ParameterNames,
    private readonly device: Device,
  ) {
    this.operation = operation.tag.name;
    checkAttributes(operation.tag);
    if (allowed === 'from the modules') return;
    for (const element of operation.children) {
      const { tag } = element;
      const { name, namespace } = tag;
      const hasRightNamespace =
        isBase(tag) || namespace === operation.tag.namespace || namespace === AUGMENTED.get(name);
      if (IGNORED.includes(name) && hasRightNamespace) continue;
      if (namespace === NCS_NAMESPACE && !allowed.includes(name)) {
        const message = `the commit parameter ${quote(name)} is not simulated in ${this.operation}`;
        this.fail('operation-not-supported', name, message, element);
      }
      if (!allowed.includes(name)) {
        this.fail(
          'unknown-element',
          name,
          `${operation.tag.name} has no parameter ${quote(name)}${didYouMean(name, allowed)}`,
          element,
        );
      }
      if (!hasRightNamespace) {
        throw new RpcError(
          'unknown-namespace',
          `the parameter ${name} is not in the namespace ${quote(namespace)}`,
          {
            type: 'protocol',
            element: tag,
            info: { 'bad-element': name, 'bad-namespace': namespace },
          },
        );
      }
      if (this.byName.has(name) && !LEAF_LISTS.has(name)) {
        this.fail('bad-element', name, `the parameter ${name} is given twice`, element);
      }
      checkAttributes(tag, name === 'filter' ? isFilterAttribute : undefined);
      getOrCreate(this.byName, name, () => []).push(element);
    }
  }

  element(name: string): XmlElement | undefined {
    return this.byName.get(name)?.[0];
  }

  /** The entries of a leaf-list. */
  all(name: string): readonly XmlElement[] {
    return this.byName.get(name) ?? [];
  }

  /** Which of the cases of a choice is given, if any. */
  atMostOneOf<T extends string>(...names: T[]): T | undefined {
    const [first, second] = names.filter((name) => this.byName.has(name));
    if (second) this.fail('bad-element', second, `${first} and ${second} cannot be given together`);
    return first;
  }

  required(name: string): XmlElement {
    return this.element(name) ?? this.fail('missing-element', name, `the parameter ${name} is missing`);
  }

  text(name: string, element = this.element(name)): string | undefined {
    return element && trimSpace(this.asLeaf(element).content);
  }

  leafList(name: string): XmlElement[] {
    return this.all(name).map((element) => this.asLeaf(element));
  }

  flag(name: string): boolean {
    const text = this.text(name);
    if (text) this.fail('invalid-value', name, `${name} takes no value; write <${name}/> or leave it out`);
    return text !== undefined;
  }

  oneOf<T extends string>(name: string, allowed: readonly T[]): T | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    return (
      allowed.find((each) => each === text) ??
      this.fail('invalid-value', name, `${name} ${quote(text)} is not one of ${listing(allowed)}`)
    );
  }

  positiveInteger(name: string): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const value = /^\+?\d+$/.test(text) ? Number(text) : 0;
    return value >= 1 && value < 2 ** 32
      ? value
      : this.fail(
          'invalid-value',
          name,
          `${name} ${quote(text)} is not an integer in the range 1..4294967295`,
        );
  }

  /** The value of an identityref, which must be derived from `base`. */
  identity(element: XmlElement, base: string): Identity {
    const { name, scope } = element.tag;
    const { modules, identities } = this.device.schema;
    const text = this.text(name, element) ?? '';
    const [prefix, localName] = splitPrefix(text);
    const module = modules.withNamespace(scope.resolve(prefix) ?? '');
    const identity = module && identities.find(`${module.name}:${localName}`);
    if (identity?.enabled && identity.bases.has(base)) return identity;
    const { module: home } = identities.get(base);
    const remedy =
      module === home ? '' : `; its prefix must be declared, as in xmlns:${home.prefix}="${home.namespace}"`;
    const message = `${name} ${quote(text)} is not an identity that is derived from ${base}${remedy}`;
    return this.fail('invalid-value', name, message, element);
  }

  /** A `<datastore>` of RFC 8526. */
  nmdaDatastore(element = this.required('datastore')): NmdaDatastoreName {
    const { id, name } = this.identity(element, 'ietf-datastores:datastore');
    const names = nmdaDatastores(this.device.datastores.names);
    return (
      names.find((each) => identityOf(each) === id) ??
      this.fail(
        'invalid-value',
        'datastore',
        `there is no datastore ${name}; this device has ${listing(names)}`,
        element,
      )
    );
  }

  /** A `<datastore>` that is to be changed or locked. */
  writableDatastore(element = this.required('datastore')): DatastoreName {
    const name = this.nmdaDatastore(element);
    if (name !== 'intended' && name !== 'operational') return name;
    return this.fail('invalid-value', 'datastore', `the ${name} datastore is read-only`, element);
  }

  datastore(name: 'source' | 'target'): DatastoreName {
    const element = this.required(name);
    const choice = this.choiceIn(name);
    if (this.isIdentity(choice)) return this.writableDatastore(choice);
    const { tag } = choice;
    const names = this.device.datastores.names;
    const hasRightNamespace = isBase(tag) || tag.namespace === element.tag.namespace;
    return (
      names.find((each) => each === tag.name && hasRightNamespace) ??
      this.fail(
        'invalid-value',
        name,
        `the ${name} cannot be ${quote(tag.name)}; this device has ${names.join(' and ')}`,
        choice,
      )
    );
  }

  /** The `<target>` of an operation that changes it. */
  writableTarget(): DatastoreName {
    const target = this.datastore('target');
    if (target !== 'running' || this.device.model.mode.writableRunning) return target;
    throw new RpcError(
      'operation-not-supported',
      'this device has no :writable-running; edit the candidate and commit it',
      { parameterPath: ['target'] },
    );
  }

  /** A `<source>` that may hold the configuration itself. */
  sourceOrConfig(): DatastoreName | EditDocument {
    const element = this.choiceIn('source');
    return element instanceof ConfigParameter ? documentOf(element) : this.datastore('source');
  }

  /** The `<source>` of `<validate>`, which can be any configuration datastore. */
  validatedSource(): DatastoreName | 'intended' | EditDocument {
    const element = this.choiceIn('source');
    if (!this.isIdentity(element)) return this.sourceOrConfig();
    const name = this.nmdaDatastore(element);
    if (name !== 'operational') return name;
    return this.fail(
      'invalid-value',
      'datastore',
      'only a configuration datastore can be validated',
      element,
    );
  }

  config(): EditDocument {
    const element = this.required('config');
    return element instanceof ConfigParameter
      ? documentOf(element)
      : this.fail('bad-element', 'config', 'config is not in the NETCONF namespace');
  }

  fail(tag: ErrorTag, name: string, message: string, element = this.element(name)): never {
    const info = tag === 'invalid-value' ? {} : { 'bad-element': name };
    throw new RpcError(tag, message, {
      type: 'protocol',
      info,
      element: element?.tag,
    });
  }

  private asLeaf(element: XmlElement): XmlElement {
    const [{ name }, child] = [element.tag, element.children[0]];
    if (!child) return element;
    this.fail('unknown-element', name, `${name} holds a value, not the element ${child.tag.name}`, child);
  }

  private isIdentity({ tag: { name, namespace } }: XmlElement): boolean {
    const isAugmented = this.device.model.nmda && TAKE_IDENTITY.includes(this.operation);
    return isAugmented && name === 'datastore' && namespace === NMDA_NAMESPACE;
  }

  private choiceIn(name: string): XmlElement {
    const [only, second] = this.required(name).children;
    if (second) this.fail('bad-element', name, `the ${name} must name one datastore, not several`, second);
    if (only) checkAttributes(only.tag);
    return (
      only ??
      this.fail(
        'missing-element',
        name,
        `the ${name} must name a datastore, as in <${name}><running/></${name}>`,
      )
    );
  }
}

/** An error at the top level of a `<config>` has no data path, so it points at that element. */
function documentOf({ reader, tag: element }: ConfigParameter): EditDocument {
  const { edits, errors } = reader.document;
  const located = errors.map((error) =>
    error.details.path?.length
      ? error
      : new RpcError(error.tag, error.message, { ...error.details, element }),
  );
  return { edits, errors: located };
}
