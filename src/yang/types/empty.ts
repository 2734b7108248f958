import { trimSpace } from '../../xml/element.js';
import { Rejection, type ValueContext, YangType } from './type.js';

/** RFC 7950 section 9.11. */
export class EmptyType extends YangType {
  readonly builtIn = 'empty';

  parse(text: string, context: ValueContext): string | Rejection {
    if (context.encoding === 'yang') return new Rejection('is a value, and type empty has none');
    return trimSpace(text) === '' ? '' : new Rejection('is a value, and this leaf takes none');
  }
}
