/** The attributes of an element: `true` has no value, and `false` is left out. */
export type Attributes = Readonly<
  Record<string, string | number | boolean | null | undefined>
>;

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

/** `text` as it may stand in an element or in a quoted attribute. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character]!);
}

/** Each of `attributes`, escaped, with a space before it. */
export function writeAttributes(attributes: Attributes): string {
  let html = "";
  for (const [name, value] of Object.entries(attributes)) {
    if (!/^[^\s\p{Cc}"'<>/=&]+$/u.test(name)) {
      throw new TypeError(`${JSON.stringify(name)} is no attribute's name`);
    }
    if (value === true) html += ` ${name}`;
    else if (value !== false && value !== null && value !== undefined) {
      html += ` ${name}="${escapeHtml(String(value))}"`;
    }
  }
  return html;
}

/** JSON that cannot end the `<script>` element that holds it. */
export function scriptSafeJson(value: unknown): string {
  return JSON.stringify(value).replaceAll("<", "\\u003c");
}
