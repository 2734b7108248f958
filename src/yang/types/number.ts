import { trimSpace } from '../../xml/element.js';
import type { Statement } from '../source/statement.js';
import { Intervals } from './intervals.js';
import { Rejection, type ValueContext, YangType } from './type.js';

const SMALL_CANONICAL_INTEGER = /^(?:0|-?[1-9]\d{0,14})$/;
const DECIMAL = /^([+-]?)0*(\d{1,20})(?:\.(\d+))?$/;

/** The integer types and decimal64, which is an integer scaled by a power of ten (RFC 7950 9.2 and 9.3). */
export class NumberType extends YangType {
  private constructor(
    readonly builtIn: string,
    readonly range: Intervals,
    readonly fractionDigits: number,
  ) {
    super();
  }

  static integer(builtIn: string): NumberType {
    const size = 2n ** BigInt(builtIn.replace(/\D+/, ''));
    const least = builtIn.startsWith('u') ? 0n : -size / 2n;
    return new NumberType(builtIn, new Intervals([[least, least + size - 1n]]), 0);
  }

  static decimal(fractionDigits: number): NumberType {
    return new NumberType('decimal64', NumberType.integer('int64').range, fractionDigits);
  }

  restrict(type: Statement): NumberType {
    const statement = type.one('range');
    if (!statement) return this;
    const range = this.range.restrict(statement, (text) => this.scale(text));
    return new NumberType(this.builtIn, range, this.fractionDigits);
  }

  parse(text: string, context: ValueContext): string | Rejection {
    const isInteger = this.fractionDigits === 0;
    if (isInteger && SMALL_CANONICAL_INTEGER.test(text) && this.range.includes(Number(text))) return text;
    const trimmed = trimSpace(text);
    const scaled = this.scale(isInteger && context.encoding === 'yang' ? fromHexOrOctal(trimmed) : trimmed);
    if (scaled !== undefined && this.range.includes(scaled)) return this.format(scaled);
    const range = this.range.describe((bound) => this.format(bound));
    if (scaled !== undefined) return new Rejection(`is outside the range ${range}`, this.range.statement);
    const kind = isInteger ? 'an integer' : `a number with at most ${this.fractionDigits} fraction digits`;
    return new Rejection(`is not ${kind} in the range ${range}`);
  }

  override sortKey(value: string): string {
    if (this.fractionDigits === 0 && !value.startsWith('-')) {
      return String.fromCharCode(0x61 + value.length) + value;
    }
    return `0${((this.scale(value) ?? 0n) + 2n ** 63n).toString().padStart(20, '0')}`;
  }

  format(scaled: bigint): string {
    if (this.fractionDigits === 0) return scaled.toString();
    const digits = (scaled < 0n ? -scaled : scaled).toString().padStart(this.fractionDigits + 1, '0');
    const fraction = digits.slice(-this.fractionDigits).replace(/0+$/, '') || '0';
    return `${scaled < 0n ? '-' : ''}${digits.slice(0, -this.fractionDigits)}.${fraction}`;
  }

  private scale(text: string): bigint | undefined {
    const [, sign = '', whole, fraction = ''] = DECIMAL.exec(text) ?? [];
    if (whole === undefined || (fraction !== '' && this.fractionDigits === 0)) return undefined;
    if (/[1-9]/.test(fraction.slice(this.fractionDigits))) return undefined;
    return BigInt(sign + whole + fraction.slice(0, this.fractionDigits).padEnd(this.fractionDigits, '0'));
  }
}

/** RFC 7950 section 9.2.1: a `default` in a module may be hexadecimal or octal, but a value in data may not. */
function fromHexOrOctal(text: string): string {
  const [, sign = '', hex, octal] = /^([+-]?)0(?:x([\da-fA-F]+)|([0-7]+))$/.exec(text) ?? [];
  // A leading zero makes it octal, so `08` is no number at all.
  if (hex === undefined && octal === undefined) return /^[+-]?0\d/.test(text) ? '' : text;
  return sign + BigInt(hex === undefined ? `0o${octal}` : `0x${hex}`).toString();
}
