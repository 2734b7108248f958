export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
export const NETCONF_NAMESPACE = 'urn:ietf:params:xml:ns:netconf:base:1.0';
export const NOTIFICATION_NAMESPACE = 'urn:ietf:params:xml:ns:netconf:notification:1.0';
export const REST_NAMESPACE = 'http://tail-f.com/ns/rest';
export const YANG_NAMESPACE = 'urn:ietf:params:xml:ns:yang:1';

/** Interns a string by using it as a property name. V8 compares interned strings by address, which is faster. */
export function interned(namespace: string): string {
  return Object.keys({ [namespace]: true })[0] ?? namespace;
}

/** The namespace declarations in force at an element. The default namespace has the empty prefix. */
export class NamespaceScope {
  static readonly initial: NamespaceScope = new NamespaceScope(new Map([['xml', XML_NAMESPACE]]));

  readonly defaultNamespace: string;

  constructor(
    readonly declared: ReadonlyMap<string, string>,
    private readonly outer?: NamespaceScope,
  ) {
    this.defaultNamespace = declared.get('') ?? outer?.defaultNamespace ?? '';
  }

  resolve(prefix: string): string | undefined {
    return prefix === '' ? this.defaultNamespace : (this.declared.get(prefix) ?? this.outer?.resolve(prefix));
  }

  /** Every declaration that a document made and that is in force here. */
  all(): Map<string, string> {
    return this.outer ? new Map([...this.outer.all(), ...this.declared]) : new Map<string, string>();
  }
}
