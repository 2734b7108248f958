import { textAt, type XmlElement } from '../xml/element.js';
import { escapeText } from '../xml/writer.js';
import { treeOf } from './trace/outline.js';
import type { Exchange } from './trace/sessions.js';

type IdName = 'session-id' | 'lock-id' | 'id';

/** The operations that take an id which the device has issued. A `persist-id` is the client's own choice. */
const TAKEN_BY = new Map<string | undefined, IdName>([
  ['kill-session', 'session-id'],
  ['partial-unlock', 'lock-id'],
  ['modify-subscription', 'id'],
  ['delete-subscription', 'id'],
  ['kill-subscription', 'id'],
]);
const ISSUED_BY = new Map<string | undefined, IdName>([
  ['partial-lock', 'lock-id'],
  ['establish-subscription', 'id'],
]);
/** Stands in for an id that the replay was not given, so that `<kill-session>` cannot hit a stranger. */
const UNUSED_ID = '4294967295';

/** The ids in the trace, and those that the device has issued in their place. */
export class IssuedIds {
  private readonly ids = new Map<string, string>();

  set(name: IdName, traced: string | undefined, issued: string | undefined): void {
    if (traced !== undefined && issued !== undefined) this.ids.set(`${name} ${traced}`, issued);
  }

  learnFrom({ operation, reply }: Exchange, answer: XmlElement): void {
    const name = ISSUED_BY.get(operation?.name);
    if (name && reply) this.set(name, textAt(treeOf(reply.text), name), textAt(answer, name));
  }

  /** The text of the request, with the device's id in place of the trace's. */
  requestOf({ operation, request }: Exchange): string {
    const name = TAKEN_BY.get(operation?.name);
    if (!name) return request;
    const element = new RegExp(
      String.raw`(<(?:[\w.-]+:)?${name}(?:\s[^>]*)?>)\s*\+?0*([1-9]\d*)\s*(?=<)`,
      'g',
    );
    return request.replace(
      element,
      (_, tag: string, id: string) => tag + escapeText(this.ids.get(`${name} ${id}`) ?? UNUSED_ID),
    );
  }
}
