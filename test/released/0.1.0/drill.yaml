title: Every kind of step
start: { config: shelf.xml, synced: false, transaction-mode: lock-candidate, auto-config: false }
steps:
  - controller: fetch-ssh-host-keys
  - controller: sync-from
    expect: { result: true }
  - say: Someone relabels the shelf.
    event: gui-edit
    with: { path: /shelf/label, value: new }
  - controller: compare-config
    expect: { result: different, diff: label new }
  - controller: commit
    config: queue.xml
    expect: { result: aborted, error: out of sync }
  - controller: partial-sync-from
    paths: [/shelf/label]
  - controller: commit
    config: { shelf: { tag: [1] } }
    flags: [no-overwrite]
  - fault: hold-lock
  - rest: PATCH /api/running/shelf
    body: { shelf: { label: newer } }
    expect: { status: 409 }
  - clear: all
  - wait: 0
  - { controller: fetch-ssh-host-keys, as: other }
  - expect:
      data: { /shelf/label: new, /shelf/tag: [1, 9, 10], /shelf/favourite: [] }
