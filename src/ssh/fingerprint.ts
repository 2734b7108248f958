import { createHash } from 'node:crypto';

export interface Fingerprint {
  readonly algorithm: string;
  /** MD5 in hex, as NSO shows it. */
  readonly md5: string;
  /** As OpenSSH shows it. */
  readonly sha256: string;
}

/** `key` is in the wire format of RFC 4253 section 6.6, which begins with the name of its algorithm. */
export function fingerprintOf(key: Buffer): Fingerprint {
  const digest = (algorithm: string): Buffer => createHash(algorithm).update(key).digest();
  return {
    algorithm: key.toString('latin1', 4, 4 + key.readUInt32BE(0)),
    md5: digest('md5').toString('hex').replace(/..\B/g, '$&:'),
    sha256: `SHA256:${digest('sha256').toString('base64').replace(/=+$/, '')}`,
  };
}
