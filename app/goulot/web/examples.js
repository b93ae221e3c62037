// Made-up order books to try.

/** The same times on every visit, from a small linear congruential generator. */
function table(machines, jobs, seed) {
  const time = () => 5 + ((seed = (seed * 16807) % 2147483647) % 90);
  const rows = Array.from({ length: jobs }, (_, job) => [`WO-${101 + job}`, ...machines.map(time)]);
  return [["Order", ...machines], ...rows].map((row) => row.join(",")).join("\n");
}

function plant() {
  const at = (day, hour) => `2027-03-0${day}T${hour}:00`;
  const shift = (days, start, end) => ({ days, start, end });
  const week = ["mon", "tue", "wed", "thu", "fri"];
  const orders = [
    [[210, 260, 120, 90], "white", at(1, 22)], [[160, 200, 150, 75], "red", at(2, 14)],
    [[240, 280, 90, 120], "black", at(3, 14)], [[150, 210, 180, 90], "white", at(3, 14)],
    [[120, 170, 90, 60], "black", at(2, 12)], [[220, 300, 160, 105], "red", at(2, 16)],
    [[180, 240, 140, 90], "black", at(3, 10)], [[140, 160, 130, 70], "white", at(4, 14)],
  ];
  return JSON.stringify({
    start: at(1, "06"),
    time_zone: "Europe/Paris",
    calendar: { shifts: [shift(week, "05:00", "23:00")] },
    machines: [
      { id: "Saw" },
      { id: "Mill", default_changeover_time: 25 },
      { id: "Paint", default_changeover_time: 45, calendar: { shifts: [shift(week, "08:00", "18:00")] } },
      { id: "Pack" },
    ],
    jobs: orders.map(([processing_times, family, due_at], index) => (
      { id: `${family[0].toUpperCase()}${index + 1}`, processing_times, family, due_at }
    )),
  });
}

export const EXAMPLES = {
  Workshop: () => table(["Saw", "Lathe", "Mill", "Paint", "Pack"], 12, 2027),
  "Shifts and due dates": plant,
  "Large line": () => table(Array.from({ length: 20 }, (_, k) => `Station ${k + 1}`), 500, 1990),
};
