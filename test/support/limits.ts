import { limits, setLimit } from '../../src/common/limits.js';

/** Sets limits until the test ends. They are the whole process's, so the test must be serial. */
export function withLimits(t, values) {
  for (const [name, value] of Object.entries(values)) {
    const before = limits[name];
    t.teardown(() => setLimit(name, String(before)));
    setLimit(name, value);
  }
}
