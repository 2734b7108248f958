import { createCipheriv, getCipherInfo, randomBytes } from 'node:crypto';
import { crypt, type CryptAlgorithm, saltFrom } from '../../common/crypt.js';

/** How a type's clear text is hashed or encrypted before it is stored. */
export interface StoredForm {
  /** Matches a value that is hashed or encrypted already. Any other value is clear text. */
  readonly prefix: RegExp;
  /** `random` has at least 16 bytes, for the salt or the initialization vector. */
  make(clearText: string, random: Buffer): string;
}

/** The time that SHA-crypt takes grows with the square of the length, so the rest of a longer text is ignored. */
const MOST_CLEAR_CHARACTERS_TO_HASH = 1024;

function hashed(algorithm: CryptAlgorithm, prefix: RegExp): StoredForm {
  return {
    prefix,
    make: (text, random) => crypt(algorithm, text.slice(0, MOST_CLEAR_CHARACTERS_TO_HASH), saltFrom(random)),
  };
}

/** Nothing in the simulator decrypts a value, so the key is not kept. */
const KEY = randomBytes(32);

function encrypted(algorithm: string, id: number): StoredForm {
  return {
    prefix: /^\$[4789]\$/,
    make(text, random): string {
      const { keyLength, ivLength } = getCipherInfo(algorithm) ?? {};
      const vector = random.subarray(0, ivLength);
      const cipher = createCipheriv(algorithm, KEY.subarray(0, keyLength), vector);
      return `$${id}$${Buffer.concat([vector, cipher.update(text), cipher.final()]).toString('base64')}`;
    },
  };
}

/** By `module:typedef`. SHA-512 is NSO's default for a `crypt-hash` (RFC 7317). */
export const STORED_FORMS: ReadonlyMap<string, StoredForm> = new Map([
  ['iana-crypt-hash:crypt-hash', hashed('sha512', /^\$(?!0\$)\w+\$/)],
  ['tailf-common:md5-digest-string', hashed('md5', /^\$1\$/)],
  ['tailf-common:sha-256-digest-string', hashed('sha256', /^\$5\$/)],
  ['tailf-common:sha-512-digest-string', hashed('sha512', /^\$6\$/)],
  ['tailf-common:des3-cbc-encrypted-string', encrypted('des-ede3-cbc', 7)],
  ['tailf-common:aes-cfb-128-encrypted-string', encrypted('aes-128-cfb', 8)],
  ['tailf-common:aes-256-cfb-128-encrypted-string', encrypted('aes-256-cfb', 9)],
]);
