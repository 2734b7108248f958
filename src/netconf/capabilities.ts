import { BASE_1_0, BASE_1_1 } from './hello.js';
import type { YangLibrary } from './yang-library.js';

/** The modules that the server implements besides those of the device. */
export const PROTOCOL_MODULES = [
  'ietf-netconf',
  'ietf-netconf-monitoring',
  'ietf-netconf-with-defaults',
  'ietf-yang-library',
  'tailf-netconf-monitoring',
];

export const UNSUPPORTED_FEATURES = ['ietf-netconf:startup', 'ietf-netconf:url'];

/** NSO reads the modules from the hello, so those of YANG 1.1 are listed there too. */
export function capabilitiesOf({ modules, moduleSetId }: YangLibrary): string[] {
  const protocol = [
    'writable-running:1.0',
    'candidate:1.0',
    'confirmed-commit:1.0',
    'confirmed-commit:1.1',
    'rollback-on-error:1.0',
    'validate:1.0',
    'validate:1.1',
    'xpath:1.0',
    'with-defaults:1.0?basic-mode=explicit&also-supported=report-all,report-all-tagged,trim',
    `yang-library:1.0?revision=2016-06-21&module-set-id=${moduleSetId}`,
  ];
  const isAnnounced = ({ name, 'conformance-type': conformance }: YangLibrary['modules'][number]): boolean =>
    conformance === 'implement' ||
    !modules.some((other) => other.name === name && other['conformance-type'] === 'implement');
  const announced = modules.filter(isAnnounced).map(({ namespace, name, revision, feature, deviation }) => {
    const deviations = deviation.map((module) => module.name).join();
    const parameters = Object.entries({ module: name, revision, features: feature.join(), deviations });
    return `${namespace}?${parameters.flatMap(([key, value]) => (value ? `${key}=${value}` : [])).join('&')}`;
  });
  return [
    BASE_1_0,
    BASE_1_1,
    ...protocol.map((name) => `urn:ietf:params:netconf:capability:${name}`),
    ...announced,
  ];
}
