import { Fragment, options } from 'preact';
import { printable, printableLines } from '../common/wording.js';

const SHOWN_ATTRIBUTES = ['title', 'label', 'aria-label', 'placeholder'];

/**
 * Shows control and bidirectional characters as escapes in all that is rendered, so that no name can hide or reorder
 * the text around it. The data itself is unchanged, and so are the values that a form sends back.
 */
export function escapeRenderedText(): void {
  options.vnode = ({ type, props }) => {
    if (typeof type !== 'string' && type !== Fragment) return;
    const shown = props as Record<string, unknown>;
    if ('children' in shown) {
      shown.children = escaped(shown.children, type === 'pre' ? printableLines : printable);
    }
    for (const name of SHOWN_ATTRIBUTES) if (name in shown) shown[name] = escaped(shown[name], printable);
  };
}

function escaped(value: unknown, escape: (text: string) => string): unknown {
  if (Array.isArray(value)) return value.map((each) => escaped(each, escape));
  return typeof value === 'string' ? escape(value) : value;
}
