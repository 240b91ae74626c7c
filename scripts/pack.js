// Packs a release into the given folder (default: release/): a tarball for each addon in
// ts/native, and the main one, which names those as optional dependencies and holds no binary.
import { execSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { NapiCli } from '@napi-rs/cli';

const { values, positionals } = parseArgs({
  options: { 'all-platforms': { type: 'boolean' } },
  allowPositionals: true,
});
const destination = resolve(positionals[0] ?? 'release');
const readManifest = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

function pack(folder) {
  cpSync('LICENSE', join(folder, 'LICENSE'));
  execSync('npm pack --loglevel=error', {
    cwd: folder,
    env: { ...process.env, npm_config_pack_destination: destination },
    stdio: 'inherit',
  });
}

/** Returns each packed platform's package name with its version. */
async function packPlatforms(project) {
  // napi writes only inside the project whose manifest it reads.
  cpSync('package.json', join(project, 'package.json'));
  await new NapiCli().createNpmDirs({ cwd: project, npmDir: 'npm' });
  const folder = join(project, 'npm');
  const packed = {};
  for (const platform of readdirSync(folder)) {
    const { name, version, main } = readManifest(join(folder, platform));
    const addon = join('ts/native', main);
    if (existsSync(addon)) {
      cpSync(addon, join(folder, platform, main));
      pack(join(folder, platform));
      packed[name] = version;
    } else if (values['all-platforms']) {
      throw new Error(`${addon} is missing. Build it, or leave out --all-platforms.`);
    }
  }
  return packed;
}

function packMain(folder, optionalDependencies) {
  // A git install builds its own addon, so package.json lists it. A release leaves it out.
  const isAddon = (path) => path.endsWith('.node');
  const [{ files }] = JSON.parse(
    execSync('npm pack --dry-run --json --ignore-scripts --loglevel=error', { encoding: 'utf8' }),
  );
  for (const { path } of files) if (!isAddon(path)) cpSync(path, join(folder, path));

  const {
    devDependencies: _tools,
    allowScripts: _scripts,
    overrides: _overrides,
    ...manifest
  } = readManifest('.');
  const published = {
    ...manifest,
    files: manifest.files.filter((pattern) => !isAddon(pattern)),
    scripts: { 'build:torch': manifest.scripts['build:torch'] },
    optionalDependencies,
  };
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(published, null, 2)}\n`);
  pack(folder);
}

const staging = mkdtempSync(join(tmpdir(), 'axon-pack-'));
try {
  mkdirSync(destination, { recursive: true });
  packMain(join(staging, 'main'), await packPlatforms(join(staging, 'platforms')));
} finally {
  rmSync(staging, { recursive: true, force: true });
}
