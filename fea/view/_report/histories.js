"use strict";
// Charts that share one axis of time or distance. Names enter the page as text alone, never as markup.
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

function showCurves(section) {
  const designs = JSON.parse(section.querySelector("script").textContent);
  const { quantity, unit } = section.dataset;
  const probe = section.querySelector("select");
  const [HEIGHT, LEFT, TOP, BOTTOM] = [250, 48, 10, 206];
  const charts = [...section.querySelectorAll("svg[data-curve]")].map((svg) => ({
    svg,
    unit: svg.dataset.unit,
    curve: (design) => design[svg.dataset.curve] ?? new Map(design.stresses).get(probe?.value ?? "hook"),
  }));
  let width, right; // pixels
  let zoom = null; // [from, to]
  let dragFrom = null;

  function span() {
    const shown = designs.filter((design) => design.shown);
    return zoom || [0, Math.max(1, ...shown.map((design) => design.force[0].at(-1)))];
  }

  function across(along) {
    const [from, to] = span();
    return LEFT + ((along - from) / (to - from)) * (right - LEFT);
  }

  function draw(chart) {
    const [from, to] = span();
    chart.lines = designs
      .filter((design) => design.shown && chart.curve(design))
      .map((design) => ({ design, places: chart.curve(design)[0], values: chart.curve(design)[1] }));
    let [low, high] = [0, 1e-9];
    for (const { places, values } of chart.lines) {
      values.forEach((value, index) => {
        if (places[index] < from || places[index] > to) return;
        [low, high] = [Math.min(low, 1.05 * value), Math.max(high, 1.05 * value)];
      });
    }
    const up = (value) => BOTTOM - ((value - low) / (high - low)) * (BOTTOM - TOP);
    const svg = chart.svg;
    svg.setAttribute("viewBox", `0 0 ${width} ${HEIGHT}`);
    svg.replaceChildren();
    for (const along of ticks(from, to, width / 80)) {
      add(svg, "path", { d: `M${across(along)} ${TOP}V${BOTTOM}`, stroke: "#dfe3e8" });
      add(svg, "text", { x: across(along), y: BOTTOM + 18, "text-anchor": "middle" }, along);
    }
    for (const value of chart.lines.length ? ticks(low, high, 7) : []) {
      add(svg, "path", { d: `M${LEFT} ${up(value)}H${right}`, stroke: value ? "#dfe3e8" : "#616e7c" });
      add(svg, "text", { x: LEFT - 8, y: up(value) + 4, "text-anchor": "end" }, value);
    }
    add(svg, "text", { x: (LEFT + right) / 2, y: HEIGHT - 6, "text-anchor": "middle" }, `${quantity}, ${unit}`);
    const inner = right - LEFT;
    const plot = add(svg, "svg", { x: LEFT, width: inner, height: BOTTOM + 1 });
    for (const { design, places, values } of chart.lines) {
      const points = places.map((along, i) => `${((along - from) / (to - from)) * inner},${up(values[i])}`);
      const pen = { fill: "none", stroke: design.colour, "stroke-width": 1.4 };
      add(plot, "polyline", { ...pen, points: points.join(" "), "stroke-linejoin": "round" });
      for (const [place, value, side] of (chart.svg.dataset.curve === "force" && design.blows) || []) {
        const [x, tip] = [((place - from) / (to - from)) * inner, side === "raising" ? -7 : 7];
        add(plot, "path", { class: "blow", d: `M${x - 4} ${up(value) - tip / 2}h8l-4 ${tip}z`, fill: design.colour });
      }
    }
    chart.reading = add(svg, "g", { class: "reading" });
  }

  function read(chart, along) {
    const { reading } = chart;
    reading.replaceChildren();
    if (along === null) return;
    const x = across(along);
    const start = across(dragFrom ?? along);
    const band = { x: Math.min(x, start), width: Math.abs(x - start) + 1, y: TOP, height: BOTTOM - TOP };
    add(reading, "rect", { ...band, fill: "#1f2933", opacity: dragFrom === null ? 0.7 : 0.15 });
    const side = x > width / 2 ? { x: x - 10, "text-anchor": "end" } : { x: x + 10 };
    let y = TOP + 14;
    add(reading, "text", { ...side, y }, `${+along.toPrecision(4)} ${unit}`);
    for (const { design, places, values } of chart.lines) {
      const after = places.findIndex((each) => each >= along);
      if (after < 0) continue;
      const nearest = after && along - places[after - 1] < places[after] - along ? after - 1 : after;
      const text = `${design.name}: ${values[nearest]} ${chart.unit}`;
      add(reading, "text", { ...side, y: (y += 17), style: `fill: ${design.colour}` }, text);
    }
  }

  function placeAt(chart, event) {
    const [from, to] = span();
    const { x } = new DOMPoint(event.clientX, 0).matrixTransform(chart.svg.getScreenCTM().inverse());
    return from + Math.min(Math.max((x - LEFT) / (right - LEFT), 0), 1) * (to - from);
  }

  function zoomTo(range) {
    zoom = range;
    charts.forEach(draw);
  }

  for (const chart of charts) {
    const on = (type, listener) => chart.svg.addEventListener(type, listener);
    on("pointermove", (event) => charts.forEach((each) => read(each, placeAt(chart, event))));
    on("pointerdown", (event) => (dragFrom = placeAt(chart, event)));
    on("pointerup", (event) => {
      const ends = [dragFrom ?? placeAt(chart, event), placeAt(chart, event)].sort((a, b) => a - b);
      dragFrom = null;
      if (across(ends[1]) - across(ends[0]) > 8 && ends[1] - ends[0] > 1e-3 * ends[1]) zoomTo(ends);
    });
    on("pointerleave", () => {
      dragFrom = null;
      charts.forEach((each) => read(each, null));
    });
    on("dblclick", () => zoomTo(null));
  }

  for (const design of designs) {
    const label = add(section.querySelector(".legend"), "label", {});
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
  const probed = designs.flatMap((design) => design.stresses.map(([place]) => place));
  if (probe) {
    for (const place of new Set(["hook", ...probed])) add(probe, "option", { value: place }, place);
    probe.addEventListener("change", () => charts.forEach(draw));
  }

  function fit() {
    if (width === section.clientWidth || section.clientWidth < 2 * LEFT) return;
    [width, right] = [section.clientWidth, section.clientWidth - 16];
    charts.forEach(draw);
  }

  addEventListener("resize", fit);
  fit();
}

document.querySelectorAll(".curves").forEach(showCurves);

// Paper cannot be clicked open.
addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
});
