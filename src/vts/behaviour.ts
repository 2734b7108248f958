import type { Behaviour } from '../device/behaviour.js';
import { siteCreated } from './events/site-created.js';

export const vtsBehaviour: Behaviour = { events: [siteCreated] };
