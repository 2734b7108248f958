import { RpcError } from '../../data/rpc-error.js';
import type { Drill } from '../drill.js';
import { type DrillReport, type RunOptions, stepsOf } from '../run.js';
import type { Task, Trainee } from '../runners/manual.js';
import type { RunReport } from './documents.js';

type Observer = Pick<RunOptions, 'onSay' | 'onStep' | 'signal'>;
type Ending = Pick<DrillReport, 'verdict' | 'reason'>;

/** One drill that a person plays in the console: what it has said and graded so far, and what it waits for. */
export class ConsoleRun implements Trainee {
  private readonly interruption = new AbortController();
  private readonly steps: RunReport['steps'] = [];
  private readonly said: string[] = [];
  private readonly ended: Promise<void>;
  private ending: Ending | undefined;
  private waiting: { readonly task: NonNullable<RunReport['task']>; readonly resume: () => void } | undefined;
  private isTraineesStep = false;

  /** Starts the drill with `play`, which must not reject. */
  constructor(
    private readonly drill: Drill,
    private readonly changeBefore: number,
    private readonly nextTaskNumber: () => number,
    play: (trainee: Trainee, observer: Observer) => Promise<Ending>,
  ) {
    this.ended = play(this, {
      onSay: (words) => this.said.push(words.trim()),
      onStep: ({ step, summary, mismatches }) => {
        this.steps.push({
          said: this.said.splice(0),
          step,
          isTrainees: this.isTraineesStep,
          summary,
          mismatches,
        });
        this.isTraineesStep = false;
      },
      signal: this.interruption.signal,
    }).then((ending) => {
      this.ending = ending;
      this.waiting = undefined;
    });
  }

  get isUnderWay(): boolean {
    return this.ending === undefined;
  }

  get report(): RunReport {
    const { drill, changeBefore, ending, steps, said, waiting } = this;
    return {
      name: drill.name,
      title: drill.title,
      verdict: ending?.verdict ?? null,
      reason: ending?.reason ?? null,
      changeBefore,
      stepCount: gradedStepCount(drill),
      steps,
      said,
      task: waiting?.task ?? null,
    };
  }

  perform(task: Task): Promise<void> {
    return this.waitFor(task, false);
  }

  retry(task: Task): Promise<void> {
    return this.waitFor(task, true);
  }

  /** The number keeps a second click, or a second browser, from answering for a later task. */
  markDone(number: number): void {
    const { waiting } = this;
    if (waiting?.task.number !== number) {
      throw new RpcError('operation-failed', `the drill is not waiting for task ${number}`);
    }
    this.waiting = undefined;
    waiting.resume();
  }

  /** Resolves once the drill has cleared its faults. */
  stop(): Promise<void> {
    this.interruption.abort();
    return this.ended;
  }

  private waitFor({ commands, hidesCommands }: Task, isRetry: boolean): Promise<void> {
    this.isTraineesStep = true;
    return new Promise((resume) => {
      this.waiting = { task: { number: this.nextTaskNumber(), commands, hidesCommands, isRetry }, resume };
    });
  }
}

export function gradedStepCount(drill: Drill): number {
  return stepsOf(drill).filter(({ instruction }) => instruction.kind !== 'say').length;
}
