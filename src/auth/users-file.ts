import { z } from 'zod';
import type { Warn } from '../common/errors.js';
import { didYouMean, quote } from '../common/wording.js';
import { type JsonNode, memberOf } from '../data/encoding/json-syntax.js';
import { itemsOf, oneOrMore, text, YamlFile } from '../data/files/yaml-file.js';
import { readAuthorizedKeys } from './authorized-keys.js';
import { type User, USER_NAME } from './users.js';

const userShape = z.strictObject({
  name: text.regex(USER_NAME, 'cannot hold a colon or a control character'),
  password: text.optional(),
  'authorized-keys': text.optional(),
  groups: oneOrMore(text).optional(),
});
const fileShape = z.strictObject({ users: z.array(z.unknown()) });
const KEYS = Object.keys(userShape.shape);

/** Reads the file of `--users`, and reports all its errors at once. `owner` is the name of the `--user`. */
export function readUsersFile(file: string, owner: string, warn: Warn): User[] {
  const yaml = new YamlFile(file, warn);
  yaml.read(yaml.root, fileShape, 'a users file');
  const lineOfName = new Map<string, number>();
  const read = (node: JsonNode): User => {
    refuseSplitPassword(yaml, node);
    const { name, password, 'authorized-keys': keys, groups = [] } = yaml.read(node, userShape, 'a user');
    const line = lineOfName.get(name);
    if (line !== undefined) yaml.fail(node, `the name ${quote(name)} is taken, on line ${line}`);
    lineOfName.set(name, node.line);
    if (name === owner) {
      yaml.fail(node, `${quote(name)} is the --user; leave it out here, or choose another --user`);
    }
    if (password === undefined && keys === undefined) {
      yaml.fail(node, `${quote(name)} needs a password or authorized-keys`);
    }
    const authorizedKeys =
      keys === undefined
        ? []
        : yaml.at(memberOf(node, 'authorized-keys') ?? node, () =>
            readAuthorizedKeys(yaml.resolve(keys), warn),
          );
    return { name, password, authorizedKeys, groups: [groups].flat() };
  };
  const users = itemsOf(memberOf(yaml.root, 'users')).flatMap((node) => yaml.attempt(() => read(node)) ?? []);
  yaml.throwIfErrors();
  return users;
}

/** Between braces a comma ends a password, and YAML takes the rest for a key. That key must not be printed. */
function refuseSplitPassword(yaml: YamlFile, user: JsonNode): void {
  const password = memberOf(user, 'password');
  for (const [key, value] of user.kind === 'object' ? user.members : []) {
    if (value.line === password?.line && !KEYS.includes(key) && !didYouMean(key, KEYS)) {
      yaml.fail(password, `a user takes only ${KEYS.join(', ')}; put a password with a comma in quotes`);
    }
  }
}
