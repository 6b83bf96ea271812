import assert from "node:assert/strict";
import { test } from "node:test";

import { BrowserStorage } from "../../assets/common/storage.js";
import { Shelf } from "./shelf.js";

/** @param {Shelf} localStorage */
const newTab = (localStorage) => new BrowserStorage({ localStorage, sessionStorage: new Shelf() });

test("a tab reads back its own copy, and a new tab the latest one", () => {
  const shared = new Shelf();
  const [first, second] = [newTab(shared), newTab(shared)];
  assert.equal(first.read("study"), null);
  first.write("study", { by: "first" });
  second.write("study", { by: "second" });
  assert.deepEqual(first.read("study"), { by: "first" });
  assert.deepEqual(newTab(shared).read("study"), { by: "second" });
});

test("a damaged copy gives way to the other one", () => {
  const shelves = { localStorage: new Shelf(), sessionStorage: new Shelf() };
  shelves.sessionStorage.setItem("gridmend.place", '{"hour":');
  shelves.localStorage.setItem("gridmend.place", '{"hour":3}');
  assert.deepEqual(new BrowserStorage(shelves).read("place"), { hour: 3 });
});

test("blocked storage holds nothing, and says so", () => {
  /** @returns {Shelf} */
  const refuse = () => {
    throw new DOMException("Blocked", "SecurityError");
  };
  const storage = new BrowserStorage({
    get localStorage() {
      return refuse();
    },
    get sessionStorage() {
      return refuse();
    },
  });
  assert.equal(storage.put("localStorage", "study", "{}"), "blocked");
  assert.equal(storage.read("study"), null);
});
