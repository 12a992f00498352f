"use strict";
// Two charts on one time axis. Names enter the page through textContent alone, never as markup.
const designs = JSON.parse(document.getElementById("curves").textContent);
const probe = document.getElementById("probe");
const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [1100, 290, 56, 1084, 10, 246];
const charts = [
  { id: "force", unit: "N", curve: (design) => design.force },
  { id: "stress", unit: "MPa", curve: (design) => new Map(design.stresses).get(probe.value) },
];
let zoom = null; // [from, to] in µs
let dragFrom = null;

function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function ticks(low, high, count) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = decade * [1, 2, 5, 10].find((each) => each * decade >= (high - low) / count);
  const found = [];
  for (let n = Math.ceil(low / step); n * step <= high; n++) found.push(+(n * step).toPrecision(6));
  return found;
}

function span() {
  const shown = designs.filter((design) => design.shown);
  return zoom || [0, Math.max(1, ...shown.map((design) => design.force[0].at(-1)))];
}

function across(time) {
  const [from, to] = span();
  return LEFT + ((time - from) / (to - from)) * (RIGHT - LEFT);
}

function draw(chart) {
  const [from, to] = span();
  chart.lines = designs
    .filter((design) => design.shown && chart.curve(design))
    .map((design) => ({ design, times: chart.curve(design)[0], values: chart.curve(design)[1] }));
  let [low, high] = [0, 1e-9];
  for (const { times, values } of chart.lines) {
    values.forEach((value, index) => {
      if (times[index] < from || times[index] > to) return;
      [low, high] = [Math.min(low, 1.05 * value), Math.max(high, 1.05 * value)];
    });
  }
  const up = (value) => BOTTOM - ((value - low) / (high - low)) * (BOTTOM - TOP);
  const svg = chart.svg;
  svg.replaceChildren();
  for (const time of ticks(from, to, 12)) {
    add(svg, "path", { d: `M${across(time)} ${TOP}V${BOTTOM}`, stroke: "#dfe3e8" });
    add(svg, "text", { x: across(time), y: BOTTOM + 18, "text-anchor": "middle" }, time);
  }
  for (const value of chart.lines.length ? ticks(low, high, 7) : []) {
    add(svg, "path", { d: `M${LEFT} ${up(value)}H${RIGHT}`, stroke: value ? "#dfe3e8" : "#616e7c" });
    add(svg, "text", { x: LEFT - 8, y: up(value) + 4, "text-anchor": "end" }, value);
  }
  add(svg, "text", { x: (LEFT + RIGHT) / 2, y: HEIGHT - 6, "text-anchor": "middle" }, "time, µs");
  const width = RIGHT - LEFT;
  const plot = add(svg, "svg", { x: LEFT, width, height: BOTTOM + 1 });
  for (const { design, times, values } of chart.lines) {
    const points = times.map((time, i) => `${((time - from) / (to - from)) * width},${up(values[i])}`);
    const pen = { fill: "none", stroke: design.colour, "stroke-width": 1.4 };
    add(plot, "polyline", { ...pen, points: points.join(" "), "stroke-linejoin": "round" });
  }
  chart.reading = add(svg, "g", { class: "reading" });
}

function read(chart, time) {
  const { reading } = chart;
  reading.replaceChildren();
  if (time === null) return;
  const x = across(time);
  const start = across(dragFrom ?? time);
  const band = { x: Math.min(x, start), width: Math.abs(x - start) + 1, y: TOP, height: BOTTOM - TOP };
  add(reading, "rect", { ...band, fill: "#1f2933", opacity: dragFrom === null ? 0.7 : 0.15 });
  const side = x > WIDTH / 2 ? { x: x - 10, "text-anchor": "end" } : { x: x + 10 };
  let y = TOP + 14;
  add(reading, "text", { ...side, y }, `${time.toFixed(1)} µs`);
  for (const { design, times, values } of chart.lines) {
    const after = times.findIndex((each) => each >= time);
    if (after < 0) continue;
    const nearest = after && time - times[after - 1] < times[after] - time ? after - 1 : after;
    const text = `${design.name}: ${values[nearest]} ${chart.unit}`;
    add(reading, "text", { ...side, y: (y += 17), style: `fill: ${design.colour}` }, text);
  }
}

function timeAt(chart, event) {
  const [from, to] = span();
  const { x } = new DOMPoint(event.clientX, 0).matrixTransform(chart.svg.getScreenCTM().inverse());
  return from + Math.min(Math.max((x - LEFT) / (RIGHT - LEFT), 0), 1) * (to - from);
}

function zoomTo(range) {
  zoom = range;
  charts.forEach(draw);
}

for (const chart of charts) {
  chart.svg = document.getElementById(chart.id);
  chart.svg.setAttribute("viewBox", `0 0 ${WIDTH} ${HEIGHT}`);
  const on = (type, listener) => chart.svg.addEventListener(type, listener);
  on("pointermove", (event) => charts.forEach((each) => read(each, timeAt(chart, event))));
  on("pointerdown", (event) => (dragFrom = timeAt(chart, event)));
  on("pointerup", (event) => {
    const ends = [dragFrom ?? timeAt(chart, event), timeAt(chart, event)].sort((a, b) => a - b);
    dragFrom = null;
    if (across(ends[1]) - across(ends[0]) > 8 && ends[1] - ends[0] > 1) zoomTo(ends);
  });
  on("pointerleave", () => {
    dragFrom = null;
    charts.forEach((each) => read(each, null));
  });
  on("dblclick", () => zoomTo(null));
}

for (const design of designs) {
  const label = add(document.getElementById("legend"), "label", {});
  const box = add(label, "input", { type: "checkbox" });
  box.checked = design.shown;
  box.addEventListener("change", () => {
    design.shown = box.checked;
    charts.forEach(draw);
  });
  add(label, "i", { style: `background: ${design.colour}` });
  add(label, "span", {}, design.name);
  label.after(" ");
}
const places = designs.flatMap((design) => design.stresses.map(([place]) => place));
for (const place of new Set(["hook", ...places])) add(probe, "option", { value: place }, place);
probe.addEventListener("change", () => charts.forEach(draw));
charts.forEach(draw);

// Paper cannot be clicked open.
addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
});
