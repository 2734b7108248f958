import { BlockList } from 'node:net';

export function familyOf(addressOrPrefix: string): 'ipv4' | 'ipv6' {
  return addressOrPrefix.includes(':') ? 'ipv6' : 'ipv4';
}

export function isInPrefix(address: string, prefix: string): boolean {
  const [network = '', length] = prefix.split('/');
  const [bare = ''] = address.split('%');
  if (familyOf(bare) !== familyOf(network)) return false;
  if (familyOf(bare) === 'ipv4') {
    const size = 2 ** (32 - Number(length));
    return Math.floor(ipv4ToNumber(bare) / size) === Math.floor(ipv4ToNumber(network) / size);
  }
  const list = new BlockList();
  list.addSubnet(network, Number(length), 'ipv6');
  return list.check(bare, 'ipv6');
}

export function ipv4ToNumber(address: string): number {
  return address.split('.').reduce((sum, octet) => sum * 256 + parseInt(octet, 10), 0);
}

export function numberToIpv4(number: number): string {
  return [24, 16, 8, 0].map((shift) => (number >>> shift) & 255).join('.');
}
