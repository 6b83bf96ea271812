// What the browser keeps. A tab reads back its own copy, and a new tab starts from the latest one.
"use strict";
Gridmend.storage = {
  read(key) {
    for (const place of ["sessionStorage", "localStorage"]) {
      try {
        const kept = JSON.parse(window[place].getItem(`gridmend.${key}`));
        if (kept) return kept;
      } catch {
        // Storage may be blocked or damaged, and the page works without it.
      }
    }
    return null;
  },

  /** Whether there was room for it. */
  write(key, value) {
    const text = JSON.stringify(value);
    return ["sessionStorage", "localStorage"]
      .map((place) => {
        try {
          window[place].setItem(`gridmend.${key}`, text);
          return true;
        } catch {
          return false;
        }
      })[0];
  },
};
