import ssh2, { type ParsedKey } from 'ssh2';
import { UserError, type Warn } from '../common/errors.js';
import { readTextFile } from '../common/text-file.js';

/** Reads public keys in OpenSSH's format, one a line. Options are refused, since none would be enforced. */
export function readAuthorizedKeys(file: string, warn: Warn): ParsedKey[] {
  const keys = readTextFile(file, warn)
    .split('\n')
    .flatMap((text, index) => {
      const [type = '', data = ''] = text.trim().split(/\s+/);
      if (type === '' || type.startsWith('#')) return [];
      const key = ssh2.utils.parseKey(`${type} ${data}`);
      if (!(key instanceof Error)) return [key];
      throw new UserError('expected a public key as in an OpenSSH .pub file, without options', {
        file,
        line: index + 1,
      });
    });
  if (keys.length === 0) throw new UserError('holds no public key', { file });
  return keys;
}
