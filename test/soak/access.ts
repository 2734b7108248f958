import { nacm, rule } from '../support/nacm.js';

/** NACM's recovery user, to whom no rule applies. */
export const ADMIN = { username: 'admin', password: 'admin' };
/** May do anything, except to the tenants of the sessions of `ADMIN`. */
export const OPERATOR = { username: 'operator', password: 'soak-operator' };

export const USERS_FILE = `users: [{ name: ${OPERATOR.username}, password: ${OPERATOR.password}, groups: operators }]`;

/** Every other session is under NACM, so the first is not. */
export const loginOf = (index) => (index % 2 === 0 ? ADMIN : OPERATOR);

export const rulesHiding = (tenants) =>
  nacm({ 'write-default': 'permit' }, ...tenants.map((tenant) => tenant.xpathIn('path') + rule('deny', '*')));
