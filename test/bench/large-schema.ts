const GROUPINGS = 2000;
/** yanglint's time grows with the square of the number of siblings, so there are as few as in a vendor's module. */
const SIBLINGS = 40;
const LEAVES = 20;
const PLACES = 5;
/** One grouping in this many has constraints. */
const CONSTRAINED = 20;

const TYPES = [
  'type string { length "1..64"; }',
  'type uint32 { range "1..4094"; } default 1;',
  'type boolean; default false;',
  'type enumeration { enum up; enum down; enum testing; }',
  'type name;',
  'type union { type uint16; type name; }',
  'type empty;',
];

const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('\n');

function grouping(number) {
  const leaf = (index) =>
    `      leaf setting-${index} { ${TYPES[(number + index) % TYPES.length]} description "Setting ${index} of feature ${number}."; }`;
  const constraints = `must "not(peer) or peer != name";
      leaf peer { type leafref { path "../../feature-${number}/name"; } }`;
  return `  grouping feature-${number} {
    list feature-${number} {
      key name;
      leaf name { type name; }
      ${number % CONSTRAINED === 0 ? constraints : ''}
${repeat(LEAVES, leaf)}
    }
  }`;
}

const area = (number) => `    container area-${number} {
${repeat(SIBLINGS, (index) => `      uses feature-${number * SIBLINGS + index};`)}
    }`;

/** A module shaped like a vendor's: megabytes of groupings, each used in several places, few with constraints. */
export const largeSchema = () => `module bench-large {
  yang-version 1.1;
  namespace "urn:vts-sim:bench-large";
  prefix large;
  revision 2025-01-01;
  typedef name { type string { pattern "[A-Za-z][A-Za-z0-9_.-]*"; } }
${repeat(GROUPINGS, grouping)}
  grouping features {
${repeat(GROUPINGS / SIBLINGS, area)}
  }
${repeat(PLACES, (place) => `  container system-${place} { uses features; }`)}
}
`;
