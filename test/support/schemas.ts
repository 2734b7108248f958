import { atOnce } from '../../src/common/work.js';
import { completeTree } from '../../src/data/edit/apply-edit.js';
import { editTree } from '../../src/data/edit/edit-tree.js';
import { XmlEditReader } from '../../src/data/encoding/read-xml.js';
import { writeXml } from '../../src/data/encoding/write-xml.js';
import { openTree } from '../../src/data/tree/accessible-tree.js';
import { XmlReader } from '../../src/xml/reader.js';
import { formatPath } from '../../src/yang/instance-path.js';
import { loadSchema } from '../../src/yang/load.js';
import { folderWith, model } from './files.js';

export const ignore = () => undefined;

/** The text of a module whose namespace is `urn:NAME` and whose prefix is its name. */
export const moduleText = (body, name = 'm', version = '1.1') =>
  `module ${name} { yang-version ${version}; namespace "urn:${name}"; prefix ${name};\n${body}\n}`;

export function schemaOfFiles(files, sources = {}, warn = ignore) {
  return loadSchema({ paths: [folderWith(files)], ...sources }, warn);
}

export const schemaOf = (body, sources = {}) => schemaOfFiles({ 'm.yang': moduleText(body) }, sources);
export const modelSchema = (name) => loadSchema({ paths: [model(name)] }, ignore);

/** Elements are in the namespace of the first implemented module unless they say otherwise. */
export function readEdits(schema, xml, options = {}) {
  const content = new XmlEditReader(schema.modules, schema.root, options);
  const { namespace } = schema.modules.all.find((module) => module.implemented);
  const reader = new XmlReader({ open: () => content, text: ignore, close: ignore });
  const prefixes =
    'xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0" xmlns:yang="urn:ietf:params:xml:ns:yang:1"';
  reader.read(`<config xmlns="${namespace}" ${prefixes}>${xml}</config>`);
  reader.close();
  return content.document;
}

export const treeOf = (schema, xml) => atOnce(completeTree(readEdits(schema, xml)));
export const xmlOf = (schema, tree, mode?) => [...writeXml(openTree(schema, tree), undefined, mode)].join('');
/** Without default namespaces, which only get in the way of reading an expected value. */
export const plain = (xml) => xml.replace(/ xmlns="[^"]*"/g, '');

export const summarize = (errors) =>
  errors.map(({ tag, details }) =>
    [tag, details.appTag, formatPath(details.path ?? [])].filter(Boolean).join(' '),
  );

/** What an edit makes of a configuration: the plain XML, or a summary of each error. */
export function edited(schema, before, edit, defaultOperation = 'merge', options = {}) {
  const document = readEdits(schema, edit, options);
  const { tree, errors } = atOnce(editTree(schema, treeOf(schema, before), document.edits, defaultOperation));
  const all = [...document.errors, ...errors];
  return all.length > 0 ? summarize(all) : plain(xmlOf(schema, tree));
}
