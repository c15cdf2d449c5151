import { packages, PNG, site } from "../support/site.ts";

/** The island that every site has. */
export const COUNTER = "islands/Counter.tsx";

/** What a site needs for each framework, and where its hooks come from. */
export const FRAMEWORKS = {
  react: {
    hooks: "react",
    installed: packages("react", "react-dom", "react-refresh"),
  },
  preact: {
    hooks: "preact/hooks",
    installed: packages(
      "preact",
      "preact-render-to-string",
      "@prefresh/core",
      "@prefresh/utils",
    ),
  },
};

/** Nothing runs or applies without the nonce, and nothing is evaluated. */
export function policyFor(nonce) {
  return {
    "content-security-policy":
      `default-src 'self'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'`,
  };
}

/** A button that counts its clicks, and logs when it mounts and unmounts. */
export function counter(framework = "react", label = "Count") {
  return `import { useEffect, useId, useState } from "${
    FRAMEWORKS[framework].hooks
  }";
import dot from "../dot.png";
import names from "./Counter.module.css";

export default function Counter({ start = 0, name = "counter" }: { start?: number; name?: string }) {
  const [count, setCount] = useState(start);
  const id = useId();
  useEffect(() => {
    (globalThis.events ??= []).push("mount " + name);
    return () => void globalThis.events.push("unmount " + name);
  }, []);
  return (
    <button id={id} data-id={id} name={name} className={names.button} onClick={(event) => {
      event.currentTarget.dataset.clientId = id;
      setCount(count + 1);
    }}>
      <img src={dot} alt="" />${label} {count}
    </button>
  );
}
`;
}

/** A site with islands, among them `COUNTER`; bind it with `await using`. */
export function islandSite(
  files = {},
  { framework = "react", ...options } = {},
) {
  return site({
    ...FRAMEWORKS[framework].installed,
    "dot.png": PNG,
    [COUNTER]: counter(framework),
    "islands/Counter.module.css": ".button { color: rgb(1, 2, 3) }",
    ...files,
  }, { islands: "islands", jsx: framework, ...options });
}

/** What the server rendered of one island. */
export function contentOf(html) {
  return /"darkroom-content">(.*)<\/slot><darkroom-island/s.exec(html)[1];
}

/** What `action` throws. */
export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown");
}

/** Waits until the page has logged as many events as `expected`, and gives them. */
export async function takeEvents(tab, count) {
  await tab.until(`globalThis.events?.length >= ${count}`).catch(() => {});
  return await tab.evaluate("globalThis.events?.splice(0).sort()");
}
