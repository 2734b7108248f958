import { createPrivateKey, type KeyObject, sign } from 'node:crypto';
import ssh2, { type ParsedKey } from 'ssh2';
import { UserError } from '../common/errors.js';
import type { StateFolder } from '../store/state-folder.js';
import { deriveKey } from './derived-key.js';
import { type Fingerprint, fingerprintOf } from './fingerprint.js';

export interface HostKey {
  readonly key: ParsedKey;
  readonly fingerprint: Fingerprint;
}

/** Current NSO prefers ed25519, and the releases that go with VTS fetch RSA. */
const TYPES = ['ed25519', 'rsa'] as const;
type KeyType = (typeof TYPES)[number];

const fileOf = (type: KeyType, device?: string): string =>
  `ssh_host_${device === undefined ? '' : `${device}_`}${type}_key`;

/**
 * The host keys in a state folder. An RSA key is slow to generate, so devices share keys until `renew` gives
 * one its own.
 */
export class HostKeys {
  private renewal: Promise<(readonly [type: KeyType, text: string])[]> | undefined;

  private constructor(
    private readonly folder: StateFolder,
    private readonly byType: ReadonlyMap<KeyType, HostKey>,
  ) {}

  static async load(folder: StateFolder): Promise<HostKeys> {
    const byType = new Map<KeyType, HostKey>();
    for (const type of TYPES) {
      const file = fileOf(type);
      byType.set(type, read(folder, file) ?? write(folder, file, await generate(type)));
    }
    return new HostKeys(folder, byType);
  }

  get shared(): HostKey[] {
    return [...this.byType.values()];
  }

  of(device: string): HostKey[] {
    return Array.from(this.byType, ([type, shared]) => read(this.folder, fileOf(type, device)) ?? shared);
  }

  /** Devices that renew at the same time get the same new keys, since a thousand RSA keys would take minutes. */
  async renew(device: string): Promise<HostKey[]> {
    this.renewal ??= Promise.all(TYPES.map(async (type) => [type, await generate(type)] as const)).finally(
      () => (this.renewal = undefined),
    );
    return (await this.renewal).map(([type, text]) => write(this.folder, fileOf(type, device), text));
  }
}

export function isEd25519({ fingerprint }: HostKey): boolean {
  return fingerprint.algorithm === 'ssh-ed25519';
}

/**
 * Gives a device an ed25519 key that no other has, since a client knows a device that calls home by its host key.
 * The key is derived from the one that it replaces, so a fleet of thousands writes no files.
 */
export function withDistinctKey(keys: readonly HostKey[], device: string): HostKey[] {
  return keys.map((each) => (isEd25519(each) ? parse(deriveKey(each.key, device), device) : each));
}

function read(folder: StateFolder, name: string): HostKey | undefined {
  const text = folder.read(name);
  if (text === undefined) return undefined;
  folder.protect(name);
  return parse(text, folder.pathOf(name));
}

function write(folder: StateFolder, name: string, text: string): HostKey {
  return parse(folder.write(name, text), folder.pathOf(name));
}

function parse(text: string, file: string): HostKey {
  const key = ssh2.utils.parseKey(text);
  if (key instanceof Error || !key.isPrivateKey()) {
    throw new UserError('is not a private SSH key; restore it, or delete it to get another', { file });
  }
  decodeOnce(key);
  return { key, fingerprint: fingerprintOf(key.getPublicSSH()) };
}

/** ssh2 decodes the private key for each signature, which takes longer than the signing. */
function decodeOnce(key: ParsedKey): void {
  if (key.type !== 'ssh-ed25519' && key.type !== 'ssh-rsa') return;
  // `ssh-rsa` means SHA-1 (RFC 4253 section 6.6). ssh2 names the hash only for `rsa-sha2-*`.
  const usualHash = key.type === 'ssh-rsa' ? 'sha1' : undefined;
  let decoded: KeyObject | undefined;
  key.sign = (data, hash = usualHash) =>
    sign(hash, Buffer.from(data), (decoded ??= createPrivateKey(key.getPrivatePEM())));
}

/** ssh2 cannot read back about one in 256 of the ed25519 keys that it makes. */
async function generate(type: KeyType): Promise<string> {
  const { utils } = ssh2;
  for (;;) {
    const text = await new Promise<string>((resolve, reject) => {
      const done = (error: Error | null, pair: { private: string }): void =>
        error ? reject(error) : resolve(pair.private);
      if (type === 'rsa') utils.generateKeyPair(type, { bits: 2048 }, done);
      else utils.generateKeyPair(type, done);
    });
    if (!(utils.parseKey(text) instanceof Error)) return text;
  }
}
