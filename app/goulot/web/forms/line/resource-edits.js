// Adds, renames and removes crews and tools, and has the needs and the plan follow.

import { put } from "../../problem.js";
import { work } from "../../state/store.js";
import { checkName, shop } from "./controls.js";

const NOUN = "crew or tool";

export const resourceIds = () => shop().resources?.map(({ id }) => id) ?? [];
const operations = () => shop().jobs.flatMap((job) => job.operations ?? []);

/** @type {(owner: {needs?: Api<"Need">[] | null}, id: string) => boolean} */
const needs = (owner, id) =>
  Boolean(owner.needs?.some((need) => need.resource === id || need.substitutes?.includes(id)));

/** The machines and the orders that need it, or could take it as a substitute. @param {string} id */
export const usersOf = (id) => ({
  machines: shop().machines.filter((machine) => needs(machine, id)),
  jobs: shop().jobs.filter((job) => job.operations?.some((each) => needs(each, id))),
});

/** @param {Api<"Resource">} resource */
export function addResource(resource) {
  checkName(resource.id, resourceIds(), NOUN);
  shop().resources = [...(shop().resources ?? []), resource];
  return resource;
}

/** @type {(resource: Api<"Resource">, name: string) => () => void} */
export function prepareResourceName(resource, name) {
  if (name !== resource.id) checkName(name, resourceIds(), NOUN);
  return () => {
    follow(resource.id, name);
    resource.id = name;
  };
}

/** A need's first substitute takes its place. Without one, the need goes. @param {string} id */
export function removeResource(id) {
  follow(id, undefined);
  const others = shop().resources?.filter((each) => each.id !== id);
  put(shop(), "resources", others);
}

/** @type {(before: string, after: string | undefined) => void} */
function follow(before, after) {
  /** @param {string[]} ids */
  const renamed = (ids) => ids.flatMap((id) => (id === before ? (after ?? []) : id));
  for (const owner of [...shop().machines, ...work.idleMachines, ...operations()]) {
    if (!needs(owner, before)) continue;
    const left = owner.needs?.filter((need) => {
      const [resource, ...substitutes] = renamed([need.resource, ...(need.substitutes ?? [])]);
      need.resource = resource;
      put(need, "substitutes", substitutes);
      return resource;
    });
    put(owner, "needs", left);
  }
  for (const holder of [...operations(), ...(work.plan ?? []), ...(work.baseline ?? [])]) {
    if (holder.resources?.includes(before)) put(holder, "resources", renamed(holder.resources));
  }
}
