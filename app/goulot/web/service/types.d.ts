// Short names for the service's types. `make lint-page` writes schema.d.ts from the OpenAPI spec.

import type { components } from "./schema";

declare global {
  /** A schema of the spec, such as `Api<"Schedule">`. */
  type Api<Name extends keyof components["schemas"]> = components["schemas"][Name];
  type Job = Api<"Job">;
  type Machine = Api<"Machine">;
  /** On the page, the jobs and the machines always have names. */
  type Problem = Api<"Problem"> & { jobs: Job[]; machines: Machine[] };
  type Schedule = Api<"Schedule">;
  type Plan = Api<"PlannedOperation">[];
  type Pin = Api<"Pin">;
  type Goal = Api<"Goal">;
  type Fault = { pointer: string; message: string };
}
