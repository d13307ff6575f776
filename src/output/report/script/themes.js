// The ways of colouring the sewers. Classes differ in width or dash as well as in colour.

import { COLOURS } from "./plan.js";

/** @import { Network } from "./data.js" */
/** @import { Plan, Style, Theme } from "./plan.js" */
/** @import { Report } from "./report.js" */

export const SEVERITIES = ["none", "note", "warning", "violation"];

/** @type {Style[]} */
export const SEVERITY_STYLES = [
  { label: "No finding", colour: COLOURS.none, width: 1.1 },
  { label: "Note", colour: COLOURS.note, width: 1.6, shape: "circle" },
  { label: "Warning", colour: COLOURS.warning, width: 2.5, shape: "diamond" },
  { label: "Violation", colour: COLOURS.violation, width: 3.5, shape: "triangle" },
];

/** With more findings than this in view, those on pipes show only as the pipe's colour. */
const MOST_MARKERS = 400;

/** @param {Float64Array} severities Of each sewer. @returns {Theme} */
export function bySeverity(severities, label = "Worst open finding") {
  return { label, styles: SEVERITY_STYLES, classOf: (sewer) => severities[sewer] };
}

/**
 * Three classes and the unknown.
 * @param {string} label @param {string[]} names From the best.
 * @param {(sewer: number) => number} valueOf @param {(value: number) => number} rank
 * @returns {Theme}
 */
function graded(label, names, valueOf, rank) {
  const known = names.map((name, at) => ({ ...SEVERITY_STYLES[at + 1], label: name, shape: undefined }));
  const classOf = (/** @type {number} */ sewer) => (Number.isNaN(valueOf(sewer)) ? 0 : 1 + rank(valueOf(sewer)));
  return { label, styles: [{ label: "Unknown", colour: COLOURS.none, width: 0.9 }, ...known], classOf };
}

/** @param {Network} network @param {number[]} bands @returns {Record<string, Theme>} */
export function otherThemes({ sewers, nodes }, [medium, high]) {
  return {
    capacity: graded(
      "Wet peak over full flow",
      ["Under 65%", "65% to 100%", "Over 100%"],
      (sewer) => sewers.numbers("peak")[sewer] / sewers.numbers("capacity")[sewer],
      (share) => Number(share >= 0.65) + Number(share > 1),
    ),
    headroom: graded(
      "Room for growth, in dwellings",
      ["50 or more", "1 to 49", "None"],
      (sewer) => nodes.numbers("headroom")[sewers.numbers("nodeUp")[sewer]] ?? NaN,
      (room) => Number(room < 50) + Number(room < 1),
    ),
    risk: graded(
      "Risk of failure",
      ["Low", `Medium, from ${medium}`, `High, from ${high}`],
      (sewer) => sewers.numbers("risk")[sewer],
      (risk) => Number(risk >= medium) + Number(risk >= high),
    ),
  };
}

/** Marks these findings, and gives those that it marked, the most severe last.
 * @param {Plan} plan @param {Report} report @param {number[]} rows */
export function markFindings(plan, { findings }, rows) {
  const [xs, ys, severities, sewers] = ["x", "y", "severity", "sewer"].map((name) => findings.numbers(name));
  let shown = rows.filter((row) => plan.shows(xs[row], ys[row]));
  /** @type {() => number} */
  const crowding = () => (shown.length * 400000) / (plan.width * plan.height);
  const isCrowded = crowding() > MOST_MARKERS;
  if (isCrowded) shown = shown.filter((row) => Number.isNaN(sewers[row]));
  shown.sort((a, b) => severities[a] - severities[b]);
  const radius = Math.max(1.1, Math.min(isCrowded ? 3.6 : 5.5, 60 / Math.sqrt(crowding())));
  for (const row of shown) plan.marker(xs[row], ys[row], SEVERITY_STYLES[severities[row]], radius);
  return shown;
}
