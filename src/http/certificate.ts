import { createPrivateKey, X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { UserError, type Warn } from '../common/errors.js';
import { isWildcard } from '../common/network.js';
import { readTextFile } from '../common/text-file.js';
import type { StateFolder } from '../store/state-folder.js';
import { CERTIFICATE_FILE, KEY_FILE } from './lab-address.js';

export interface Certificate {
  readonly key: string;
  readonly cert: string;
}

/** The state's self-signed certificate, made at its first start for this machine's names and `host`. */
export async function loadCertificate(folder: StateFolder, host: string): Promise<Certificate> {
  const [key, cert] = [folder.read(KEY_FILE), folder.read(CERTIFICATE_FILE)];
  if (key === undefined || cert === undefined) {
    const made = await generate(host);
    // The certificate is written last, so that a crash cannot leave one that does not match the key.
    folder.remove(CERTIFICATE_FILE);
    return { key: folder.write(KEY_FILE, made.key), cert: folder.write(CERTIFICATE_FILE, made.cert) };
  }
  folder.protect(KEY_FILE);
  if (!isPair({ key, cert })) {
    const file = folder.pathOf(CERTIFICATE_FILE);
    throw new UserError(`is not the certificate of ${KEY_FILE}; delete it to get a new pair`, { file });
  }
  return { key, cert };
}

/** The user's own pair. The key may be in the file of the certificate. */
export function readCertificate(certFile: string, keyFile: string, warn: Warn): Certificate {
  const pair = { cert: readPem(certFile, warn), key: readTextFile(keyFile, warn) };
  if (isPair(pair)) return pair;
  throw new UserError(`is not the unencrypted private key of ${certFile}, in PEM`, { file: keyFile });
}

export function readPem(file: string, warn: Warn): string {
  const text = readTextFile(file, warn);
  if (text.trim() === '') throw new UserError('is empty, and should hold a certificate in PEM', { file });
  try {
    new X509Certificate(text);
  } catch {
    throw new UserError('is not a certificate in PEM', { file });
  }
  return text;
}

function isPair({ key, cert }: Certificate): boolean {
  try {
    return new X509Certificate(cert).checkPrivateKey(createPrivateKey(key));
  } catch {
    return false;
  }
}

async function generate(host: string): Promise<Certificate> {
  const selfsigned = await import('selfsigned');
  const names = new Set(['localhost', '127.0.0.1', '::1', hostname(), ...(isWildcard(host) ? [] : [host])]);
  const altNames = [...names].map((name) =>
    isIP(name) ? ({ type: 7, ip: name } as const) : ({ type: 2, value: name } as const),
  );
  const { private: key, cert } = await selfsigned.generate([{ name: 'commonName', value: 'vts-sim' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    // Clients pin this certificate, so an expiry would add no safety, and lab machines often have wrong
    // clocks.
    notBeforeDate: new Date('2000-01-01'),
    notAfterDate: new Date('2099-12-31'),
    extensions: [
      { name: 'basicConstraints', cA: false },
      { name: 'subjectAltName', altNames },
    ],
  });
  return { key, cert };
}
