import type { EventSpec } from '../simulator/events/event.js';
import { RANDOM_EVENT } from '../simulator/events/random-changes.js';
import { VTS_OUT_OF_BAND } from '../vts/events/out-of-band.js';
import { LAB_EVENTS } from './lab-events.js';

export const ALL_EVENTS: readonly EventSpec[] = [...VTS_OUT_OF_BAND.events, RANDOM_EVENT, ...LAB_EVENTS];
