import { quote } from '../../common/wording.js';
import { checkGrammar } from './check-grammar.js';
import type { Diagnostics } from './diagnostics.js';
import type { ModuleFinder } from './finder.js';
import { Module, type ModuleFile } from './module.js';
import type { Statement } from './statement.js';
import { TAILF_COMMON, tailfCommonPlaceholder } from './tailf.js';

/** XML reserves `xml` and `xmlns`, and replies use `wd` to tag defaults (RFC 6243). */
const RESERVED_PREFIXES = ['xml', 'xmlns', 'wd'];

/** Follows imports and includes (RFC 7950 section 5.1). */
export class Linker {
  /** Every module comes after those that it imports. */
  readonly modules: Module[] = [];
  private readonly linking: ModuleFile[] = [];

  constructor(
    private readonly finder: ModuleFinder,
    private readonly diagnostics: Diagnostics,
  ) {}

  link(file: ModuleFile, isStandIn = false): Module {
    const known = this.modules.find(({ name, revision }) => name === file.name && revision === file.revision);
    if (known) return known;
    const module = new Module(file, isStandIn);
    this.linking.push(file);
    this.addUnit(module, file, []);
    this.linking.pop();
    this.diagnostics.attempt(() => this.register(module, file.root));
    return module;
  }

  /** The module that a submodule belongs to. */
  ownerOf({ root }: ModuleFile): ModuleFile {
    return this.locate(
      root.one('belongs-to') ?? root.fail('a submodule needs a belongs-to statement'),
      'module',
    );
  }

  private register(module: Module, root: Statement): void {
    const others = this.modules.filter(({ name }) => name !== module.name);
    const declared = module.prefix;
    const taken = new Set([...RESERVED_PREFIXES, ...others.map(({ prefix }) => prefix)]);
    for (let n = 2; taken.has(module.prefix); n++) module.prefix = `${declared}${n}`;
    this.modules.push(module);
    const twin = others.find(({ namespace }) => namespace === module.namespace);
    if (twin) root.one('namespace')?.fail(`module ${twin.name} has this namespace already`);
  }

  private addUnit(module: Module, file: ModuleFile, includers: readonly ModuleFile[]): void {
    const { root } = file;
    checkGrammar(root, this.diagnostics);
    const prefixes = new Map([[(root.one('belongs-to') ?? root).value('prefix') ?? '', module]]);
    module.addUnit({ ...file, module, prefixes });
    for (const statement of root.all('import')) {
      this.diagnostics.attempt(() => {
        const prefix = statement.value('prefix') ?? '';
        if (prefixes.has(prefix)) statement.fail(`prefix ${quote(prefix)} is already in use`);
        prefixes.set(prefix, this.import(statement));
      });
    }
    for (const statement of root.all('include')) {
      this.diagnostics.attempt(() => this.include(module, statement, [...includers, file]));
    }
  }

  private import(statement: Statement): Module {
    if (
      statement.argument === TAILF_COMMON &&
      !this.finder.find(TAILF_COMMON, statement.value('revision-date'))
    ) {
      return this.link(
        { root: tailfCommonPlaceholder(), text: '', name: TAILF_COMMON, revision: undefined },
        true,
      );
    }
    const file = this.locate(statement, 'module');
    refuseCycle(statement, this.linking, 'imports');
    if (statement.one('revision-date') && file.root.isYang11 && !statement.isYang11) {
      statement.fail('a YANG 1.0 module cannot import a YANG 1.1 module by revision');
    }
    return this.link(file);
  }

  private include(module: Module, statement: Statement, includers: readonly ModuleFile[]): void {
    if (!statement.isYang11) refuseCycle(statement, includers, 'includes');
    const revision = statement.value('revision-date');
    const included = module.units.slice(1).find(({ name }) => name === statement.argument);
    if (included) {
      if (revision && revision !== included.revision) statement.fail('another revision is included already');
      return;
    }
    const file = this.locate(statement, 'submodule');
    const owner = file.root.value('belongs-to');
    if (owner !== module.name) statement.fail(`submodule ${file.name} belongs to ${owner ?? 'no module'}`);
    if (file.root.isYang11 !== statement.isYang11) {
      statement.fail(`submodule ${file.name} has another yang-version`);
    }
    // RFC 7950 section 5.1. In YANG 1.0, a submodule could bring in another.
    const [main] = includers;
    if (statement.isYang11 && !main?.root.all('include').some(({ argument }) => argument === file.name)) {
      this.diagnostics.attempt(() =>
        this.diagnostics.failUnlessTailf(
          statement,
          `module ${module.name} must include ${file.name} too, as it must all its submodules`,
        ),
      );
    }
    this.addUnit(module, file, includers);
  }

  private locate(statement: Statement, kind: 'module' | 'submodule'): ModuleFile {
    const name = statement.argument;
    const revision = statement.value('revision-date');
    const file = this.finder.find(name, revision);
    if (!file) {
      statement.fail(
        `${kind} ${name}${revision ? `@${revision}` : ''} is not found; name its folder with --yang-path ` +
          "(for NSO's own modules, --yang-path $NCS_DIR/src/ncs/yang)",
      );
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
