import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Login } from '../../common/credentials.js';
import { causeOf, type Warn } from '../../common/errors.js';
import type { Log } from '../../common/log.js';
import { ModuleStore } from '../../controller/module-store.js';
import { refuseUnknown } from '../../data/named-parameters.js';
import { RpcError } from '../../data/rpc-error.js';
import { ControlClient } from '../../http/control/client.js';
import type { DeviceStatus } from '../../http/control/documents.js';
import { StateFolder } from '../../store/state-folder.js';
import type { Drill } from '../drill.js';
import { runningLab, whyLabDoesNotSuit } from '../lab-provider.js';
import { readDrills } from '../read-drill.js';
import { controllerNamed, runDrill } from '../run.js';
import { whyNsoCannotPlay } from '../runners/action-runner.js';
import { builtInRunner } from '../runners/automatic.js';
import { manualRunner } from '../runners/manual.js';
import { shippedDrills } from '../shipped.js';
import { ConsoleRun, gradedStepCount } from './console-run.js';
import type { DrillRunReport, DrillsReport } from './documents.js';

/** Plays the shipped drills as `drill run --manual --running` does, one at a time on each device of a lab. */
export class ConsoleDrills {
  private readonly runs = new Map<string, ConsoleRun>();
  private readonly warn: Warn = (warning) => this.log.warn({}, warning);
  private readonly drills: readonly Drill[];
  /** Made for the first drill, and shared by all, since compiling the modules is slow. */
  private shared: { readonly scratch: string; readonly modules: ModuleStore } | undefined;
  /** Tasks are numbered across drills, so that a page which still shows an earlier drill cannot answer for this one. */
  private taskCount = 0;
  private isStopped = false;

  constructor(
    private readonly lab: Login & { readonly state: string },
    private readonly log: Log,
  ) {
    this.drills = readDrills(shippedDrills(), this.warn);
  }

  list(device: DeviceStatus): DrillsReport {
    return {
      drills: this.drills.map((drill) => ({
        name: drill.name,
        title: drill.title,
        steps: gradedStepCount(drill),
        skipReason: skipReasonOf(drill, device) ?? null,
      })),
    };
  }

  /** @throws RpcError if there is no such drill, it does not suit the device, or another is under way there. */
  start(name: string, device: DeviceStatus, nsoDevice: string | undefined): DrillRunReport {
    if (this.isStopped) throw new RpcError('operation-failed', 'the lab is stopping');
    const drill =
      this.drills.find((each) => each.name === name) ??
      refuseUnknown(
        'drill',
        name,
        this.drills.map((each) => each.name),
      );
    const skipReason = skipReasonOf(drill, device);
    if (skipReason !== undefined) {
      throw new RpcError('operation-failed', `${name} cannot be played here: ${skipReason}`);
    }
    const current = this.runs.get(device.name);
    if (current?.isUnderWay) {
      throw new RpcError(
        'in-use',
        `the drill ${current.report.name} is under way on ${device.name}; stop it first`,
      );
    }
    const { scratch, modules } = this.prepare();
    const control = ControlClient.local(new StateFolder(this.lab.state), device.name);
    const cdbs = mkdtempSync(join(scratch, 'run-'));
    const nextTaskNumber = (): number => ++this.taskCount;
    const run = new ConsoleRun(drill, device.lastChange.number, nextTaskNumber, (trainee, observer) =>
      runDrill(drill, {
        ...observer,
        provideLab: runningLab(control, this.lab, modules),
        createRunner: manualRunner(trainee, nsoDevice, this.warn),
        createExtraRunner: (drillLab, controller, index) =>
          builtInRunner(drillLab, controller, cdbs, this.warn, index),
      })
        .finally(() => rmSync(cdbs, { recursive: true, force: true }))
        .catch((error: unknown) => ({ verdict: 'error', reason: causeOf(error) })),
    );
    this.runs.set(device.name, run);
    return this.report(device.name);
  }

  report(device: string): DrillRunReport {
    return { device, run: this.runs.get(device)?.report ?? null };
  }

  markDone(device: string, task: number): DrillRunReport {
    const run = this.runs.get(device);
    if (!run) throw new RpcError('data-missing', `no drill is under way on ${device}`);
    run.markDone(task);
    return this.report(device);
  }

  /** Stops the device's drill if it is under way, and forgets it. */
  async close(device: string): Promise<DrillRunReport> {
    const run = this.runs.get(device);
    await run?.stop();
    if (this.runs.get(device) === run) this.runs.delete(device);
    return this.report(device);
  }

  /** Must be called while the lab still answers, since a drill clears its faults through the control API. */
  async stop(): Promise<void> {
    this.isStopped = true;
    await Promise.all(Array.from(this.runs.values(), (run) => run.stop()));
    if (this.shared) rmSync(this.shared.scratch, { recursive: true, force: true });
  }

  private prepare(): NonNullable<ConsoleDrills['shared']> {
    if (this.shared) return this.shared;
    const scratch = mkdtempSync(join(tmpdir(), 'vts-sim-drill-'));
    return (this.shared = { scratch, modules: new ModuleStore(scratch, undefined, this.warn) });
  }
}

function skipReasonOf(drill: Drill, device: DeviceStatus): string | undefined {
  return (
    whyLabDoesNotSuit(drill.start, device) ??
    whyNsoCannotPlay(drill.start.devices, controllerNamed(drill, undefined), undefined)
  );
}
