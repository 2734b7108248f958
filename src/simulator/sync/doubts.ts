/** Where the requests on the wire fit more than one thing that NSO may have done, and what `status` says then. */
export const DOUBTS = {
  'read-without-id':
    'It has read the configuration without the transaction id, as compare-config does. That does not count as a sync.',
  'read-then-pause':
    'It read the configuration and, after a pause, the id. That may be a slow sync-from, or compare-config and then check-sync.',
  'read-among-others':
    'Its last sync may instead have been compare-config and check-sync in quick succession. Its next commit will tell.',
  'read-parts':
    'It has read parts of the configuration. If that was partial-sync-from, it has no id now, and check-sync says unknown.',
  unchecked:
    'Its last commit did not check the transaction id, so the wire cannot tell which id it has. After no-out-of-sync-check or no-overwrite, check-sync says unknown. After confirm-network-state, the stand-in says so too, and NSO may.',
  'read-under-lock':
    'It took the lock, read data and wrote nothing, so the wire cannot tell which id it has. If that was confirm-network-state with nothing left to write, its copy has that data, and check-sync may say unknown.',
  'gave-up':
    'It took the lock, read the id and gave up, so it was out of sync, unless a device elsewhere stopped its commit.',
  'copy-lost': 'The modules have changed, so how its copy differs is no longer known.',
} as const;

export type Doubt = keyof typeof DOUBTS;
