import ssh2 from 'ssh2';
import { UserError } from '../common/errors.js';
import type { StateFolder } from '../store/state-folder.js';
import { type Fingerprint, fingerprintOf } from './fingerprint.js';

export interface HostKey {
  readonly privateKey: string;
  readonly fingerprint: Fingerprint;
}

/** Current NSO prefers ed25519, and the releases that go with VTS fetch RSA. */
const TYPES = ['ed25519', 'rsa'] as const;

const fileOf = (type: string): string => `ssh_host_${type}_key`;

export function renewHostKeys(folder: StateFolder): HostKey[] {
  for (const type of TYPES) folder.write(fileOf(type), generate(type));
  return loadHostKeys(folder);
}

export function loadHostKeys(folder: StateFolder): HostKey[] {
  return TYPES.map((type) => {
    const name = fileOf(type);
    const privateKey = folder.readOrCreate(name, () => generate(type));
    const key = ssh2.utils.parseKey(privateKey);
    if (key instanceof Error || !key.isPrivateKey()) {
      throw new UserError('is not a private SSH key; restore it, or delete it to get a new one', {
        file: folder.pathOf(name),
      });
    }
    return { privateKey, fingerprint: fingerprintOf(key.getPublicSSH()) };
  });
}

/** ssh2 cannot read back about one in 256 of the ed25519 keys that it makes. */
function generate(type: 'ed25519' | 'rsa'): string {
  const { utils } = ssh2;
  for (;;) {
    const pair =
      type === 'rsa' ? utils.generateKeyPairSync(type, { bits: 2048 }) : utils.generateKeyPairSync(type);
    if (!(utils.parseKey(pair.private) instanceof Error)) return pair.private;
  }
}
