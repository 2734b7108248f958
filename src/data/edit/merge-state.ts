import { atOnce } from '../../common/work.js';
import type { Schema } from '../../yang/schema.js';
import type { JsonNode } from '../encoding/json-syntax.js';
import { readJson } from '../encoding/read-json.js';
import type { Branch } from '../tree/instance.js';
import { applyEdits } from './apply-edit.js';

/**
 * Adds state data that the server keeps about itself, in the JSON of RFC 7951. The user's revision of a protocol
 * module, or a deviation of it, may lack some nodes. Their data is left out.
 */
export function mergeState({ modules, root }: Schema, tree: Branch, state: JsonNode): Branch {
  return atOnce(applyEdits(tree, atOnce(readJson(state, modules, root, { state: 'keep' })).edits, 'merge'))
    .tree;
}
