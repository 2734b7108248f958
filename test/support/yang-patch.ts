import { strict as assert } from 'node:assert';
import { keepsOrder } from '../../src/data/tree/tree.js';
import { childrenOf, isNonPresence, otherCaseNodes } from '../../src/yang/nodes.js';
import { Element } from './xml.js';

// A strict receiver of YANG-Push. It works on parsed XML, and shares no code with the writer of the patches.

const nodeOf = (parent, { name, namespace }) =>
  childrenOf(parent).find((node) => node.name === name && node.module.namespace === namespace) ??
  assert.fail(`no ${name} in the namespace ${namespace}`);

const keysOf = (node, element) =>
  node.kind === 'leaf-list'
    ? [element.text]
    : (node.keys ?? []).map((key) => element.children.find(({ name }) => name === key.name).text);

/** Finds the place of a resource path below `top`, and adds the non-presence containers on the way. */
function locate(top, root, path) {
  let place = { element: top, node: root };
  for (const segment of path.split('/').slice(1)) {
    const [name, keys] = segment.split('=');
    if (!place.element && isNonPresence(place.node)) {
      add(place, new Element({ local: place.node.name, uri: place.node.module.namespace, attributes: {} }));
    }
    const parent = place.element ?? assert.fail(`${path} goes through a node that does not exist`);
    const node = childrenOf(place.node).find(({ memberName }) => memberName === name);
    const wanted = JSON.stringify(keys?.split(',').map(decodeURIComponent) ?? []);
    const element = parent.children.find(
      (child) => nodeOf(node.parent, child) === node && JSON.stringify(keysOf(node, child)) === wanted,
    );
    place = { parent, node, element };
  }
  return place;
}

function add(place, element, index = Infinity) {
  const { parent, node } = place;
  parent.children.splice(index, 0, (place.element = element));
  parent.children = parent.children.filter(
    (each) => !otherCaseNodes(node).includes(nodeOf(node.parent, each)),
  );
}

/** Applies the edits of a `<yang-patch>` to the children of `top`. */
export function applyPatch(top, patch, { root }) {
  for (const edit of patch.children.filter(({ name }) => name === 'edit')) {
    const { operation, target, point, where, value } = Object.fromEntries(
      edit.children.map((each) => [each.name, each]),
    );
    const place = locate(top, root, target.text);
    const { parent, element } = place;
    assert.equal(
      element === undefined,
      ['create', 'insert'].includes(operation.text),
      `${operation.text} ${target.text}`,
    );
    const former = element ? parent.children.indexOf(element) : Infinity;
    parent.children.splice(former, 1);
    if (operation.text === 'delete') continue;
    const anchor = point && (locate(top, root, point.text).element ?? assert.fail(`no point ${point.text}`));
    const index = where?.text === 'first' ? 0 : anchor ? parent.children.indexOf(anchor) + 1 : former;
    if (value) {
      assert.deepEqual(
        value.children.map((each) => nodeOf(place.node.parent, each).name),
        [place.node.name],
      );
    }
    add(place, value?.children[0] ?? element, index);
  }
}

/** The children of an element, in a form that is equal for equal data. */
export function contentOf(element, node) {
  return childrenOf(node).flatMap((child) => {
    const texts = element.children
      .filter((each) => nodeOf(node, each) === child)
      .map((each) => each.text + contentOf(each, child).join(' '))
      .filter((text) => text !== '' || !isNonPresence(child))
      .map((text) => `${child.name}(${text})`);
    return keepsOrder(child) ? texts : texts.sort();
  });
}
