// The password hashes of crypt(3), which Node does not have: MD5-crypt, and SHA-crypt with its default rounds.

import { hash } from 'node:crypto';

export type CryptAlgorithm = 'md5' | 'sha256' | 'sha512';

const ALPHABET = './0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const NOTHING = Buffer.alloc(0);

const PARAMETERS = {
  md5: { id: 1, saltLength: 8, rounds: 1000 },
  sha256: { id: 5, saltLength: 16, rounds: 5000 },
  sha512: { id: 6, saltLength: 16, rounds: 5000 },
} as const;

/** A salt of the greatest length that any of the algorithms uses, made from random bytes. */
export function saltFrom(bytes: Buffer): string {
  return Array.from(bytes.subarray(0, 16), (byte) => ALPHABET.charAt(byte % 64)).join('');
}

/** Gives `$id$salt$hash`. */
export function crypt(algorithm: CryptAlgorithm, text: string, saltText: string): string {
  const { id, saltLength, rounds } = PARAMETERS[algorithm];
  const digest = (...parts: Buffer[]): Buffer => hash(algorithm, Buffer.concat(parts), 'buffer');
  let password: Buffer = Buffer.from(text);
  let salt: Buffer = Buffer.from(saltText.slice(0, saltLength));
  const head = `$${id}$${salt.toString()}$`;
  const alternate = digest(password, salt, password);
  const filler = Buffer.alloc(password.length, alternate);
  const byLengthBits = (one: Buffer, zero: Buffer): Buffer[] => {
    const parts: Buffer[] = [];
    for (let bits = password.length; bits > 0; bits >>= 1) parts.push(bits & 1 ? one : zero);
    return parts;
  };

  let result: Buffer;
  if (algorithm === 'md5') {
    result = digest(
      password,
      Buffer.from('$1$'),
      salt,
      filler,
      ...byLengthBits(Buffer.alloc(1), password.subarray(0, 1)),
    );
  } else {
    result = digest(password, salt, filler, ...byLengthBits(alternate, password));
    const scrambled = (bytes: Buffer, times: number): Buffer =>
      Buffer.alloc(bytes.length, digest(...Array<Buffer>(times).fill(bytes)));
    password = scrambled(password, password.length);
    salt = scrambled(salt, 16 + result.readUInt8(0));
  }
  for (let round = 0; round < rounds; round++) {
    const [first, last] = round % 2 ? [password, result] : [result, password];
    result = digest(first, round % 3 ? salt : NOTHING, round % 7 ? password : NOTHING, last);
  }
  return (
    head +
    byteGroups(algorithm)
      .map((group) => encode(result, group))
      .join('')
  );
}

/** Each algorithm shuffles the bytes of its digest into groups, in its own way. */
function byteGroups(algorithm: CryptAlgorithm): number[][] {
  if (algorithm === 'md5') return [[0, 6, 12], [1, 7, 13], [2, 8, 14], [3, 9, 15], [4, 10, 5], [11]];
  const [stride, turn, rest] = algorithm === 'sha256' ? [10, 2, [31, 30]] : [21, 1, [63]];
  const triples = Array.from({ length: stride }, (_, index) =>
    [0, 1, 2].map((place) => index + stride * ((place + turn * index) % 3)),
  );
  return [...triples, rest];
}

function encode(digest: Buffer, group: readonly number[]): string {
  const bits = group.reduce((value, index) => (value << 8) | digest.readUInt8(index), 0);
  return Array.from({ length: group.length + 1 }, (_, place) =>
    ALPHABET.charAt((bits >> (6 * place)) & 63),
  ).join('');
}
