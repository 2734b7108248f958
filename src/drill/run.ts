import { setTimeout as sleep } from 'node:timers/promises';
import { getOrCreate } from '../common/collections.js';
import { formatLocation, UserError } from '../common/errors.js';
import { Refusal } from '../http/control/client.js';
import type { WriteReport } from '../http/control/documents.js';
import { describeDeed, type Drill, type Step } from './drill.js';
import { judge, type Mismatch, type Observation } from './judge.js';
import type { Casting, Player } from './players/player.js';
import type { Stage, Venue } from './venue.js';

export interface StepReport {
  readonly line: number | undefined;
  readonly step: string;
  readonly summary: string;
  readonly mismatches: readonly Mismatch[];
}

export interface DrillReport {
  readonly name: string;
  readonly file: string;
  /** `error` says that it could not be played to the end. */
  readonly verdict: 'passed' | 'failed' | 'skipped' | 'error';
  readonly reason?: string;
  readonly seconds: number;
  readonly steps: readonly StepReport[];
}

export interface Production {
  readonly venue: Venue;
  readonly casting: Casting;
  /** Gives the player of each further controller, counted from 1. */
  readonly understudy: (stage: Stage, index: number) => Player;
  readonly onSay: (words: string) => void;
  readonly onStep: (report: StepReport) => void;

  readonly signal: AbortSignal;
}

/** Plays a drill up to its first failure, since each step builds on those before it. */
export async function runDrill(drill: Drill, production: Production): Promise<DrillReport> {
  const started = performance.now();
  const steps: StepReport[] = [];
  const report = (verdict: DrillReport['verdict'], reason?: string): DrillReport => {
    const seconds = Math.round(performance.now() - started) / 1000;
    return { name: drill.name, file: drill.file, verdict, ...(reason && { reason }), seconds, steps };
  };
  if (production.signal.aborted) return report('skipped', 'interrupted');
  let line: number | undefined;
  let stage: Stage | undefined;
  try {
    const offered = await production.venue(drill.start);
    if ('unfit' in offered) return report('skipped', offered.unfit);
    stage = offered;
    const performer = new Performer(stage, await production.casting(stage), production);
    for (const step of [...(drill.start.synced ? onboarding(drill) : []), ...drill.steps]) {
      ({ line } = step);

      if (step.say !== undefined) production.onSay(step.say);
      const seen = await unlessAborted(performer.take(step), production.signal);
      if (line === undefined && seen.isFailure && !seen.insteadOf) {
        throw new UserError(`${describeDeed(step.deed)}: ${seen.summary}`);
      }
      const mismatches = await judge(step.expect, seen, stage.lab);
      const done = { line, step: describeDeed(step.deed), summary: seen.summary, mismatches };
      steps.push(done);
      production.onStep(done);
      if (mismatches.length > 0) return report('failed');
    }
    return report('passed');
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const { message } = error;
    const isPlaced = line === undefined || message.startsWith(drill.file);
    return report('error', isPlaced ? message : `${formatLocation({ file: drill.file, line })}: ${message}`);
  } finally {
    await stage?.leave();
  }
}

/** The step itself is left to end with its lab. */
function unlessAborted<T>(step: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(new UserError('interrupted'));
    if (signal.aborted) stop();
    signal.addEventListener('abort', stop);
    void step.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
  });
}

/** What brings each controller of a drill in sync. */
function onboarding({ steps }: Drill): Step[] {
  const names = new Set(steps.flatMap(({ deed }) => (deed.kind === 'controller' ? [deed.as] : [])));
  return [...names].flatMap((as) =>
    (['fetch-ssh-host-keys', 'sync-from'] as const).map((name) => ({
      line: undefined,
      say: undefined,
      deed: { kind: 'controller', action: { name }, as },
      expect: { data: [] },
    })),
  );
}

const DONE: Observation = { summary: '', isFailure: false };

class Performer {
  private readonly others = new Map<string, Player>();

  constructor(
    private readonly stage: Stage,
    private readonly lead: Player,
    private readonly production: Production,
  ) {}

  async take({ deed, say }: Step): Promise<Observation> {
    const { lab } = this.stage;
    switch (deed.kind) {
      case 'controller':
        return this.playerFor(deed.as).play(deed.action, say !== undefined);
      case 'event':
        return lab.post<WriteReport>(`/events/${deed.name}`, deed.parameters).then(
          ({ summary }) => ({ summary, isFailure: false }),
          (error: unknown) => {
            if (!(error instanceof Refusal)) throw error;
            return { summary: `refused: ${error.message}`, isFailure: true, message: error.message };
          },
        );
      case 'fault':
        await lab.post(`/faults/${deed.name}`, deed.parameters);
        return DONE;
      case 'clear':
        await lab.delete(deed.name === 'all' ? '/faults' : `/faults/${deed.name}`);
        return DONE;
      case 'rest': {
        const { status, message } = await lab.rest(deed.method, deed.path, deed.body?.text);
        return {
          summary: `status ${status}${message ? `: ${message}` : ''}`,
          isFailure: status >= 400,
          status,
          message,
        };
      }
      case 'wait':
        return sleep(deed.seconds * 1000, DONE, { signal: this.production.signal });
      case 'expect':
        return DONE;
    }
  }

  private playerFor(name: string | undefined): Player {
    if (name === undefined) return this.lead;
    return getOrCreate(this.others, name, () => this.production.understudy(this.stage, this.others.size + 1));
  }
}
