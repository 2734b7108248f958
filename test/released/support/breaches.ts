/** Members that hold sentences for people, which may be reworded. */
const PROSE = ['conditions', 'description', 'difference', 'message', 'subject', 'summary', 'title', 'what'];

const typeOf = (value) => (value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value);

/**
 * How an answer fails a program that expects the released one. New members are no breach. A member named in
 * `varies` keeps only its shape and types, and with `grows` a list may have more items, in any order.
 */
export function breaches(released, now, { varies = [], grows = false } = {}) {
  const compare = (old, current, path, name) => {
    if (typeOf(old) !== typeOf(current)) {
      return [`${path} was of type ${typeOf(old)}, and is ${typeOf(current)}`];
    }
    if (Array.isArray(old)) return compareLists(old, current, path, name);
    if (typeOf(old) === 'object') {
      return Object.keys(old).flatMap((key) =>
        compare(old[key], current[key], `${path}.${key}`, varies.includes(name) ? name : key),
      );
    }
    if (old === current || PROSE.includes(name) || varies.includes(name)) return [];
    return [`${path} was ${JSON.stringify(old)}, and is ${JSON.stringify(current)}`];
  };
  const compareLists = (old, current, path, name) => {
    if (grows) {
      return old
        .filter((item) => !current.some((other) => compare(item, other, path, name).length === 0))
        .map((item) => `${path} has nothing like ${JSON.stringify(item)}`);
    }
    if (old.length !== current.length) return [`${path} had ${old.length} items, and has ${current.length}`];
    return old.flatMap((item, index) => compare(item, current[index], `${path}[${index}]`, name));
  };
  return compare(released, now, '', '');
}
