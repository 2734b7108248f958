import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { DeviceStatus } from '../http/control/documents.js';
import type { Api } from './api.js';

/** The device that the page shows. */
export interface CurrentDevice {
  readonly api: Api;
  readonly status: DeviceStatus;
  /** Shows the result of a request as a notice, and then reloads the device's status. */
  readonly showResult: (request: Promise<string>) => void;
}

export const DeviceContext = createContext<CurrentDevice | undefined>(undefined);

export function useDevice(): CurrentDevice {
  const device = useContext(DeviceContext);
  if (!device) throw new Error('no device is shown');
  return device;
}
