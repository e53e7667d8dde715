import { InputError } from "@csalsa/core";
import { decode, fileLimits, type Picture, quote } from "@csalsa/io";
import type { Recipe } from "./form.ts";

/** Gives the bytes of a file, by its path as the problem file spells it. */
export type FileLoader = (path: string) => Uint8Array | ArrayBuffer | Promise<Uint8Array | ArrayBuffer>;

export type Section = "arrays" | "operators" | "proxes";

/** The definitions and files of one problem file, each built once. */
export class Scope {
  readonly definitions: Partial<Record<Section, ReadonlyMap<string, Recipe<unknown>>>> = {};
  readonly files = new Map<string, Picture>();
  readonly #built = new Map<Recipe<unknown>, { value: unknown; cost: number }>();
  readonly #pending: { name: string; recipe: Recipe<unknown> }[] = [];
  #spent = 0;

  constructor(private readonly load?: FileLoader) {}

  /** A definition is charged at each use, or thirty that each use the last one twice would fill the memory. */
  spend(parts: number): void {
    this.#spent += parts;
    if (this.#spent <= fileLimits.problemParts) return;
    throw new InputError(
      `with its names written out, the problem has over ${fileLimits.problemParts} parts, the limit`,
    );
  }

  async build<T>(name: string, recipe: Recipe<T>): Promise<T> {
    const known = this.#built.get(recipe);
    if (known) {
      this.spend(known.cost);
      return known.value as T;
    }
    const first = this.#pending.findIndex((each) => each.recipe === recipe);
    if (first >= 0) {
      const circle = [...this.#pending.slice(first).map((each) => each.name), name];
      throw new InputError(`${quote(name)} is defined by itself: ${circle.map(quote).join(" uses ")}`);
    }
    const before = this.#spent;
    if (this.#pending.push({ name, recipe }) > fileLimits.problemDepth) {
      throw new InputError(`definitions are nested deeper than the limit of ${fileLimits.problemDepth}`);
    }
    const value = await recipe(this);
    this.#pending.pop();
    this.#built.set(recipe, { value, cost: this.#spent - before });
    return value;
  }

  /** `reference` is a path, or `file.mat:variable`. */
  async read(reference: string): Promise<Picture> {
    const known = this.files.get(reference);
    if (known) return known;
    const { load } = this;
    if (/\p{Cc}/u.test(reference)) {
      throw new InputError(`the path ${quote(reference)} has a control character; write paths with /, not \\`);
    }
    if (!load) throw new InputError(`${quote(reference)} is a file, so readProblem needs the option load`);
    const bytesOf = async (path: string): Promise<Uint8Array | ArrayBuffer> => {
      try {
        return await load(path);
      } catch (error) {
        if (error instanceof InputError) throw error;
        throw new InputError(`cannot load ${quote(path)}: ${error instanceof Error ? error.message : error}`);
      }
    };
    const [, name = reference, variable] =
      /^(.*\.(?:mat|npz|h5|hdf5?|nxs|fits?|fts|fits\.gz)):(.+)$/i.exec(reference) ?? [];
    const [, stem, extension] = /^(.*)\.(cfl|CFL)$/.exec(name) ?? [];
    const header = stem ? new Uint8Array(await bytesOf(`${stem}.${extension === "cfl" ? "hdr" : "HDR"}`)) : undefined;
    const picture = await decode(await bytesOf(name), { name, variable, header });
    this.files.set(reference, picture);
    return picture;
  }
}
