import { createHmac, createPrivateKey, createPublicKey } from 'node:crypto';
import type { ParsedKey } from 'ssh2';

/** What comes before the 32 bytes of an ed25519 key in PKCS #8 (RFC 8410 section 7). */
const PKCS8_START = Buffer.from('302e020100300506032b657004220420', 'hex');
const BLOCK_BYTES = 8;

/**
 * The text of an ed25519 key that is always the same for one `parent` and `name`, and tells nothing about either.
 * It is in OpenSSH's format (its PROTOCOL.key), the only one in which ssh2 reads such a key.
 */
export function deriveKey(parent: ParsedKey, name: string): string {
  const seed = createHmac('sha256', parent.getPrivatePEM()).update(name).digest();
  const key = createPrivateKey({ key: Buffer.concat([PKCS8_START, seed]), format: 'der', type: 'pkcs8' });
  const point = Buffer.from(createPublicKey(key).export({ format: 'jwk' }).x ?? '', 'base64url');
  const publicKey = strings('ssh-ed25519', point);
  const secret = Buffer.concat([uint32(0), uint32(0), publicKey, strings(Buffer.concat([seed, point]), '')]);
  const padding = Array.from(
    { length: BLOCK_BYTES - (secret.length % BLOCK_BYTES) },
    (_, index) => index + 1,
  );
  const file = Buffer.concat([
    Buffer.from('openssh-key-v1\0'),
    strings('none', 'none', ''),
    uint32(1),
    strings(publicKey, Buffer.concat([secret, Buffer.from(padding)])),
  ]);
  const line = (word: string): string => `-----${word} OPENSSH PRIVATE KEY-----`;
  return [line('BEGIN'), file.toString('base64'), line('END')].join('\n');
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

/** RFC 4251 section 5. */
function strings(...values: (string | Buffer)[]): Buffer {
  return Buffer.concat(values.flatMap((value) => [uint32(value.length), Buffer.from(value)]));
}
