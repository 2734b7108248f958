import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../api.js';

interface Props {
  readonly title: string;
  readonly isWide?: boolean;
  /** The main button. If `run` rejects, the dialog stays open with its input, and shows why. */
  readonly action?: {
    readonly verb: string;
    readonly isDangerous?: boolean;
    readonly run: () => Promise<unknown>;
  };
  readonly onClose: () => void;
  readonly children: ComponentChildren;
}

export function Dialog({ title, isWide = false, action, onClose, children }: Props): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const [refusal, setRefusal] = useState<string>();
  const [isBusy, setBusy] = useState(false);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const close = (): void => dialog.current?.close();
  const submit = (event: Event): void => {
    event.preventDefault();
    if (!action || isBusy) return;
    setBusy(true);
    action.run().then(close, (error: unknown) => {
      setRefusal(messageOf(error));
      setBusy(false);
    });
  };
  return (
    <dialog ref={dialog} class={isWide ? 'wide' : ''} aria-label={title} onClose={onClose}>
      <form onSubmit={submit}>
        <h2>{title}</h2>
        {children}
        {refusal !== undefined && (
          <p class="refusal" role="alert">
            {refusal}
          </p>
        )}
        <footer>
          <button type="button" onClick={close}>
            {action ? 'Cancel' : 'Close'}
          </button>
          {action && (
            <button type="submit" class={action.isDangerous ? 'danger' : 'primary'} aria-disabled={isBusy}>
              {action.verb}
            </button>
          )}
        </footer>
      </form>
    </dialog>
  );
}

export function Field({
  name,
  hint,
  children,
}: {
  readonly name: string;
  readonly hint?: string;
  readonly children: ComponentChildren;
}): JSX.Element {
  return (
    <label class="field">
      <span>{name}</span>
      {children}
      {hint !== undefined && <small class="muted">{hint}</small>}
    </label>
  );
}
