// Turns a refused or lost request into plain words. Dash itself only logs them.
"use strict";
Gridmend.SILENT = "The server is not answering. Your edits are kept, and will be sent again.";
Gridmend.plainFetch = window.fetch.bind(window);

Gridmend.problemOf = async (response) =>
  [413, 429].includes(response.status) ? response.clone().text() : "The server could not do that. Your edits are kept.";

/** The JSON answer of one of the site's own routes, or its problems. */
Gridmend.ask = async (route, options) => {
  try {
    const response = await Gridmend.plainFetch(route, options);
    return response.ok ? await response.json() : { problems: [await Gridmend.problemOf(response)] };
  } catch {
    return { problems: ["The server did not answer."] };
  }
};

window.fetch = async (...request) => {
  const say = (words) => Gridmend.app?.stage && Gridmend.Controls.say("map", [words]);
  const response = await Gridmend.plainFetch(...request).catch((error) => {
    say(Gridmend.SILENT);
    throw error;
  });
  if (!response.ok) say(await Gridmend.problemOf(response));
  return response;
};
