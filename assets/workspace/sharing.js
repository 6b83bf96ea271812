// Makes share links, and opens the one that the page was reached by.
"use strict";
Gridmend.sharing = {
  VIEW_CONTROLS: ["view", "question"],

  async create(app) {
    const dialog = Gridmend.showDialog("share");
    const field = Gridmend.element("input", { class: "link", readonly: "", value: "Making the link…", "aria-label": "Share link" });
    dialog.querySelector(".dialog-body").replaceChildren(field);
    await app.editor.settled();
    const controls = Object.fromEntries(this.VIEW_CONTROLS.map((id) => [id, app.preferences[id]]));
    const place = { ...app.place, controls, zones: app.preferences["colour-zones"] };
    const body = JSON.stringify({ state: app.editor.present, pinned: app.editor.pinned, place });
    const { id, problems } = await Gridmend.ask("share", { method: "POST", body, headers: { "Content-Type": "application/json" } });
    field.value = problems ? "" : new URL(`?share=${id}`, location.href).href;
    if (problems) return Gridmend.Controls.say("share", problems);
    field.select();
  },

  async copy(button) {
    const field = document.querySelector("#share-dialog .link");
    field.select();
    // The clipboard is there only on secure pages. The selected link can be copied by hand elsewhere.
    await navigator.clipboard?.writeText(field.value).then(() => Gridmend.setText(button.lastChild, "Copied"), () => {});
  },

  /** The task that opens the page's share link, if it has one. */
  async fromAddress() {
    const id = new URLSearchParams(location.search).get("share");
    if (!id) return null;
    const shared = await Gridmend.ask(`share/${encodeURIComponent(id)}`);
    if (shared.problems) return { kind: "draw", notice: shared.problems };
    // From here on the study is the visitor's own, and a reload must keep their edits.
    history.replaceState(null, "", location.pathname);
    return { kind: "open", ...shared.state, shared };
  },

  applyView(app, { place, pinned }) {
    app.editor.pin(pinned);
    for (const id of this.VIEW_CONTROLS) {
      const value = place.controls?.[id];
      if ([...document.querySelectorAll(`#${id} input`)].some((input) => input.value === value)) dash_clientside.set_props(id, { value });
    }
    dash_clientside.set_props("colour-zones", { checked: Boolean(place.zones) });
  },
};
