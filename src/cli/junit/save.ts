import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { causeOf, UserError } from '../../common/errors.js';
import { type TestSuite, writeJunit } from './write.js';

export async function saveJunit(file: string, suites: readonly TestSuite[]): Promise<void> {
  const xml = await writeJunit(suites);
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, xml);
  } catch (error) {
    throw new UserError(`cannot be written: ${causeOf(error)}`, { file });
  }
}
