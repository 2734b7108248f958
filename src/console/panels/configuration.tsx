import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { TreeReport } from '../../http/control/views.js';
import { useDevice } from '../device-context.js';
import { formatNumber } from '../format.js';
import { useLoaded } from '../hooks.js';
import { Pager } from '../parts/pager.js';
import { Empty, Panel } from '../parts/panel.js';
import { useSearch } from '../parts/search.js';

type Node = TreeReport['nodes'][number];

const PAGE = 50;

/** The running configuration as a tree. Only expanded nodes are fetched, a page at a time. */
export function Configuration(): JSX.Element {
  const [text, search] = useSearch('Search the configuration', 'Search names and values');
  return (
    <Panel title="Configuration" aside={search}>
      <div class="tree">{text === '' ? <Children /> : <Matches key={text} text={text} />}</div>
    </Panel>
  );
}

function Matches({ text }: { readonly text: string }): JSX.Element {
  const { api, status } = useDevice();
  const { value, error } = useLoaded(() => api.get<TreeReport>('/search', { text }), [status.transactionId]);
  if (!value) return <Empty>{error ?? 'Searching…'}</Empty>;
  return (
    <>
      {value.nodes.length === 0 && <Empty>Nothing matches.</Empty>}
      {value.nodes.map((node, index) => (
        <div key={index} class="match">
          <small class="muted">{node.within}</small>
          <Row node={node} />
        </div>
      ))}
      {value.hasMore && <Empty>There are more matches; type more to narrow them.</Empty>}
    </>
  );
}

function Children({ id, size }: { readonly id?: string; readonly size?: number | undefined }): JSX.Element {
  const { api, status } = useDevice();
  const [offset, setOffset] = useState(0);
  const { value, error } = useLoaded(
    () => api.get<TreeReport>('/tree', { id, offset, limit: size && PAGE }),
    [offset, status.transactionId],
  );
  // Go back to the first page if the list has shrunk so that this page no longer exists.
  if (offset > 0 && offset >= (size ?? 0)) setOffset(0);
  if (!value) return <Empty>{error}</Empty>;
  return (
    <>
      {size !== undefined && <Pager offset={offset} pageSize={PAGE} total={size} onChange={setOffset} />}
      {value.nodes.length === 0 && <Empty>Nothing is configured here.</Empty>}
      {value.nodes.map((node) => (
        <Row key={node.id ?? `${node.name} ${node.value}`} node={node} isAlone={value.nodes.length === 1} />
      ))}
    </>
  );
}

/** One node of the tree. A node without siblings starts expanded. */
function Row({
  node: { id, name, value, size, title },
  isAlone = false,
}: {
  readonly node: Node;
  readonly isAlone?: boolean;
}): JSX.Element {
  const [isOpen, setOpen] = useState(isAlone);
  const words = (
    <>
      <span class="name">{name}</span>
      {title !== undefined && <strong class="clipped">{title}</strong>}
      {value !== undefined && (
        <span class={`value clipped ${title === undefined ? '' : 'muted'}`} title={value}>
          {value}
        </span>
      )}
      {size !== undefined && <span class="badge">{formatNumber(size)}</span>}
    </>
  );
  if (id === undefined) return <div class="leaf">{words}</div>;
  return (
    <details open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>{words}</summary>
      <div class="branch">{isOpen && <Children id={id} size={size} />}</div>
    </details>
  );
}
