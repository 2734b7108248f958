-- A state in format 1, for the wire-cases model. Every later release must open it, so it never changes.
PRAGMA application_id = 1448366963;
PRAGMA user_version = 1;
CREATE TABLE device (name TEXT PRIMARY KEY, snapshot_number INTEGER NOT NULL DEFAULT 0, revert_number INTEGER,
  startup_number INTEGER) STRICT;
CREATE TABLE change (
  device TEXT NOT NULL, number INTEGER NOT NULL, id TEXT NOT NULL, time INTEGER NOT NULL,
  user TEXT NOT NULL, door TEXT NOT NULL, address TEXT, action TEXT NOT NULL,
  PRIMARY KEY (device, number)
) STRICT, WITHOUT ROWID;
CREATE TABLE diff (
  device TEXT NOT NULL, number INTEGER NOT NULL, part INTEGER NOT NULL, records TEXT NOT NULL,
  PRIMARY KEY (device, number, part)
) STRICT;
CREATE TABLE fact (device TEXT NOT NULL, fact TEXT NOT NULL, PRIMARY KEY (device, fact)) STRICT, WITHOUT ROWID;
INSERT INTO fact VALUES ('vtc-1', 'link-down leaf-1');
INSERT INTO device VALUES ('vtc-1', 2, NULL, NULL);
INSERT INTO change VALUES
  ('vtc-1', 1, '1797-000000-000001', 1797000000000, 'system', 'system', NULL, 'start'),
  ('vtc-1', 2, '1797-000000-000002', 1797000000000, 'admin', 'netconf', '192.0.2.1', 'commit'),
  ('vtc-1', 3, '1797-000000-000003', 1797000000000, 'admin', 'netconf', '192.0.2.1', 'edit-config');
INSERT INTO diff VALUES
  ('vtc-1', 2, 0, '[[1,"=","wire-cases:top",{}],[2,"+","note","Zürich"],[2,"+","mtu","1500"]]'),
  ('vtc-1', 2, 1, '[[2,"+","dns","a",{"after":null}],[2,"+","dns","b",{"after":["a"]}]]'),
  ('vtc-1', 3, 0, '[[1,"=","wire-cases:top",{}],[2,"-","note","Zürich"],[2,"~","mtu",["1500","9000"]],
    [2,"=","dns","b",{"before":["a"],"after":null}],[2,"+","net",{"id":"1","kind":"wire-cases:vlan"}]]');
INSERT INTO diff SELECT device, 0, part, records FROM diff WHERE number = 2;
