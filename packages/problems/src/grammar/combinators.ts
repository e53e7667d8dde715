import {
  adjoint,
  blockDiagonal,
  compose,
  hstack,
  type LinearOp,
  makeSpace,
  resolveAxes,
  scale,
  type Space,
  sum,
  unknownOf,
  vstack,
} from "@csalsa/core";
import { alongAxes } from "@csalsa/operators";
import { domainUnknown, type OperatorBlueprint, operatorEntry, partsOf, requireSpace } from "./blueprint.ts";
import type { Catalogue } from "../form/catalogue.ts";
import { type Form, list, record } from "../form/form.ts";
import type { Kinds } from "./kinds.ts";
import { axes, number, text } from "../form/values.ts";

type Share = (space: Space, count: number) => readonly Space[];
const whole: Share = (space, count) => Array(count).fill(space);

function chain(factors: OperatorBlueprint[]): OperatorBlueprint {
  return {
    from(domain) {
      const ops: LinearOp[] = [];
      for (const factor of factors.toReversed()) ops.unshift(factor.from(ops[0]?.codomain ?? domain));
      return compose(...ops);
    },
    onto(codomain) {
      const ops: LinearOp[] = [];
      for (const factor of factors) ops.push(factor.onto(ops.at(-1)?.domain ?? codomain));
      return compose(...ops);
    },
  };
}

export function combinatorCatalogue({ operator, space }: Kinds): Catalogue<OperatorBlueprint> {
  const joined = (
    description: string,
    join: (first: LinearOp, ...others: LinearOp[]) => LinearOp,
    domains: Share,
    codomains: Share,
  ): Form<OperatorBlueprint> =>
    operatorEntry(description, list(operator), (parts) => {
      const all = (side: keyof OperatorBlueprint, spaces: readonly Space[]): LinearOp =>
        join(...(parts.map((part, i) => part[side](spaces[i])) as [LinearOp]));
      return {
        from: (domain) => all("from", domains(domain, parts.length)),
        onto: (codomain) => all("onto", codomains(codomain, parts.length)),
      };
    });
  return {
    compose: operatorEntry("A ∘ B ∘ …: the last in the list acts first.", list(operator), chain),
    adjoint: operatorEntry("Aᴴ", operator, ({ from, onto }) => ({
      from: (domain) => adjoint(onto(domain)),
      onto: (codomain) => adjoint(from(codomain)),
    })),
    scale: operatorEntry("A multiple of an operator.", record({ factor: number, operator }), (args) => ({
      from: (domain) => scale(args.factor, args.operator.from(domain)),
      onto: (codomain) => scale(args.factor, args.operator.onto(codomain)),
    })),
    sum: joined("x ↦ Ax + Bx", sum, whole, whole),
    vstack: joined("x ↦ (Ax, Bx)", vstack, whole, partsOf),
    hstack: joined("(x, y) ↦ Ax + By", hstack, partsOf, whole),
    blockDiagonal: joined("(x, y) ↦ (Ax, By)", blockDiagonal, partsOf, partsOf),
    alongAxes: operatorEntry("An operator on each slice along these axes.", record({ operator, axes }), (args) => ({
      from(domain) {
        const sizes = resolveAxes("alongAxes", domain.shape, args.axes).map((axis) => domain.shape[axis]);
        return alongAxes(domain, args.operator.from(makeSpace(domain.field, sizes, domain.kind)), { axes: args.axes });
      },
      onto: domainUnknown,
    })),
    unknown: operatorEntry("Takes the unknown of this name.", text, (name) => ({
      from: (domain) => unknownOf(domain, name),
      onto: domainUnknown,
    })),
    withDomain: operatorEntry(
      "The operator on a stated domain, for where that cannot be inferred.",
      record({ domain: space, operator }),
      (args) => ({
        from(domain) {
          requireSpace("the domain is given as", args.domain, domain);
          return args.operator.from(domain);
        },
        onto: () => args.operator.from(args.domain),
      }),
    ),
  };
}
