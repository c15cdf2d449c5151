// Functions that run in Chromium, and say where two stylesheets differ.

/**
 * Applies each stylesheet of each pair to a small page. Gives, for each pair,
 * the first computed style that differs, or `null`.
 */
export function compareOnPage(pairs) {
  document.body.innerHTML = `
    <div class="a" id="i" lang="he" data-x="y z">
      <p class="b">1</p><p class="a b" dir="rtl">2</p><input placeholder="3">
      <div class="c" style="writing-mode: vertical-rl"><p class="1"></p></div>
    </div>`;
  const targets = [...document.body.querySelectorAll("*")].flatMap((element) =>
    ["", element.matches("input") ? "::placeholder" : "::before"]
      .map((pseudo) => [element, pseudo])
  );
  const propertiesIn = (rule) => [
    ...rule.style ?? [],
    ...[...rule.cssRules ?? []].flatMap(propertiesIn),
  ];

  return pairs.map((pair) => {
    const sheets = pair.map((css) => {
      const sheet = new CSSStyleSheet();
      sheet.replaceSync(css);
      return sheet;
    });
    const properties = [...new Set(sheets.flatMap(propertiesIn))];
    const [before, after] = sheets.map((sheet) => {
      document.adoptedStyleSheets = [];
      document.body.hidden = true;
      document.body.offsetTop;
      document.body.hidden = false;
      document.adoptedStyleSheets = [sheet];
      return targets.flatMap(([element, pseudo], index) => {
        const style = getComputedStyle(element, pseudo);
        return properties.map((name) =>
          `${index >> 1}${pseudo} ${name}: ${style.getPropertyValue(name)}`
        );
      });
    });
    const index = before.findIndex((value, index) => value !== after[index]);
    return index < 0 ? null : `${before[index]} became ${after[index]}`;
  });
}

/**
 * Gives every rule of two stylesheets an element of its own. Gives how many
 * rules there are, and those whose selector, conditions or styles differ.
 */
export function compareRules(pair) {
  function rulesIn(parent, conditions) {
    return [...parent.cssRules].flatMap((rule) => {
      if (rule instanceof CSSSupportsRule) {
        const applies = CSS.supports(rule.conditionText);
        return applies ? rulesIn(rule, conditions) : [];
      }
      if (rule.style) {
        const name = rule.selectorText ?? rule.keyText;
        return [{ rule, title: `${conditions} ${name}` }];
      }
      const condition = rule.conditionText ?? rule.name;
      if (rule.media) rule.media.mediaText = "";
      return rule.cssRules ? rulesIn(rule, `${conditions} ${condition}`) : [];
    });
  }

  const [before, after] = pair.map((css) => {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(css);
    const host = document.body.appendChild(document.createElement("div"));
    host.hidden = true;
    const root = host.attachShadow({ mode: "open" });

    const rules = rulesIn(sheet, "");
    const variables = new Map();
    for (const [index, each] of rules.entries()) {
      const { rule } = each;
      each.element = root.appendChild(document.createElement("div"));
      each.element.id = `r${index}`;
      if (rule.selectorText) rule.selectorText = `#r${index}`;
      else each.element.style.cssText = rule.style.cssText;
      for (const name of rule.style) {
        if (!name.startsWith("--") || variables.has(name)) continue;
        variables.set(name, rule.style.getPropertyValue(name));
      }
    }
    for (const [name, value] of variables) host.style.setProperty(name, value);
    root.adoptedStyleSheets = [sheet];
    return rules;
  });

  const differences = before.flatMap((old, index) => {
    const now = after[index];
    if (old.title !== now?.title) return [`${old.title} became ${now?.title}`];
    const styles = [old, now].map(({ element }) => getComputedStyle(element));
    return [...new Set([...old.rule.style, ...now.rule.style])]
      .map((name) => [name, ...styles.map((it) => it.getPropertyValue(name))])
      .filter(([, a, b]) => a !== b)
      .map(([name, a, b]) => `${old.title} { ${name}: ${a} } became ${b}`);
  });
  document.body.replaceChildren();
  return { counts: [before.length, after.length], differences };
}
