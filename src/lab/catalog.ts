import { RANDOM_EVENT } from '../device/drift.js';
import type { EventSpec } from '../device/injector.js';
import { VTS_EVENTS } from '../vts/behaviour.js';
import { LAB_EVENTS } from './lab-events.js';

export const ALL_EVENTS: readonly EventSpec[] = [...VTS_EVENTS, RANDOM_EVENT, ...LAB_EVENTS];
