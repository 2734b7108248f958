import type { Cursor } from '../../../data/tree/cursor.js';
import { allAt, optionalValue } from '../../optional-nodes.js';
import { VNI_RANGE } from '../../paths.js';

export type Range = readonly [start: number, end: number];

/** Numbers that VTS hands out and keeps outside its configuration. */
export interface Pool {
  readonly kind: 'VLAN' | 'EVI' | 'VNI';
  /** Empty if the pools of that kind serve the whole site. */
  readonly name: string;
  readonly ranges: readonly Range[];
}

/** The VNIs of a site that has no VNI pool. They are what labs usually give their `vnipool`. */
export const USUAL_VNIS: Range = [4096, 65535];
const USUAL_EVIS: Range = [1, 65534];

/** Without the restricted ones, which are for static use only. */
export function rangesOf(entries: readonly Cursor[]): Range[] {
  return entries
    .filter((range) => optionalValue(range, 'restricted') !== 'true')
    .map((range): Range => [Number(optionalValue(range, 'start')), Number(optionalValue(range, 'end'))])
    .sort(([a], [b]) => a - b);
}

/** The pool that identifies networks across a site: EVIs with MPLS, and otherwise VNIs. */
export function segmentPoolOf(site: Cursor | undefined): Pool {
  const isMpls = optionalValue(site, 'vts-data-plane-protocol') === 'mpls-encapsulation';
  const entries = allAt(site, isMpls ? 'resource-pools/evi-pool/ranges/range' : VNI_RANGE);
  const usual = isMpls ? USUAL_EVIS : USUAL_VNIS;
  return { kind: isMpls ? 'EVI' : 'VNI', name: '', ranges: entries.length > 0 ? rangesOf(entries) : [usual] };
}

export function isInRanges({ ranges }: Pool, number: number): boolean {
  return ranges.some(([start, end]) => start <= number && number <= end);
}

export function isSamePool(a: Pool, b: Pool): boolean {
  return a.kind === b.kind && a.name === b.name;
}
