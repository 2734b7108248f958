import sax from 'sax';

/** A line for each element, attribute and text, in order, that does not depend on the choice of prefixes. */
export function meaningOf(xml) {
  const parser = sax.parser(true, { xmlns: true });
  const open = [];
  const lines = [];
  const add = (line) => lines.push(`${open.map(({ local }) => local).join('/')} ${line}`);
  parser.onerror = (error) => {
    throw error;
  };
  parser.onopentag = (tag) => {
    open.push(tag);
    add(`in ${tag.uri}`);
    for (const { prefix, uri, local, value } of Object.values(tag.attributes)) {
      if (prefix !== 'xmlns') add(`@{${uri}}${local} = ${value}`);
    }
  };
  parser.onclosetag = () => open.pop();
  parser.ontext = (text) => {
    const namespaces = open.at(-1)?.ns;
    if (!namespaces) return;
    add(
      `= ${text.replace(/([\w.-]+):/g, (all, prefix) => (namespaces[prefix] ? `{${namespaces[prefix]}}` : all))}`,
    );
  };
  parser.write(xml).close();
  return lines;
}
