import { type Heap, type Precision, type Values, vectors, withHeap } from "@csalsa/kernels";
import { chain, type Link, mayOverlap } from "./chain.ts";
import { requireInteger, requireOneOf } from "../errors.ts";
import { expand } from "./expand.ts";
import {
  type Action,
  type Atom,
  type BuiltInAction,
  domainOf,
  type Factor,
  flip,
  type LinearOp,
  type Pass,
} from "./linear-op.ts";
import { sameFactor } from "./product.ts";
import { lengthOf, type Shape, type Space } from "../space.ts";

/** An FFT to use in place of the built-in one. See `csalsa/kissfft`. */
export interface FftEngine {
  readonly name: string;
  /** @internal The unitary transform of a complex space, or the isometric half spectrum of a real one. */
  prepare(heap: Heap, space: Pick<Space, "field" | "shape">, axes: Shape): Action;
}

/** How to compute. None of these changes what is computed, beyond rounding. */
export interface ComputeOptions {
  /** The precision of arrays; sums are always float64. Default: float64. */
  readonly precision?: Precision;
  /** Default: one for small problems, and the machine's cores where they pay. Results do not depend on it. */
  readonly threads?: number;
  /** Default: the built-in SIMD transform. */
  readonly fft?: FftEngine;
}

export function checkComputeOptions({ precision = "float64", threads = 1 }: ComputeOptions): void {
  requireOneOf("precision", precision, ["float64", "float32"]);
  requireInteger("threads", threads, 1);
}

/** The memory of one run. Its arrays are valid until that run ends, and nothing is ever freed by hand. */
export interface Workspace {
  readonly precision: Precision;
  /** @internal What the kernels work on. */
  readonly heap: Heap;
  /** A zeroed array. */
  allocate(length: number): Values;
  /** Another operator as code, which works on arrays of this workspace. */
  compile(op: LinearOp): Action;
}

/** How often an operator and its adjoint ran. */
export interface CallCount {
  forward: number;
  adjoint: number;
}

interface Prepared {
  readonly atom: Atom;
  readonly action: BuiltInAction;
  readonly count: CallCount;
}

/** Turns operators into code on one heap. Each atom is prepared once. */
export class PlanWorkspace implements Workspace {
  readonly precision: Precision;
  private readonly counts = new Map<string, CallCount>();
  private readonly prepared: Prepared[] = [];

  constructor(
    readonly heap: Heap,
    readonly fft?: FftEngine,
  ) {
    this.precision = heap.precision;
  }

  allocate(length: number): Values {
    return this.heap.allocate(length);
  }

  /** The counter of the operators with this name. */
  counter(name: string): CallCount {
    if (!this.counts.has(name)) this.counts.set(name, { forward: 0, adjoint: 0 });
    return this.counts.get(name) as CallCount;
  }

  /** The calls so far, by name. */
  calls(): Record<string, CallCount> {
    const used = [...this.counts].filter(([, count]) => count.forward + count.adjoint > 0);
    return Object.fromEntries(used.map(([name, count]) => [name, { ...count }]));
  }

  compile(op: LinearOp): BuiltInAction {
    return this.assemble(op, false);
  }

  /** Like `compile`, for inputs that may be overwritten, which takes fewer temporaries. */
  compileConsuming(op: LinearOp): BuiltInAction {
    return this.assemble(op, true);
  }

  private assemble(op: LinearOp, consuming: boolean): BuiltInAction {
    const { factors, scale, domain, codomain } = expand(op);
    const outward = factors.map((factor) => this.linkOf(factor)).reverse();
    const inward = factors.map((factor) => this.linkOf(flip(factor)));
    return {
      forward: this.scaled(chain(this.heap, outward, consuming), scale, codomain),
      adjoint: this.scaled(chain(this.heap, inward, consuming), scale, domain),
      inPlace: lengthOf(domain) === lengthOf(codomain) && mayOverlap(outward),
    };
  }

  private linkOf(factor: Factor): Link {
    const { action, count } = this.preparedOf(factor.atom);
    const way = factor.adjoint ? "adjoint" : "forward";
    const counted =
      (pass: Pass): Pass =>
      (input, out) => {
        count[way]++;
        pass(input, out);
      };
    return {
      keeping: counted(action[way]),
      consuming: counted((action.consuming ?? action)[way]),
      inPlace: !!action.inPlace,
      length: lengthOf(domainOf(flip(factor))),
    };
  }

  private preparedOf(atom: Atom): Prepared {
    let known = this.prepared.find((entry) => sameFactor({ ...entry, adjoint: false }, { atom, adjoint: false }));
    if (!known) {
      const action = (atom.prepare as (workspace: PlanWorkspace) => BuiltInAction)(this);
      const count = atom.sum || atom.stack || atom.blocks ? { forward: 0, adjoint: 0 } : this.counter(atom.name);
      this.prepared.push((known = { atom, action, count }));
    }
    return known;
  }

  private scaled(pass: Pass, factor: number, space: Space): Pass {
    if (factor === 1) return pass;
    const { scale } = vectors(this.heap, lengthOf(space));
    return (input, out) => {
      pass(input, out);
      scale(out, factor, out);
    };
  }
}

/** Does one piece of work on arrays of about `length` values. Its result must keep no array of the workspace. */
export function withWorkspace<T>(length: number, options: ComputeOptions, work: (workspace: PlanWorkspace) => T): T {
  checkComputeOptions(options);
  return withHeap(length, options, (heap) => work(new PlanWorkspace(heap, options.fft)));
}
