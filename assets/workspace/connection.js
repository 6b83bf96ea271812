// Turns a refused or lost request into plain words.

/** @import { Refusal } from "../types/messages.js" */

export const SILENT = "The server is not answering. Your edits are kept, and will be sent again.";
const plainFetch = window.fetch.bind(window);

/** @param {Response} response */
async function problemOf(response) {
  const explainsItself = [413, 429].includes(response.status);
  if (explainsItself) return response.clone().text();
  return "The server could not do that. Your edits are kept.";
}

/**
 * The JSON answer of one of the site's own routes, or its problems.
 * @template Answer
 * @param {string} route
 * @param {RequestInit} [options]
 * @returns {Promise<Answer | Refusal>}
 */
export async function ask(route, options) {
  try {
    const response = await plainFetch(route, options);
    return response.ok ? await response.json() : { problems: [await problemOf(response)] };
  } catch {
    return { problems: ["The server did not answer."] };
  }
}

/**
 * Reports the failures of Dash's requests, which Dash itself only logs.
 * @param {(words: string) => void} report
 */
export function watchRequests(report) {
  window.fetch = async (...request) => {
    const response = await plainFetch(...request).catch((error) => {
      report(SILENT);
      throw error;
    });
    if (!response.ok) report(await problemOf(response));
    return response;
  };
}
