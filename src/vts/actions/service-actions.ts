// A subnetwork is an NSO service inside VTS, with the seven actions that every such service has.
import { isPauseDue, type Work } from '../../common/work.js';
import { throwIfAny } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { DeviceState, OperationResult, PlannedChange } from '../../device/behaviour/behaviour.js';
import type { OperFlags } from '../../device/oper-flags.js';
import { formatUnmaskedPath } from '../../yang/instance-path.js';
import { up } from '../by-name.js';
import { LINK_DOWN, UNDEPLOYED } from '../oper-flags.js';
import { allHaving, optionalValue } from '../optional-nodes.js';
import { SUBNET } from '../paths.js';
import { addServiceSettings } from '../switches/config/intended.js';
import { settingChanges, type SettingChanges, type Settings } from '../switches/config/settings.js';
import { type Network, readNetwork } from '../switches/model/services.js';
import { Site } from '../switches/model/site.js';
import { deliver, lockOut, type SwitchChanges } from '../switches/southbound.js';
import { ADOPTED, ALL_OVERRIDES, overriddenValue, type OverrideKind } from '../switches/state/overrides.js';
import { withAllocations } from '../switches/state/reallocate.js';
import { changesOutput, dryRunFormat, flagChanges } from './output.js';

export function* runServiceAction(
  input: Cursor,
  subnet: Cursor,
  state: DeviceState,
): Work<OperationResult | undefined> {
  const site = new Site(state.root, optionalValue(up(subnet, 'site'), 'id') ?? '');
  const network = yield* readNetwork(site, optionalValue(subnet, 'network-id') ?? '');
  const service = new SubnetService(subnet, site, network, state);
  const format = optionalValue(input, 'outformat');
  function* shown(changes: SwitchChanges, as: string): Work<OperationResult> {
    return { output: yield* changesOutput(state.root, changes, as) };
  }
  switch (input.localName) {
    case 'check-sync':
    case 'deep-check-sync': {
      const isDeep = input.localName === 'deep-check-sync';
      const changes = yield* service.changesTo('deployed', isDeep ? ALL_OVERRIDES : [ADOPTED]);
      if (format !== undefined && format !== 'boolean') return yield* shown(changes, format);
      const inSync =
        service.isDeployed &&
        [...changes].every(
          ([name, { size }]) => size === 0 && !(isDeep && state.operFlags.has(LINK_DOWN.of(name))),
        );
      return {
        output: isDeep ? { 'sync-result': { 'local-node': { 'in-sync': inSync } } } : { 'in-sync': inSync },
      };
    }
    case 'get-modifications':
      return yield* shown(yield* service.modifications(), format ?? 'cli');
    case 'un-deploy':
    case 're-deploy':
    case 'reactive-re-deploy':
    case 'touch': {
      const goal = input.localName === 'un-deploy' ? 'un-deployed' : 'deployed';
      const dryRun = dryRunFormat(input);
      return dryRun === undefined
        ? { output: {}, change: yield* service.make(goal) }
        : yield* shown(yield* service.changesTo(goal, [ADOPTED]), dryRun);
    }
    default:
      return undefined;
  }
}

type Goal = 'deployed' | 'un-deployed';

class SubnetService {
  private readonly undeployed: string;

  constructor(
    subnet: Cursor,
    private readonly site: Site,
    private readonly network: Network | undefined,
    private readonly state: DeviceState,
  ) {
    // Called on the reference to a shared subnet, an action applies to the subnet itself.
    const [own = subnet] = allHaving(network?.topologies[0], `${SUBNET}/id`, optionalValue(subnet, 'id'));
    this.undeployed = UNDEPLOYED.of(formatUnmaskedPath(own.path));
  }

  get isDeployed(): boolean {
    return !this.state.operFlags.has(this.undeployed);
  }

  modifications(): Work<SwitchChanges> {
    return this.bySwitch((name, allocated) =>
      settingChanges(
        new Map(),
        this.isDeployed ? this.settingsOn(name, allocated, 'deployed') : new Map<string, string>(),
      ),
    );
  }

  /** `overrides` say what to start from: VTS's copy of each switch, or what it really holds. */
  changesTo(goal: Goal, overrides: readonly OverrideKind[]): Work<SwitchChanges> {
    return this.bySwitch((name, allocated) => {
      const [current, wanted] = [
        this.settingsOn(name, allocated, this.isDeployed ? 'deployed' : 'un-deployed'),
        this.settingsOn(name, allocated, goal),
      ];
      const start: Settings = new Map();
      for (const path of new Set([...current.keys(), ...wanted.keys()])) {
        const value = overriddenValue(current.get(path), this.state.operFlags, name, path, overrides);
        if (value !== undefined) start.set(path, value);
      }
      return settingChanges(start, wanted);
    });
  }

  /** Sends the changes as a transaction does, and throws if one would be refused. */
  *make(goal: Goal): Work<PlannedChange> {
    const { root, operFlags } = this.state;
    const transition = {
      before: root,
      after: root,
      operFlags: operFlags.with({ [this.undeployed]: goal === 'un-deployed' }),
    };
    const delivery = yield* deliver(transition, yield* this.changesTo(goal, [ADOPTED]));
    throwIfAny(delivery.errors);
    const lock = lockOut(root, delivery.unreached);
    return {
      summary: goal,
      ...lock,
      operFlags: flagChanges(operFlags, delivery.operFlags.with(lock?.operFlags)),
    };
  }

  private *bySwitch(changesOf: (name: string, allocated: OperFlags) => SettingChanges): Work<SwitchChanges> {
    const allocated = yield* withAllocations(this.site, this.state.operFlags);
    const changes = new Map<string, SettingChanges>();
    for (const { name } of this.network?.switches ?? []) {
      changes.set(name, changesOf(name, allocated));
      if (isPauseDue()) yield;
    }
    return changes;
  }

  private settingsOn(name: string, allocated: OperFlags, goal: Goal): Settings {
    const settings: Settings = new Map();
    addServiceSettings(
      settings,
      this.site,
      this.network,
      name,
      allocated.with({ [this.undeployed]: goal === 'un-deployed' }),
    );
    return settings;
  }
}
