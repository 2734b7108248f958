import { formatLocation, UserError } from '../common/errors.js';
import type { ControllerSpec, Drill, Step } from './drill.js';
import type { DrillLab, LabProvider } from './lab-provider.js';
import { runStep, type StepReport } from './run-step.js';
import type { ActionRunner, RunnerFactory } from './runners/action-runner.js';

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
  readonly createExtraRunner: (
    drillLab: DrillLab,
    controller: ControllerSpec,
    index: number,
  ) => Promise<ActionRunner>;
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
    const main = await options.createRunner(provided, controllerNamed(drill, undefined));
    if ('skipReason' in main) return report('skipped', main.skipReason);
    const runners = new Map<string | undefined, ActionRunner>([[undefined, main]]);
    for (const name of controllersOf(drill)) {
      if (name === undefined) continue;
      runners.set(
        name,
        await options.createExtraRunner(provided, controllerNamed(drill, name), runners.size),
      );
    }
    if (drill.description !== undefined) options.onSay(drill.description);
    for (const step of stepsOf(drill)) {
      ({ line } = step);
      if (step.say !== undefined) options.onSay(step.say);
      if (step.instruction.kind === 'say') continue;
      const done = await unlessAborted(
        () => runStep(step, provided, runners, options.signal),
        options.signal,
      );
      steps.push(done);
      options.onStep(done);
      if (done.mismatches.length > 0) return report('failed');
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

/** The drill's own steps, after those that its `start` asks for. */
export function stepsOf(drill: Drill): Step[] {
  return [...(drill.start.synced ? onboarding(drill) : []), ...drill.steps];
}

/** Rejects as soon as `signal` aborts. A step that has begun is not cancelled: it ends when its lab is released. */
function unlessAborted<T>(step: () => Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(new UserError('interrupted'));
    if (signal.aborted) return stop();
    signal.addEventListener('abort', stop);
    void step()
      .then(resolve, reject)
      .finally(() => signal.removeEventListener('abort', stop));
  });
}

/** The names of the controllers that have a step. Undefined stands for the main one. */
function controllersOf({ steps }: Drill): (string | undefined)[] {
  return [
    ...new Set(
      steps.flatMap(({ instruction }) => (instruction.kind === 'controller' ? [instruction.as] : [])),
    ),
  ];
}

export function controllerNamed({ start }: Drill, name: string | undefined): ControllerSpec {
  return start.controllers.find((controller) => controller.name === name) ?? { name };
}

/** The steps that bring each controller of a drill in sync before the drill's own steps. */
function onboarding(drill: Drill): Step[] {
  return controllersOf(drill).flatMap((as) =>
    (['fetch-ssh-host-keys', 'sync-from'] as const).map((name) => ({
      line: undefined,
      say: undefined,
      instruction: { kind: 'controller', action: { name }, as },
      expect: { data: [] },
    })),
  );
}
