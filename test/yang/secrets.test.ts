import test from 'ava';
import { atOnce } from '../../src/common/work.js';
import { diffTrees } from '../../src/data/diff/diff.js';
import { writeBraces } from '../../src/data/encoding/write-braces.js';
import { EMPTY } from '../../src/data/tree/tree.js';
import { descendantsOf } from '../../src/yang/nodes.js';
import { maskXml } from '../../src/yang/secrets/mask-xml.js';
import { MASK, maskErrorMessage, maskUrlPath, maskXPath } from '../../src/yang/secrets/mask-xpath.js';
import { isSecret } from '../../src/yang/secrets/secret-nodes.js';
import { moduleText, schemaOf, schemaOfFiles, treeOf } from '../support/schemas.js';

const starred = (text) => text.replaceAll(MASK, '*');

test('a name, a type, default-deny-all or a leafref makes a leaf a secret', (t) => {
  const { root } = schemaOfFiles({
    'ietf-netconf-acm.yang': moduleText('extension default-deny-all;', 'ietf-netconf-acm'),
    'm.yang': moduleText(`
      import ietf-netconf-acm { prefix acm; }
      import tailf-common { prefix t; }
      typedef crypt-hash { type string; }
      typedef either { type union { type uint8; type crypt-hash; } }
      grouping g { leaf refined { type string; } leaf plain { type string; } }
      leaf password { type string; }
      leaf derived { type either; }
      leaf encrypted { type t:aes-cfb-128-encrypted-string; }
      leaf size { type t:size; }
      leaf denied { acm:default-deny-all; type string; }
      container vault { acm:default-deny-all; leaf inner { type string; } }
      uses g { refine refined { acm:default-deny-all; } }
      leaf copy { type union { type uint8; type leafref { path "../denied"; } } }`),
  });
  const names = descendantsOf(root)
    .filter(isSecret)
    .map(({ name }) => name);
  t.is(names.join(' '), 'password derived encrypted denied inner refined copy');
});

const schema = schemaOf(`
  typedef crypt-hash { type string; }
  list user { key "name code"; leaf name { type string; } leaf code { type crypt-hash; } }
  container zip { leaf code { type string; } }`);

test('XML is masked however it is written, and only where it holds a secret', (t) => {
  for (const [xml, shown] of [
    ['<password><!-- </password> -->x<?p q?>y</password><a>b</a>', '<password>*</password><a>b</a>'],
    ['<password a="1>2">x<b>y</b>z</password>', '<password a="*">*</password>'],
    ['<password>x<y</password><a>b</a>', '<password>*'],
    ['<a>password>x</password>', '<a>*'],
    ['<secret yang:insert="after" yang:value="x', '*'],
    ['<a><!-- x --><![CDATA[b]]></a>', '<a><!--*--><![CDATA[b]]></a>'],
    ['<a><![CDATA[<secret>x</secret>]]></a>', '<a>*</a>'],
    [
      '<user><code>x</code></user><zip><code>1</code></zip>',
      '<user><code>*</code></user><zip><code>1</code></zip>',
    ],
    ['<usr><code>x</code></usr>', '<usr><code>*</code></usr>'],
    [`<user y:key="[name='a'][code=&quot;x&quot;]"/>`, `<user y:key="[name='a'][code='*']"/>`],
    [`<error-path>/m:user[m:code='x']</error-path>`, `<error-path>/m:user[m:code='*']</error-path>`],
    ['<error-message>code "x" is weak</error-message>', `<error-message>code '*' is weak</error-message>`],
  ]) {
    t.is(starred(maskXml(xml, schema.root)), shown);
  }
});

test('paths and XPath are masked where they name a secret', (t) => {
  for (const [text, shown] of [
    [`/user[name='a'][code=concat('x', "'")]/name`, `/user[name='a'][*]/name`],
    [`/zip[code='1']`, `/zip[code='1']`],
    [`/a/secret[.="x`, '/a/secret[*]'],
    [`'x' = /a/password or /a/password > 12`, `'*' = /a/password or /a/password > '*'`],
    [`/a[contains(b, 'c')]`, `/a[contains(b, 'c')]`],
  ]) {
    t.is(starred(maskXPath(text, schema.root)), shown);
  }
  t.is(
    starred(maskErrorMessage(`xy is as /user[code='z']`, `/user[code='xy']`, schema.root)),
    `* is as /user[code='*']`,
  );
  t.is(starred(maskUrlPath('/api/running/a/b/secret/x')), '/api/running/a/b/secret/*');
});

test('a writer shows secrets only when it is asked to', (t) => {
  const diff = atOnce(
    diffTrees(schema.root, EMPTY, treeOf(schema, '<user><name>a</name><code>x</code></user>')),
  );
  t.deepEqual([...writeBraces(diff)], [`+user a ${MASK};`]);
  t.deepEqual([...writeBraces(diff, 'unmasked')], ['+user a x;']);
});
