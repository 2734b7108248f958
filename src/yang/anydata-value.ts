/**
 * XML cannot tell a number from a string, or an array of one from its item. Where that would change JSON content,
 * the stored value of an anydata begins with the JSON, inside this processing instruction.
 */
const [JSON_START, JSON_END] = ['<?json ', '?>'];

export function withJson(xml: string, json: string): string {
  return JSON_START + json.replaceAll('>', '\\u003e') + JSON_END + xml;
}

/** The JSON text that a stored anydata has beside its XML, if any. */
export function jsonOfAnydata(stored: string): string | undefined {
  return stored.startsWith(JSON_START)
    ? stored.slice(JSON_START.length, stored.indexOf(JSON_END))
    : undefined;
}

export function xmlOfAnydata(stored: string): string {
  return stored.startsWith(JSON_START) ? stored.slice(stored.indexOf(JSON_END) + JSON_END.length) : stored;
}
