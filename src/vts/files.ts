import { packagePath } from '../common/package-files.js';

export const VTS_MODULES = packagePath('yang/vts');
export const DEMO_FABRIC = packagePath('fixtures/demo-fabric.xml');
