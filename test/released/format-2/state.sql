PRAGMA application_id = 1448366963;
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE change (
     device TEXT NOT NULL, number INTEGER NOT NULL, id TEXT NOT NULL, time INTEGER NOT NULL,
     user TEXT NOT NULL, door TEXT NOT NULL, address TEXT, action TEXT NOT NULL,
     PRIMARY KEY (device, number)
   ) STRICT, WITHOUT ROWID;
INSERT INTO "change" VALUES('vtc-1',1,'1798-116588-459905',1798116588459,'system','system',NULL,'start');
INSERT INTO "change" VALUES('vtc-1',2,'1798-116589-973348',1798116589973,'admin','netconf','127.0.0.1','edit-config');
INSERT INTO "change" VALUES('vtc-1',3,'1798-116591-081567',1798116591081,'admin','control','127.0.0.1','rollback to 1');
INSERT INTO "change" VALUES('vtc-1',4,'1798-116591-140275',1798116591140,'admin','netconf','127.0.0.1','edit-config');
CREATE TABLE device (
     name TEXT PRIMARY KEY,
     snapshot_number INTEGER NOT NULL DEFAULT 0,
     revert_number INTEGER,
     startup_number INTEGER
   ) STRICT;
INSERT INTO "device" VALUES('vtc-1',0,NULL,4);
CREATE TABLE diff (
     device TEXT NOT NULL, number INTEGER NOT NULL, part INTEGER NOT NULL, records TEXT NOT NULL,
     PRIMARY KEY (device, number, part)
   ) STRICT;
INSERT INTO "diff" VALUES('vtc-1',1,0,'[[1,"=","shelf:shelf",{}],[2,"+","label","Ünï & \"co\" <1> it''s 📚"],[2,"+","queue","adam",1,{"after":["zoe"]}],[2,"+","queue","zoe",1,{"after":null}],[2,"+","tag","9",1],[2,"+","tag","10",1],[2,"+","book",{"name":"faust","genre":"shelf:drama","place":"lost","serial":"18446744073709551615"},1,{"after":["odes"]}],[2,"+","book",{"name":"odes","genre":"shelf:poetry","place":"7","price":"1.5","paper":""},1,{"after":null}]]');
INSERT INTO "diff" VALUES('vtc-1',2,0,'[[1,"=","shelf:shelf",{}],[2,"+","queue","bea",1,{"after":["adam"]}]]');
INSERT INTO "diff" VALUES('vtc-1',3,0,'[[1,"=","shelf:shelf",{}],[2,"-","queue","bea",1,{"before":["adam"]}]]');
INSERT INTO "diff" VALUES('vtc-1',4,0,'[[1,"=","shelf:shelf",{}],[2,"+","tag","3",1]]');
INSERT INTO "diff" VALUES('vtc-1 controller admin@127.0.0.1',1,0,'[[1,"=","shelf:shelf",{}],[2,"+","tag","3",1]]');
CREATE TABLE fact (device TEXT NOT NULL, fact TEXT NOT NULL, PRIMARY KEY (device, fact)) STRICT, WITHOUT ROWID;
CREATE TABLE modules (
     device TEXT PRIMARY KEY, fingerprint TEXT NOT NULL, since_number INTEGER NOT NULL, known_errors TEXT NOT NULL
   ) STRICT;
INSERT INTO "modules" VALUES('vtc-1','83ZtQ4HknNkdJej2GzZiejo0bpKrkCoMyBkl0HalCcc=',1,'[]');
CREATE TABLE simulator (
     device TEXT NOT NULL, name TEXT NOT NULL, value TEXT NOT NULL, base_number INTEGER,
     PRIMARY KEY (device, name)
   ) STRICT, WITHOUT ROWID;
INSERT INTO "simulator" VALUES('vtc-1','controller admin@127.0.0.1','{"user":"admin","address":"127.0.0.1","syncedNumber":2,"syncedAt":1798116589984,"readsIds":false,"scope":null,"lostReplies":[],"hasGivenUp":false,"doubt":null,"base":2,"diffCount":1,"mayHaveNoId":false}',2);
INSERT INTO "simulator" VALUES('vtc-1','injections','["fault delay rpc=validate"]',NULL);
INSERT INTO "simulator" VALUES('vtc-1','syncs','[{"user":"admin","address":"127.0.0.1","kind":"sync-from","time":1798116589879,"number":1,"formerNumber":null}]',NULL);
CREATE TABLE unserved (device TEXT PRIMARY KEY) STRICT;
COMMIT;
