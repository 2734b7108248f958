import sax from 'sax';

/** An element as a second parser sees it, so that the product does not mark its own work. */
export class Element {
  children = [];
  text = '';

  constructor({ local, uri, attributes, ns }) {
    Object.assign(this, { name: local, namespace: uri, prefixes: ns });
    this.attributes = Object.fromEntries(Object.values(attributes).map(({ name, value }) => [name, value]));
  }

  /** The descendants of that name. */
  all(name) {
    return this.children.flatMap((child) => [...(child.name === name ? [child] : []), ...child.all(name)]);
  }

  one(name) {
    return this.all(name)[0];
  }

  value(name) {
    return this.one(name)?.text;
  }

  values(name) {
    return this.all(name).map(({ text }) => text);
  }
}

export function parseXml(xml) {
  const parser = sax.parser(true, { xmlns: true });
  const open = [{ children: [], text: '' }];
  parser.onerror = (error) => {
    throw error;
  };
  parser.onopentag = (tag) => {
    const element = new Element(tag);
    open.at(-1).children.push(element);
    open.push(element);
  };
  parser.onclosetag = () => open.pop();
  parser.ontext = (text) => (open.at(-1).text += text);
  parser.write(xml).close();
  return Object.assign(open[0].children[0], { xml });
}
