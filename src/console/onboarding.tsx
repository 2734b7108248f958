import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { OnboardingReport } from '../ned/control/documents.js';
import { type Api, LAB } from './api.js';
import { useDebounced, useLoaded } from './hooks.js';
import { Code } from './parts/code.js';
import { Dialog } from './parts/dialog.js';
import { Segments } from './parts/segments.js';

interface Props {
  /** Of one device, or of the lab for all of them. */
  readonly api: Api;
  readonly onClose: () => void;
}

const PAGE_HOST = location.hostname.replace(/^\[|\]$/g, '');

/** The NED and the commands with which NSO comes to manage the lab. */
export function Onboarding({ api, onClose }: Props): JSX.Element {
  const [typed, setTyped] = useState(PAGE_HOST);
  const [style, setStyle] = useState('J');
  const [nsoVersion, setNsoVersion] = useState(5);
  const host = useDebounced(typed.trim() || PAGE_HOST);
  const { value, error } = useLoaded(
    () => api.get<OnboardingReport>('/onboarding', { host, style, nsoVersion }),
    [host, style, nsoVersion],
  );
  return (
    <Dialog title="Connect NSO" isWide onClose={onClose}>
      <h3>1. Give NSO the NED</h3>
      {value?.needsOwnNed ? (
        <p class="muted">
          A device here has YANG modules of your own. Use the NED that you built from them, and put its ned-id
          in the commands.
        </p>
      ) : (
        <div class="row">
          <p class="muted grows">
            The NED is NSO's driver for VTS. Unpack it where NSO is installed, run <code>build.sh</code>, and
            do what that prints.
          </p>
          <a class="button" href={LAB.urlOf('/ned').href} download>
            Download the NED
          </a>
        </div>
      )}
      <h3>2. Type this in ncs_cli, with the lab's password</h3>
      <div class="row">
        <label class="row grows">
          NSO reaches the lab at
          <input
            value={typed}
            spellcheck={false}
            onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          />
        </label>
        <Segments
          label="CLI style"
          options={[
            ['J', 'ncs_cli -J'],
            ['C', 'ncs_cli -C'],
          ]}
          chosen={style}
          onChoose={setStyle}
        />
        <Segments
          label="NSO version"
          options={[
            [5, 'NSO 5 or later'],
            [4, 'NSO 4'],
          ]}
          chosen={nsoVersion}
          onChoose={setNsoVersion}
        />
      </div>
      {error === undefined ? <Code lines={value?.commands ?? []} /> : <p class="refusal">{error}</p>}
    </Dialog>
  );
}
