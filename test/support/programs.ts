import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import test from 'ava';
import { chromiumPath } from './browser.js';
import { fileWith } from './files.js';
import { run } from './lab.js';

const works = (program, ...args) => spawnSync(program, args).status === 0;

export const IETF_MODULES = '/usr/share/yuma/modules/ietf';
let python;
export const pythonWithNcclient = () =>
  (python ??= ['/usr/bin/python3', 'python3'].find((program) => works(program, '-c', 'import ncclient')));

const IS_INSTALLED = {
  'python3-ncclient': pythonWithNcclient,
  'python3-asyncssh': () => works('/usr/bin/python3', '-c', 'import asyncssh'),
  'libyang2-tools': () => works('yanglint', '--version'),
  'libyuma-base': () => existsSync(IETF_MODULES),
  'openssh-client': () => works('ssh', '-V'),
  yangcli: () => !spawnSync('yangcli', ['--version']).error,
  chromium: () => chromiumPath() !== undefined,
  netconfd: () => existsSync('/usr/sbin/netconfd'),
};

/** `test`, or where one of these Debian packages is absent, a skip that says which. */
export function testWith(...packages) {
  const absent = packages.filter((name) => !IS_INSTALLED[name]());
  if (absent.length === 0) return test;
  return (title, body) => test.skip(`${title} (skipped: needs ${absent.join(' and ')})`, body);
}

/** OpenSSH's client, with the password and none of the user's own settings. */
export function openSsh(port, args, input = '') {
  const askpass = fileWith('askpass', '#!/bin/sh\necho admin\n');
  spawnSync('chmod', ['+x', askpass]);
  const options = [
    'StrictHostKeyChecking=no',
    'UserKnownHostsFile=/dev/null',
    'LogLevel=ERROR',
    'IdentityAgent=none',
  ];
  const env = { SSH_ASKPASS: askpass, SSH_ASKPASS_REQUIRE: 'force' };
  return run(
    'ssh',
    ['-F', '/dev/null', '-p', `${port}`, '-l', 'admin', ...options.map((o) => `-o${o}`), ...args],
    { input, env },
  );
}
