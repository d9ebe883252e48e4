// The plots of values and deviations. Stored text goes in by textContent alone.
(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("series").textContent);
  // Okabe and Ito's colours, which the colour-blind can tell apart.
  const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#882255"];
  const MARGIN = { left: 62, right: 14, top: 24, bottom: 42 }, HEIGHT = 340;
  const all = [...data.curves, ...data.points];
  const sources = [...new Set(all.map((series) => series.source))];
  const colour = (series) => COLOURS[sources.indexOf(series.source) % COLOURS.length];
  const keyOf = (series) => series.set || series.source;
  const extent = (values) => values.reduce(([a, b], v) => [Math.min(a, v), Math.max(b, v)], [Infinity, -Infinity]);

  // The view lives in the URL, so that it can be pasted.
  const url = new URL(location), given = url.searchParams;
  const [least, most] = extent(all.flatMap((series) => series.rows.map((row) => row.y)));
  const zoomed = (given.get("zoom") || "").split(":").map(Number);
  const view = {
    log: given.has("log") ? given.get("log") === "1" : most > 50 * least,
    reciprocal: given.get("reciprocal") === "1",
    zoom: zoomed[0] < zoomed[1] ? zoomed : null,
    hidden: new Set(given.getAll("hide")),
  };

  function change(changes) {
    Object.assign(view, changes);
    for (const flag of ["log", "reciprocal"]) given.set(flag, Number(view[flag]));
    given.delete("zoom");
    given.delete("hide");
    if (view.zoom) given.set("zoom", view.zoom.join(":"));
    view.hidden.forEach((key) => given.append("hide", key));
    history.replaceState(null, "", url);
    draw();
  }

  function add(parent, tag, attributes, text = "") {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return parent.appendChild(element);
  }

  function scale(values, [from, to], log) {
    const warp = log ? Math.log10 : (v) => v;
    let [low, high] = extent(values.map(warp));
    const room = 0.04 * (high - low) || 0.01 * Math.abs(high) || 1;
    [low, high] = [low - room, high + room];
    const place = (v) => from + (warp(v) - low) / (high - low) * (to - from);
    place.back = (pixel) => low + (pixel - from) / (to - from) * (high - low);
    const count = Math.max(Math.abs(to - from) / 70, 3);
    place.ticks = log && high - low > 0.9 ? decades(low, high) : log ? ticks(10 ** low, 10 ** high, count) : ticks(low, high, count);
    return place;
  }

  function ticks(low, high, count) {
    const rough = (high - low) / count, decade = 10 ** Math.floor(Math.log10(rough));
    const step = decade * [1, 2, 5, 10].find((n) => n * decade >= 0.8 * rough), first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
  }

  function decades(low, high) {
    const found = [], stride = Math.ceil((high - low) / 8);
    for (let power = Math.floor(low); power <= high; power += stride) {
      found.push(...(high - low < 3 ? [1, 2, 5] : [1]).map((n) => n * 10 ** power));
    }
    return found.filter((v) => v >= 10 ** low && v <= 10 ** high);
  }

  function short(value, digits = 6) {
    const rounded = Number(value.toPrecision(digits));
    return rounded && (Math.abs(rounded) >= 1e6 || Math.abs(rounded) < 1e-4) ? rounded.toExponential() : String(rounded);
  }

  function chart(box, field, title, label, log) {
    box.replaceChildren();
    const inView = (row) => row[field] !== null && (!view.zoom || (view.zoom[0] <= row.T && row.T <= view.zoom[1]));
    const shown = all.filter((series) => !view.hidden.has(keyOf(series))).map((series) => [series, series.rows.filter(inView)]);
    const rows = shown.flatMap(([, own]) => own);
    if (!rows.length) return;
    const width = box.clientWidth, right = width - MARGIN.right, bottom = HEIGHT - MARGIN.bottom;
    const across = (T) => (view.reciprocal ? 1000 / T : T);
    const band = (row, k) => (field === "y" ? row.y * Math.exp(k * row.u) : (100 + row.d) * Math.exp(k * row.u) - 100);
    const ends = rows.flatMap((row) => (row.u ? [band(row, -2), band(row, 2)] : [row[field]]));
    const x = scale(rows.map((row) => across(row.T)), [MARGIN.left, right], false);
    const y = scale(ends, [bottom, MARGIN.top], log);
    const svg = add(box, "svg", { width, height: HEIGHT, tabindex: 0, role: "img", "aria-label": `${label} against temperature` });
    for (const tick of x.ticks) {
      add(svg, "path", { d: `M${x(tick)} ${MARGIN.top}V${bottom}`, stroke: "#e8ebf0" });
      add(svg, "text", { x: x(tick), y: bottom + 16, "text-anchor": "middle" }, short(tick));
    }
    for (const tick of y.ticks) {
      add(svg, "path", { d: `M${MARGIN.left} ${y(tick)}H${right}`, stroke: tick ? "#e8ebf0" : "#8d97a7" });
      add(svg, "text", { x: MARGIN.left - 6, y: y(tick) + 4, "text-anchor": "end" }, short(tick));
    }
    add(svg, "path", { d: `M${MARGIN.left} ${MARGIN.top}V${bottom}H${right}`, stroke: "#8d97a7", fill: "none" });
    add(svg, "text", { x: MARGIN.left, y: 14 }, title);
    add(svg, "text", { x: (MARGIN.left + right) / 2, y: HEIGHT - 6, "text-anchor": "middle" }, view.reciprocal ? "1000 K / T" : "Temperature / K");
    add(svg, "text", { transform: `translate(13 ${bottom / 2}) rotate(-90)`, "text-anchor": "middle" }, label);
    const at = (row, value = row[field]) => `${x(across(row.T))} ${y(value)}`;
    for (const [series, own] of shown.filter(([, some]) => some.length)) {
      (series.set ? curve : points)(add(svg, "g", { stroke: colour(series), fill: "none" }), own, at, band, colour(series));
    }
    const marks = shown.flatMap(([series, own]) => own.map((row) => ({ series, row, x: x(across(row.T)), y: y(row[field]) })));
    interact(svg, marks.sort((a, b) => a.x - b.x), (pixel) => across(x.back(pixel)));
  }

  function curve(group, rows, at, band, fill) {
    const edge = (k) => rows.filter((row) => row.u).map((row) => at(row, band(row, k)));
    if (edge(2).length) add(group, "path", { d: `M${[...edge(2), ...edge(-2).reverse()].join("L")}Z`, fill, opacity: 0.15, stroke: "none" });
    add(group, "path", { d: `M${rows.map((row) => at(row)).join("L")}`, "stroke-dasharray": "4 4" });
    const solid = rows.map((row, i) => (row.backed ? (rows[i - 1]?.backed ? "L" : "M") + at(row) : ""));
    add(group, "path", { class: "curve", d: solid.join(""), "stroke-width": 2 });
  }

  function points(group, rows, at) {
    const mark = (row) => `M${at(row)}` + (row.excluded ? "m-3 -3l6 6m0 -6l-6 6" : "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0");
    add(group, "path", { class: "points", d: rows.map(mark).join(""), "stroke-width": 1.4 });
  }

  function interact(svg, marks, temperatureAt) {
    const ring = add(svg, "circle", { r: 0, fill: "none", stroke: "#1c2430", "stroke-width": 2 });
    const veil = add(svg, "rect", { y: MARGIN.top, height: HEIGHT - MARGIN.top - MARGIN.bottom, fill: "#0b5cad22" });
    const place = (event) => [event.clientX - svg.getBoundingClientRect().left, event.clientY - svg.getBoundingClientRect().top];
    let current = -1, start = null;

    function read(index) {
      current = Math.min(Math.max(index, 0), marks.length - 1);
      const { series, row, x, y } = marks[current];
      for (const [name, value] of Object.entries({ cx: x, cy: y, r: 6 })) ring.setAttribute(name, value);
      const facts = [`${short(row.y, 4)} ${data.unit} at ${short(row.T)} K`, row.d && `${short(row.d, 3)} %`, row.about, row.excluded && "excluded"];
      byId("readout").textContent = `${series.label}: ${facts.filter(Boolean).join(", ")}`;
    }

    svg.addEventListener("pointermove", (event) => {
      const [x, y] = place(event), distances = marks.map((mark) => Math.hypot(mark.x - x, mark.y - y));
      read(distances.indexOf(extent(distances)[0]));
      veil.setAttribute("x", Math.min(x, start ?? x));
      veil.setAttribute("width", Math.abs(x - (start ?? x)));
    });
    svg.addEventListener("pointerdown", (event) => { [start] = place(event); svg.setPointerCapture(event.pointerId); });
    svg.addEventListener("pointerup", (event) => {
      const ends = [start, place(event)[0]];
      start = null;
      if (ends[0] !== null && Math.abs(ends[1] - ends[0]) > 12) change({ zoom: extent(ends.map((end) => Number(temperatureAt(end).toFixed(1)))) });
    });
    svg.addEventListener("keydown", (event) => {
      const step = { ArrowRight: 1, ArrowLeft: -1, PageUp: 20, PageDown: -20 }[event.key];
      if (step) { read(current + step); event.preventDefault(); }
    });
  }

  function draw() {
    byId("whole").hidden = !view.zoom;
    chart(byId("values"), "y", "", `${data.quantity} / ${data.unit}`, view.log);
    chart(byId("deviations"), "d", `Against ${data.reference}`, "Deviation / %", false);
  }

  for (const series of all) {
    const button = document.createElement("button"), swatch = document.createElement("span"), key = keyOf(series);
    swatch.textContent = series.set ? "━ " : "◯ ";
    swatch.style.color = colour(series);
    button.append(swatch, series.label);
    button.setAttribute("aria-pressed", String(!view.hidden.has(key)));
    button.addEventListener("click", () => {
      if (!view.hidden.delete(key)) view.hidden.add(key);
      button.setAttribute("aria-pressed", String(!view.hidden.has(key)));
      change({});
    });
    byId("legend").append(button);
  }
  for (const flag of ["log", "reciprocal"]) {
    byId(flag).checked = view[flag];
    byId(flag).addEventListener("change", (event) => change({ [flag]: event.target.checked }));
  }
  byId("whole").addEventListener("click", () => change({ zoom: null }));
  addEventListener("resize", draw);
  draw();
})();
