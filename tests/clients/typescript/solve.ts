import createClient from "openapi-fetch";
import type { paths } from "./goulot.js";

declare const process: { argv: string[] };

const client = createClient<paths>({ baseUrl: process.argv[2] });
const { data, error } = await client.POST("/v1/solve", {
  body: { problem: { processing_times: [[5, 9, 3], [2, 8, 6], [7, 10, 2], [4, 7, 5]] } },
});
if (error) throw new Error(error.detail);
console.log(data.makespan, data.bottleneck.machine);

const { data: plan } = await client.POST("/v1/solve", {
  body: {
    problem: {
      processing_times: [[9, 1], [9, 1]],
      machines: [{ id: "CNC", count: 2, buffer: 0 }, { id: "Oven", on_break: "avoid" }],
    },
    goals: ["makespan", "changeover_time"],
    include_operations: true,
  },
});
console.log(plan?.goals?.[0].value, plan?.limiting?.machine, plan?.queues?.[1].unit, plan?.operations?.length);
