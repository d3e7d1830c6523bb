// Requests to the collector.

import { language, token } from "./pairing.js";

const PATIENCE_MS = 5000;

/** The collector itself said no. Any other error means that it did not answer. */
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export async function request(method, path, body, stopper = new AbortController()) {
  const headers = {};
  if (token.get() && path.startsWith("v1/")) headers.Authorization = `Bearer ${token.get()}`;
  // With no choice made, the browser sends its own.
  if (language.get()) headers["Accept-Language"] = language.get();
  if (body) headers["Content-Type"] = "application/json";
  const timer = setTimeout(() => stopper.abort(), PATIENCE_MS);
  try {
    const options = { method, headers, cache: "no-store", redirect: "error", signal: stopper.signal };
    const response = await fetch(path, { ...options, body: body && JSON.stringify(body) });
    // A proxy's error page or a Wi-Fi's login page is not JSON, and so counts as no answer.
    const reply = await response.json();
    if (response.ok) return reply;
    throw typeof reply.error === "string"
      ? new Refusal(response.status, reply.error)
      : new Error("no answer");
  } finally {
    clearTimeout(timer);
  }
}
