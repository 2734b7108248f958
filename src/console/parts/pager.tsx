import type { JSX } from 'preact';
import { formatNumber } from '../format.js';

interface Props {
  readonly offset: number;
  readonly pageSize: number;
  readonly total: number;
  readonly onChange: (offset: number) => void;
}

/** Shows nothing for a list that fits one page. */
export function Pager({ offset, pageSize, total, onChange }: Props): JSX.Element | null {
  if (total <= pageSize) return null;
  const button = (words: string, to: number): JSX.Element => {
    const isUseless = to < 0 || to >= total;
    return (
      <button class="quiet" aria-disabled={isUseless} onClick={() => isUseless || onChange(to)}>
        {words}
      </button>
    );
  };
  return (
    <p class="pager muted">
      {formatNumber(offset + 1)} to {formatNumber(Math.min(total, offset + pageSize))} of{' '}
      {formatNumber(total)}
      {button('Previous', offset - pageSize)}
      {button('Next', offset + pageSize)}
    </p>
  );
}
