// Tells assistive technology, and so the tests, while what the page shows is about to change.

let tasks = 0;

/**
 * @template T
 * @param {Promise<T>} task
 */
export async function whileBusy(task) {
  mark(1);
  try {
    return await task;
  } finally {
    mark(-1);
  }
}

/** @param {number} more */
function mark(more) {
  tasks += more;
  document.querySelector("main")?.setAttribute("aria-busy", String(tasks > 0));
}

/** Lets the browser draw what has changed. A tab in the background draws nothing, so it is timed. */
export function nextFrame() {
  return new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, 100);
  });
}
