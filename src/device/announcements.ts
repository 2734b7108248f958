import type { Diff } from '../data/diff/diff.js';
import type { Author } from './author.js';

/** The events that a device emits, from which the notifications of RFC 6470 are made. */
export interface Announcements {
  'config-change': [datastore: 'running' | 'startup', author: Author, diff: Diff];
  'confirmed-commit': [
    event: 'start' | 'extend' | 'complete' | 'cancel' | 'timeout',
    author: Author,
    timeoutSeconds?: number,
  ];
}
