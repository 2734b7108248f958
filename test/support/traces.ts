const BASE = 'xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"';

export const rpc = (id, xml) => `<rpc ${BASE}\n     message-id="${id}">\n  ${xml}\n</rpc>`;
export const reply = (id, xml) => `<rpc-reply ${BASE} message-id="${id}">\n  ${xml}\n</rpc-reply>`;
export const error = (tag, more = '') =>
  `<rpc-error><error-type>protocol</error-type><error-tag>${tag}</error-tag><error-severity>error</error-severity>${more}</rpc-error>`;
export const hello = (base, id?) =>
  `<hello ${BASE}><capabilities><capability>urn:ietf:params:netconf:base:${base}</capability></capabilities>${id ? `<session-id>${id}</session-id>` : ''}</hello>`;

/** One record of an NSO trace. */
export const record = (direction, session, text, device = 'd') =>
  `${direction === 'out' ? '>>>>out' : '<<<<in'} 3-Mar-2026::09:00:00.001 device=${device}${session ? ` session-id=${session}` : ''}\n${text}\n\n`;

export const exchange = (session, id, request, answer) =>
  record('out', session, rpc(id, request)) + record('in', session, reply(id, answer));
