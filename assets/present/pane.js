// A map that shows the whole feeder and takes no gestures, for slides and reports.
"use strict";
Gridmend.overlayKey = (overlay) => {
  const { element } = Gridmend;
  const keys = (overlay?.classes ?? []).map(([label, colour]) => {
    const key = element("div", { class: "key" }, label);
    key.style.setProperty("--key", colour);
    return key;
  });
  return [element("strong", {}, overlay?.title ?? ""), ...keys];
};

Gridmend.Pane = class {
  constructor(container, clock) {
    const { element } = Gridmend;
    Object.assign(this, { container, clock });
    const paint = element("div", { class: "map-paint" });
    [this.title, this.share, this.key] = [element("span"), element("strong"), element("div", { class: "overlay-key" })];
    this.label = element("div", { class: "pane-title" }, this.title, this.share);
    container.replaceChildren(paint, this.label, this.key);
    this.picture = new Gridmend.Picture(paint);
    new ResizeObserver(() => this.fit()).observe(container);
    clock?.on("tick", () => this.#tick());
    clock?.on("pause", () => this.picture.update());
  }

  show(network, { title, scene, overlay }) {
    this.restoration = new Gridmend.Restoration(network, scene);
    this.overlay = overlay;
    this.title.textContent = title ?? "";
    this.key.replaceChildren(...Gridmend.overlayKey(overlay));
    this.picture.update({ restoration: this.restoration, brush: new Gridmend.Brush(this.container) });
    this.overlaid = undefined;
    this.fit();
    this.#tick();
  }

  fit() {
    const { clientWidth: width, clientHeight: height } = this.container;
    if (!this.restoration || !width) return;
    const { zoom, x, y } = Gridmend.View.fitting(this.restoration.network.bounds, width, height - 16);
    this.picture.setView(new Gridmend.View(zoom, x, y + 16, width, height));
  }

  #tick() {
    if (!this.restoration || this.container.hidden) return;
    const hour = this.clock?.hour ?? 0;
    const overlaid = Boolean(this.overlay) && !hour && !this.clock?.playing;
    if (overlaid !== this.overlaid) {
      this.overlaid = this.label.hidden = overlaid;
      this.key.hidden = !overlaid;
      this.picture.update({ overlay: overlaid ? this.overlay : null });
    }
    this.picture.setHour(hour);
    Gridmend.setText(this.share, `${Gridmend.percentRestored(this.restoration.figuresAt(hour).restored)} restored`);
  }
};
