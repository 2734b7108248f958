import { trimSpace } from '../../xml/element.js';
import { Rejection, YangType } from './type.js';

/** RFC 7950 section 9.5. */
export class BooleanType extends YangType {
  readonly builtIn = 'boolean';

  parse(text: string): string | Rejection {
    const word = trimSpace(text);
    return word === 'true' ? 'true' : word === 'false' ? 'false' : new Rejection('is not true or false');
  }
}
