import test from 'ava';
import { crypt } from '../../src/common/crypt.js';

test('the hashes are those of openssl passwd', (t) => {
  const text = 'a pässword that is longer than one digest of sixty-four bytes, to be sure';
  t.deepEqual(
    ['md5', 'sha256', 'sha512'].map((algorithm) => crypt(algorithm, text, 'saltsalt')),
    [
      '$1$saltsalt$vDNW.Kk1c/CUEW9Za0UoZ0',
      '$5$saltsalt$5Gi8yM6IN4rJyHUb57HHWUy5nu3uxMquSV25HtrrU1.',
      '$6$saltsalt$POP.Y5RrktsWrzcV5yokTvu5tmXRcUHDKPnZUjzFJ6OsI2Rmor.IDrBKfDJVl2XWsy.9U7XGLgaLX3MJ2vx2t/',
    ],
  );
});
