import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { CatalogReport } from '../../http/control/documents.js';
import { messageOf } from '../api.js';
import { useDevice } from '../device-context.js';

export type FormSpec = CatalogReport['events'][number] & {
  readonly verb: string;
  /** Injects the event or adds the fault, and returns a message for the user. */
  readonly send: (name: string, parameters: Readonly<Record<string, string>>) => Promise<string>;
};

/** Only the command line can read a `file`, so here its content is pasted. */
function fieldsOf({ parameters }: FormSpec): [name: string, meaning: string][] {
  return Object.entries(parameters)
    .filter(([name]) => name !== 'file')
    .map(([name, meaning]) => [name, name === 'content' ? 'instead, data in XML or JSON' : meaning]);
}

/**
 * Asks for the parameters of an event or a fault. If the lab refuses them, the form stays open with its
 * input.
 */
export function ParameterForm({
  spec,
  onClose,
}: {
  readonly spec: FormSpec;
  readonly onClose: () => void;
}): JSX.Element {
  const { showResult } = useDevice();
  const dialog = useRef<HTMLDialogElement>(null);
  const [given, setGiven] = useState<Readonly<Record<string, string>>>({});
  const [refusal, setRefusal] = useState<string>();
  const [isBusy, setBusy] = useState(false);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const submit = async (): Promise<void> => {
    setBusy(true);
    const outcome = spec.send(
      spec.name,
      Object.fromEntries(Object.entries(given).filter(([, value]) => value !== '')),
    );
    try {
      await outcome;
      showResult(outcome);
      dialog.current?.close();
    } catch (error) {
      setRefusal(messageOf(error));
      setBusy(false);
    }
  };
  return (
    <dialog ref={dialog} aria-labelledby="form-title" onClose={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (!isBusy) void submit();
        }}
      >
        <h2 id="form-title">{spec.name}</h2>
        <p class="muted sentence">{spec.description}.</p>
        {fieldsOf(spec).map(([name, meaning]) => {
          const Field = name === 'content' ? 'textarea' : 'input';
          const onInput = ({ currentTarget }: { currentTarget: { value: string } }): void =>
            setGiven((others) => ({ ...others, [name]: currentTarget.value }));
          return (
            <label key={name}>
              <span>{name}</span>
              <Field name={name} spellcheck={false} autocomplete="off" onInput={onInput} />
              <small class="muted">{meaning}</small>
            </label>
          );
        })}
        {refusal !== undefined && (
          <p class="refusal" role="alert">
            {refusal}
          </p>
        )}
        <footer>
          <button type="submit" class="primary" aria-disabled={isBusy}>
            {spec.verb}
          </button>
          <button type="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
        </footer>
      </form>
    </dialog>
  );
}
