import { required } from '../../common/errors.js';
import { quote } from '../../common/wording.js';
import { interned } from '../../xml/namespaces.js';
import type { Statement } from './statement.js';

/** The file of a module or submodule. */
export interface ModuleFile {
  readonly root: Statement;
  readonly text: string;
  readonly name: string;
  readonly revision: string | undefined;
}

/** A module or submodule with its prefixes resolved. */
export interface Unit extends ModuleFile {
  readonly module: Module;
  readonly prefixes: ReadonlyMap<string, Module>;
}

export class Module {
  readonly name: string;
  readonly revision: string | undefined;
  readonly namespace: string;
  /** The module itself, then its submodules. */
  readonly units: Unit[] = [];
  /** Its own prefix, with a number if another module has taken that. Replies use this one. */
  prefix: string;
  /** False for a module that is only imported (RFC 7950 section 5.6.5). */
  implemented = false;
  /** The user has excluded it, so it stays unimplemented even if another module refers to its nodes. */
  isExcluded = false;
  /** False if the capabilities of a device are given, and that device does not implement it. */
  isAnnounced = true;
  /** It only annotates other modules, and is no part of the schema. */
  isAnnotation = false;

  /** A placeholder is an empty module that replaces a missing one. It is never advertised to clients. */
  constructor(
    file: ModuleFile,
    readonly isPlaceholder = false,
  ) {
    this.name = file.name;
    this.revision = file.revision;
    this.namespace = interned(file.root.value('namespace') ?? '');
    this.prefix = file.root.value('prefix') ?? '';
  }

  /** The top-level statements of the module and its submodules. */
  statements(keyword: string): Statement[] {
    return this.units.flatMap(({ root }) => root.all(keyword));
  }

  addUnit(unit: Unit): void {
    this.units.push(unit);
    units.set(unit.root, unit);
  }
}

const units = new WeakMap<Statement, Unit>();

export function unitOf(statement: Statement): Unit {
  return required(units.get(statement.root), 'the module of a statement');
}

/** The module that a prefix means where `statement` is written. No prefix means that module itself. */
export function moduleOf(prefix: string, statement: Statement): Module {
  const { module, prefixes } = unitOf(statement);
  if (prefix === '') return module;
  return prefixes.get(prefix) ?? statement.fail(`prefix ${quote(prefix)} is not that of any import`);
}
