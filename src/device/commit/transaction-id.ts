/**
 * An id in NSO's form: Unix megaseconds, seconds and microseconds. It follows the clock, but is always
 * above the previous one, so it never repeats even if the clock goes back.
 */
export function nextTransactionId(previous: string | undefined, now: number): string {
  const clock = BigInt(Math.max(0, Math.floor(now * 1000)));
  const least = previous === undefined ? 0n : BigInt(previous.replaceAll('-', '')) + 1n;
  const digits = (clock > least ? clock : least).toString().padStart(13, '0');
  return `${digits.slice(0, -12)}-${digits.slice(-12, -6)}-${digits.slice(-6)}`;
}
