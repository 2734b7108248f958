const [DOT, ZERO] = ['.'.charCodeAt(0), '0'.charCodeAt(0)];
const IPV6_GROUPS = 8;

export function familyOf(addressOrPrefix: string): 'ipv4' | 'ipv6' {
  return addressOrPrefix.includes(':') ? 'ipv6' : 'ipv4';
}

/** Both must be valid. The address may have a zone. */
export function isInPrefix(address: string, prefix: string): boolean {
  const slash = prefix.indexOf('/');
  const length = Number(prefix.slice(slash + 1));
  const zone = address.indexOf('%');
  const bare = zone < 0 ? address : address.slice(0, zone);
  if (familyOf(bare) !== familyOf(prefix)) return false;
  if (familyOf(bare) === 'ipv4') return startAlike(ipv4ToNumber(bare), ipv4ToNumber(prefix), 32, length);
  const network = groupsOf(prefix.slice(0, slash));
  return groupsOf(bare).every((group, i) => startAlike(group, network[i] ?? 0, 16, length - 16 * i));
}

/** Whether two numbers of `width` bits have the same first `length` bits. */
function startAlike(a: number, b: number, width: number, length: number): boolean {
  return length <= 0 || (a ^ b) >>> Math.max(width - length, 0) === 0;
}

/** The eight numbers of an IPv6 address (RFC 4291 section 2.2). */
function groupsOf(address: string): number[] {
  const [head = [], tail = []] = address.split('::').map((part) => {
    const groups: number[] = [];
    for (const group of part === '' ? [] : part.split(':')) {
      if (group.includes('.')) groups.push(ipv4ToNumber(group) >>> 16, ipv4ToNumber(group) & 0xffff);
      else groups.push(parseInt(group, 16));
    }
    return groups;
  });
  while (head.length + tail.length < IPV6_GROUPS) head.push(0);
  return head.concat(tail);
}

/** Ignores a zone or a prefix length after the address. */
export function ipv4ToNumber(address: string): number {
  let [number, octet] = [0, 0];
  for (let at = 0; at < address.length; at++) {
    const code = address.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) octet = octet * 10 + code - ZERO;
    else if (code !== DOT) break;
    else {
      number = number * 256 + octet;
      octet = 0;
    }
  }
  return number * 256 + octet;
}

export function numberToIpv4(number: number): string {
  return [24, 16, 8, 0].map((shift) => (number >>> shift) & 255).join('.');
}
