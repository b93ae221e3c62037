export { change, onChange, work } from "./state/store.js";
