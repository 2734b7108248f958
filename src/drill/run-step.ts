import { setTimeout as sleep } from 'node:timers/promises';
import { required, UserError } from '../common/errors.js';
import { listing } from '../common/wording.js';
import { type ControlClient, Refusal } from '../http/control/client.js';
import type { WriteReport } from '../http/control/documents.js';
import { describeInstruction, type Instruction, type Step } from './drill.js';
import { checkExpectations, type Mismatch, type Observation } from './expectations.js';
import type { DrillDevice, DrillLab } from './lab-provider.js';
import type { ActionRunner } from './runners/action-runner.js';

export interface StepReport {
  readonly line: number | undefined;
  readonly step: string;
  readonly summary: string;
  readonly mismatches: readonly Mismatch[];
}

/** The runner of each controller, by its name. Undefined stands for the main one. */
type Runners = ReadonlyMap<string | undefined, ActionRunner>;

const DONE: Observation = { summary: '', isFailure: false };

/** Runs a step on its devices, and checks its expectations on each of them. */
export async function runStep(
  step: Step,
  drillLab: DrillLab,
  runners: Runners,
  signal: AbortSignal,
): Promise<StepReport> {
  const devices = drillLab.devices.filter((_, index) => step.devices?.includes(index) ?? true);
  const seen = await observe(step, devices, drillLab, runners, signal);
  const isFleet = drillLab.devices.length > 1;
  const where = isFleet && step.devices ? ` on ${listing(devices.map(({ name }) => name))}` : '';
  const label = describeInstruction(step.instruction) + where;
  const summaries = [...new Set(seen.map(({ summary }) => summary))];
  const summary =
    summaries.length > 1
      ? devices.map(({ name }, index) => `${name}: ${seen[index]?.summary ?? ''}`).join('; ')
      : summaries.join();
  // A failed onboarding step is not the drill's own, so it is an error and not a failed expectation.
  if (step.line === undefined && seen.some(({ isFailure, insteadOf }) => isFailure && !insteadOf)) {
    throw new UserError(`${label}: ${summary}`);
  }
  const mismatches: Mismatch[] = [];
  for (const [index, { name, control }] of devices.entries()) {
    const found = await checkExpectations(step.expect, seen[index] ?? seen[0] ?? DONE, control);
    const onDevice = devices.length > 1 ? ` on ${name}` : '';
    mismatches.push(...found.map(({ expected, got }) => ({ expected: expected + onDevice, got })));
  }
  return { line: step.line, step: label, summary, mismatches };
}

/** Returns an observation for each device, or a single one that holds for all. */
async function observe(
  { instruction, say, user }: Step,
  devices: readonly DrillDevice[],
  drillLab: DrillLab,
  runners: Runners,
  signal: AbortSignal,
): Promise<Observation[]> {
  if (instruction.kind === 'controller') {
    return required(runners.get(instruction.as), 'the controller').run(
      instruction.action,
      devices,
      say !== undefined,
    );
  }
  if (instruction.kind === 'wait') return sleep(instruction.seconds * 1000, [DONE], { signal });
  const seen: Observation[] = [];
  for (const { control } of devices) {
    seen.push(await send(instruction, user === undefined ? control : control.as(drillLab.loginOf(user))));
  }
  return seen;
}

async function send(instruction: Instruction, control: ControlClient): Promise<Observation> {
  switch (instruction.kind) {
    case 'event':
      return control.post<WriteReport>(`/events/${instruction.name}`, instruction.parameters).then(
        ({ summary }) => ({ summary, isFailure: false }),
        (error: unknown) => {
          if (!(error instanceof Refusal)) throw error;
          return { summary: `refused: ${error.message}`, isFailure: true, message: error.message };
        },
      );
    case 'fault':
      await control.post(`/faults/${instruction.name}`, instruction.parameters);
      return DONE;
    case 'clear':
      await control.delete(instruction.name === 'all' ? '/faults' : `/faults/${instruction.name}`);
      return DONE;
    case 'rest': {
      const { status, message } = await control.rest(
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
    default:
      return DONE;
  }
}
