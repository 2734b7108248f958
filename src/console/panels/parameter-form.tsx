import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { CatalogReport } from '../../http/control/documents.js';
import type { ChoicesReport } from '../../vts/control/documents.js';
import { useDevice } from '../device-context.js';
import { useLoaded } from '../hooks.js';
import { Dialog, Field } from '../parts/dialog.js';

type Spec = CatalogReport['events'][number];
type Values = Readonly<Record<string, string>>;

export type FormSpec = Spec & {
  readonly verb: string;
  /** Injects the event or adds the fault, and returns a message for the user. */
  readonly send: (name: string, parameters: Values) => Promise<string>;
};

interface Props {
  readonly spec: FormSpec;
  readonly catalog: CatalogReport;
  readonly onClose: () => void;
}

const DEFAULT_RACE_EVENT = 'gui-edit';
/** These may also name something new, so they can be typed as well as picked. So can those with many values. */
const OPEN_PARAMETERS = ['host', 'tenant', 'group'];
const MOST_IN_MENU = 100;
/** A switch or a pair belongs to one site, so choosing another site clears them. */
const OF_NO_SITE: Values = { device: '', pair: '' };

/** Asks for the parameters of an event or a fault, and offers the values that exist. */
export function ParameterForm({ spec, catalog, onClose }: Props): JSX.Element {
  const { api, notify } = useDevice();
  const [given, setGiven] = useState<Values>({});
  const site = given.site === '' ? undefined : given.site;
  const { value: existing } = useLoaded(() => api.get<ChoicesReport>('/choices', { site }), [site]);
  const choices: Readonly<Record<string, readonly string[] | undefined>> = {
    site: [],
    device: [],
    pair: [],
    ...existing,
    rpc: catalog.operations,
    event: catalog.events.map(({ name }) => name),
  };

  const eventName = given.event === '' ? DEFAULT_RACE_EVENT : (given.event ?? DEFAULT_RACE_EVENT);
  const raced = spec.name === 'race' ? catalog.events.find(({ name }) => name === eventName) : undefined;
  const own = fieldsOf(spec);
  // A parameter that both have, such as `count`, goes to the race.
  const ofEvent = raced ? fieldsOf(raced).filter(([name]) => !(name in spec.parameters)) : [];
  const run = async (): Promise<void> => {
    const filled = [...own, ...ofEvent].flatMap(([name]) =>
      given[name] ? [[name, given[name]] as const] : [],
    );
    notify(await spec.send(spec.name, Object.fromEntries(filled)));
  };
  const field = ([name, meaning]: [string, string]): JSX.Element => (
    <Field key={name} name={name} hint={meaning}>
      <Input
        name={name}
        value={given[name] ?? ''}
        choices={choices[name]}
        onInput={(value) =>
          setGiven((others) => ({ ...others, ...(name === 'site' && OF_NO_SITE), [name]: value }))
        }
      />
    </Field>
  );
  return (
    <Dialog title={spec.name} action={{ verb: spec.verb, run }} onClose={onClose}>
      <p class="muted sentence">{spec.description}.</p>
      {own.map(field)}
      {ofEvent.length > 0 && <h3>Parameters of {eventName}</h3>}
      {ofEvent.map(field)}
    </Dialog>
  );
}

/** Only the command line can read a `file`, so here its content is pasted. */
function fieldsOf({ parameters }: Spec): [name: string, meaning: string][] {
  return Object.entries(parameters)
    .filter(([name]) => name !== 'file')
    .map(([name, meaning]) => [
      name,
      name === 'content' ? 'or paste the data here, in XML or JSON' : meaning,
    ]);
}

interface InputProps {
  readonly name: string;
  readonly value: string;
  readonly choices: readonly string[] | undefined;
  readonly onInput: (value: string) => void;
}

function Input({ name, value, choices, onInput }: InputProps): JSX.Element {
  const common = {
    name,
    value,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }): void => onInput(currentTarget.value),
  };
  const options = choices?.map((choice) => (
    <option key={choice} value={choice}>
      {choice}
    </option>
  ));
  if (name === 'content') return <textarea {...common} spellcheck={false} />;
  if (choices && choices.length <= MOST_IN_MENU && !OPEN_PARAMETERS.includes(name)) {
    return (
      <select {...common}>
        <option value="" label=" " />
        {options}
      </select>
    );
  }
  return (
    <>
      <input
        {...common}
        spellcheck={false}
        autocomplete="off"
        placeholder={options && 'Pick or type'}
        list={options && `choices-${name}`}
      />
      {options && <datalist id={`choices-${name}`}>{options}</datalist>}
    </>
  );
}
