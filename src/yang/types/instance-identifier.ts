import { trimSpace } from '../../xml/element.js';
import { formatUnmaskedPath, formatUnmaskedXmlPath, type InstancePath, parsePath } from '../instance-path.js';
import type { RootNode } from '../nodes.js';
import { type Namespaces, Rejection, type ValueContext, YangType } from './type.js';

/** RFC 7950 section 9.13. The canonical value is the form of RFC 7951. */
export class InstanceIdentifierType extends YangType {
  readonly builtIn = 'instance-identifier';

  constructor(
    private readonly requireInstance: boolean,
    private readonly root: RootNode,
    private readonly canonical: ValueContext,
  ) {
    super();
  }

  override get requiresInstance(): boolean {
    return this.requireInstance;
  }

  override get hasPrefixes(): boolean {
    return true;
  }

  parse(text: string, context: ValueContext): string | Rejection {
    const path = parsePath(trimSpace(text), this.root, { ...context, jsonKind: undefined });
    return path instanceof Rejection ? path : formatUnmaskedPath(path);
  }

  pathOf(value: string): InstancePath {
    const path = parsePath(value, this.root, { ...this.canonical, isStored: true });
    if (path instanceof Rejection) throw new Error(`the stored path ${value} ${path.reason}`);
    return path;
  }

  override toXml(value: string, namespaces: Namespaces): string {
    return formatUnmaskedXmlPath(this.pathOf(value), namespaces);
  }
}
