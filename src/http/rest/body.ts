import { HTTPException } from 'hono/http-exception';
import { UserError } from '../../common/errors.js';
import { LimitError } from '../../common/limits.js';
import { readTextFile } from '../../common/text-file.js';
import { quote } from '../../common/wording.js';
import type { Work } from '../../common/work.js';
import { type JsonNode, parseJson } from '../../data/encoding/json-syntax.js';
import { xmlAsJson } from '../../data/encoding/xml-as-json.js';
import { RpcError } from '../../data/rpc-error.js';
import { NodeCounter, readElements, withoutDeclaration } from '../../xml/element.js';
import { XmlSyntaxError } from '../../xml/reader.js';
import type { ModuleSet } from '../../yang/module-set.js';
import { encodingOf } from './media.js';

/** A request's body in either encoding, or undefined if it has none. */
export function* parseBody(
  bytes: Buffer,
  contentType: string | undefined,
  modules: ModuleSet,
): Work<JsonNode | undefined> {
  const malformed = (message: string, line?: number): never => {
    throw new RpcError('malformed-message', message, { line });
  };
  try {
    const text = readTextFile('the body', () => malformed('the body is not UTF-8'), bytes);
    const first = /\S/.exec(text)?.[0];
    if (first === undefined) return undefined;
    // curl labels a body as a form by default, so the encoding is then guessed from the first character.
    const isUnlabelled =
      contentType === undefined || /^(?:application\/x-www-form-urlencoded|text\/plain)/i.test(contentType);
    const encoding = encodingOf(contentType) ?? (isUnlabelled ? (first === '<' ? 'xml' : 'json') : undefined);
    if (!encoding) {
      throw new HTTPException(415, {
        message: `the body is ${quote(contentType ?? '')}, and must be XML or JSON`,
      });
    }
    if (encoding === 'json') return yield* parseJson(text);
    return first === '<'
      ? yield* xmlAsJson(
          yield* readElements(withoutDeclaration(text), new NodeCounter('body-nodes'), { fragment: true }),
          modules,
        )
      : malformed('the Content-Type says XML, but the body is not');
  } catch (error) {
    if (error instanceof LimitError) throw new RpcError('too-big', error.message);
    if (error instanceof XmlSyntaxError) malformed(`not well-formed XML: ${error.message}`, error.line);
    if (error instanceof UserError && !(error instanceof RpcError)) malformed(error.message);
    throw error;
  }
}

/** The content of a wrapper that is the only member of an object, if `isWrapper` takes its name. */
export function unwrap(json: JsonNode, isWrapper: (name: string) => boolean): JsonNode | undefined {
  const [only, second] = json.kind === 'object' ? json.members : [];
  return only && !second && isWrapper(only[0]) ? only[1] : undefined;
}
