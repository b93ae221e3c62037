// The cards that ask something of the planner: a refusal, and the doubts.

import { button, element, hint } from "../dom.js";
import { capitalised, counted } from "../format.js";
import { change, work } from "../state/store.js";
import { isInWork } from "./adopting.js";
import { closeRefused, readAgain } from "./reading.js";

/** The import's options that take several values, and that a doubt may name. */
const REPEATABLE = [
  "column",
  "sheet_role",
  "skip_rows",
  "skip_status",
  "units",
  "shifts",
  "changeovers_on",
  "no_time",
  "fixed_when",
  "resources",
];

/** @type {(title: string, ...content: unknown[]) => HTMLElement} */
export const card = (title, ...content) =>
  element("section", { className: "card" }, element("h2", {}, title), ...content);

/**
 * The page has buttons where the service's messages name an option.
 * @param {string} message
 */
export const withoutAdvice = (message) =>
  capitalised(message.replace(/(; (set )?|\. If not, set )the option \w+.*/g, "."));

/** @param {import("./types").Refused} refused */
export function refusalCard(refused) {
  const hasBadCell = refused.findings.excerpts?.some(({ bad_cells }) => bad_cells.length);
  const advice = [
    hasBadCell && "Correct the red cell below. Your file itself is not changed.",
    work.problem && `Your work on ${work.name} is as it was.`,
  ].filter(Boolean);
  return card(
    "The file could not be read",
    element("p", { className: "error", role: "alert" }, withoutAdvice(refused.message)),
    element(
      "div",
      { className: "bar after-refusal" },
      hint(advice.join(" ")),
      button(isInWork(refused) ? "Read it as before" : "Set this file aside", closeRefused, {
        className: "last",
      }),
    ),
  );
}

/**
 * @param {Api<"Doubt">[]} doubts
 * @param {boolean} canAnswer Whether the file is still in hand.
 */
export function doubtsCard(doubts, canAnswer) {
  const { refused } = work;
  const items = doubts.map((doubt) =>
    element(
      "li",
      {},
      doubt.message !== refused?.message && element("p", {}, withoutAdvice(doubt.message)),
      canAnswer && element("div", { className: "group" }, choiceButtons(doubt, !refused)),
    ),
  );
  const accept = () =>
    change(() => Object.assign(work, { doubts: [] }), { label: "Accept the reading" });
  const advice = canAnswer
    ? "The outlined answer is how it has been read."
    : "To answer otherwise, open the file again.";
  const section = card(
    refused ? "What is right?" : `${counted(doubts.length, "doubt")} to settle before solving`,
    element("ul", { className: "doubts" }, items),
    !refused && [hint(advice), button("All is right as read", accept)],
  );
  section.classList.add("attention");
  return section;
}

/** @type {(doubt: Api<"Doubt">, isRead: boolean) => HTMLElement[]} */
function choiceButtons({ option, choices = [] }, isRead) {
  return choices.map(({ label, values }, place) => {
    const isAmongLikes = choices.filter((each) => each.label === label).length > 1;
    const text = capitalised(isAmongLikes ? `${values[0].replace(/^\w+=/, "")}: ${label}` : label);
    const answer = () =>
      readAgain(`Answer “${text}”`, ({ options }) => {
        const kept = REPEATABLE.includes(option) ? (options[option] ?? []) : [];
        options[option] = [...kept.filter((each) => !values.includes(each)), ...values];
      });
    return button(text, answer, { className: isRead && !place ? "as-read" : "" });
  });
}
