// Requests to the controller. A refusal throws an Error whose message is fit to show.

export class Unreachable extends Error {}

async function request(path, options, patienceMs) {
  let response, answer;
  try {
    response = await fetch(path, { ...options, signal: AbortSignal.timeout(patienceMs) });
    answer = await response.json();
  } catch {
    throw new Unreachable(path);
  }
  if (response.status === 401) location.assign("/sign-in");
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

export const get = (path, patienceMs = 60_000) => request(path, {}, patienceMs);

export function post(path, body = {}) {
  const headers = { "Content-Type": "application/json" };
  return request(path, { method: "POST", headers, body: JSON.stringify(body) }, 12_000);
}

export function address(path, query) {
  const given = Object.entries(query).filter(([, value]) => value !== null && value !== "");
  return `${path}?${new URLSearchParams(given)}`;
}

/** For what a page cannot be drawn without. */
export async function getEventually(path) {
  for (;;) {
    try {
      return await get(path, 10_000);
    } catch {
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
  }
}
