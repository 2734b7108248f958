// A subnetwork is an NSO service inside VTS, with the seven actions that every such service has.
import { atOnce } from '../../common/work.js';
import { throwIfAny } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { DeviceState, OperationResult, PlannedChange } from '../../device/behaviour/behaviour.js';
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

export function runServiceAction(
  input: Cursor,
  subnet: Cursor,
  state: DeviceState,
): OperationResult | undefined {
  const service = new SubnetService(subnet, state);
  const format = optionalValue(input, 'outformat');
  const shown = (changes: SwitchChanges, as: string): OperationResult => ({
    output: changesOutput(state.root, changes, as),
  });
  switch (input.localName) {
    case 'check-sync':
    case 'deep-check-sync': {
      const isDeep = input.localName === 'deep-check-sync';
      const changes = service.changesTo('deployed', isDeep ? ALL_OVERRIDES : [ADOPTED]);
      if (format !== undefined && format !== 'boolean') return shown(changes, format);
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
      return shown(service.modifications(), format ?? 'cli');
    case 'un-deploy':
    case 're-deploy':
    case 'reactive-re-deploy':
    case 'touch': {
      const goal = input.localName === 'un-deploy' ? 'un-deployed' : 'deployed';
      const dryRun = dryRunFormat(input);
      return dryRun === undefined
        ? { output: {}, change: service.make(goal) }
        : shown(service.changesTo(goal, [ADOPTED]), dryRun);
    }
    default:
      return undefined;
  }
}

type Goal = 'deployed' | 'un-deployed';

class SubnetService {
  private readonly site: Site;
  private readonly network: Network | undefined;
  private readonly undeployed: string;

  constructor(
    subnet: Cursor,
    private readonly state: DeviceState,
  ) {
    this.site = new Site(state.root, optionalValue(up(subnet, 'site'), 'id') ?? '');
    const network = (this.network = atOnce(
      readNetwork(this.site, optionalValue(subnet, 'network-id') ?? ''),
    ));
    // Called on the reference to a shared subnet, an action applies to the subnet itself.
    const [own = subnet] = allHaving(network?.topologies[0], `${SUBNET}/id`, optionalValue(subnet, 'id'));
    this.undeployed = UNDEPLOYED.of(formatUnmaskedPath(own.path));
  }

  get isDeployed(): boolean {
    return !this.state.operFlags.has(this.undeployed);
  }

  modifications(): SwitchChanges {
    return this.bySwitch((name) =>
      settingChanges(
        new Map(),
        this.isDeployed ? this.settingsOn(name, 'deployed') : new Map<string, string>(),
      ),
    );
  }

  /** `overrides` say what to start from: VTS's copy of each switch, or what it really holds. */
  changesTo(goal: Goal, overrides: readonly OverrideKind[]): SwitchChanges {
    return this.bySwitch((name) => {
      const [current, wanted] = [
        this.settingsOn(name, this.isDeployed ? 'deployed' : 'un-deployed'),
        this.settingsOn(name, goal),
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
  make(goal: Goal): PlannedChange {
    const { root, operFlags } = this.state;
    const transition = {
      before: root,
      after: root,
      operFlags: operFlags.with({ [this.undeployed]: goal === 'un-deployed' }),
    };
    const delivery = atOnce(deliver(transition, this.changesTo(goal, [ADOPTED])));
    throwIfAny(delivery.errors);
    const lock = lockOut(root, delivery.unreached);
    return {
      summary: goal,
      ...lock,
      operFlags: flagChanges(operFlags, delivery.operFlags.with(lock?.operFlags)),
    };
  }

  private bySwitch(changesOf: (name: string) => SettingChanges): SwitchChanges {
    return new Map(this.network?.switches.map(({ name }) => [name, changesOf(name)]));
  }

  private settingsOn(name: string, goal: Goal): Settings {
    const operFlags = atOnce(withAllocations(this.site, this.state.operFlags));
    const settings: Settings = new Map();
    addServiceSettings(
      settings,
      this.site,
      this.network,
      name,
      operFlags.with({ [this.undeployed]: goal === 'un-deployed' }),
    );
    return settings;
  }
}
