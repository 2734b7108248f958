devices:
  - { name: vts, config: vts.xml, auto-config: true }
  - { name: shelf, ned: shelf-ned, config: shelf.xml, operational: dust.json, replies: [count.json] }
  - { name: boot, yang: [shelf-ned/src/yang/shelf.yang], config: shelf.xml, transaction-mode: startup }
  - { name: trial, ned: shelf-ned, config: shelf.xml, port: 0 }
  - { name: spare, count: 1, ned: shelf-ned, yang-path: ., disable-feature: 'shelf:lending', empty: true }
