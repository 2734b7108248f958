import { quote } from '../../common/wording.js';
import { isAnnotationModule } from './annotations.js';
import { checkGrammar } from './check-grammar.js';
import { type Diagnostics, MissingModule, tolerate } from './diagnostics.js';
import type { ModuleFinder } from './finder.js';
import type { LeftOut } from './left-out.js';
import { Module, type ModuleFile } from './module.js';
import { type Statement, YangError } from './statement.js';
import { TAILF_COMMON, tailfCommonPlaceholder } from './tailf.js';

/** XML reserves `xml` and `xmlns`, and replies use `wd` to tag defaults (RFC 6243). */
const RESERVED_PREFIXES = ['xml', 'xmlns', 'wd'];

/** Follows imports and includes (RFC 7950 section 5.1). */
export class Linker {
  /** Every module comes after those that it imports. */
  readonly modules: Module[] = [];
  private readonly linking: ModuleFile[] = [];
  private readonly failed = new Map<Statement, YangError>();

  constructor(
    private readonly finder: ModuleFinder,
    private readonly leftOut: LeftOut,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** Links and implements a module, or the module of a submodule. Throws if it has to be left out. */
  implement(given: ModuleFile): Module {
    const file = given.root.keyword === 'module' ? given : this.ownerOf(given);
    const chosen = this.finder.find(file.name) ?? file;
    if (chosen.revision !== file.revision) {
      this.diagnostics.warn(
        file.root,
        `not implemented, since revision ${chosen.revision} of ${file.name} is`,
        'revision',
      );
    }
    const module = this.link(chosen);
    module.implemented = true;
    return module;
  }

  private link(file: ModuleFile, isPlaceholder = false): Module {
    const known = this.modules.find(({ name, revision }) => name === file.name && revision === file.revision);
    if (known) return known;
    const failure = this.failed.get(file.root);
    if (failure) throw failure;
    const module = new Module(file, isPlaceholder);
    module.isAnnotation = isAnnotationModule(file.root);
    const errors: YangError[] = [];
    this.linking.push(file);
    this.addUnit(module, file, [], errors);
    this.linking.pop();
    if (errors.length === 0) collect(errors, () => this.register(module, file.root));
    const [cause] = errors;
    if (!cause) return module;
    for (const error of errors) this.leftOut.add(file.name, error);
    this.failed.set(file.root, cause);
    throw cause;
  }

  /** The module that a submodule belongs to. */
  private ownerOf({ root }: ModuleFile): ModuleFile {
    return this.locate(
      root.one('belongs-to') ?? root.fail('a submodule needs a belongs-to statement'),
      'module',
    );
  }

  private register(module: Module, root: Statement): void {
    const missing = ['namespace', 'prefix'].find((keyword) => !root.one(keyword));
    if (missing) root.fail(`module ${quote(module.name)} needs a ${missing} statement`);
    if (!module.isAnnotation) {
      const others = this.modules.filter(({ name, isAnnotation }) => name !== module.name && !isAnnotation);
      const twin = others.find(({ namespace }) => namespace === module.namespace);
      if (twin) root.one('namespace')?.fail(`module ${twin.name} has this namespace already`);
      const declared = module.prefix;
      const taken = new Set([...RESERVED_PREFIXES, ...others.map(({ prefix }) => prefix)]);
      for (let n = 2; taken.has(module.prefix); n++) module.prefix = `${declared}${n}`;
    }
    this.modules.push(module);
  }

  private addUnit(
    module: Module,
    file: ModuleFile,
    includers: readonly ModuleFile[],
    errors: YangError[],
  ): void {
    const { root } = file;
    checkGrammar(root, this.diagnostics);
    const prefixes = new Map([[(root.one('belongs-to') ?? root).value('prefix') ?? '', module]]);
    module.addUnit({ ...file, module, prefixes });
    const needed = this.diagnostics.isLenient ? prefixesInArguments(root) : undefined;
    for (const statement of root.all('import')) {
      const prefix = statement.value('prefix') ?? '';
      const link = (): void => {
        if (!prefixes.has(prefix)) prefixes.set(prefix, this.import(statement));
        else tolerate(statement, 'statement', `prefix ${quote(prefix)} is already in use`);
      };
      // An import that supplies only extensions, or nothing, is no reason to leave a module out.
      if (needed?.has(prefix) === false) this.diagnostics.attempt(link);
      else collect(errors, link);
    }
    for (const statement of root.all('include')) {
      collect(errors, () => this.include(module, statement, [...includers, file], errors));
    }
  }

  private import(statement: Statement): Module {
    if (
      statement.argument === TAILF_COMMON &&
      !this.finder.find(TAILF_COMMON, statement.value('revision-date'))
    ) {
      const root = tailfCommonPlaceholder();
      this.diagnostics.watch(root);
      return this.link({ root, text: '', name: TAILF_COMMON, revision: undefined }, true);
    }
    const file = this.locate(statement, 'module');
    refuseCycle(statement, this.linking, 'imports');
    if (statement.one('revision-date') && file.root.isYang11 && !statement.isYang11) {
      tolerate(statement, 'accepted', 'a YANG 1.0 module cannot import a YANG 1.1 module by revision');
    }
    return this.link(file);
  }

  private include(
    module: Module,
    statement: Statement,
    includers: readonly ModuleFile[],
    errors: YangError[],
  ): void {
    if (!statement.isYang11) {
      this.diagnostics.attempt(() => refuseCycle(statement, includers, 'includes'), 'accepted');
    }
    if (statement.argument === module.name && includers.length > 1 && !statement.isYang11) return;
    const revision = statement.value('revision-date');
    const included = module.units.slice(1).find(({ name }) => name === statement.argument);
    if (included) {
      if (revision && revision !== included.revision) {
        tolerate(statement, 'revision', 'another revision is included already');
      }
      return;
    }
    const file = this.locate(statement, 'submodule');
    const owner = file.root.value('belongs-to');
    if (owner !== module.name) statement.fail(`submodule ${file.name} belongs to ${owner ?? 'no module'}`);
    if (file.root.isYang11 !== statement.isYang11) {
      this.diagnostics.attempt(() =>
        tolerate(statement, 'accepted', `submodule ${file.name} has another yang-version`, 'ned'),
      );
    }
    // RFC 7950 section 5.1. In YANG 1.0, a submodule could bring in another.
    const [main] = includers;
    if (statement.isYang11 && !main?.root.all('include').some(({ argument }) => argument === file.name)) {
      this.diagnostics.attempt(() =>
        tolerate(
          statement,
          'accepted',
          `module ${module.name} must include ${file.name} too, as it must all its submodules`,
          'tailf',
        ),
      );
    }
    this.addUnit(module, file, includers, errors);
  }

  private locate(statement: Statement, kind: 'module' | 'submodule'): ModuleFile {
    const name = statement.argument;
    const revision = statement.value('revision-date');
    const wanted = `${kind} ${name}${revision ? `@${revision}` : ''}`;
    const file = this.finder.find(name, revision) ?? this.finder.find(name);
    const problem =
      `${wanted} is not found; name its folder with --yang-path ` +
      "(for NSO's own modules, --yang-path $NCS_DIR/src/ncs/yang)";
    if (!file) throw new MissingModule(wanted, problem, statement);
    if (revision !== undefined && revision !== file.revision) {
      if (!this.diagnostics.isLenient) {
        this.diagnostics.report(new MissingModule(wanted, problem, statement), 'revision');
      } else this.diagnostics.warn(file.root, `taken in place of ${wanted}, which is not found`, 'revision');
    }
    if (file.root.keyword !== kind) statement.fail(`${name} is a ${file.root.keyword}, not a ${kind}`);
    return file;
  }
}

function refuseCycle(statement: Statement, chain: readonly ModuleFile[], what: string): void {
  const start = chain.findIndex(({ name }) => name === statement.argument);
  if (start < 0) return;
  const circle = [...chain.slice(start).map(({ name }) => name), statement.argument];
  statement.fail(`${what} must not form a circle: ${circle.join(' -> ')}`);
}

function collect(errors: YangError[], step: () => void): void {
  try {
    step();
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
    errors.push(error);
  }
}

/** The prefixes that the statements of YANG itself use in a file. */
function prefixesInArguments(root: Statement): Set<string> {
  const prefixes = new Set<string>();
  root.walk(({ keyword, argument, isExtension }) => {
    if (isExtension || keyword === 'description' || keyword === 'reference' || !argument.includes(':')) {
      return;
    }
    for (const [prefix] of argument.matchAll(/(?<![\w.-])[\w.-]+(?=:)/g)) prefixes.add(prefix);
  });
  return prefixes;
}
