import type { Warn } from '../common/errors.js';
import { readSource, type TextSource } from '../common/text-file.js';
import type { JsonNode } from '../data/encoding/json-syntax.js';
import type { YamlFile } from '../data/files/yaml-file.js';

/** Reads a value of a drill that is a file name, a string of XML or JSON, or the data itself in YAML. */
export function readData(yaml: YamlFile, node: JsonNode, warn: Warn): TextSource {
  const { file } = yaml;
  if (node.kind !== 'string') return { file, text: asJson(node) };
  if (/^\s*[<{]/.test(node.text)) return { file, text: '\n'.repeat(node.line) + node.text };
  return yaml.at(node, () => readSource(yaml.resolve(node.text), warn));
}

/**
 * Converts YAML data to JSON with each value on its original line, so that errors cite lines of the drill
 * file.
 */
function asJson(top: JsonNode): string {
  let line = 1;
  const moveTo = (node: JsonNode): string => {
    const gap = Math.max(0, node.line - line);
    line += gap;
    return '\n'.repeat(gap);
  };
  const write = (node: JsonNode): string => {
    if (node.kind === 'array') return `[${node.items.map((item) => moveTo(item) + write(item)).join(',')}]`;
    if (node.kind !== 'object') return node.kind === 'null' ? 'null' : JSON.stringify(node.text);
    return `{${node.members.map(([name, value]) => `${moveTo(value)}${JSON.stringify(name)}: ${write(value)}`).join(',')}}`;
  };
  return moveTo(top) + write(top);
}
