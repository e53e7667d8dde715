// Refuses a circle of imports among the folders of a package, at any depth. Imports of types count.
// Usage: node scripts/check-circles.mjs [FOLDER OF PACKAGES]
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const packages = process.argv[2] ?? fileURLToPath(new URL("../packages", import.meta.url));

/** Each [importer, imported] within a package, as paths from its src. Tests and generated code are left out. */
function importsIn(src) {
  const paths = readdirSync(src, { recursive: true }).map((path) => path.replaceAll(sep, "/"));
  const files = paths.filter((path) => /(?<!\.test)\.ts$/.test(path) && !path.startsWith("generated/")).sort();
  return files.flatMap((file) =>
    ts
      .preProcessFile(readFileSync(join(src, file), "utf8"))
      .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
      .map(({ fileName }) => posix.join(posix.dirname(file), fileName).replace(/\.js$/, ".ts"))
      .map((path) => [path, `${path}.ts`, posix.join(path, "index.ts")].find((each) => files.includes(each)))
      .flatMap((imported) => (imported ? [[file, imported]] : [])),
  );
}

/**
 * For each folder, the folders that it imports and one import that shows it. An import joins two neighbours in the
 * deepest folder that holds both files, whose loose files count as one neighbour more. In src itself, index.ts and the
 * entry points, which nothing imports, stand for themselves.
 */
function graphOf(imports) {
  const imported = new Set(imports.map(([, file]) => file));
  const graph = new Map();
  for (const files of imports) {
    const [first, second] = files.map((file) => file.split("/"));
    const depth = first.findIndex((name, i) => name !== second[i]);
    const [from, to] = [first, second].map((names) => {
      if (names.length > depth + 1) return `${names.slice(0, depth + 1).join("/")}/`;
      const alone = names.length === 1 && (names[0] === "index.ts" || !imported.has(names[0]));
      return alone ? names[0] : [...names.slice(0, depth), "*.ts"].join("/");
    });
    if (!graph.has(from)) graph.set(from, new Map());
    if (from !== to) graph.get(from).set(to, files);
  }
  return graph;
}

/** The shortest way from a folder back to itself, if there is one. */
function circleThrough(start, graph) {
  const ways = new Map([[start, [start]]]);
  for (const [folder, way] of ways) {
    for (const next of graph.get(folder)?.keys() ?? []) {
      if (next === start) return [...way, start];
      if (!ways.has(next)) ways.set(next, [...way, next]);
    }
  }
}

for (const name of readdirSync(packages).filter((each) => existsSync(join(packages, each, "src")))) {
  const graph = graphOf(importsIn(join(packages, name, "src")));
  const named = new Set();
  for (const folder of graph.keys()) {
    const circle = named.has(folder) ? undefined : circleThrough(folder, graph);
    if (!circle) continue;
    console.error(`${name}/src has a circle: ${circle.join(" → ")}`);
    for (const [i, next] of circle.slice(1).entries()) {
      named.add(next);
      console.error(`  ${graph.get(circle[i]).get(next).join(" imports ")}`);
    }
    process.exitCode = 1;
  }
}
if (process.exitCode) console.error("Folders must point one way. Move what both need into a folder below them.");
