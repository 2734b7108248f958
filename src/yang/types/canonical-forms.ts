/** Gives the canonical form of a text that has passed the patterns of its type, or undefined if it has none. */
export type Canonicalizer = (text: string) => string | undefined;

const lowerCase: Canonicalizer = (text) => text.toLowerCase();

/** The typedefs of RFC 6991 whose canonical form is given in prose, by `module:typedef`. */
export const CANONICAL_FORMS: ReadonlyMap<string, Canonicalizer> = new Map(
  Object.entries({
    'ietf-inet-types:ipv6-address': ipv6Address,
    'ietf-inet-types:ipv4-prefix': ipv4Prefix,
    'ietf-inet-types:ipv6-prefix': ipv6Prefix,
    'ietf-inet-types:domain-name': lowerCase,
    'ietf-yang-types:phys-address': lowerCase,
    'ietf-yang-types:mac-address': lowerCase,
    'ietf-yang-types:hex-string': lowerCase,
    'ietf-yang-types:uuid': lowerCase,
  }),
);

function ipv6Address(text: string): string | undefined {
  const [address = '', zone] = text.split('%');
  const groups = parseIpv6(address);
  return groups && formatIpv6(groups) + (zone === undefined ? '' : `%${zone}`);
}

function ipv4Prefix(text: string): string {
  const [address = '', length] = text.split('/');
  return `${clearHostBits(address.split('.').map(Number), 8, Number(length)).join('.')}/${Number(length)}`;
}

function ipv6Prefix(text: string): string | undefined {
  const [address = '', length] = text.split('/');
  const groups = parseIpv6(address);
  return groups && `${formatIpv6(clearHostBits(groups, 16, Number(length)))}/${Number(length)}`;
}

function clearHostBits(groups: readonly number[], width: number, length: number): number[] {
  return groups.map((group, index) => {
    const hostBits = Math.min(width, Math.max(0, (index + 1) * width - length));
    return (group >> hostBits) << hostBits;
  });
}

function parseIpv6(address: string): number[] | undefined {
  const parseGroups = (text: string): number[] =>
    (text === '' ? [] : text.split(':')).flatMap((group) => {
      if (!group.includes('.')) return [parseInt(group, 16)];
      const [a = NaN, b = NaN, c = NaN, d = NaN] = group.split('.').map(Number);
      return [a * 256 + b, c * 256 + d];
    });
  const [head = [], tail] = address.split('::').map(parseGroups);
  const zeros = tail ? Math.max(1, 8 - head.length - tail.length) : 0;
  const groups = [...head, ...new Array<number>(zeros).fill(0), ...(tail ?? [])];
  return groups.length === 8 && groups.every((group) => group <= 0xffff) ? groups : undefined;
}

/** RFC 5952 sections 4 and 5. */
function formatIpv6(groups: readonly number[]): string {
  const text = groups.map((group) => group.toString(16)).join(':');
  if (text.startsWith('0:0:0:0:0:ffff:')) {
    return `::ffff:${groups
      .slice(6)
      .flatMap((group) => [group >> 8, group & 0xff])
      .join('.')}`;
  }
  const [longest] = [...text.matchAll(/\b0(?::0)+\b/g)].sort((a, b) => b[0].length - a[0].length);
  if (!longest) return text;
  return `${text.slice(0, Math.max(0, longest.index - 1))}::${text.slice(longest.index + longest[0].length + 1)}`;
}
