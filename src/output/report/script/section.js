// Draws a long section: the ground, the pipes, their manholes, the grade line and any crossings.

import { FORCE_MAIN, LATERAL, STATION } from "./data.js";
import { asWords, html, numeral, roundStep, svg } from "./dom.js";
import { COLOURS } from "./plan.js";

/** @import { Network } from "./data.js" */
/** @typedef {[along: number, level: number]} Point */
/**
 * @typedef {object} SectionOptions
 * @property {number} width
 * @property {number} height
 * @property {(sewer: number) => string | undefined} colourOf Of the pipes that stand out.
 * @property {{sewer: number, along: number}} [spot]
 * @property {string} waterLabel
 */

const MARGIN = { left: 44, right: 12, top: 24, bottom: 34 };
/** About how many pixels a letter takes. */
const LETTER = 5.9;

/** The mains that lead on from a node, upstream or downstream, taking the largest at each fork.
 * @param {Network} network @param {number} node @param {"Up" | "Down"} way
 * @param {number} most @param {(sewer: number) => boolean} allows */
export function follow({ sewers }, node, way, most, allows = () => true) {
  const [sizes, kinds] = [sewers.numbers("size"), sewers.numbers("kind")];
  /** @type {number[]} */
  const path = [];
  while (path.length < most) {
    const [next] = sewers
      .where(way === "Up" ? "nodeDown" : "nodeUp", node)
      .filter((row) => kinds[row] !== LATERAL && !path.includes(row) && allows(row))
      .sort((a, b) => (sizes[b] || 0) - (sizes[a] || 0));
    if (next === undefined) break;
    path.push(next);
    node = sewers.numbers(`node${way}`)[next];
  }
  return way === "Up" ? path.reverse() : path;
}

/** Each pipe of a path, with its lines placed along the whole. @param {Network} network @param {number[]} path */
function reachesOf({ sewers, ground, crossings }, path) {
  let end = 0;
  return path.map((row) => {
    const start = end;
    end += sewers.numbers("length")[row];
    /** @type {(name: string) => Point[]} */
    const ends = (name) => [[start, sewers.numbers(`${name}Up`)[row]], [end, sewers.numbers(`${name}Down`)[row]]];
    const [top, foot] = ends("ground");
    /** @type {Point[]} */
    const terrain = ground.where("sewer", row).map((at) => [start + ground.numbers("along")[at], ground.numbers("level")[at]]);
    return {
      row,
      start,
      end,
      height: sewers.numbers("height")[row] || 0,
      inverts: ends("invert"),
      water: ends("water").filter(isKnown),
      surface: [top, ...terrain, foot].filter(isKnown),
      crossings: crossings.where("sewer", row).map((at) => ({
        along: start + crossings.numbers("along")[at],
        level: crossings.numbers("level")[at],
        radius: crossings.numbers("height")[at] / 2 || 0,
        name: `${asWords(crossings.texts("role")[at].replace("_mains", ""))} ${crossings.texts("id")[at]}`,
        isBad: crossings.numbers("failed")[at] === 1,
      })),
    };
  });
}

/** @param {Point} point */
function isKnown([, level]) {
  return !Number.isNaN(level);
}

/** @param {Network} network @param {number[]} path @param {SectionOptions} options @returns {Element[]} */
export function longSection(network, path, { width, height, colourOf, spot, waterLabel }) {
  const { sewers, nodes, units } = network;
  const reaches = reachesOf(network, path);
  const length = reaches.at(-1)?.end ?? 0;
  if (!reaches.some((it) => it.inverts.every(isKnown)) || !(length > 0)) {
    return [html("p", { class: "aside" }, "No long section can be drawn, since no pipe here has both its inverts.")];
  }
  const levels = reaches
    .flatMap((it) => [
      ...[...it.surface, ...it.water].map(([, level]) => level),
      ...it.inverts.flatMap(([, level]) => [level, level + it.height]),
      ...it.crossings.flatMap(({ level, radius }) => [level - radius, level + radius]),
    ])
    .filter((level) => !Number.isNaN(level))
    .sort((a, b) => a - b);
  const pad = Math.max(0.08 * (levels[levels.length - 1] - levels[0]), 0.3 * units.perMetre);
  const [low, high] = [levels[0] - pad, levels[levels.length - 1] + pad];
  const floor = height - MARGIN.bottom;
  const [across, up] = [(width - MARGIN.left - MARGIN.right - 8) / length, (floor - MARGIN.top) / (high - low)];
  const left = (/** @type {number} */ along) => MARGIN.left + 4 + along * across;
  const top = (/** @type {number} */ level) => floor - (level - low) * up;
  const line = (/** @type {Point[]} */ points) => points.map(([along, level]) => `${left(along)},${top(level)}`).join(" ");

  const picture = svg("svg", { class: "section", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Long section" });
  /** @type {Element[]} */
  const words = [];
  /** @type {number[][]} */
  const taken = [];
  /** Centres text on a spot, unless other text is there. @type {(text: string, x: number, y: number, kind?: string) => boolean} */
  const write = (text, x, y, kind = "") => {
    const half = (text.length * LETTER) / 2 + 2;
    const middle = Math.max(half, Math.min(width - half, x));
    if (taken.some(([at, row, reach]) => Math.abs(row - y) < 11 && Math.abs(at - middle) < half + reach)) return false;
    taken.push([middle, y, half]);
    return words.push(svg("text", { x: middle, y, "text-anchor": "middle", class: `halo ${kind}` }, text)) > 0;
  };

  for (const { surface } of reaches.filter((it) => it.surface.length > 1)) {
    const base = line([[surface[surface.length - 1][0], low], [surface[0][0], low]]);
    picture.append(svg("polygon", { class: "soil", points: `${line(surface)} ${base}` }));
  }
  const step = roundStep((high - low) / 3.5);
  for (let level = Math.ceil(low / step) * step; level <= high; level += step) {
    picture.append(
      svg("line", { class: "grid", x1: MARGIN.left, x2: width - MARGIN.right, y1: top(level), y2: top(level) }),
      svg("text", { x: MARGIN.left - 5, y: top(level) + 3.5, "text-anchor": "end" }, numeral(level + 0, 2)),
    );
  }
  for (const { row, inverts, height: bore, surface } of reaches) {
    picture.append(svg("polyline", { class: "ground", points: line(surface) }));
    if (!inverts.every(isKnown)) continue;
    /** @type {Point[]} */
    const crowns = inverts.map(([along, level]) => [along, level + bore]);
    const colour = colourOf(row);
    picture.append(svg("polygon", {
      points: line([...inverts, ...crowns.reverse()]),
      fill: colour ?? "#fff",
      "fill-opacity": colour ? 0.35 : 1,
      stroke: colour ?? COLOURS.ink,
      "stroke-width": colour ? 2 : 0.9,
      "stroke-dasharray": sewers.numbers("kind")[row] === FORCE_MAIN ? "7 3" : "none",
    }));
  }
  const shaft = Math.max(1.2, Math.min(6, (length * across) / reaches.length / 8));
  for (let at = 0; at <= reaches.length; at++) {
    const [before, after] = [reaches[at - 1], reaches[at]];
    const node = after ? sewers.numbers("nodeUp")[after.row] : sewers.numbers("nodeDown")[before.row];
    const x = left(after ? after.start : length);
    const ends = [before?.inverts[1], after?.inverts[0]].filter((end) => end && isKnown(end));
    const kind = nodes.numbers("kind")[node];
    if (!kind) continue;
    write(nodes.texts("id")[node], x, MARGIN.top - 9, kind === STATION ? "strong" : "");
    if (ends.length === 0) continue;
    const bottom = top(Math.min(...ends.map(([, level]) => level)));
    const grounds = [nodes.numbers("rim")[node], sewers.numbers(after ? "groundUp" : "groundDown")[(after ?? before).row]];
    const rim = grounds.find((level) => top(level) < bottom && level <= high);
    const y = rim === undefined ? bottom - 14 : top(rim);
    const dash = rim === undefined ? "2 2" : "none";
    picture.append(svg("rect", { class: "shaft", x: x - shaft / 2, y, width: shaft, height: bottom - y + 1, "stroke-dasharray": dash }));
  }
  picture.append(...reaches.map(({ water }) => svg("polyline", { class: "water", points: line(water) })));

  const crossings = reaches.flatMap((it) => it.crossings).sort((a, b) => Number(b.isBad) - Number(a.isBad));
  for (const { along, level, radius, name, isBad } of crossings) {
    const [x, size] = [left(along), Math.max(2.5, radius * up)];
    if (Number.isNaN(level)) {
      picture.append(svg("line", { class: "crossing", x1: x, x2: x, y1: MARGIN.top, y2: MARGIN.top + 12 }));
      write(`${name}, level unknown`, x, MARGIN.top + 22);
    } else {
      picture.append(svg("ellipse", { class: isBad ? "crossing bad" : "crossing", cx: x, cy: top(level), rx: Math.min(size, 4), ry: size }));
      write(name, x, top(level) - size - 4, isBad ? "strong" : "");
    }
  }
  const marked = reaches.find((it) => it.row === spot?.sewer);
  if (spot && marked) {
    const x = left(marked.start + spot.along);
    picture.append(svg("line", { class: "spot", x1: x, x2: x, y1: MARGIN.top - 5, y2: floor }));
  }
  const foremost = [...reaches].sort((a, b) => Number(Boolean(colourOf(b.row))) - Number(Boolean(colourOf(a.row))));
  for (const { row, start, end, inverts } of foremost) {
    const [size, slope, x] = [sewers.numbers("size")[row], sewers.numbers("permille")[row] / 10, left((start + end) / 2)];
    const about = [size > 0 && `${numeral(size, 1)} ${units.size}`, !Number.isNaN(slope) && `${numeral(slope, 2)}%`, !inverts.every(isKnown) && "no inverts"];
    const text = about.filter(Boolean).join(", ");
    const id = sewers.texts("id")[row];
    if (write(id.padStart((text.length + id.length) / 2).padEnd(text.length), x, floor + 14, colourOf(row) ? "strong" : "")) write(text, x, floor + 27);
  }
  picture.append(...words);

  const has = (/** @type {"surface" | "water"} */ name) => reaches.some((it) => it[name].length > 1);
  const notes = [
    `Flow runs from left to right over ${numeral(length)} ${units.length}.`,
    `Levels are in ${units.length}, at ${numeral(up / across, up / across < 3 ? 1 : 0)} times the horizontal scale.`,
    has("surface") ? "The brown line is the ground." : "The ground level is unknown.",
    has("water") && `The dashed blue line is ${waterLabel}.`,
    marked && "The dotted line marks the finding.",
    reaches.some((it) => sewers.numbers("kind")[it.row] === FORCE_MAIN) && "A force main is drawn straight between its ends.",
  ];
  return [picture, html("p", { class: "aside" }, notes.filter(Boolean).join(" "))];
}
