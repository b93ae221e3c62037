// The tab File.

import { watchForFiles } from "../opening.js";

export { hasFile, showSource } from "../opening.js";

watchForFiles();
