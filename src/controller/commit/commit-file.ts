import { getOrCreate } from '../../common/collections.js';
import { type Location, UserError, type Warn } from '../../common/errors.js';
import type { TextSource } from '../../common/text-file.js';
import { listing, quote } from '../../common/wording.js';
import { atOnce } from '../../common/work.js';
import type { Edit, EditDocument } from '../../data/edit/edit.js';
import { annotationFilterFor } from '../../data/encoding/annotations.js';
import { NO_DIALECT } from '../../data/encoding/dialect.js';
import type { ReadOptions } from '../../data/encoding/edit-builder.js';
import { type JsonNode, memberOf, parseJson } from '../../data/encoding/json-syntax.js';
import { readJson } from '../../data/encoding/read-json.js';
import { XmlEditReader } from '../../data/encoding/read-xml.js';
import { cliAsJson } from '../../data/files/cli-as-json.js';
import { parseCli } from '../../data/files/cli-syntax.js';
import { maskFilterFor } from '../../data/files/masked-secrets.js';
import { configsByDevice, NSO_NAMESPACE } from '../../data/files/nso-export.js';
import { withoutPrompts } from '../../data/files/pasted-text.js';
import { parseYaml } from '../../data/files/yaml-syntax.js';
import { RpcError } from '../../data/rpc-error.js';
import {
  descend,
  feedElement,
  parseFragment,
  textAt,
  withoutDeclaration,
  type XmlElement,
} from '../../xml/element.js';
import { XmlSyntaxError, type XmlTag } from '../../xml/reader.js';
import type { Schema } from '../../yang/schema.js';
import { editsOfFile, type EditSource, readUserEdits } from '../user-edits.js';

const ENVELOPES = ['config', 'data', 'rpc-reply'];

/** The `config` of one entry of NSO's `devices/device`. */
interface Section {
  readonly device: string | undefined;
  readonly line: number;
  /** Undefined if the entry has no `config`. */
  readonly read: ((schema: Schema, options: ReadOptions) => EditDocument) | undefined;
}

/** A file to commit: plain edits that fit any device, or NSO's `devices/device/config` with edits for each. */
export class CommitFile {
  private readonly sections = new Map<string, Section[]>();
  private readonly isSplit: boolean;
  private readonly wholeFile = new Map<Schema, readonly Edit[]>();

  /** @throws A `UserError` if the file has several devices and is malformed. */
  constructor(
    private readonly source: EditSource,
    private readonly warn: Warn,
  ) {
    const entries = sectionsOf(source);
    const sections = entries.filter(({ read }) => read);
    // Passing over such an entry would commit to the other devices only.
    const empty = sections.length > 0 ? entries.find(({ read }) => !read) : undefined;
    if (empty) throw new UserError('this device has no config', { file: source.file, line: empty.line });
    this.isSplit = sections.length > 1;
    for (const section of sections) {
      const { device, line } = section;
      if (device !== undefined) getOrCreate(this.sections, device, () => []).push(section);
      else if (this.isSplit) throw new UserError('this device has no name', { file: source.file, line });
    }
  }

  /** The devices that the file names. Plain edits name none. */
  get devices(): string[] {
    return [...this.sections.keys()];
  }

  /** The devices among `allowed` that the file is for. Throws a `UserError` if it names any other. */
  devicesAmong(allowed: readonly string[]): readonly string[] {
    const names = new Set(allowed);
    for (const [device, [section]] of this.sections) {
      if (names.has(device)) continue;
      throw new UserError(`is for device ${quote(device)}, but this commit is for ${listing(allowed)}`, {
        file: this.source.file,
        line: section?.line,
      });
    }
    return this.sections.size > 0 ? this.devices : allowed;
  }

  editsFor(device: string, schema: Schema): readonly Edit[] {
    const { source, warn } = this;
    if (!this.isSplit) return getOrCreate(this.wholeFile, schema, () => readUserEdits(schema, source, warn));
    const options = {
      annotationFilter: annotationFilterFor(source.file, warn),
      keepsMask: maskFilterFor(source.file, 'edit', warn),
    };
    return (this.sections.get(device) ?? []).flatMap(({ read }) =>
      read ? editsOfFile(source.file, read(schema, options)) : [],
    );
  }
}

function sectionsOf({ file, text: given }: TextSource): Section[] {
  const text = withoutPrompts(given);
  try {
    if (/^\s*</.test(text)) return text.includes(NSO_NAMESPACE) ? xmlSections(file, text) : [];
    if (!/^\s*\{/.test(text) && !/\.(?:json|ya?ml)$/i.test(file)) return cliSections(file, text);
    if (!text.includes('tailf-ncs:device')) return [];
    return jsonSections(file, /\.ya?ml$/i.test(file) ? parseYaml(given) : atOnce(parseJson(text)));
  } catch (error) {
    if (error instanceof RpcError) throw new UserError(error.describe(), { file, line: error.details.line });
    if (!(error instanceof XmlSyntaxError)) throw error;
    throw new UserError(`not well-formed XML: ${error.message}`, { file, line: error.line });
  }
}

function cliSections(file: string, text: string): Section[] {
  const { style, statements } = parseCli(text);
  const { configs, stray } = configsByDevice(statements);
  if (stray && configs.size > 1) throw outsideConfig(stray.words[0]?.text ?? '', { file, line: stray.line });
  return Array.from(configs, ([device, content]): Section => ({
    device,
    line: content[0]?.line ?? 1,
    read({ modules, root }, options) {
      try {
        return atOnce(readJson(cliAsJson(content, style, root, NO_DIALECT), modules, root, options));
      } catch (error) {
        if (error instanceof RpcError) return { edits: [], errors: [error] };
        throw error;
      }
    },
  }));
}

function xmlSections(file: string, text: string): Section[] {
  /** What would be lost if only each device's `config` were read. */
  const strays: XmlTag[] = [];
  const noteOperation = ({ tag }: XmlElement): void => {
    if (tag.attributes.some(({ name, value }) => name === 'operation' && value !== 'merge')) strays.push(tag);
  };
  const visit = (element: XmlElement): Section[] => {
    const { name, namespace, line } = element.tag;
    const isNso = namespace === NSO_NAMESPACE;
    noteOperation(element);
    if (ENVELOPES.includes(name)) return element.children.flatMap(visit);
    if (isNso && name === 'devices') return element.children.flatMap(visit);
    if (!isNso || name !== 'device') {
      strays.push(element.tag);
      return [];
    }
    const [device, configs] = [textAt(element, 'name'), descend(element, 'config')];
    if (configs.length === 0) return [{ device, line, read: undefined }];
    return configs.map((config) => {
      noteOperation(config);
      const read: Section['read'] = ({ modules, root }, options) => {
        const reader = new XmlEditReader(modules, root, options);
        feedElement(config, reader);
        return reader.document;
      };
      return { device, line, read };
    });
  };
  const sections = parseFragment(withoutDeclaration(text).replace(/\]\]>\]\]>\s*$/, '')).flatMap(visit);
  const [stray] = strays;
  if (stray && areSeveral(sections)) throw outsideConfig(stray.name, { file, line: stray.line });
  return sections;
}

function jsonSections(file: string, json: JsonNode): Section[] {
  const members = json.kind === 'object' ? json.members : [];
  const sections = members.flatMap(([name, value]) => {
    if (ENVELOPES.includes(name.replace(/^.*:/, ''))) return jsonSections(file, value);
    const list =
      name === 'tailf-ncs:device'
        ? value
        : name === 'tailf-ncs:devices'
          ? memberOf(value, 'device')
          : undefined;
    return (list?.kind === 'array' ? list.items : [list]).flatMap((entry): Section[] => {
      const [key, config] = [memberOf(entry, 'name'), memberOf(entry, 'config')];
      if (!entry) return [];
      const read: Section['read'] =
        config && (({ modules, root }, options) => atOnce(readJson(config, modules, root, options)));
      return [{ device: key && 'text' in key ? key.text : undefined, line: entry.line, read }];
    });
  });
  const devices = memberOf(json, 'tailf-ncs:devices');
  const [stray] = [
    ...(members.length > 1 ? members.filter(([name]) => !/^tailf-ncs:devices?$/.test(name)) : []),
    ...(devices?.kind === 'object' ? devices.members.filter(([name]) => name !== 'device') : []),
  ];
  if (stray && areSeveral(sections)) {
    throw outsideConfig(stray[0], { file, line: stray[1].line });
  }
  return sections;
}

function areSeveral(sections: readonly Section[]): boolean {
  return sections.filter(({ read }) => read).length > 1;
}

function outsideConfig(name: string, location: Location): UserError {
  return new UserError(
    `${quote(name)} cannot be changed here; put each change inside a device's config`,
    location,
  );
}
