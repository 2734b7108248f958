export const NACM = 'urn:ietf:params:xml:ns:yang:ietf-netconf-acm';

const elements = (members) =>
  Object.entries(members)
    .map(([name, value]) => `<${name}>${value}</${name}>`)
    .join('');

/** A rule. `subject` is a path, in which `g` is the module `guarded`, or the leaves of another kind of rule. */
export const rule = (action, operations, subject = {}) =>
  (typeof subject === 'string' ? `<path xmlns:g="urn:g">${subject}</path>` : elements(subject)) +
  elements({ 'access-operations': operations, action });

/** `/nacm` with these leaves, and with these rules for the group `operators`. */
export const nacm = (leaves, ...rules) =>
  `<nacm xmlns="${NACM}">${elements(leaves)}<rule-list><name>list</name><group>operators</group>${rules
    .map((content, index) => `<rule><name>r${index}</name>${content}</rule>`)
    .join('')}</rule-list></nacm>`;
