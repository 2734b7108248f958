import type { ChangeSummary } from '../http/control/documents.js';

const SOURCES: Readonly<Record<string, string>> = {
  gui: 'GUI',
  vmm: 'VMM',
  rest: 'REST',
  restconf: 'RESTCONF',
  control: 'Lab control',
  system: 'System',
};

export function formatTime(time: string): string {
  return new Date(time).toLocaleTimeString([], { hour12: false });
}

export function formatNumber(amount: number): string {
  return amount.toLocaleString('en');
}

export function px(length: number): string {
  return `${length}px`;
}

export function controllerName({ user, address }: { user: string; address: string | null }): string {
  return `${user}@${address ?? ''}`;
}

/** Who made a change: USER@ADDRESS for a NETCONF client, and otherwise the name of the source. */
export function writerOf(change: ChangeSummary): string {
  return SOURCES[change.source] ?? controllerName(change);
}

export function assignments(parameters: Readonly<Record<string, string>>): string {
  return Object.entries(parameters)
    .map(([name, value]) => `${name}=${value}`)
    .join(' ');
}
