// The token and the language: all that the phone stores.

const visit = new Map();

/** Where the browser refuses storage, a value lasts until the page is closed. */
function stored(name) {
  const key = `galleria ${location.pathname} ${name}`;
  return {
    get() {
      try {
        return visit.has(key) ? visit.get(key) : localStorage.getItem(key);
      } catch {
        return null;
      }
    },
    set(value) {
      try {
        if (value) localStorage.setItem(key, value);
        else localStorage.removeItem(key);
        visit.delete(key);
      } catch {
        visit.set(key, value);
      }
    },
  };
}

export const token = stored("token");
export const language = stored("language");

/** Takes the token out of the address bar and of this tab's history. True if there was one. */
export function takeLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  if (!link.has("token")) return false;
  history.replaceState(null, "", location.pathname);
  // A header can hold only plain characters. The collector refuses what is left of a mangled token.
  token.set(link.get("token").replace(/[^\w-]/g, ""));
  if (/^[a-z]{2,3}$/.test(link.get("lang") ?? "")) language.set(link.get("lang"));
  return true;
}
