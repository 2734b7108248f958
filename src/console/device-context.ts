import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { DeviceStatus } from '../http/control/documents.js';
import type { Api } from './api.js';

/** The device that the page shows. */
export interface CurrentDevice {
  readonly api: Api;
  readonly status: DeviceStatus;
  /** Shows a notice, and reloads the device's status. */
  readonly notify: (text: string) => void;
  /** The same for the words that a request resolves to, if any, or for its error. */
  readonly showResult: (request: Promise<string | undefined>) => void;
}

export const DeviceContext = createContext<CurrentDevice | undefined>(undefined);

export function useDevice(): CurrentDevice {
  const device = useContext(DeviceContext);
  if (!device) throw new Error('no device is shown');
  return device;
}
