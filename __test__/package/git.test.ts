import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { root } from '../support/index.js';
import { consumer, README_GIT_URL, SMALL_BUDGET } from './consumer.js';

const user = consumer();

/**
 * A git template whose hook gives each cloned file the time that it has in the checkout. Cargo goes
 * by those times, and would otherwise compile every crate again from the very same sources.
 */
function templateThatKeepsTimes() {
  const template = join(user.outside, 'template');
  const hook = `#!/bin/sh\ngit ls-files -z | xargs -0 -I{} touch -c -r '${root}{}' {}\n`;
  mkdirSync(join(template, 'hooks'), { recursive: true });
  writeFileSync(join(template, 'hooks', 'post-checkout'), hook, { mode: 0o755 });
  return template;
}

it("installs from a git URL with the README's command, and runs the demo", async () => {
  expect(readFileSync(join(root, 'README.md'), 'utf8')).toContain(`npm install ${README_GIT_URL}`);

  // The working tree, not HEAD: builds that share a target folder must have the same sources.
  const repository = join(user.outside, 'axon');
  await user.run(`
    git init --quiet '${repository}'
    cd '${root}'
    export GIT_DIR='${repository}/.git' GIT_WORK_TREE=.
    git add --all
    git -c user.name=Test -c user.email=test@example.com commit --quiet --message Snapshot`);

  await user.run(`npm install 'git+file://${repository}'`, {
    CARGO_TARGET_DIR: process.env.CARGO_TARGET_DIR ?? join(root, 'target'),
    GIT_TEMPLATE_DIR: templateThatKeepsTimes(),
  });
  user.write('axon.toml', SMALL_BUDGET);
  expect(JSON.parse(await user.run('npx axon demo --json'))).toMatchObject({ verdict: 'passed' });
});
