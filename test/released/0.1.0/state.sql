PRAGMA application_id = 1448366963;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE change (
     device TEXT NOT NULL, number INTEGER NOT NULL, id TEXT NOT NULL, time INTEGER NOT NULL,
     user TEXT NOT NULL, door TEXT NOT NULL, address TEXT, action TEXT NOT NULL,
     PRIMARY KEY (device, number)
   ) STRICT, WITHOUT ROWID;
INSERT INTO "change" VALUES('boot',1,'1797-821614-879024',1797821614879,'system','system',NULL,'start');
INSERT INTO "change" VALUES('boot',2,'1797-821620-369935',1797821620369,'admin','netconf','127.0.0.1','edit-config');
INSERT INTO "change" VALUES('boot',3,'1797-821620-648346',1797821620648,'admin','netconf','127.0.0.1','edit-config');
INSERT INTO "change" VALUES('shelf',1,'1797-821614-877247',1797821614877,'system','system',NULL,'start');
INSERT INTO "change" VALUES('shelf',2,'1797-821615-827442',1797821615827,'admin','netconf','127.0.0.1','commit');
INSERT INTO "change" VALUES('shelf',3,'1797-821616-450077',1797821616450,'admin','gui','127.0.0.1','gui-edit');
INSERT INTO "change" VALUES('shelf',4,'1797-821618-524770',1797821618524,'admin','netconf','127.0.0.1','commit');
INSERT INTO "change" VALUES('shelf',5,'1797-821618-721519',1797821618721,'admin','rest','127.0.0.1','PATCH book');
INSERT INTO "change" VALUES('shelf',6,'1797-821619-050276',1797821619050,'admin','gui','127.0.0.1','gui-edit');
INSERT INTO "change" VALUES('shelf',7,'1797-821619-126326',1797821619126,'admin','control','127.0.0.1','rollback to 5');
INSERT INTO "change" VALUES('spare-1',1,'1797-821614-883578',1797821614883,'system','system',NULL,'start');
INSERT INTO "change" VALUES('trial',1,'1797-821614-879862',1797821614879,'system','system',NULL,'start');
INSERT INTO "change" VALUES('trial',2,'1797-821618-883361',1797821618883,'admin','gui','127.0.0.1','gui-edit');
INSERT INTO "change" VALUES('trial',3,'1797-821618-955805',1797821618955,'admin','control','127.0.0.1','rollback to 1');
INSERT INTO "change" VALUES('trial',4,'1797-821621-158392',1797821621158,'admin','netconf','127.0.0.1','confirmed commit');
INSERT INTO "change" VALUES('vts',1,'1797-821614-872137',1797821614872,'system','system',NULL,'start');
INSERT INTO "change" VALUES('vts',2,'1797-821616-563658',1797821616563,'admin','gui','127.0.0.1','site-created');
INSERT INTO "change" VALUES('vts',3,'1797-821616-626730',1797821616626,'admin','gui','127.0.0.1','vmm-registered');
INSERT INTO "change" VALUES('vts',4,'1797-821616-676411',1797821616676,'admin','gui','127.0.0.1','gui-edit');
INSERT INTO "change" VALUES('vts',5,'1797-821620-146192',1797821620146,'admin','rest','127.0.0.1','PATCH device');
INSERT INTO "change" VALUES('vts',6,'1797-821620-154086',1797821620154,'system','system',NULL,'southbound lock of leaf-2');
CREATE TABLE device (
     name TEXT PRIMARY KEY,
     snapshot_number INTEGER NOT NULL DEFAULT 0,
     revert_number INTEGER,
     startup_number INTEGER
   ) STRICT;
INSERT INTO "device" VALUES('vts',0,NULL,NULL);
INSERT INTO "device" VALUES('shelf',3,NULL,NULL);
INSERT INTO "device" VALUES('boot',0,NULL,3);
INSERT INTO "device" VALUES('trial',0,3,NULL);
INSERT INTO "device" VALUES('spare-1',0,NULL,NULL);
CREATE TABLE diff (
     device TEXT NOT NULL, number INTEGER NOT NULL, part INTEGER NOT NULL, records TEXT NOT NULL,
     PRIMARY KEY (device, number, part)
   ) STRICT;
INSERT INTO "diff" VALUES('vts',1,0,'[[1,"=","vts-devices:devices",{}],[2,"=","authgroups",{}],[3,"+","group",{"name":"lab"}],[2,"+","device",{"name":"leaf-1","address":"192.0.2.1","authgroup":"lab"}],[3,"+","device-type",{}],[4,"+","cli",{"ned-id":"tailf-ned-cisco-nx-id:cisco-nx"}],[3,"+","state",{"admin-state":"unlocked"}],[3,"+","vts-service:vts-device-meta-data",{"site-id":"11111111-1111-4111-8111-111111111111"}],[2,"+","device",{"name":"leaf-2","address":"192.0.2.2","authgroup":"lab"}],[3,"+","device-type",{}],[4,"+","cli",{"ned-id":"tailf-ned-cisco-nx-id:cisco-nx"}],[3,"+","state",{"admin-state":"unlocked"}],[3,"+","vts-service:vts-device-meta-data",{"site-id":"11111111-1111-4111-8111-111111111111"}],[1,"=","vts-service:vts-service",{}],[2,"=","sites",{}],[3,"+","site",{"id":"11111111-1111-4111-8111-111111111111","name":"east"}],[4,"+","cisco-vts:cisco-vts",{}],[5,"+","tenants",{}],[6,"+","tenant",{"name":"shop"}],[7,"+","topologies",{}],[8,"+","topology",{"id":"shop"}],[9,"+","networks",{}],[10,"+","network",{"id":"22222222-2222-4222-8222-222222222222","name":"web","status":"cisco-vts-identities:active","vts-allocated-vni":"10000"}],[9,"+","subnetworks",{}],[10,"+","subnetwork",{"id":"33333333-3333-4333-8333-333333333333","network-id":"22222222-2222-4222-8222-222222222222","name":"web-v4","cidr":"203.0.113.0/27","gateway-ip":"203.0.113.1","ip-version":"4"}],[5,"+","redundancy-groups",{}],[6,"+","redundancy-group",{"name":"pair","type":"cisco-vts-identities:vpc-pair"}],[7,"+","devices",{}],[8,"+","device",{"name":"leaf-1"}],[8,"+","device",{"name":"leaf-2"}],[4,"+","resource-allocator:resource-pools",{}],[5,"+","vni-pool",{"name":"vnipool"}],[6,"+","ranges",{}],[7,"+","range",{"start":"10000","end":"19999"}]]');
INSERT INTO "diff" VALUES('shelf',1,0,'[[1,"=","shelf:shelf",{}],[2,"+","label","Ünï & \"co\" <1> it''s 📚"],[2,"+","queue","adam",{"after":["zoe"]}],[2,"+","queue","zoe",{"after":null}],[2,"+","tag","9"],[2,"+","tag","10"],[2,"+","book",{"name":"faust","genre":"shelf:drama","place":"lost","serial":"18446744073709551615"},{"after":["odes"]}],[2,"+","book",{"name":"odes","genre":"shelf:poetry","place":"7","price":"1.5","paper":""},{"after":null}]]');
INSERT INTO "diff" VALUES('boot',1,0,'[[1,"=","shelf:shelf",{}],[2,"+","label","Ünï & \"co\" <1> it''s 📚"],[2,"+","queue","adam",{"after":["zoe"]}],[2,"+","queue","zoe",{"after":null}],[2,"+","tag","9"],[2,"+","tag","10"],[2,"+","book",{"name":"faust","genre":"shelf:drama","place":"lost","serial":"18446744073709551615"},{"after":["odes"]}],[2,"+","book",{"name":"odes","genre":"shelf:poetry","place":"7","price":"1.5","paper":""},{"after":null}]]');
INSERT INTO "diff" VALUES('trial',1,0,'[[1,"=","shelf:shelf",{}],[2,"+","label","Ünï & \"co\" <1> it''s 📚"],[2,"+","queue","adam",{"after":["zoe"]}],[2,"+","queue","zoe",{"after":null}],[2,"+","tag","9"],[2,"+","tag","10"],[2,"+","book",{"name":"faust","genre":"shelf:drama","place":"lost","serial":"18446744073709551615"},{"after":["odes"]}],[2,"+","book",{"name":"odes","genre":"shelf:poetry","place":"7","price":"1.5","paper":""},{"after":null}]]');
INSERT INTO "diff" VALUES('shelf',2,0,'[[1,"=","shelf:shelf",{}],[2,"+","favourite","odes"],[2,"+","lamp",{}],[2,"+","book",{"name":"iliad","place":"shelf:poetry","marks":"signed worn","cover":"AAEC","cloth":"true","notes":"<page xmlns=\"urn:example:notes\" n=\"1\"><line>b</line><line>a &amp; c</line></page>"},{"after":null}]]');
INSERT INTO "diff" VALUES('shelf',3,0,'[[1,"=","shelf:shelf",{}],[2,"=","book",{"name":"odes"}],[3,"~","price",["1.5","2.25"]]]');
INSERT INTO "diff" VALUES('vts',2,0,'[[1,"=","vts-service:vts-service",{}],[2,"=","sites",{}],[3,"+","site",{"id":"ae0db5b9-7a83-4d78-9f54-571aabf8e2ea","name":"north"}]]');
INSERT INTO "diff" VALUES('vts',3,0,'[[1,"=","vts-service:vts-service",{}],[2,"=","sites",{}],[3,"=","site",{"id":"11111111-1111-4111-8111-111111111111"}],[4,"=","cisco-vts:cisco-vts",{}],[5,"=","vmms",{}],[6,"+","vmm",{"id":"57bac5e5-1eda-43f8-a992-290ac9750925","name":"vmm-1","type":"cisco-vts-identities:openstack","address":"vmm-1.example.net"}],[4,"=","cisco-vts-openstack:openstack",{}],[5,"+","vmm",{"id":"57bac5e5-1eda-43f8-a992-290ac9750925"}]]');
INSERT INTO "diff" VALUES('vts',4,0,'[[1,"=","vts-devices:devices",{}],[2,"=","device",{"name":"leaf-1"}],[3,"+","port","830"]]');
INSERT INTO "diff" VALUES('shelf',0,0,'[[1,"=","shelf:shelf",{}],[2,"+","label","Ünï & \"co\" <1> it''s 📚"],[2,"+","queue","adam",{"after":["zoe"]}],[2,"+","queue","zoe",{"after":null}],[2,"+","tag","9"],[2,"+","tag","10"],[2,"+","favourite","odes"],[2,"+","lamp",{}],[2,"+","book",{"name":"faust","genre":"shelf:drama","place":"lost","serial":"18446744073709551615"},{"after":["odes"]}],[2,"+","book",{"name":"iliad","place":"shelf:poetry","marks":"signed worn","cover":"AAEC","cloth":"true","notes":"<page xmlns=\"urn:example:notes\" n=\"1\"><line>b</line><line>a &amp; c</line></page>"},{"after":null}],[2,"+","book",{"name":"odes","genre":"shelf:poetry","place":"7","price":"2.25","paper":""},{"after":["iliad"]}]]');
INSERT INTO "diff" VALUES('shelf',4,0,'[[1,"=","shelf:shelf",{}],[2,"+","queue","max",{"after":["zoe"]}],[2,"-","tag","10"],[2,"+","bookmark","/shelf:shelf/book[name=''odes'']/price"],[2,"=","book",{"name":"faust"},{"before":["odes"],"after":["iliad"]}],[3,"~","place",["lost","top row"]],[3,"+","notes","<seen xmlns=\"urn:example:notes\">twice</seen>"]]');
INSERT INTO "diff" VALUES('shelf',5,0,'[[1,"=","shelf:shelf",{}],[2,"=","book",{"name":"odes"}],[3,"-","paper",""],[3,"+","cloth","false"],[3,"+","lent-to","zoe"]]');
INSERT INTO "diff" VALUES('trial',2,0,'[[1,"=","shelf:shelf",{}],[2,"-","book",{"name":"odes","genre":"shelf:poetry","place":"7","price":"1.5","paper":""},{"before":null}]]');
INSERT INTO "diff" VALUES('trial',3,0,'[[1,"=","shelf:shelf",{}],[2,"+","book",{"name":"odes","genre":"shelf:poetry","place":"7","price":"1.5","paper":""},{"after":null}]]');
INSERT INTO "diff" VALUES('shelf',6,0,'[[1,"=","shelf:shelf",{}],[2,"-","lamp",{}]]');
INSERT INTO "diff" VALUES('shelf',7,0,'[[1,"=","shelf:shelf",{}],[2,"+","lamp",{}]]');
INSERT INTO "diff" VALUES('vts',5,0,'[[1,"=","vts-devices:devices",{}],[2,"=","device",{"name":"leaf-2"}],[3,"+","port","831"]]');
INSERT INTO "diff" VALUES('vts',6,0,'[[1,"=","vts-devices:devices",{}],[2,"=","device",{"name":"leaf-2"}],[3,"=","state",{}],[4,"~","admin-state",["unlocked","southbound-locked"]]]');
INSERT INTO "diff" VALUES('boot',2,0,'[[1,"=","shelf:shelf",{}],[2,"~","label",["Ünï & \"co\" <1> it''s 📚","saved"]]]');
INSERT INTO "diff" VALUES('boot',3,0,'[[1,"=","shelf:shelf",{}],[2,"~","label",["saved","unsaved"]]]');
INSERT INTO "diff" VALUES('boot',-1,0,'[[1,"=","shelf:shelf",{}],[2,"~","label",["unsaved","saved"]],[2,"-","queue","adam",{"before":["zoe"]}],[2,"+","queue","only in startup",{"after":null}],[2,"-","queue","zoe",{"before":null}],[2,"-","tag","9"],[2,"-","tag","10"],[2,"-","book",{"name":"faust","genre":"shelf:drama","place":"lost","serial":"18446744073709551615"},{"before":["odes"]}],[2,"-","book",{"name":"odes","genre":"shelf:poetry","place":"7","price":"1.5","paper":""},{"before":null}]]');
INSERT INTO "diff" VALUES('trial',4,0,'[[1,"=","shelf:shelf",{}],[2,"~","label",["Ünï & \"co\" <1> it''s 📚","unconfirmed"]]]');
CREATE TABLE fact (device TEXT NOT NULL, fact TEXT NOT NULL, PRIMARY KEY (device, fact)) STRICT, WITHOUT ROWID;
INSERT INTO "fact" VALUES('vts','link-down leaf-2');
INSERT INTO "fact" VALUES('vts','locked-out leaf-2');
INSERT INTO "fact" VALUES('vts','undeployed /vts-service:vts-service/sites/site[id=''11111111-1111-4111-8111-111111111111'']/cisco-vts:cisco-vts/tenants/tenant[name=''shop'']/topologies/topology[id=''shop'']/subnetworks/subnetwork[id=''33333333-3333-4333-8333-333333333333'']');
COMMIT;
