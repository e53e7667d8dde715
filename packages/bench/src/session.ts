// What a row is, and what it is given.
import type { Finding } from "./finding.ts";

export interface Session {
  /** Few rounds and small sizes, to try the benchmark itself. */
  readonly quick: boolean;
  /** The folder of the reference cases, which may not exist. */
  readonly reference: string;
  /** A built clone of another version, to compare with. */
  readonly release?: string;
  /** An empty folder, removed at the end. */
  readonly scratch: string;
  /** The peers that have run, with their versions. */
  readonly versions: Set<string>;
}

export type Row = (session: Session) => AsyncGenerator<Finding>;

/** Something that a row needs is not on this machine. The message says how to get it. */
export class Missing extends Error {}
