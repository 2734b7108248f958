/** The YANG files of a NED. */
export interface NedPackage {
  readonly modules: readonly string[];
  /** Further YANG files, which only supply imports. */
  readonly others: readonly string[];
  /** The bytes of those files that are in an archive. */
  readonly contents: ReadonlyMap<string, Buffer>;
}
