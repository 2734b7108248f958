export const DEFAULT_PARALLEL = 16;

/** `step` says what is being done to the devices, where an action takes several rounds. */
export type OnProgress = (done: number, total: number, step?: string) => void;

/**
 * Maps `items` with at most `limit` calls under way. After an error no further call starts, and the error is
 * thrown once the others have ended.
 */
export async function inParallel<Item, Result>(
  items: readonly Item[],
  limit: number,
  work: (item: Item) => Promise<Result>,
  onProgress?: OnProgress,
): Promise<Result[]> {
  const results: Result[] = [];
  const errors: unknown[] = [];
  const queue = items.entries();
  let done = 0;
  const worker = async (): Promise<void> => {
    for (const [index, item] of queue) {
      if (errors.length > 0) return;
      try {
        results[index] = await work(item);
        onProgress?.(++done, items.length);
      } catch (error) {
        errors.push(error);
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, worker));
  if (errors.length > 0) throw errors[0];
  return results;
}
