import { getOrCreate } from '../../../common/collections.js';
import type { OperFlags } from '../../../device/oper-flags.js';
import { ALLOCATED } from '../../oper-flags.js';
import { allHaving, optionalValue } from '../../optional-nodes.js';
import { VNI_LEAVES } from '../../rules/pools.js';
import { isInRanges, type Pool } from '../model/pool.js';
import type { Service, ServiceId } from '../model/services.js';
import type { Site } from '../model/site.js';
import type { Switch } from '../model/switch.js';

/** A number that a service needs from a pool. */
export interface Need {
  readonly pool: Pool;
  /** For a VLAN: the switch. */
  readonly device?: Switch;
  /** The VLAN that a port asks for. It is given if it is free, even outside the pool's ranges. */
  readonly wish?: number | undefined;
}

/** False for a service that has no setting on any switch, and needs no number. */
export function isOnFabric(site: Site, service: Service | undefined): boolean {
  return service !== undefined && (service.switches.length > 0 || site.segmentPool.kind === 'EVI');
}

export function needsOf(site: Site, service: Service | undefined): Need[] {
  if (!service) return [];
  const needs = new Map<string, Need>();
  for (const device of service.switches) {
    const here =
      service.kind === 'network' ? service.attachments.filter((each) => each.device === device.name) : [];
    // IOS XR has bridge domains, and needs a VLAN only to tag a cable.
    if (device.os === 'ios-xr' && !here.some(({ via }) => 'port' in via)) continue;
    const wish = here.find(({ binding }) => binding.tag !== undefined && !binding.isSubPort)?.binding.tag;
    const pool = device.vlanPool;
    needs.set(pool.name, { pool, device, wish: needs.get(pool.name)?.wish ?? wish });
  }
  // A controller that writes over NETCONF may leave the VNI out, and the switches need one all the same.
  const needsSegment =
    site.segmentPool.kind === 'EVI'
      ? service.kind === 'network'
      : service.switches.length > 0 && optionalValue(service.entry, 'vts-allocated-vni') === undefined;
  return [...needs.values(), ...(needsSegment ? [{ pool: site.segmentPool }] : [])];
}

export function allocatedNumber(
  operFlags: OperFlags,
  site: string,
  { kind, name }: Pool,
  service: ServiceId,
): number | undefined {
  const number = ALLOCATED.first(operFlags, [site, kind, name, service])?.[0];
  return number === undefined ? number : Number(number);
}

/** The service that has each number of a pool. */
export function holdersIn(operFlags: OperFlags, site: string, { kind, name }: Pool): Map<number, ServiceId> {
  return new Map(
    ALLOCATED.all(operFlags, [site, kind, name]).map(([service, number]) => [
      Number(number),
      service as ServiceId,
    ]),
  );
}

/** Hands out the numbers of one site during one transaction. */
export class Allocator {
  private readonly taken = new Map<
    string,
    { readonly numbers: Set<number>; next: Generator<number, void> }
  >();

  constructor(
    private readonly site: Site,
    public operFlags: OperFlags,
  ) {}

  numberOf(pool: Pool, service: ServiceId): number | undefined {
    return allocatedNumber(this.operFlags, this.site.id, pool, service);
  }

  /** All numbers must be given back before the first is taken. */
  release(pool: Pool, service: ServiceId): void {
    const number = this.numberOf(pool, service);
    if (number !== undefined) this.record(pool, service, number, false);
  }

  /** False if the pool has run out. `formerly` are numbers that the service would rather have than a new one. */
  take({ pool, wish }: Need, service: ServiceId, formerly: readonly number[]): boolean {
    const { numbers, next } = getOrCreate(this.taken, `${pool.kind} ${pool.name}`, () => ({
      numbers: new Set(holdersIn(this.operFlags, this.site.id, pool).keys()),
      next: numbersOf(pool),
    }));
    const isFree = (number: number): boolean =>
      !numbers.has(number) && !(pool.kind === 'VNI' && this.isInRunning(number));
    let number = [wish ?? [], formerly.filter((each) => isInRanges(pool, each))].flat().find(isFree);
    while (number === undefined) {
      const { done, value } = next.next();
      if (done) return false;
      if (isFree(value)) number = value;
    }
    numbers.add(number);
    this.record(pool, service, number, true);
    return true;
  }

  isInRunning(vni: number): boolean {
    return VNI_LEAVES.some((path) => allHaving(this.site.cursor, path, String(vni)).length > 0);
  }

  private record({ kind, name }: Pool, service: ServiceId, number: number, isSet: boolean): void {
    this.operFlags = this.operFlags.withEach([
      [ALLOCATED.of([this.site.id, kind, name, service, String(number)]), isSet],
    ]);
  }
}

/** VNIs come from the top down, away from those that VTS writes into running, which come from the bottom up. */
function* numbersOf({ kind, ranges }: Pool): Generator<number, void> {
  for (const [start, end] of kind === 'VNI' ? ranges.toReversed() : ranges) {
    for (let offset = 0; offset <= end - start; offset++) {
      yield kind === 'VNI' ? end - offset : start + offset;
    }
  }
}
