const identities = Array.from({ length: 60 }, (_, index) => `identity a${index} { base af; }`).join(' ');
const key = (name) => `leaf ${name} { type leafref { path "../config/${name}"; } }`;

/** The body of a module in OpenConfig's style: keys that refer to `config`, and `when` conditions on those keys. */
export const OPENCONFIG_STYLE = `identity af; ${identities} identity family { base af; } identity member { base family; }
  list af { key name; ${key('name')}
    container config { leaf name { type identityref { base af; } } }
    container nine { when "../name = 'm:a9'"; leaf x { type uint8; } }
    container either { when "../config/name = 'm:a12' or ../config/name = 'm:a13'"; leaf y { type uint8; } }
    container derived { when "derived-from(../name, 'm:family')"; leaf z { type uint8; } } }
  list set { key "name kind"; ${key('name')} ${key('kind')}
    container config { leaf name { type string; } leaf kind { type uint8; } } }
  list use { key "set kind"; ${key('set')} ${key('kind')}
    container config {
      leaf set { type leafref { path "/set/config/name"; } }
      leaf kind { type leafref { path "/set[name=current()/../set]/config/kind"; } } } }`;
