import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { DeviceStatus } from '../http/control/documents.js';
import type { Api } from './api.js';

/** The device that the page shows. */
export interface Shown {
  readonly api: Api;
  readonly status: DeviceStatus;
  /** Makes a request, says how it went, and looks at the device again. */
  readonly act: (request: Promise<string>) => void;
}

export const ShownDevice = createContext<Shown | undefined>(undefined);

export function useDevice(): Shown {
  const shown = useContext(ShownDevice);
  if (!shown) throw new Error('no device is shown');
  return shown;
}
