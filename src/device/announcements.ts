import type { Diff } from '../data/diff/diff.js';
import type { Author } from './author.js';

/** What a device announces, in the terms of RFC 6470. */
export interface Announcements {
  'config-change': [datastore: 'running' | 'startup', author: Author, diff: Diff];
  'confirmed-commit': [
    event: 'start' | 'extend' | 'complete' | 'cancel' | 'timeout',
    author: Author,
    timeoutSeconds?: number,
  ];
}
