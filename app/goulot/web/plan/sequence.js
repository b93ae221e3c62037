// The orders in the sequence of the plan, with the reasons why some are late.

import { byId, element } from "../dom.js";
import { dueText, duration, moment } from "../format.js";
import { whyLate } from "../reasons.js";
import { orderButton, showColumns } from "./tables.js";

/** @param {Schedule} schedule */
export function showSequence(schedule) {
  const { jobs } = schedule;
  const hasLate = schedule.late_jobs.length > 0;
  /** @param {Api<"JobSummary">} job */
  const lateBy = ({ tardiness }) =>
    tardiness > 0 && element("span", { className: "bad" }, duration(tardiness, schedule));
  showColumns(byId("sequence"), jobs, [
    ["Order", (job, index) => orderButton(job.id, `${index + 1}. ${job.id}`)],
    jobs.some((job) => job.family) && ["Family", (job) => job.family],
    ["Start", (job) => moment(job.start, schedule)],
    ["End", (job) => moment(job.end, schedule)],
    jobs.some((job) => job.due !== undefined) && ["Due", (job) => dueText(job, schedule)],
    hasLate && ["Late by", lateBy],
    hasLate && ["Why", (job) => element("span", { className: "prose" }, whyLate(job, schedule, 1))],
  ]);
}
