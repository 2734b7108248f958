import { setTimeout as sleep } from 'node:timers/promises';
import { getOrCreate } from '../common/collections.js';
import { formatLocation, UserError } from '../common/errors.js';
import { Refusal } from '../http/control/client.js';
import type { WriteReport } from '../http/control/documents.js';
import { describeInstruction, type Drill, type Step } from './drill.js';
import { checkExpectations, type Mismatch, type Observation } from './expectations.js';
import type { DrillLab, LabProvider } from './lab-provider.js';
import type { ActionRunner, RunnerFactory } from './runners/action-runner.js';

export interface StepReport {
  readonly line: number | undefined;
  readonly step: string;
  readonly summary: string;
  readonly mismatches: readonly Mismatch[];
}

export interface DrillReport {
  readonly name: string;
  readonly file: string;
  /**
   * `failed` means that an expectation was not met, and `error` that the drill could not be run to the end.
   */
  readonly verdict: 'passed' | 'failed' | 'skipped' | 'error';
  readonly reason?: string;
  readonly seconds: number;
  readonly steps: readonly StepReport[];
}

export interface RunOptions {
  readonly provideLab: LabProvider;
  readonly createRunner: RunnerFactory;
  /** Creates the runner of each additional controller, which a step names with `as`. `index` starts at 1. */
  readonly createExtraRunner: (drillLab: DrillLab, index: number) => ActionRunner;
  readonly onSay: (words: string) => void;
  readonly onStep: (report: StepReport) => void;

  readonly signal: AbortSignal;
}

/** Runs a drill and stops at its first failure, since each step builds on those before it. */
export async function runDrill(drill: Drill, options: RunOptions): Promise<DrillReport> {
  const started = performance.now();
  const steps: StepReport[] = [];
  const report = (verdict: DrillReport['verdict'], reason?: string): DrillReport => {
    const seconds = Math.round(performance.now() - started) / 1000;
    return { name: drill.name, file: drill.file, verdict, ...(reason && { reason }), seconds, steps };
  };
  if (options.signal.aborted) return report('skipped', 'interrupted');
  let line: number | undefined;
  let drillLab: DrillLab | undefined;
  try {
    const provided = await options.provideLab(drill.start);
    if ('skipReason' in provided) return report('skipped', provided.skipReason);
    drillLab = provided;
    const stepRunner = new StepRunner(drillLab, await options.createRunner(drillLab), options);
    for (const step of [...(drill.start.synced ? onboarding(drill) : []), ...drill.steps]) {
      ({ line } = step);

      if (step.say !== undefined) options.onSay(step.say);
      const seen = await unlessAborted(stepRunner.run(step), options.signal);
      if (line === undefined && seen.isFailure && !seen.insteadOf) {
        throw new UserError(`${describeInstruction(step.instruction)}: ${seen.summary}`);
      }
      const mismatches = await checkExpectations(step.expect, seen, drillLab.lab);
      const done = { line, step: describeInstruction(step.instruction), summary: seen.summary, mismatches };
      steps.push(done);
      options.onStep(done);
      if (mismatches.length > 0) return report('failed');
    }
    return report('passed');
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const { message } = error;
    const hasLocation = line === undefined || message.startsWith(drill.file);
    return report(
      'error',
      hasLocation ? message : `${formatLocation({ file: drill.file, line })}: ${message}`,
    );
  } finally {
    await drillLab?.release();
  }
}

/** Rejects as soon as `signal` aborts. The step is not cancelled: it ends when its lab is released. */
function unlessAborted<T>(step: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(new UserError('interrupted'));
    if (signal.aborted) stop();
    signal.addEventListener('abort', stop);
    void step.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
  });
}

/** The steps that bring each controller of a drill in sync before the drill's own steps. */
function onboarding({ steps }: Drill): Step[] {
  const names = new Set(
    steps.flatMap(({ instruction }) => (instruction.kind === 'controller' ? [instruction.as] : [])),
  );
  return [...names].flatMap((as) =>
    (['fetch-ssh-host-keys', 'sync-from'] as const).map((name) => ({
      line: undefined,
      say: undefined,
      instruction: { kind: 'controller', action: { name }, as },
      expect: { data: [] },
    })),
  );
}

const DONE: Observation = { summary: '', isFailure: false };

class StepRunner {
  private readonly extraRunners = new Map<string, ActionRunner>();

  constructor(
    private readonly drillLab: DrillLab,
    private readonly mainRunner: ActionRunner,
    private readonly options: RunOptions,
  ) {}

  async run({ instruction, say }: Step): Promise<Observation> {
    const { lab } = this.drillLab;
    switch (instruction.kind) {
      case 'controller':
        return this.runnerFor(instruction.as).run(instruction.action, say !== undefined);
      case 'event':
        return lab.post<WriteReport>(`/events/${instruction.name}`, instruction.parameters).then(
          ({ summary }) => ({ summary, isFailure: false }),
          (error: unknown) => {
            if (!(error instanceof Refusal)) throw error;
            return { summary: `refused: ${error.message}`, isFailure: true, message: error.message };
          },
        );
      case 'fault':
        await lab.post(`/faults/${instruction.name}`, instruction.parameters);
        return DONE;
      case 'clear':
        await lab.delete(instruction.name === 'all' ? '/faults' : `/faults/${instruction.name}`);
        return DONE;
      case 'rest': {
        const { status, message } = await lab.rest(
          instruction.method,
          instruction.path,
          instruction.body?.text,
        );
        return {
          summary: `status ${status}${message ? `: ${message}` : ''}`,
          isFailure: status >= 400,
          status,
          message,
        };
      }
      case 'wait':
        return sleep(instruction.seconds * 1000, DONE, { signal: this.options.signal });
      case 'expect':
        return DONE;
    }
  }

  private runnerFor(name: string | undefined): ActionRunner {
    if (name === undefined) return this.mainRunner;
    return getOrCreate(this.extraRunners, name, () =>
      this.options.createExtraRunner(this.drillLab, this.extraRunners.size + 1),
    );
  }
}
