// Brings to life the explorers that coxrs_lite/explorers/website.py packs into a page.
// Python computed every frame; the only state here is the position of each control.
"use strict";

(() => {
  const PLAY_INTERVAL_MS = 700;

  function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  const button = (label, onclick) => element("button", { type: "button", onclick }, label);

  async function unpack(base64) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  }

  class Explorer {
    constructor(root, data) {
      Object.assign(this, { root, data, key: root.id.replace("explore-", ""), drawn: [], timer: null });
      this.stepper = data.controls.findIndex((control) => control.kind === "stepper");
      this.inputs = data.controls.map((control, i) => this.input(control, i));
      this.outputs = data.controls.map(() => element("span", { className: "cx-value", ariaHidden: "true" }));
      this.status = element("p", { className: "cx-status", role: "status" });
      this.positions = this.positionsInUrl();
      this.panels = this.frame().panels.map(() => ({
        heading: element("div", { className: "cx-heading" }),
        plot: element("div", { className: "cx-plot", role: "img" }),
        x: element("div", { className: "cx-x", ariaHidden: "true" }),
        y: element("div", { className: "cx-y", ariaHidden: "true" }),
      }));
      root.append(this.layout());
    }

    input(control, i) {
      const input = control.kind === "choice"
        ? element("select", {}, ...control.names.map((name, position) => new Option(name, position)))
        : element("input", { type: "range", min: 0, max: control.stops.length - 1 });
      Object.assign(input, { id: `${this.root.id}-${control.name}`, name: control.name });
      input.oninput = () => this.go(this.positions.with(i, Number(input.value)));
      return input;
    }

    layout() {
      const { controls, presets, opening } = this.data;
      const rows = controls.map((control, i) => element(
        "div", { className: "cx-control" },
        element("label", { htmlFor: this.inputs[i].id }, control.label),
        this.inputs[i], control.kind === "choice" ? "" : this.outputs[i],
      ));
      if (this.stepper >= 0) {
        this.back = button("Back", () => this.go(this.stepped(-1)));
        this.next = button("Next", () => this.go(this.stepped(1)));
        this.play = button("Play", () => (this.timer ? this.pause() : this.start()));
        rows.push(element("div", { className: "cx-buttons" }, this.back, this.next, this.play));
      }
      const shortcuts = [...presets, ["Reset", opening]].map(([label, to]) => (
        button(label, () => this.go(this.positions.map((position, i) => to[i] ?? position)))
      ));
      this.link = element("a", { title: "The address of this page with these settings" }, "Link to this setting");
      const panels = this.panels.map((parts) => element("div", { className: "cx-panel" }, ...Object.values(parts)));
      return element(
        "div", { className: "cx-live" },
        element("div", { className: "cx-controls" }, ...rows),
        element("div", { className: "cx-buttons" }, ...shortcuts, this.link),
        this.status,
        element("div", { className: "cx-panels" }, ...panels),
      );
    }

    // Replace each {ref} by the item of the pool that it stands for.
    resolve(value) {
      if (value === null || typeof value !== "object") return value;
      if (Array.isArray(value)) return value.map((item) => this.resolve(item));
      if ("ref" in value) return this.resolve(this.data.pool[value.ref]);
      return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, this.resolve(item)]));
    }

    frame() {
      const { controls, frames } = this.data;
      return frames[controls.reduce((index, { stops }, i) => index * stops.length + this.positions[i], 0)];
    }

    lastPosition() {
      const { stops } = this.data.controls[this.stepper];
      return stops.indexOf(this.frame().last_step ?? stops.at(-1));
    }

    stepped(by) {
      return this.positions.with(this.stepper, Math.max(this.positions[this.stepper] + by, 0));
    }

    go(positions) {
      this.pause();
      this.show(positions);
      this.writeUrl();
    }

    start() {
      const atEnd = () => this.positions[this.stepper] === this.lastPosition();
      const advance = () => {
        this.show(atEnd() ? this.positions.with(this.stepper, 0) : this.stepped(1));
        this.writeUrl();
        if (atEnd()) this.pause();
      };
      this.timer = setInterval(advance, PLAY_INTERVAL_MS);
      this.play.textContent = "Pause";
      this.status.ariaLive = "off"; // A screen reader could not keep up.
      advance();
    }

    pause() {
      if (!this.timer) return;
      clearInterval(this.timer);
      this.timer = null;
      this.play.textContent = "Play";
      this.status.ariaLive = "polite";
    }

    show(positions) {
      this.positions = [...positions];
      if (this.stepper >= 0) {
        const last = this.lastPosition();
        const position = Math.min(positions[this.stepper], last);
        this.positions[this.stepper] = position;
        this.inputs[this.stepper].max = last;
        // Not `disabled`, which would take the keyboard focus away.
        this.back.ariaDisabled = position === 0;
        this.next.ariaDisabled = position === last;
      }
      this.data.controls.forEach(({ kind, names }, i) => {
        this.inputs[i].value = this.positions[i];
        this.outputs[i].textContent = names[this.positions[i]];
        if (kind !== "choice") this.inputs[i].ariaValueText = names[this.positions[i]];
      });
      const frame = this.frame();
      this.status.textContent = frame.text;
      // The text never shrinks again, so the pictures do not jump up and down.
      this.status.style.minHeight = `${this.status.getBoundingClientRect().height}px`;
      const { clientWidth: width, clientHeight: height } = this.panels[0].plot;
      const { color: ink, fontFamily } = getComputedStyle(this.status);
      const dark = document.documentElement.dataset.theme === "dark";
      frame.panels.forEach((reference, i) => {
        if (this.drawn[i] === reference.ref) return;
        this.drawn[i] = reference.ref;
        const panel = this.resolve(reference);
        const { heading, plot, x, y } = this.panels[i];
        if (heading.source !== panel.heading) heading.innerHTML = heading.source = panel.heading; // escaped in Python
        if (x.textContent !== panel.x.label) x.textContent = panel.x.label;
        if (y.textContent !== panel.y.label) y.textContent = panel.y.label;
        plot.ariaLabel = panel.description;
        cxDrawPanel(plot, panel, { width, height, ink, dark, fontFamily, black: this.data.ink });
      });
      this.link.href = Object.assign(this.url(), { hash: this.root.id });
    }

    redraw() {
      this.drawn = [];
      this.status.style.minHeight = "";
      this.show(this.positions);
    }

    url() {
      const url = new URL(location);
      this.data.controls.forEach(({ name, stops }, i) => {
        const parameter = `${this.key}.${name}`;
        if (this.positions[i] === this.data.opening[i]) url.searchParams.delete(parameter);
        else url.searchParams.set(parameter, stops[this.positions[i]]);
      });
      return url;
    }

    writeUrl() {
      try {
        history.replaceState(history.state, "", this.url());
      } catch {
        // Safari limits how often the address may change. The link still holds the settings.
      }
    }

    // A number in the address goes to the nearest stop; nonsense leaves the control as it opens.
    positionsInUrl() {
      const parameters = new URLSearchParams(location.search);
      return this.data.controls.map(({ kind, name, stops }, i) => {
        const wanted = parameters.get(`${this.key}.${name}`);
        const distances = stops.map((stop) => Math.abs(stop - parseFloat(wanted)));
        const found = kind === "choice" ? stops.indexOf(wanted) : distances.indexOf(Math.min(...distances));
        return found < 0 ? this.data.opening[i] : found;
      });
    }
  }

  async function bringToLife(root) {
    try {
      const explorer = new Explorer(root, await unpack(root.querySelector("script").textContent));
      root.dataset.state = "live";
      explorer.redraw();
      let look = `${root.clientWidth} ${document.documentElement.dataset.theme}`;
      const redrawIfChanged = () => {
        const now = `${root.clientWidth} ${document.documentElement.dataset.theme}`;
        if (now === look || matchMedia("print").matches) return;
        look = now;
        requestAnimationFrame(() => explorer.redraw());
      };
      new ResizeObserver(redrawIfChanged).observe(root);
      new MutationObserver(redrawIfChanged).observe(document.documentElement, { attributeFilter: ["data-theme"] });
    } catch (error) {
      root.dataset.state = "failed";
      root.append(element("p", { role: "alert" }, `The controls could not start, so this is a still picture. ${error}`));
      console.error(error);
    }
  }

  const taken = new Map();
  const roots = [...document.querySelectorAll(".cx-explorer")];
  for (const root of roots) {
    const { name } = root.dataset;
    taken.set(name, (taken.get(name) ?? 0) + 1);
    root.id = `explore-${name}${taken.get(name) > 1 ? `-${taken.get(name)}` : ""}`;
  }
  Promise.all([...roots.map(bringToLife), window.MathJax?.startup?.promise]).then(() => {
    roots.find((root) => location.hash === `#${root.id}`)?.scrollIntoView();
  });
})();
