// The page's words. The server translates everything else, from the same catalogue.

import { getEventually } from "./api.js";

export const { language, words } = await getEventually("/api/words");
document.documentElement.lang = language;

/** The template is always a literal, so that translators can find it. */
export function t(template, values = {}) {
  return (words[template] ?? template).replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

export function chooseLanguage(chosen) {
  document.cookie = `pumphouse-language=${chosen}; max-age=31536000; path=/; samesite=strict`;
  location.reload();
}
