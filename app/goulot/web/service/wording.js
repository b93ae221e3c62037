// Puts the service's objections into a planner's words. The service speaks to programmers, and
// names a place as `problem.calendar.shifts[0].end`, or a field as `max_wait`.

/** What the page calls each field. A list of things has the name of one of them. */
const FIELDS = new Map(
  Object.entries({
    after_jobs: "list of parts",
    alternatives: "alternative",
    attributes: "attribute",
    available_from: "busy time",
    changeover_timing: "timing of changeovers",
    changeovers: "changeover",
    closed_dates: "closed day",
    count: "number",
    default_changeover_time: "usual changeover",
    downtimes: "downtime",
    due: "due date",
    eligible_units: "choice of units",
    extra_hours: "overtime",
    from_family: "family before",
    frozen: "locked order",
    holidays: "holiday",
    id: "name",
    initial_family: "family at the start",
    jobs: "order",
    machines: "machine",
    max_wait: "longest wait",
    needs: "need",
    on_break: "rule at a break",
    operations: "step",
    percent_done: "percentage done",
    processing_times: "times",
    release: "earliest start",
    remaining_time: "time left",
    resources: "crew or tool",
    setup_done: "setup done",
    setup_time: "setup time",
    shifts: "shift",
    substitutes: "substitute",
    time_factor: "time factor",
    time_unit: "unit of time",
    time_zone: "time zone",
    to_family: "family after",
    transfer_batches: "number of transfer batches",
    transfer_time: "transfer time",
    unit_times: "unit's time",
    units: "unit",
  }),
);
const DATED = ["start", "end", "due", "release", "deadline", "leaves", "available_from"];

/** @type {[RegExp, string][]} Advice that only makes sense in JSON, and what stands in for it. */
const PHRASES = [
  [/needs either start and end, or start_at and end_at/, "needs a start and an end"],
  [/needs the problem's start, the instant of time 0/, "needs a plan with dates"],
  [/; leave eligible_units out to allow all/, "; allow at least one"],
  [/, or leave shifts out to work round the clock/, ""],
  [/; list it in the problem's resources/, "; add it under Line"],
  [/: write it like .*, not ''$/, " is missing"],
  [/; add an offset$/, "; choose another time"],
  [/entry (\d+) in the extra_hours/, "overtime $1"],
  [/duplicate (\w+) id ('.*'): each \w+ needs its own/, "more than one $1 is called $2"],
  [/of the problem\b/, "of the line"],
];

/** The subject of a message about one value: a path, perhaps with the job or machine that has it. */
const SUBJECT =
  /^([a-z_]+(?:\[\d+\]|\.[a-z_]+)*)(?: of ((?:job|machine) .*?))?(?= must | is required|: )/;

/** What is in quotes was typed by the planner. So was the word after "job". */
const WORD = /(?<!\w)(?:'[^']*'|"[^"]*"|“[^”]*”)|\bjob [^\s,;:]+|[\w-]+/g;

/**
 * @param {string} message
 * @param {Partial<Api<"Problem">> | null} [problem] It gives names to the places in its lists.
 */
export function plainMessage(message, problem) {
  const located = message.replace(SUBJECT, (_, path, owner) => placeText(path, owner, problem));
  const advised = PHRASES.reduce((text, [phrase, plain]) => text.replace(phrase, plain), located);
  return advised.replace(WORD, (word) => {
    if (/^jobs?( |$)/.test(word)) return word.replace("job", "order");
    return word.includes("_") ? fieldText(word) : word;
  });
}

/** A word that is no field stays as it is, since it may be a name. @param {string} word */
function fieldText(word) {
  const field = DATED.find((each) => word === `${each}_at`) ?? word;
  return FIELDS.get(field) ?? field;
}

/**
 * Such as "the end of shift 1 of the line".
 * @type {(path: string, owner: string | undefined, problem: any) => string}
 */
function placeText(path, owner, problem) {
  const steps = [...path.matchAll(/([a-z_]+)(?:\[(\d+)\])?/g)];
  const isOfProblem = steps[0][1] === "problem" && steps.length > 1;
  if (!owner && !isOfProblem && steps.length === 1 && !steps[0][2]) return path;
  const places = owner ? [owner] : [];
  for (const [, field, index] of steps.slice(Number(isOfProblem))) {
    if (field === "calendar") continue;
    const noun = !index && /^[a-z]+s$/.test(field) ? field : fieldText(field);
    const name = isOfProblem && !places.length && problem?.[field]?.[index]?.id;
    if (isOfProblem && !places.length && !["jobs", "machines", "resources"].includes(field)) {
      places.push("the line");
    }
    places.push(index ? `${noun} ${name || Number(index) + 1}` : `the ${noun}`);
  }
  return places.reverse().join(" of ") || "the calendar";
}
