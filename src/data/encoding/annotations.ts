import { formatLocation, type Warn } from '../../common/errors.js';
import type { DataNode } from '../../yang/nodes.js';
import { splitPrefix } from '../../yang/source/statement.js';

/** Metadata on a node (RFC 7952): an attribute in XML, a member of an `@` object in JSON. */
export interface Annotation {
  /** With its prefix, if it has one. */
  readonly name: string;
  readonly value: string;
}

/** Whether a node with these annotations is part of the data. */
export type AnnotationFilter = (node: DataNode, annotations: readonly Annotation[], line: number) => boolean;

/** Annotations that NSO keeps for its own use and that have no effect on a device. */
const BOOKKEEPING = ['refcounter', 'backpointer', 'original-value', 'tags', 'annotation'];

/** Leaves out what is inactive, as NSO does when it writes to a device. */
export function annotationFilterFor(file: string, warn: Warn): AnnotationFilter {
  const reported = new Set<string>();
  return (node, annotations, line) => {
    const location = formatLocation({ file, line });
    for (const { name, value } of annotations) {
      const [, localName] = splitPrefix(name);
      if (localName === 'inactive') {
        if (value === 'false') continue;
        warn(`${location}: ${node.name} is inactive and is left out`);
        return false;
      }
      if (BOOKKEEPING.includes(localName) || reported.has(name)) continue;
      reported.add(name);
      warn(`${location}: the attribute ${name} is unknown, and is ignored throughout the file`);
    }
    return true;
  };
}
