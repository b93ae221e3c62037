export * from "./service/api.js";
