import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { printable } from '../../common/wording.js';

interface Props {
  readonly lines: readonly string[];
}

const TONES: Readonly<Record<string, string>> = { '+': 'added', '-': 'removed', '>': 'moved' };

/** Lines of one kind share an element, so that a diff of 100,000 lines stays quick. */
export function Diff({ lines }: Props): JSX.Element {
  const blocks: { readonly tone: string | undefined; readonly lines: string[] }[] = [];
  for (const line of lines) {
    const [tone, last] = [TONES[line.charAt(0)], blocks.at(-1)];
    if (last && last.tone === tone) last.lines.push(printable(line));
    else blocks.push({ tone, lines: [printable(line)] });
  }
  return (
    <div class="diff" tabIndex={0}>
      {blocks.map(({ tone, lines }, index) => (
        <pre key={index} class={tone}>
          {lines.join('\n')}
        </pre>
      ))}
    </div>
  );
}

/** Commands or a configuration, with a button that copies them as they are shown. */
export function Code({ lines }: Props): JSX.Element {
  const text = lines.map(printable).join('\n');
  const [outcome, setOutcome] = useState<string>();
  useEffect(() => {
    const timer = setTimeout(() => setOutcome(undefined), 1500);
    return () => clearTimeout(timer);
  }, [outcome]);
  const copy = (): void =>
    void navigator.clipboard.writeText(text).then(
      () => setOutcome('Copied'),
      () => setOutcome('Not allowed'),
    );
  return (
    <div class="code">
      <pre tabIndex={0}>{text}</pre>
      <button type="button" class="quiet" onClick={copy}>
        {outcome ?? 'Copy'}
      </button>
    </div>
  );
}
