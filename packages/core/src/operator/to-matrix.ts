import { InputError } from "../errors.ts";
import { lengthOf } from "../space.ts";
import type { Tensor } from "../tensor.ts";
import type { LinearOp } from "./linear-op.ts";
import { withWorkspace } from "./workspace.ts";

const MOST_ENTRIES = 2 ** 26;

/**
 * The real matrix of an operator, found by applying it to each unit vector. A complex space counts as a real one of
 * twice the size, real parts first, so the adjoint's matrix is always the transpose.
 */
export function toMatrix(op: LinearOp): Tensor<"real", readonly [number, number]> {
  const [rows, columns] = [lengthOf(op.codomain), lengthOf(op.domain)];
  if (rows * columns > MOST_ENTRIES) {
    throw new InputError(`toMatrix: ${op} has ${rows} × ${columns} entries, too many to store; use a smaller space`);
  }
  return withWorkspace(Math.max(rows, columns), {}, (workspace) => {
    const { forward } = workspace.compile(op);
    const [unit, column] = [workspace.allocate(columns), workspace.allocate(rows)];
    const data = new Float64Array(rows * columns);
    for (let j = 0; j < columns; j++) {
      unit.fill(0)[j] = 1;
      forward(unit, column);
      for (let i = 0; i < rows; i++) data[i * columns + j] = column[i];
    }
    return { field: "real", shape: [rows, columns], data };
  });
}
