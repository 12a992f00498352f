"use strict";
// The 3D view. Names enter the page as text alone, never as markup.
(() => {
  const models = JSON.parse(document.getElementById("models").textContent);
  const part = (name) => document.getElementById(`model-${name}`);
  const canvas = document.getElementById("model");
  const pen = canvas.getContext("2d");
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const view = { turn: 0, tilt: 0, zoom: 1, shift: [0, 0] };
  let model, wanted, focus, player, dragged, waiting;

  async function unpack(text, Kind) {
    const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Kind(await new Response(stream).arrayBuffer());
  }

  function rampOf(colours) {
    const strip = Object.assign(document.createElement("canvas"), { width: 256, height: 1 });
    const brush = strip.getContext("2d");
    const blend = brush.createLinearGradient(0, 0, 256, 0);
    colours.forEach((colour, index) => blend.addColorStop(index / (colours.length - 1), colour));
    brush.fillStyle = blend;
    brush.fillRect(0, 0, 256, 1);
    return brush.getImageData(0, 0, 256, 1).data;
  }

  async function unpackSkin(skin) {
    skin.ramp = rampOf(skin.colours);
    skin.points = await unpack(skin.points, Float32Array);
    skin.shapes = await unpack(skin.shapes, Int8Array);
    for (const name of ["triangles", "lines"]) {
      let sum = 0;
      skin[name] = (await unpack(skin[name], Int32Array)).map((step) => (sum += step));
    }
    for (const field of Object.values(skin.fields)) field.levels = await unpack(field.levels, Uint8Array);
  }

  // Right, up and towards the eye.
  function axes() {
    const [sin, cos] = [Math.sin(view.turn), Math.cos(view.turn)];
    const [up, level] = [Math.sin(view.tilt), Math.cos(view.tilt)];
    return [[cos, 0, -sin], [-up * sin, level, -up * cos], [level * sin, up, level * cos]];
  }

  // The skin's points in a frame, in pixels.
  function project(skin, frame, perMm, middle) {
    const moved = skin.points.slice();
    (skin.weights[frame] ?? []).forEach((weight, shape) => {
      const start = shape * moved.length;
      for (let n = 0; n < moved.length; n++) moved[n] += model.scale * weight * skin.shapes[start + n];
    });
    const [low, high] = focus.box;
    const offset = low.map((_, axis) => (skin.travel?.[frame][axis] ?? 0) - (low[axis] + high[axis]) / 2);
    const [right, up, towards] = axes();
    for (let n = 0; n < moved.length; n += 3) {
      const point = [moved[n] + offset[0], moved[n + 1] + offset[1], moved[n + 2] + offset[2]];
      moved[n] = middle[0] + perMm * dot(point, right);
      moved[n + 1] = middle[1] - perMm * dot(point, up);
      moved[n + 2] = perMm * dot(point, towards);
    }
    return moved;
  }

  // Each point's value as a share of the colour bar.
  function shares(skin, name, frame) {
    const found = new Float32Array(skin.points.length / 3);
    const field = skin.fields[name];
    if (!field) return found;
    const stored = Math.min(frame, field.tops.length - 1);
    const top = field.tops[stored] / focus.tops[name];
    return found.map((_, n) => top * (field.levels[stored * found.length + n] / 255) ** 3);
  }

  function draw() {
    const [frame, name] = [part("time").valueAsNumber, part("field").value];
    const sharpness = player || dragged ? 1 : 2;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (!width || !height) return;
    const perMm = (0.92 * view.zoom) / Math.max(view.size[0] / width, view.size[1] / height);
    const middle = [width, height].map((side, axis) => sharpness * (side / 2 + view.shift[axis]));
    const raster = new Raster(sharpness * width, sharpness * height);
    const shown = model.skins.filter((skin) => !focus.hidden.includes(skin.part));
    const seen = new Map(shown.map((skin) => [skin, project(skin, frame, sharpness * perMm, middle)]));
    for (const skin of shown.filter((each) => each.opacity).sort((a, b) => b.opacity - a.opacity)) {
      raster.triangles(seen.get(skin), skin.triangles, shares(skin, name, frame), skin.ramp, skin.opacity);
    }
    raster.rims();
    seen.forEach((corners, skin) => raster.lines(corners, skin.lines, skin.part === "trick" ? 130 : 40));
    Object.assign(canvas, { width: raster.width, height: raster.height });
    pen.putImageData(raster.image, 0, 0);
    pen.scale(sharpness, sharpness);
    drawAxes(width - 44, height - 44);

    const largest = focus.largest[name][frame];
    if (largest) {
      const corners = seen.get(model.skins[largest[0]]);
      Object.assign(pen, { strokeStyle: "magenta", lineWidth: 2.5 });
      pen.beginPath();
      pen.arc(corners[3 * largest[1]] / sharpness, corners[3 * largest[1] + 1] / sharpness, 9, 0, 7);
      pen.stroke();
    }
    part("largest").textContent = largest ? `○ ${+largest[2].toPrecision(4)} MPa` : "";
    part("caption").textContent = `${name === "envelope" ? "shape at " : ""}${model.captions[frame]}; deformation × ${model.scale}`;
    [...part("ticks").children].forEach((tick, n) => (tick.textContent = +((n * focus.tops[name]) / 4).toPrecision(4)));
    canvas.setAttribute("aria-busy", model !== wanted);
  }

  function drawAxes(x, y) {
    const [right, up] = axes();
    Object.assign(pen, { font: "12px sans-serif", textAlign: "center", lineWidth: 1.5 });
    pen.strokeStyle = pen.fillStyle = "#1f2933";
    ["x", "y", "z"].forEach((letter, axis) => {
      pen.stroke(new Path2D(`M${x} ${y}l${24 * right[axis]} ${-24 * up[axis]}`));
      pen.fillText(letter, x + 33 * right[axis], y - 33 * up[axis] + 4);
    });
  }

  function redraw() {
    canvas.setAttribute("aria-busy", true);
    cancelAnimationFrame(waiting);
    if (model) waiting = requestAnimationFrame(draw);
  }

  // Fill a menu with [value, words], keeping the choice if it is still there.
  function offer(menu, choices) {
    const chosen = menu.value;
    menu.replaceChildren(...choices.map(([value, words]) => new Option(words, value)));
    if (choices.some(([value]) => value === chosen)) menu.value = chosen;
  }

  function lookAt() {
    focus = model.foci.find((each) => each.name === part("focus").value);
    const [x, y, z] = focus.direction;
    Object.assign(view, { turn: Math.atan2(x, z), tilt: Math.atan2(y, Math.hypot(x, z)), zoom: 1, shift: [0, 0] });
    const sides = focus.box[1].map((high, axis) => high - focus.box[0][axis]);
    view.size = axes().map((axis) => dot(axis.map(Math.abs), sides));
    redraw();
  }

  async function choose() {
    const own = models.filter((each) => each.design === part("design").value);
    offer(part("analysis"), own.map(({ analysis }) => [analysis, analysis]));
    const next = (wanted = own[part("analysis").selectedIndex]);
    canvas.setAttribute("aria-busy", true);
    await (next.ready ??= Promise.all(next.skins.map(unpackSkin)));
    if (next !== wanted) return;
    model = next;
    offer(part("field"), model.fields);
    offer(part("focus"), model.foci.map(({ name }) => [name, name]));
    Object.assign(part("time"), { max: model.captions.length - 1, value: model.first });
    part("player").hidden = model.captions.length < 2;
    part("bar").style.background = `linear-gradient(to right, ${model.colours})`;
    part("key").replaceChildren(...model.key.map(([name, colour]) => {
      const entry = Object.assign(document.createElement("span"), { textContent: name });
      entry.style.borderColor = colour;
      return entry;
    }));
    lookAt();
  }

  function showInstant() {
    part("field").value = "von_mises"; // the largest stress of all time would not change
    redraw();
  }

  function move(right, down, panning) {
    if (panning) view.shift = [view.shift[0] + right, view.shift[1] + down];
    else [view.turn, view.tilt] = [view.turn - right / 120, Math.min(Math.max(view.tilt + down / 120, -1.57), 1.57)];
    redraw();
  }

  function zoomBy(factor) {
    const zoom = Math.min(Math.max(view.zoom * factor, 0.1), 40);
    view.shift = view.shift.map((pixels) => (pixels * zoom) / view.zoom);
    view.zoom = zoom;
    redraw();
  }

  part("design").onchange = part("analysis").onchange = choose;
  part("focus").onchange = part("reset").onclick = lookAt;
  part("field").onchange = redraw;
  part("time").oninput = showInstant;
  part("closer").onclick = () => zoomBy(1.5);
  part("farther").onclick = () => zoomBy(1 / 1.5);
  part("play").onclick = () => {
    const step = () => {
      part("time").value = (part("time").valueAsNumber + 1) % model.captions.length;
      showInstant();
    };
    player = player ? clearInterval(player) : setInterval(step, 120);
    part("play").textContent = player ? "Pause" : "Play";
    redraw();
  };
  canvas.onpointerdown = (event) => {
    dragged = event;
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (!dragged) return;
    move(event.clientX - dragged.clientX, event.clientY - dragged.clientY, event.shiftKey);
    dragged = event;
  };
  canvas.onlostpointercapture = () => {
    dragged = null;
    redraw();
  };
  canvas.onkeydown = (event) => {
    const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
    if (!step) return;
    event.preventDefault();
    move(...step, event.shiftKey);
  };
  // Until the view is clicked, the wheel scrolls the page.
  canvas.addEventListener("wheel", (event) => {
    if (document.activeElement !== canvas) return;
    event.preventDefault();
    zoomBy(event.deltaY < 0 ? 1.2 : 1 / 1.2);
  }, { passive: false });
  new ResizeObserver(redraw).observe(canvas);
  offer(part("design"), [...new Set(models.map(({ design }) => design))].map((name) => [name, name]));
  choose();
})();
