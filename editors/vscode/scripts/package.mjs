// Builds a .vsix for this platform, with the server and Z3 inside.
//   npm run package [-- --server FILE] [--out FILE]

import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { parseArgs } from "node:util";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

const extension = path.dirname(import.meta.dirname);
const repository = path.resolve(extension, "../..");
const windows = process.platform === "win32";
const executable = (name) => (windows ? `${name}.exe` : name);
const readJson = (...parts) => JSON.parse(fs.readFileSync(path.join(...parts), "utf8"));

/** Runs a program in the repository, and returns what it printed. */
function run(program, ...args) {
  return execFileSync(program, args, {
    cwd: repository,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
    maxBuffer: Infinity,
  });
}

function buildServer() {
  const messages = run("cargo", "build", "--release", "--locked", "--message-format=json-render-diagnostics");
  return messages
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line))
    .findLast((message) => message.executable && message.target.name === "liffig").executable;
}

/** Installs the Z3 that the tests run against, and returns the folder of its program. */
function fetchZ3() {
  const requirement = fs.readFileSync(path.join(repository, "tests/support/z3-requirement.txt"), "utf8").trim();
  const home = path.join(repository, "target/editors", requirement.replace("==", "-"));
  if (!fs.existsSync(path.join(home, "bin", executable("z3")))) {
    const options = ["--quiet", "--disable-pip-version-check", "--no-deps", "--only-binary=:all:", "--upgrade"];
    run(windows ? "python" : "python3", "-m", "pip", "install", ...options, "--target", home, requirement);
  }
  return path.join(home, "bin");
}

/** Bundles the scripts, and returns the folders of the npm packages that went into them. */
async function bundle(outdir) {
  const common = { absWorkingDir: extension, bundle: true, minify: true, keepNames: true, metafile: true, outdir };
  await build({ ...common, entryPoints: ["webview/panel.ts"] });
  const { metafile } = await build({
    ...common,
    entryPoints: ["src/extension.ts"],
    platform: "node",
    target: "node20",
    external: ["vscode"],
  });
  return new Set(
    Object.keys(metafile.inputs).flatMap((file) => file.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []),
  );
}

function copyLicence(packageFolder, destination) {
  const folder = path.join(extension, packageFolder);
  const licence = fs.readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  fs.cpSync(path.join(folder, licence), destination);
}

/** Puts everything that is shipped, and nothing else, in one folder. */
async function stage(folder, server) {
  const bin = path.join(folder, "bin");
  fs.cpSync(fetchZ3(), bin, { recursive: true });
  fs.copyFileSync(server, path.join(bin, executable("liffig")));
  for (const program of fs.readdirSync(bin)) {
    fs.chmodSync(path.join(bin, program), 0o755);
  }
  // Z3's wheel has no copy of its licence. Its npm package does, and is a dependency for that alone.
  copyLicence("node_modules/z3-solver", path.join(folder, "licenses/z3.txt"));
  for (const bundled of await bundle(path.join(folder, "dist"))) {
    copyLicence(bundled, path.join(folder, "licenses", `${path.basename(bundled)}.txt`));
  }
  for (const name of ["README.md", "icon.svg", "language-configuration.json", "syntaxes"]) {
    fs.cpSync(path.join(extension, name), path.join(folder, name), { recursive: true });
  }
  fs.copyFileSync(path.join(repository, "LICENSE"), path.join(folder, "LICENSE.txt"));
  const manifest = { ...readJson(extension, "package.json"), scripts: undefined, devDependencies: undefined };
  fs.writeFileSync(path.join(folder, "package.json"), JSON.stringify({ ...manifest, files: fs.readdirSync(folder) }));
}

async function main() {
  const { values } = parseArgs({ options: { server: { type: "string" }, out: { type: "string" } } });
  // npm runs scripts in the package's folder, but the user's paths start where the user is.
  const userPath = (file) => file && path.resolve(process.env.INIT_CWD ?? ".", file);
  const target = `${process.platform}-${process.arch}`;
  const packagePath = userPath(values.out) ?? path.join(repository, "liffig.vsix");
  const server = userPath(values.server) ?? buildServer();
  if (!fs.existsSync(server)) {
    throw new Error(`${server} does not exist`);
  }
  if (!run(server, "--version").startsWith("liffig")) {
    throw new Error(`${server} is not the liffig program`);
  }
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "liffig-vsix-"));
  try {
    await stage(folder, server);
    await createVSIX({ cwd: folder, packagePath, target, dependencies: false, allowMissingRepository: true });
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
  console.log(`Install it with: code --install-extension ${packagePath}`);
}

await main().catch((error) => {
  console.error(`The extension was not packaged: ${error.message}`);
  process.exitCode = 1;
});
