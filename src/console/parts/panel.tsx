import type { ComponentChildren, JSX } from 'preact';

interface Props {
  readonly title: string;
  /** A few words after the title. */
  readonly note?: string | undefined;
  /** At the right of the title. */
  readonly aside?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Panel({ title, note, aside, children }: Props): JSX.Element {
  return (
    <section class="panel" aria-label={title}>
      <header>
        <h2>{title}</h2>
        <span class="muted clipped grows" title={note}>
          {note}
        </span>
        {aside}
      </header>
      {children}
    </section>
  );
}

export function Empty({ children }: { readonly children: ComponentChildren }): JSX.Element {
  return <p class="empty">{children}</p>;
}
