import type { Statement } from '../source/statement.js';
import { ANY_LENGTH, type Intervals, restrictLength } from './intervals.js';
import { Rejection, YangType } from './type.js';

/** RFC 7950 section 9.8. */
export class BinaryType extends YangType {
  readonly builtIn = 'binary';

  constructor(readonly lengths: Intervals = ANY_LENGTH) {
    super();
  }

  restrict(type: Statement): BinaryType {
    return new BinaryType(restrictLength(this.lengths, type));
  }

  parse(text: string): string | Rejection {
    const base64 = text.replace(/[ \t\r\n]/g, '');
    if (base64.length % 4 !== 0 || !/^[A-Za-z\d+/]*={0,2}$/.test(base64)) {
      return new Rejection('is not base64');
    }
    const octets = Buffer.from(base64, 'base64');
    if (this.lengths.includes(octets.length)) return octets.toString('base64');
    return new Rejection(
      `holds ${octets.length} octets, not ${this.lengths.describe(String)}`,
      this.lengths.statement,
    );
  }
}
