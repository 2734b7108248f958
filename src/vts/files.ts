import { packagePath } from '../common/package-files.js';

export const VTS_MODULES = packagePath('yang/vts');
export const DEMO_FABRIC = packagePath('fixtures/demo-fabric.xml');
/** The modules of the switches behind VTS. They are not part of the device's schema, or of its NED. */
export const SWITCH_MODULES = packagePath('yang/vts-switches');
