import type { Origin } from '../device/author.js';

export const GUI: Origin = { source: 'gui', sourceTitle: 'the VTS GUI' };
