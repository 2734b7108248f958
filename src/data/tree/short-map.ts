interface Link<V> {
  readonly key: string;
  readonly value: V;
  readonly next: Link<V> | undefined;
}

/**
 * The part of `SortedMap` that a list needs, as an immutable linked list in key order. Most lists inside a list entry have
 * one or two entries, for which a B-tree takes five times the memory.
 */
export class ShortMap<V> {
  constructor(
    private first?: Link<V> | undefined,
    public size: number = 0,
  ) {}

  get(key: string): V | undefined {
    for (let link = this.first; link; link = link.next) if (link.key === key) return link.value;
    return undefined;
  }

  nextHigherKey(key: string): string | undefined {
    for (let link = this.first; link; link = link.next) if (link.key > key) return link.key;
    return undefined;
  }

  entries(): [key: string, value: V][] {
    const pairs: [string, V][] = [];
    for (let link = this.first; link; link = link.next) pairs.push([link.key, link.value]);
    return pairs;
  }

  keysArray(): string[] {
    const keys: string[] = [];
    for (let link = this.first; link; link = link.next) keys.push(link.key);
    return keys;
  }

  forEachPair(visit: (key: string, value: V) => void): void {
    for (let link = this.first; link; link = link.next) visit(link.key, link.value);
  }

  clone(): ShortMap<V> {
    return new ShortMap(this.first, this.size);
  }

  /** Returns whether the key is new. */
  set(key: string, value: V): boolean {
    const isNew = this.get(key) === undefined;
    this.first = withKey(this.first, key, value);
    if (isNew) this.size++;
    return isNew;
  }

  delete(key: string): void {
    if (this.get(key) === undefined) return;
    this.first = withoutKey(this.first, key);
    this.size--;
  }
}

function withKey<V>(link: Link<V> | undefined, key: string, value: V): Link<V> {
  if (!link || key < link.key) return { key, value, next: link };
  if (key === link.key) return { key, value, next: link.next };
  return { key: link.key, value: link.value, next: withKey(link.next, key, value) };
}

function withoutKey<V>(link: Link<V> | undefined, key: string): Link<V> | undefined {
  if (!link || link.key === key) return link?.next;
  return { key: link.key, value: link.value, next: withoutKey(link.next, key) };
}
