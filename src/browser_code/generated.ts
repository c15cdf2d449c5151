// deno-fmt-ignore-file
// Generated from browser/ by `deno task embed`. Do not edit.

/** A top-level name of the code that runs in browsers. */
export type BrowserName =
  | "RETRY_MS"
  | "openStream"
  | "shareStream"
  | "streamWhileVisible"
  | "followServer"
  | "unversionedPath"
  | "FetchedScripts"
  | "BLAME_MS"
  | "QUEUE_TIMEOUT_MS"
  | "createHotPage"
  | "hotPage"
  | "OVERLAY_STYLE"
  | "elementOf"
  | "lineOf"
  | "sectionOf"
  | "dialogOf"
  | "Overlay"
  | "MAX_BY_URL"
  | "PatchLoader"
  | "disableHydration"
  | "elementsIn"
  | "findSwap"
  | "swapStylesheet"
  | "URL_ATTRIBUTES"
  | "URL_IN_TEXT"
  | "rewriteUrls"
  | "swapUrlsOf"
  | "swapAll"
  | "whenLoaded"
  | "STACK_FRAME"
  | "MAX_FRAMES"
  | "explainThrown"
  | "isPageFailing"
  | "Client"
  | "startClient"
  | "ForeignModule"
  | "createNamespace"
  | "namespaceGetter"
  | "keyGetter"
  | "foreignGetter"
  | "Bindings"
  | "STYLESHEET_ID"
  | "INDEX_OR_EXTENSION"
  | "HotState"
  | "stemOf"
  | "idOfImport"
  | "refreshFunctions"
  | "createHotContext"
  | "nameDefault"
  | "readonlyBinding"
  | "createMeta"
  | "Instance"
  | "importersIn"
  | "failedImportersOf"
  | "acceptsItself"
  | "acceptsImport"
  | "propagate"
  | "RELATIVE_URL"
  | "stylesheetLinks"
  | "linksNamed"
  | "appendStylesheet"
  | "removeOnceLoaded"
  | "LAZY_MARK"
  | "nonceOf"
  | "createStylesheetLink"
  | "Styles"
  | "finishAsync"
  | "failAsync"
  | "resumeParents"
  | "startAsync"
  | "evaluateInOrder"
  | "evaluate"
  | "reactRefresher"
  | "preactRefresher"
  | "createRefreshers"
  | "newSetups"
  | "prepareFor"
  | "takeDefinitions"
  | "runInLoadOrder"
  | "restore"
  | "reexports"
  | "rebindImporters"
  | "idsThatRan"
  | "callAndReport"
  | "FRAMEWORK_KEY"
  | "haveSameStatics"
  | "refreshExports"
  | "acceptOwnUpdate"
  | "notifyImporters"
  | "replaceModules"
  | "runRounds"
  | "prune"
  | "updateRealm"
  | "Realm"
  | "classicBase"
  | "realmFor"
  | "runAsyncEntry"
  | "runAtOnce"
  | "startEntry"
  | "PLACEMENTS"
  | "renderQueue"
  | "withRenderQueue"
  | "Component"
  | "INSTANCES_BY_NODE"
  | "readCall"
  | "OBJECT_IDS"
  | "keyedId"
  | "ELEMENT"
  | "XMLNS"
  | "setAttribute"
  | "renderElement"
  | "insertNode"
  | "CHILDLESS"
  | "rendersItself"
  | "Renderer"
  | "isSameTag"
  | "isSameKind"
  | "attributeNamesOf"
  | "isSameElement"
  | "matchInOrder"
  | "AdoptingRenderer"
  | "recordCalls"
  | "HotInstance"
  | "hotTemplate"
  | "whenVisible"
  | "whenDue"
  | "repeatsCheck"
  | "disableRepeatsSoon"
  | "refuseMorph"
  | "PAGE_NONCE"
  | "trustedUrl"
  | "loadStyles"
  | "preloadedUrls"
  | "importModules"
  | "IslandElement"
  | "defineIslands"
  | "LEFT_SUSPENDED"
  | "reactRenderer"
  | "PreactIds"
  | "preactRenderer"
  | "ServerRealm"
  | "ServerPackage"
  | "linkOnServer"
  | "linkFile"
  | "ownState"
  | "sharedState"
  | "runInOrder"
  | "runAsScript"
  | "runOrThrow"
  | "runAndWait"
  | "exposeExports"
  | "reportChange"
  | "bundleMeta"
  | "importChunk"
  | "completeRequests"
  | "loadStylesheets"
  | "importWithStyles"
  | "preloadWithStyles";

/** The names that each declaration uses, and its text. */
export const DECLARATIONS: Readonly<Record<BrowserName, readonly [BrowserName[], string]>> = {
RETRY_MS: [[], `const RETRY_MS = 250;`],
openStream: [["RETRY_MS"], `function openStream(url, onState) {
	let source;
	let retry;
	function connect() {
		source = new EventSource(url);
		source.onmessage = ({ data }) => onState(JSON.parse(data));
		source.onerror = () => {
			source.close();
			onState(undefined);
			retry = setTimeout(connect, RETRY_MS);
		};
	}
	connect();
	return () => {
		source.close();
		clearTimeout(retry);
	};
}`],
shareStream: [["openStream"], `function shareStream(url, receive) {
	const channel = new BroadcastChannel(url);
	let latest;
	channel.onmessage = ({ data }) => {
		if (data) receive(data);
		else if (latest) channel.postMessage(latest);
	};
	channel.postMessage(null);
	function relay(state) {
		latest = state;
		if (!state) return;
		receive(state);
		channel.postMessage(state);
	}
	navigator.locks.request(url, () => {
		openStream(url, relay);
		return new Promise(() => {});
	});
}`],
streamWhileVisible: [["openStream"], `function streamWhileVisible(url, receive) {
	let close;
	function follow() {
		close?.();
		close = undefined;
		if (document.hidden) return;
		close = openStream(url, (state) => {
			if (state) receive(state);
		});
	}
	document.addEventListener("visibilitychange", follow);
	follow();
}`],
followServer: [["shareStream","streamWhileVisible"], `function followServer(url, receive) {
	if (navigator.locks) shareStream(url, receive);
	else streamWhileVisible(url, receive);
}`],
unversionedPath: [[], `function unversionedPath(url) {
	return new URL(url).pathname.replace(/-[\\da-f]{32}(?=\\.[^./]+$)/, "");
}`],
FetchedScripts: [["unversionedPath"], `class FetchedScripts {
	#paths = new Set();
	constructor(clientBase) {
		const observer = new PerformanceObserver((list) => {
			for (const entry of list.getEntries()) {
				const { name, initiatorType } = entry;
				const isScript = initiatorType === "script" || initiatorType === "other";
				if (isScript && !name.startsWith(clientBase)) {
					this.#paths.add(unversionedPath(name));
				}
			}
		});
		observer.observe({
			type: "resource",
			buffered: true
		});
	}
	has(path) {
		return this.#paths.has(path);
	}
}`],
BLAME_MS: [[], `const BLAME_MS = 500;`],
QUEUE_TIMEOUT_MS: [[], `const QUEUE_TIMEOUT_MS = 5e3;`],
createHotPage: [[], `function createHotPage() {
	const page = {
		definitions: new Map(),
		setups: new Map(),
		realms: new Map(),
		receive(definitions, setups) {
			document.currentScript.dataset.hasRun = "";
			for (const definition of definitions) {
				page.definitions.set(definition.id, definition);
			}
			for (const setup of setups) page.setups.set(setup.id, setup);
		}
	};
	return page;
}`],
hotPage: [["createHotPage"], `function hotPage(key) {
	const globals = Object(globalThis);
	globals[Symbol.for(key)] ??= createHotPage();
	return globals[Symbol.for(key)];
}`],
OVERLAY_STYLE: [[], `const OVERLAY_STYLE = \`
dialog {
  box-sizing: border-box; width: min(60rem, 100vw - 2rem); max-height: calc(100vh - 4rem); margin: 2rem auto auto;
  padding: 0; border: 0; border-top: 4px solid #ff5a4f; border-radius: 10px; outline: 0;
  background: #1b1716; color: #f3ece7; box-shadow: 0 24px 80px #000a;
  font: 15px/1.5 system-ui, sans-serif; direction: ltr;
}
dialog::backdrop { background: #0c0807b8; backdrop-filter: blur(2px) }
header { display: flex; justify-content: space-between; align-items: center; padding: 14px 24px; color: #b3a59d }
button { padding: 4px 12px; border: 1px solid #4a3f3a; border-radius: 6px; background: none; color: inherit; font: inherit; cursor: pointer }
section { padding: 20px 24px; border-top: 1px solid #332b28; overflow-wrap: anywhere }
h1 { margin: 4px 0 0; font-size: 19px; font-weight: 600; white-space: pre-wrap }
code, pre { font: 13.5px/1.7 ui-monospace, Menlo, Consolas, monospace }
code { color: #ffb38a }
pre { margin: 14px 0 0; padding: 10px 0; border-radius: 6px; background: #110e0d; color: #a3968f; overflow-x: auto; tab-size: 2 }
pre div { width: max-content; min-width: 100% }
pre span { display: inline-block; width: 6ch; margin-right: 2ch; text-align: right; color: #7d7069; user-select: none }
pre div:has(mark) { background: #ff5a4f1f; color: #fff }
mark { border-radius: 2px; background: #ff5a4f; color: #110e0d }
p { margin: 14px 0 0; color: #a8dcae }
p::before { content: "Fix"; margin-right: 10px; font-weight: 600; color: #b3a59d }\`;`],
elementOf: [[], `function elementOf(name, ...children) {
	const element = document.createElement(name);
	element.append(...children);
	return element;
}`],
lineOf: [["elementOf"], `function lineOf({ number, text, column }) {
	const parts = column === undefined ? [text] : [
		text.slice(0, column),
		elementOf("mark", text[column] ?? " "),
		text.slice(column + 1)
	];
	return elementOf("div", elementOf("span", String(number)), ...parts);
}`],
sectionOf: [["elementOf","lineOf"], `function sectionOf({ place, reason, frame, fix }) {
	return elementOf("section", elementOf("code", place), elementOf("h1", reason), frame.length > 0 ? elementOf("pre", ...frame.map(lineOf)) : "", elementOf("p", fix));
}`],
dialogOf: [["elementOf","sectionOf"], `function dialogOf(problems, count) {
	const title = \`Darkroom: \${count} \${count === 1 ? "error" : "errors"}\`;
	const close = elementOf("button", "Dismiss");
	const dialog = document.createElement("dialog");
	dialog.append(elementOf("header", title, close), ...problems.map(sectionOf));
	dialog.autofocus = true;
	close.onclick = () => dialog.close();
	return dialog;
}`],
Overlay: [["OVERLAY_STYLE","dialogOf","elementOf"], `class Overlay {
	#host;
	#shown = "[]";
	show(problems, count) {
		const json = JSON.stringify(problems);
		if (json === this.#shown) return;
		this.#shown = json;
		this.#host?.remove();
		if (problems.length === 0) return;
		const sheet = new CSSStyleSheet();
		sheet.replaceSync(OVERLAY_STYLE);
		const dialog = dialogOf(problems, count);
		this.#host = elementOf("darkroom-overlay");
		const root = this.#host.attachShadow({ mode: "open" });
		root.adoptedStyleSheets = [sheet];
		root.append(dialog);
		document.documentElement.append(this.#host);
		dialog.showModal();
	}
}`],
MAX_BY_URL: [[], `const MAX_BY_URL = 50;`],
PatchLoader: [["MAX_BY_URL"], `class PatchLoader {
	#nonce;
	#count = 0;
	#mayInline = true;
	constructor(nonce) {
		this.#nonce = nonce;
	}
	async load(url) {
		this.#count++;
		const prefersInline = this.#nonce !== "" || this.#count > MAX_BY_URL;
		if (this.#mayInline && prefersInline) {
			const response = await fetch(url);
			if (!response.ok) throw new Error(\`Cannot load \${url}\`);
			const text = \`\${await response.text()}//# sourceURL=\${url}\\n\`;
			const { hasRun, error } = await this.#run(url, { text });
			if (hasRun || error) return error;
			this.#mayInline = false;
		}
		const { hasRun, error } = await this.#run(url, { src: url });
		if (!hasRun && !error) throw new Error(\`Cannot load \${url}\`);
		return error;
	}
	async #run(url, source) {
		const script = document.createElement("script");
		Object.assign(script, source, { nonce: this.#nonce });
		let error;
		function onError({ error: thrown, lineno, colno }) {
			if (document.currentScript !== script) return;
			error = Object.assign(thrown, { stack: \`\${url}:\${lineno}:\${colno}\` });
		}
		addEventListener("error", onError);
		await new Promise((resolve) => {
			script.onload = script.onerror = resolve;
			document.head.append(script);
			if ("text" in source) resolve(undefined);
		});
		removeEventListener("error", onError);
		script.remove();
		return {
			hasRun: "hasRun" in script.dataset,
			error
		};
	}
}`],
disableHydration: [[], `function disableHydration() {
	for (const marker of document.querySelectorAll("darkroom-island")) {
		marker.removeAttribute("data-hydrate");
	}
}`],
elementsIn: [[], `function elementsIn(root, selector) {
	const found = [...root.querySelectorAll(selector)];
	for (const { shadowRoot } of root.querySelectorAll("*")) {
		if (shadowRoot) found.push(...elementsIn(shadowRoot, selector));
	}
	return found;
}`],
findSwap: [["unversionedPath"], `function findSwap(written, swaps) {
	if (!URL.canParse(written, document.baseURI)) return undefined;
	const { href, origin, hash } = new URL(written, document.baseURI);
	const swap = swaps[unversionedPath(href)];
	return swap && {
		...swap,
		url: origin + swap.url + hash
	};
}`],
swapStylesheet: [["findSwap"], `async function swapStylesheet(link, swaps) {
	const swap = findSwap(link.href, swaps);
	if (!swap || swap.url === link.href) return;
	const next = link.cloneNode();
	Object.assign(next, {
		href: swap.url,
		nonce: link.nonce
	});
	if (link.integrity) next.integrity = swap.integrity;
	next.media = "not all";
	link.after(next);
	if (!link.disabled) {
		await new Promise((resolve) => {
			next.onload = next.onerror = resolve;
		});
	}
	if (link.hasAttribute("media")) next.media = link.media;
	else next.removeAttribute("media");
	link.remove();
}`],
URL_ATTRIBUTES: [[], `const URL_ATTRIBUTES = [
	"src",
	"srcset",
	"href",
	"xlink:href",
	"poster",
	"data"
];`],
URL_IN_TEXT: [[], `const URL_IN_TEXT = /[^\\s"'(),]+\\.\\w+[^\\s"'(),]*/g;`],
rewriteUrls: [["URL_IN_TEXT","findSwap"], `function rewriteUrls(text, swaps) {
	const rewritten = text?.replace(URL_IN_TEXT, (url) => findSwap(url, swaps)?.url ?? url);
	return rewritten === text ? undefined : rewritten;
}`],
swapUrlsOf: [["URL_ATTRIBUTES","rewriteUrls"], `function swapUrlsOf(element, swaps) {
	for (const name of URL_ATTRIBUTES) {
		const value = rewriteUrls(element.getAttribute(name), swaps);
		if (value) element.setAttribute(name, value);
	}
	if (element.hasAttribute("style")) {
		const css = rewriteUrls(element.style.cssText, swaps);
		if (css) element.style.cssText = css;
	}
	if (element.localName === "style") {
		const css = rewriteUrls(element.textContent, swaps);
		if (css) element.textContent = css;
	}
}`],
swapAll: [["elementsIn","swapStylesheet","swapUrlsOf"], `async function swapAll(swaps) {
	const urls = Object.keys(swaps);
	if (urls.length === 0) return;
	const onlyStyles = urls.every((url) => url.endsWith(".css"));
	const selector = onlyStyles ? "link, style" : "*";
	const loads = [];
	for (const element of elementsIn(document, selector)) {
		if (element.matches("link[rel~=stylesheet i]")) {
			loads.push(swapStylesheet(element, swaps));
		} else if (!element.matches("a, script, link:not([rel*=icon i])")) {
			swapUrlsOf(element, swaps);
		}
	}
	await Promise.all(loads);
}`],
whenLoaded: [[], `function whenLoaded(action) {
	if (document.readyState === "complete") action();
	else addEventListener("load", action);
}`],
STACK_FRAME: [[], `const STACK_FRAME = /https?:\\/\\/[^/\\s]+(\\/[^\\s)]*:\\d+:\\d+)/g;`],
MAX_FRAMES: [[], `const MAX_FRAMES = 20;`],
explainThrown: [["MAX_FRAMES","STACK_FRAME"], `async function explainThrown(thrown, traceUrl) {
	const url = new URL(traceUrl);
	const frames = [...String(Object(thrown).stack).matchAll(STACK_FRAME)];
	for (const [, frame] of frames.slice(0, MAX_FRAMES)) {
		url.searchParams.append("at", frame);
	}
	const place = await fetch(url).then((response) => response.json()).catch(() => ({}));
	const isOtherObject = thrown instanceof Object && !(thrown instanceof Error);
	return {
		place: "In the page",
		frame: [],
		...place,
		reason: isOtherObject ? "An object was thrown: see the console" : String(thrown),
		fix: "Correct it and save: the update runs again"
	};
}`],
isPageFailing: [[], `async function isPageFailing() {
	const response = await fetch(location.href).catch(() => undefined);
	return response !== undefined && response.status >= 500;
}`],
Client: [["BLAME_MS","FetchedScripts","Overlay","PatchLoader","QUEUE_TIMEOUT_MS","disableHydration","explainThrown","followServer","isPageFailing","swapAll","whenLoaded"], `class Client {
	#page;
	#script;
	#overlay = new Overlay();
	#patches;
	#fetched;
	#boot;
	#revision;
	#queue = Promise.resolve();
	#buildErrors;
	#thrown;
	#updatedAt = -Infinity;
	#hasLostPatch = false;
	constructor(page, script) {
		const [boot, revision] = script.dataset.revision.split(".").map(Number);
		this.#page = page;
		this.#script = script;
		this.#patches = new PatchLoader(script.nonce ?? "");
		this.#fetched = new FetchedScripts(this.#urlOf(".").href);
		this.#boot = boot;
		this.#revision = revision;
	}
	start() {
		this.#page.requestUpdate = () => this.#enqueue(() => this.#updateRealms());
		this.#page.requestReload = () => this.#reload();
		addEventListener("error", ({ error }) => this.#onUncaught(error));
		addEventListener("unhandledrejection", ({ reason }) => this.#onUncaught(reason));
		followServer(this.#urlOf("events").href, (state) => this.#receive(state));
	}
	#receive(state) {
		const isOld = state.boot < this.#boot || state.boot === this.#boot && state.revision < this.#revision;
		if (isOld) return;
		const seen = state.changes.length - (state.revision - this.#revision);
		const changes = state.changes.slice(seen);
		const hasLostTrack = state.boot > this.#boot || seen < 0;
		if (hasLostTrack || changes.some(({ reloads }) => reloads)) {
			this.#reload(changes.findLast(({ removed }) => removed)?.removed);
			return;
		}
		this.#revision = state.revision;
		for (const change of changes) this.#enqueue(() => this.#apply(change));
		this.#buildErrors = state;
		this.#showProblems();
	}
	#enqueue(task) {
		const timer = setTimeout(() => this.#reload(), QUEUE_TIMEOUT_MS);
		this.#queue = this.#queue.then(() => {
			clearTimeout(timer);
			return task();
		}).catch((error) => {
			console.error(error);
			return this.#reload();
		});
	}
	async #apply({ swaps, patch, entries = [] }) {
		if (patch && this.#hasLostPatch) return await this.#reload();
		if (patch) disableHydration();
		const [, error] = await Promise.all([swapAll(swaps), patch ? this.#patches.load(this.#urlOf(patch).href) : undefined]);
		if (error) {
			this.#hasLostPatch = true;
			this.#onUpdate();
			return await this.#showThrown(error);
		}
		if (patch) await this.#updateRealms();
		const hasUnreachable = () => entries.some((url) => this.#isUnreachable(url));
		if (!hasUnreachable()) return;
		whenLoaded(() => {
			if (hasUnreachable()) this.#reload();
		});
	}
	#isUnreachable(url) {
		const started = [...this.#page.realms.values()].flatMap(({ entries }) => [...entries.values()]);
		return this.#fetched.has(url) && !started.some(({ setup }) => setup.url === url);
	}
	async #updateRealms() {
		for (const realm of this.#page.realms.values()) {
			try {
				const isApplied = await realm.update(() => this.#onUpdate());
				if (!isApplied) return await this.#reload();
			} catch (error) {
				console.error(error);
				await this.#showThrown(error);
			}
		}
	}
	#onUpdate() {
		this.#updatedAt = performance.now();
		this.#thrown = undefined;
		this.#showProblems();
	}
	#onUncaught(error) {
		const followsUpdate = performance.now() - this.#updatedAt < BLAME_MS;
		if (followsUpdate && error) this.#showThrown(error);
	}
	async #showThrown(error) {
		const updatedAt = this.#updatedAt;
		const problem = await explainThrown(error, this.#urlOf("trace"));
		if (updatedAt === this.#updatedAt) this.#thrown ??= problem;
		this.#showProblems();
	}
	#showProblems() {
		const { errors = [], errorCount = 0 } = this.#buildErrors ?? {};
		if (errorCount === 0 && this.#thrown) this.#overlay.show([this.#thrown], 1);
		else this.#overlay.show(errors, errorCount);
	}
	async #reload(removed) {
		if (removed && await isPageFailing()) {
			this.#overlay.show([{
				place: removed,
				reason: "The page fails now that this asset is gone",
				frame: [],
				fix: "Restore it, or correct the template"
			}], 1);
			return;
		}
		this.#boot = Infinity;
		await fetch(this.#urlOf("ready")).then((response) => response.text()).catch(() => {});
		try {
			for (const realm of this.#page.realms.values()) {
				realm.emit("vite:beforeFullReload", { type: "full-reload" });
			}
		} finally {
			location.reload();
		}
	}
	#urlOf(name) {
		return new URL(name, this.#script.src);
	}
}`],
startClient: [["Client","hotPage"], `function startClient(key) {
	const page = hotPage(key);
	if (page.requestUpdate) return;
	new Client(page, document.currentScript).start();
}`],
ForeignModule: [[], `class ForeignModule {
	body;
	requests = [];
	isAsync;
	#entry;
	#loaded;
	#namespaces = new Map();
	constructor(entry) {
		this.#entry = entry;
		this.isAsync = entry.format === "async";
		this.body = this.isAsync ? this.#runAsync() : this.#run();
	}
	get exports() {
		if (this.isAsync && !this.#loaded) return {};
		this.#loaded ??= { exports: this.#entry.load() };
		return this.#loaded.exports;
	}
	namespaceFor(importer) {
		if (this.isAsync) return this.exports;
		const interop = this.#usesNodeInterop(importer);
		if (!this.#namespaces.has(interop)) {
			this.#namespaces.set(interop, this.#createNamespace(importer));
		}
		return this.#namespaces.get(interop);
	}
	getter(name, importer) {
		if (name !== "default" || this.#entry.format !== "commonjs") {
			return () => this.exports[name];
		}
		const ignoresMarker = this.#usesNodeInterop(importer);
		return () => {
			const { exports } = this;
			const hasOwnDefault = exports?.__esModule && Object.hasOwn(exports, "default");
			return hasOwnDefault && !ignoresMarker ? exports.default : exports;
		};
	}
	*#run() {
		this.exports;
	}
	async *#runAsync() {
		this.#loaded = { exports: await this.#entry.load() };
	}
	#usesNodeInterop(importer) {
		return this.#entry.format === "commonjs" && /\\.m[jt]s$/.test(importer);
	}
	#createNamespace(importer) {
		const exports = Object(this.exports);
		const isModule = this.#entry.format === "module";
		const names = new Set(Object.getOwnPropertyNames(exports));
		if (isModule) names.delete("__esModule");
		else names.add("default");
		const namespace = Object.create(isModule ? null : Object.getPrototypeOf(exports), { [Symbol.toStringTag]: { value: "Module" } });
		for (const name of names) {
			const { enumerable = true } = Object.getOwnPropertyDescriptor(exports, name) ?? {};
			const get = this.getter(name, importer);
			Object.defineProperty(namespace, name, {
				get,
				enumerable
			});
		}
		return namespace;
	}
}`],
createNamespace: [[], `function createNamespace(members) {
	const getters = new Map(members);
	const target = Object.create(null);
	for (const [name] of members) {
		Object.defineProperty(target, name, {
			writable: true,
			enumerable: true
		});
	}
	Object.defineProperty(target, Symbol.toStringTag, { value: "Module" });
	function describe(_, key) {
		const get = getters.get(key);
		return get ? {
			value: get(),
			writable: true,
			enumerable: true,
			configurable: false
		} : Reflect.getOwnPropertyDescriptor(target, key);
	}
	const traps = {
		get: (_, key) => getters.has(key) ? getters.get(key)() : target[key],
		set: () => false,
		ownKeys: () => [...getters.keys(), Symbol.toStringTag],
		getOwnPropertyDescriptor: describe,
		defineProperty(_, key, wanted) {
			if (!getters.has(key)) return Reflect.defineProperty(target, key, wanted);
			const actual = describe(target, key);
			return Object.entries(wanted).every(([field, value]) => field in actual && Object.is(value, Reflect.get(actual, field)));
		}
	};
	Object.setPrototypeOf(traps, null);
	return new Proxy(Object.preventExtensions(target), traps);
}`],
namespaceGetter: [["Bindings","ForeignModule"], `function namespaceGetter(realm, module, importer) {
	if (module instanceof ForeignModule) {
		return () => module.namespaceFor(importer);
	}
	return () => module.namespace ?? new Bindings(realm).namespaceOf(module, importer);
}`],
keyGetter: [[], `function keyGetter(data, key) {
	return () => Object(data())[key];
}`],
foreignGetter: [[], `function foreignGetter(modules, name) {
	return () => modules.find(({ exports }) => name in Object(exports))?.exports[name];
}`],
Bindings: [["ForeignModule","createNamespace","foreignGetter","keyGetter","namespaceGetter"], `class Bindings {
	#realm;
	#stars = new Map();
	#exports = new Map();
	constructor(realm) {
		this.#realm = realm;
	}
	bind(instance) {
		const { id, definition: { requests, imports = [] } } = instance;
		instance.requests = requests.map((request) => this.#realm.moduleAt(request));
		instance.bind?.(imports.map((origin) => {
			const [getter] = this.#resolve(origin, { importer: id });
			if (getter) return getter;
			throw new SyntaxError(\`\${id} imports "\${origin[1]}", which \${origin[0]} does not export\`);
		}));
	}
	namespaceOf(module, importer) {
		if (module instanceof ForeignModule) return module.namespaceFor(importer);
		if (module.namespace) return module.namespace;
		const members = [];
		for (const name of [...new Set(this.#namesOf(module))].sort()) {
			const getters = this.#resolve([module.id, name], { module });
			if (getters.length === 1) members.push([name, getters[0]]);
		}
		module.namespace = createNamespace(members);
		return module.namespace;
	}
	#namesOf(instance) {
		const { providers, foreign } = this.#starsOf(instance);
		const foreignNames = foreign.flatMap((module) => Object.keys(module.namespaceFor(instance.id)));
		const hasKeys = instance.definition.isData && this.#realm.spreadsData;
		const keys = hasKeys ? Object.keys(Object(instance.getters[0]())) : [];
		return [
			...providers.keys(),
			...foreignNames,
			...keys
		];
	}
	#resolve(start, { importer = "", module: first }) {
		const found = new Map();
		let foreignFallback;
		const queue = new Map([["", {
			origin: start,
			importer
		}]]);
		for (const { origin, importer } of queue.values()) {
			const [id, name] = origin;
			const module = origin === start && first ? first : this.#realm.moduleAt(id);
			if (name === undefined) {
				found.set(module, namespaceGetter(this.#realm, module, importer));
				continue;
			}
			if (module instanceof ForeignModule) {
				found.set(origin.join("\\0"), module.getter(name, importer));
				continue;
			}
			const follow = (next) => queue.set(next.join("\\0"), {
				origin: next,
				importer: id
			});
			const exported = this.#exportsOf(module).get(name);
			if (typeof exported === "number") {
				const getter = module.getters[exported];
				found.set(getter, getter);
			} else if (exported) {
				follow(exported);
			} else if (module.definition.isData) {
				found.set(origin.join("\\0"), keyGetter(module.getters[0], name));
			} else if (name !== "default") {
				for (const next of this.#starsToSearch(module, name)) {
					follow([next, name]);
				}
				const { foreign } = this.#starsOf(module);
				if (foreign.length > 0) foreignFallback = foreignGetter(foreign, name);
			}
		}
		if (found.size === 0 && foreignFallback) return [foreignFallback];
		return [...found.values()];
	}
	#starsToSearch(instance, name) {
		const providers = this.#starsOf(instance).providers.get(name) ?? [];
		if (providers.length <= 1) return providers.map(({ id }) => id);
		const { stars } = instance.definition;
		return stars.filter((id) => !this.#realm.foreign.has(id));
	}
	#exportsOf(instance) {
		if (!this.#exports.has(instance)) {
			this.#exports.set(instance, new Map(instance.definition.exports));
		}
		return this.#exports.get(instance);
	}
	#starsOf(root) {
		if (this.#stars.has(root)) return this.#stars.get(root);
		const stars = {
			providers: new Map(),
			foreign: []
		};
		const sources = new Set([root]);
		for (const source of sources) {
			if (source instanceof ForeignModule) {
				stars.foreign.push(source);
				continue;
			}
			for (const [name] of source.definition.exports ?? []) {
				stars.providers.set(name, [...stars.providers.get(name) ?? [], source]);
			}
			for (const id of source.definition.stars ?? []) {
				sources.add(this.#realm.moduleAt(id));
			}
		}
		this.#stars.set(root, stars);
		return stars;
	}
}`],
STYLESHEET_ID: [[], `const STYLESHEET_ID = /\\.(?:s?css|sass)$/;`],
INDEX_OR_EXTENSION: [[], `const INDEX_OR_EXTENSION = /(?:\\/index)?(?:\\.\\w+)?$/;`],
HotState: [[], `class HotState {
	onOwnUpdate;
	onImportUpdate = [];
	onDispose = [];
	onPrune = [];
	listeners = new Map();
	hasComponents = false;
}`],
stemOf: [["INDEX_OR_EXTENSION"], `function stemOf(path, base = "/") {
	const { pathname } = new URL(path, new URL(base, "file:"));
	return pathname.replace(INDEX_OR_EXTENSION, "");
}`],
idOfImport: [["STYLESHEET_ID","stemOf"], `function idOfImport({ id, definition }, specifier) {
	const { specifiers = {} } = definition;
	if (Object.hasOwn(specifiers, specifier)) return specifiers[specifier];
	const found = Object.values(specifiers).find((imported) => !STYLESHEET_ID.test(imported) && stemOf(imported) === stemOf(specifier, id));
	if (found === undefined) {
		console.warn(\`Darkroom: \${id} accepts "\${specifier}" but does not import it\`);
	}
	return found;
}`],
refreshFunctions: [[], `function refreshFunctions(instance) {
	const { id, hot, realm: { refreshers } } = instance;
	function register(type, name) {
		if (refreshers.length > 0) hot.hasComponents = true;
		for (const refresher of refreshers) {
			refresher.register(type, \`\${id} \${name}\`);
		}
	}
	function createSigner() {
		const signers = refreshers.map((refresher) => refresher.createSigner());
		return (type, ...signature) => {
			for (const sign of signers) sign(type, ...signature);
			return type;
		};
	}
	return [register, createSigner];
}`],
createHotContext: [["idOfImport","refreshFunctions"], `function createHotContext(instance) {
	const { id, realm, hot } = instance;
	const { listeners } = hot;
	function accept(imports, callback) {
		const call = (value) => callback?.(value);
		if (typeof imports === "string") {
			const ids = [idOfImport(instance, imports)];
			hot.onImportUpdate.push({
				ids,
				callback: ([only]) => call(only)
			});
		} else if (Array.isArray(imports)) {
			const ids = imports.map((specifier) => idOfImport(instance, specifier));
			hot.onImportUpdate.push({
				ids,
				callback: call
			});
		} else {
			hot.onOwnUpdate ??= [];
			hot.onOwnUpdate.push(imports ?? (() => {}));
		}
	}
	return {
		data: realm.dataOf(id),
		accept,
		acceptExports(names, callback) {
			const { exports = [], stars } = instance.definition;
			const isListed = (name) => [names].flat().includes(name);
			if (!stars && exports.every(([name]) => isListed(name))) accept(callback);
		},
		dispose(callback) {
			hot.onDispose.push(callback);
		},
		prune(callback) {
			hot.onPrune.push(callback);
		},
		invalidate(message) {
			if (!instance.isReplacement && !instance.hasRun) return;
			if (message) console.debug(\`Darkroom: \${id}: \${message}\`);
			realm.invalidated.add(id);
			realm.page.requestUpdate?.();
		},
		on(event, listener) {
			if (!listeners.has(event)) listeners.set(event, new Set());
			listeners.get(event).add(listener);
		},
		off(event, listener) {
			listeners.get(event)?.delete(listener);
		},
		send() {},
		decline() {},
		imports: () => instance.definition.requests.flatMap((request) => realm.instances.get(request) ?? []).filter((imported) => !imported.hot.onOwnUpdate),
		refresh: () => refreshFunctions(instance)
	};
}`],
nameDefault: [[], `function nameDefault(value) {
	Object.defineProperty(value, "name", { value: "default" });
}`],
readonlyBinding: [[], `function readonlyBinding(get) {
	return Object.defineProperty({}, "value", {
		get,
		set() {
			throw new TypeError("Assignment to constant variable.");
		}
	});
}`],
createMeta: [[], `function createMeta(path, base) {
	const url = new URL(path, base ?? "file:///").href;
	const resolve = (name) => new URL(name, url).href;
	return {
		__proto__: null,
		url,
		resolve
	};
}`],
Instance: [["HotState","createHotContext","createMeta","nameDefault","readonlyBinding"], `class Instance {
	id;
	definition;
	realm;
	hot = new HotState();
	body;
	isAsync;
	isReplacement;
	getters = [];
	bind;
	requests = [];
	namespace;
	constructor(definition, realm) {
		this.id = definition.id;
		this.definition = definition;
		this.realm = realm;
		this.isAsync = definition.isAsync;
		this.isReplacement = realm.used.has(this.id);
		const externals = (definition.externals ?? []).map((url) => realm.foreign.get(url).exports);
		const start = definition.create(...externals);
		this.body = start({
			link: (getters, bind) => {
				this.getters = getters;
				this.bind = bind;
			},
			name: nameDefault,
			readonly: readonlyBinding,
			meta: (path) => Object.assign(createMeta(path, realm.base), { hot: createHotContext(this) }),
			changed: () => realm.exposeExports(),
			import: (id) => realm.import(id, this.id),
			importUrl: (url) => realm.importUrl(url, this.id)
		});
		this.body.next();
	}
	get hasRun() {
		return this.root !== undefined && !this.order && !this.failure;
	}
	async dispose() {
		for (const callback of this.hot.onDispose.splice(0)) {
			await callback(this.realm.dataOf(this.id));
		}
	}
}`],
importersIn: [[], `function importersIn(realm) {
	const importers = new Map();
	for (const instance of realm.instances.values()) {
		const { requests, lazyRequests = [] } = instance.definition;
		for (const id of [...requests, ...lazyRequests]) {
			const known = importers.get(id);
			if (known) known.push(instance);
			else importers.set(id, [instance]);
		}
	}
	return importers;
}`],
failedImportersOf: [[], `function failedImportersOf(changed, { instances }, importers) {
	const dependents = new Set(changed);
	for (const id of dependents) {
		for (const importer of importers.get(id) ?? []) dependents.add(importer.id);
	}
	return [...dependents].filter((id) => instances.get(id).failure);
}`],
acceptsItself: [[], `function acceptsItself({ hasRun, hot, definition }) {
	const refreshes = hot.hasComponents && definition.exports !== undefined;
	return hasRun && (hot.onOwnUpdate !== undefined || refreshes);
}`],
acceptsImport: [[], `function acceptsImport({ failure, hot }, id) {
	return !failure && hot.onImportUpdate.some(({ ids }) => ids.includes(id));
}`],
propagate: [["acceptsImport","acceptsItself","failedImportersOf","importersIn"], `function propagate(realm, seeds) {
	const importers = importersIn(realm);
	const stale = new Set([...seeds.changed, ...failedImportersOf(seeds.changed, realm, importers)]);
	const acceptedBySelf = new Set();
	const acceptedByImporter = new Set();
	const queue = new Set([...stale, ...seeds.invalidated]);
	for (const id of queue) {
		if (!seeds.declined.has(id) && acceptsItself(realm.instances.get(id))) {
			acceptedBySelf.add(id);
			continue;
		}
		if (realm.entries.has(id)) return undefined;
		for (const importer of importers.get(id) ?? []) {
			if (acceptsImport(importer, id)) {
				acceptedByImporter.add(id);
			} else {
				stale.add(importer.id);
				queue.add(importer.id);
			}
		}
	}
	return {
		stale,
		acceptedBySelf,
		acceptedByImporter
	};
}`],
RELATIVE_URL: [[], `const RELATIVE_URL = /^\\.{0,2}\\//;`],
stylesheetLinks: [[], `function stylesheetLinks() {
	return Array.from(document.querySelectorAll("link[rel~=stylesheet]"));
}`],
linksNamed: [["stylesheetLinks","unversionedPath"], `function linksNamed(names) {
	return stylesheetLinks().filter(({ href }) => href && names.includes(unversionedPath(href)));
}`],
appendStylesheet: [["stylesheetLinks"], `function appendStylesheet(link) {
	const last = stylesheetLinks().pop();
	if (last && !document.head.contains(last)) last.after(link);
	else document.head.append(link);
	return link;
}`],
removeOnceLoaded: [[], `async function removeOnceLoaded(old, added) {
	await Promise.allSettled(added.map(({ loaded }) => loaded));
	for (const link of old) link.remove();
}`],
LAZY_MARK: [[], `const LAZY_MARK = "data-darkroom-lazy";`],
nonceOf: [[], `function nonceOf(selector) {
	const element = document.querySelector(selector);
	return element && element.nonce || "";
}`],
createStylesheetLink: [["nonceOf"], `function createStylesheetLink(href, integrity) {
	const link = Object.assign(document.createElement("link"), {
		rel: "stylesheet",
		href,
		integrity,
		crossOrigin: "anonymous",
		nonce: nonceOf("[nonce]")
	});
	link.loaded = new Promise((resolve, reject) => {
		link.onload = resolve;
		link.onerror = () => {
			link.remove();
			reject(new TypeError("Cannot load " + href));
		};
	});
	return link;
}`],
Styles: [["LAZY_MARK","appendStylesheet","createStylesheetLink","linksNamed","removeOnceLoaded","stylesheetLinks","unversionedPath"], `class Styles {
	#realm;
	#lazyIds = new Set();
	#lazyNames = [];
	constructor(realm) {
		this.#realm = realm;
	}
	async loadChunk(id) {
		if (typeof document === "undefined") return;
		this.#lazyIds.add(id);
		const sheets = this.#realm.chunkOf(id)?.styles ?? [];
		await Promise.all(sheets.map((sheet) => {
			const name = this.#nameOf(sheet);
			const [known] = linksNamed([name]);
			if (known) return known.loaded;
			this.#lazyNames.push(name);
			return appendStylesheet(this.#createLink(sheet, true)).loaded;
		}));
	}
	async applySetups(setups) {
		if (setups.length === 0) return;
		const loads = setups.map((setup) => this.#updateEntry(setup));
		await Promise.all([...loads, this.#updateLazyLinks()]);
	}
	async #updateEntry(setup) {
		const entry = this.#realm.entries.get(setup.id);
		const links = this.#linksOf(entry.setup);
		entry.setup = setup;
		if (setup.isIsland) return await this.#updateIslands(setup);
		if (this.#areLinksOf(links, setup.styles)) return;
		const added = setup.styles.map((sheet) => this.#createLink(sheet, false));
		const script = [...document.scripts].find(({ src }) => src && unversionedPath(src) === setup.url);
		if (links.length > 0) links.at(-1).after(...added);
		else if (script) script.before(...added);
		else added.forEach(appendStylesheet);
		await removeOnceLoaded(links, added);
	}
	async #updateIslands({ url, styles }) {
		const markers = document.querySelectorAll("darkroom-island");
		await Promise.all([...markers].map((marker) => {
			const [component] = marker.dataset.modules.split(" ");
			if (this.#nameOf({ url: component }) !== url) return;
			const island = marker.parentElement;
			const links = [...island.querySelectorAll(":scope > link")];
			if (this.#areLinksOf(links, styles)) return;
			const added = styles.map((sheet) => this.#createLink(sheet, false));
			marker.previousElementSibling.before(...added);
			return removeOnceLoaded(links, added);
		}));
	}
	async #updateLazyLinks() {
		const lazyLinks = linksNamed(this.#lazyNames).filter((link) => link.hasAttribute(LAZY_MARK));
		const wanted = this.#lazySheets(lazyLinks);
		this.#lazyNames = wanted.map((sheet) => this.#nameOf(sheet));
		const isInOrder = !this.#hasEntryLinkAfter(lazyLinks[0]);
		if (isInOrder && this.#areLinksOf(lazyLinks, wanted)) return;
		const added = wanted.map((sheet) => this.#createLink(sheet, true));
		await removeOnceLoaded(lazyLinks, added.map(appendStylesheet));
	}
	#lazySheets(lazyLinks) {
		const byName = new Map([...this.#lazyIds].flatMap((id) => this.#realm.chunkOf(id)?.styles ?? []).map((sheet) => [this.#nameOf(sheet), sheet]));
		for (const link of stylesheetLinks()) {
			if (!lazyLinks.includes(link)) byName.delete(unversionedPath(link.href));
		}
		return [...byName.values()];
	}
	#hasEntryLinkAfter(link) {
		if (!link) return false;
		const all = stylesheetLinks();
		return [...this.#realm.entries.values()].flatMap(({ setup }) => this.#linksOf(setup)).some((entryLink) => all.indexOf(entryLink) > all.indexOf(link));
	}
	#linksOf({ styles }) {
		return linksNamed(styles.map((sheet) => this.#nameOf(sheet))).filter((link) => !link.matches("[name=darkroom-island] > link"));
	}
	#areLinksOf(links, sheets) {
		const pathOf = (url) => new URL(url, this.#realm.base).pathname;
		return links.map(({ href }) => pathOf(href)).join() === sheets.map(({ url }) => pathOf(url)).join();
	}
	#createLink({ url, integrity }, isLazy) {
		const { href } = new URL(url, this.#realm.base);
		const link = createStylesheetLink(href, integrity);
		link.toggleAttribute(LAZY_MARK, isLazy);
		return link;
	}
	#nameOf({ url }) {
		return unversionedPath(new URL(url, this.#realm.base).href);
	}
}`],
finishAsync: [[], `function finishAsync(module) {
	module.order = 0;
	module.resolve?.();
}`],
failAsync: [[], `function failAsync(first, error) {
	const stack = [first];
	while (stack.length > 0) {
		const module = stack.pop();
		if (module.failure) continue;
		module.failure = { error };
		module.reject?.(error);
		stack.push(...[...module.parents].reverse());
	}
}`],
resumeParents: [["failAsync","finishAsync","startAsync"], `function resumeParents(module) {
	finishAsync(module);
	const ready = [];
	const stack = [module];
	while (stack.length > 0) {
		for (const parent of stack.pop().parents) {
			if (parent.failure || parent.root.failure || --parent.pending) continue;
			ready.push(parent);
			if (!parent.isAsync) stack.push(parent);
		}
	}
	for (const parent of ready.sort((a, b) => a.order - b.order)) {
		if (parent.failure) continue;
		if (parent.isAsync) {
			startAsync(parent);
			continue;
		}
		try {
			parent.body.next();
			finishAsync(parent);
		} catch (error) {
			failAsync(parent, error);
		}
	}
}`],
startAsync: [["failAsync","resumeParents"], `function startAsync(module) {
	module.body.next().then(() => module.failure || resumeParents(module), (error) => failAsync(module, error));
}`],
evaluateInOrder: [["startAsync"], `function evaluateInOrder(root, turns) {
	const stack = [];
	let count = 0;
	function* visit(module) {
		if (module.failure) throw module.failure.error;
		if (module.index) return;
		module.index = module.low = ++count;
		module.pending = 0;
		module.parents = [];
		stack.push(module);
		for (const request of module.requests) {
			yield request;
			const other = request.root ?? request;
			if (!request.root) module.low = Math.min(module.low, request.low);
			else if (other.failure) throw other.failure.error;
			if (!other.order) continue;
			module.pending++;
			other.parents.push(module);
		}
		if (module.pending || module.isAsync) {
			module.order = ++turns.asyncCount;
			if (!module.pending) startAsync(module);
		} else module.body.next();
		while (module.low === module.index && !module.root) {
			stack.pop().root = module;
		}
	}
	try {
		const calls = [visit(root)];
		while (calls.length > 0) {
			const { done, value } = calls[calls.length - 1].next();
			if (done) calls.pop();
			else calls.push(visit(value));
		}
	} catch (error) {
		for (const module of stack) {
			module.failure = { error };
			module.root = module;
		}
		throw error;
	}
}`],
evaluate: [["evaluateInOrder"], `function evaluate(entry, turns) {
	const root = entry.root ?? entry;
	return root.promise ??= new Promise((resolve, reject) => {
		evaluateInOrder(root, turns);
		if (root.order) Object.assign(root, {
			resolve,
			reject
		});
		else resolve();
	});
}`],
reactRefresher: [[], `function reactRefresher(library) {
	library.injectIntoGlobalHook(globalThis);
	return {
		register: library.register,
		createSigner: library.createSignatureFunctionForTransform,
		isComponent: library.isLikelyComponentType,
		flush: library.performReactRefresh
	};
}`],
preactRefresher: [[], `function preactRefresher(utils) {
	const scope = Object(globalThis);
	const core = scope.__PREFRESH__;
	const isContext = (value) => Object(value).Provider === value;
	return {
		register(type, id) {
			if (!isContext(type)) core.register(type, id);
		},
		createSigner() {
			let status = "begin";
			let first;
			return (type, key, forceReset, getHooks) => {
				first ??= type;
				status = core.sign(type ?? first, key, forceReset, getHooks, status);
			};
		},
		isComponent: (value) => !isContext(value) && utils.isComponent(value),
		flush() {
			scope.__PREFRESH__ = core;
			utils.flush();
		}
	};
}`],
createRefreshers: [["preactRefresher","reactRefresher"], `function createRefreshers({ react, preact }, load) {
	const refreshers = [];
	if (react) refreshers.push(reactRefresher(load(react[0])));
	if (preact) {
		load(preact[0]);
		refreshers.push(preactRefresher(load(preact[1])));
	}
	return refreshers;
}`],
newSetups: [[], `function newSetups({ page, entries }) {
	return [...entries].flatMap(([id, { setup }]) => {
		const latest = page.setups.get(id) ?? setup;
		return latest === setup ? [] : [latest];
	});
}`],
prepareFor: [[], `async function prepareFor(realm, next) {
	const { setup } = realm.entries.get(next.id);
	const isSame = (a, b) => JSON.stringify(a) === JSON.stringify(b);
	const keepsLibraries = Object.keys(next.refresh).length === 0 || isSame(next.refresh, realm.libraries);
	const keepsPackages = next.packages.every((url, index) => url === (realm.packageUrls[index] ?? url));
	if (!isSame(next.exports, setup.exports)) return false;
	if (!keepsLibraries || !keepsPackages) return false;
	for (const url of next.packages.slice(realm.packageUrls.length)) {
		const { default: table } = await import(new URL(url, realm.base).href);
		if (Object.keys(table).some((id) => realm.instances.has(id))) return false;
		realm.addPackages(url, table);
	}
	return true;
}`],
takeDefinitions: [[], `function takeDefinitions(realm) {
	const changed = new Set();
	for (const [id, definition] of realm.page.definitions) {
		if (realm.definitions.get(id)?.version === definition.version) continue;
		realm.definitions.set(id, definition);
		changed.add(id);
	}
	if (changed.size > 0) {
		for (const id of realm.unfinished) changed.add(id);
		realm.unfinished.clear();
	}
	return [...changed].filter((id) => realm.moduleAt(id));
}`],
runInLoadOrder: [[], `async function runInLoadOrder(realm, ids) {
	const { isAsync } = realm.link(ids);
	if (isAsync) await 0;
	const pending = new Set(ids);
	for (const id of realm.loadOrder()) {
		if (pending.has(id)) await realm.evaluate(id);
	}
}`],
restore: [[], `async function restore({ instances, unfinished }, { old, added }) {
	const dropped = added.flatMap((id) => instances.get(id) ?? []);
	for (const id of added) instances.delete(id);
	for (const [id, instance] of old) {
		instances.set(id, instance);
		unfinished.add(id);
	}
	await Promise.allSettled(dropped.map((instance) => instance.dispose()));
}`],
reexports: [[], `function reexports({ definition }, id) {
	const { stars = [], exports = [] } = definition;
	return stars.includes(id) || exports.some(([, origin]) => typeof origin !== "number" && origin[0] === id);
}`],
rebindImporters: [["Bindings","importersIn","reexports"], `function rebindImporters(realm, replaced) {
	const importers = importersIn(realm);
	const outdated = new Set();
	const sources = new Set(replaced);
	for (const id of sources) {
		for (const importer of importers.get(id) ?? []) {
			if (replaced.has(importer.id)) continue;
			outdated.add(importer);
			if (!reexports(importer, id)) continue;
			importer.namespace = undefined;
			sources.add(importer.id);
		}
	}
	const bindings = new Bindings(realm);
	for (const instance of outdated) bindings.bind(instance);
}`],
idsThatRan: [[], `function idsThatRan({ instances }, ids) {
	return [...ids].filter((id) => instances.get(id).hasRun);
}`],
callAndReport: [[], `function callAndReport(callback, value) {
	try {
		callback(value);
	} catch (error) {
		reportError(error);
	}
}`],
FRAMEWORK_KEY: [[], `const FRAMEWORK_KEY = /^(?:_.*|type|render|compare|displayName|defaultProps|propTypes|contextType)$/;`],
haveSameStatics: [["FRAMEWORK_KEY"], `function haveSameStatics(a, b) {
	const [one, other] = [Object(a), Object(b)];
	return Object.keys({
		...one,
		...other
	}).every((key) => FRAMEWORK_KEY.test(key) || Object.is(one[key], other[key]));
}`],
refreshExports: [["haveSameStatics"], `function refreshExports(instance, oldExports) {
	const { id, realm } = instance;
	const unmatched = new Map(Object.entries(oldExports));
	let isRefreshed = true;
	for (const [name, value] of Object.entries(realm.namespaceOf(id))) {
		const old = unmatched.get(name);
		const existed = unmatched.delete(name);
		const refreshers = realm.refreshers.filter((refresher) => refresher.isComponent(value));
		const isComponent = refreshers.length > 0;
		isRefreshed &&= existed && (Object.is(value, old) || isComponent && haveSameStatics(old, value));
		if (!old || old === value) continue;
		for (const refresher of refreshers) {
			refresher.register(old, \`\${id} export \${name}\`);
			refresher.register(value, \`\${id} export \${name}\`);
		}
	}
	return isRefreshed && unmatched.size === 0;
}`],
acceptOwnUpdate: [["callAndReport","refreshExports"], `function acceptOwnUpdate(instance, old, oldExports) {
	const { id, realm } = instance;
	const callbacks = old.hot.onOwnUpdate;
	if (callbacks) {
		for (const callback of callbacks) {
			callAndReport(callback, realm.namespaceOf(id));
		}
	} else if (oldExports && !refreshExports(instance, oldExports)) {
		realm.invalidated.add(id);
	}
}`],
notifyImporters: [["callAndReport"], `function notifyImporters(realm, { stale, acceptedByImporter }) {
	const isNew = (id) => acceptedByImporter.has(id) && realm.instances.get(id).hasRun;
	for (const { id, hot } of [...realm.instances.values()]) {
		if (stale.has(id)) continue;
		for (const { ids, callback } of hot.onImportUpdate) {
			if (!ids.some(isNew)) continue;
			const namespaces = ids.map((imported) => isNew(imported) ? realm.namespaceOf(imported) : undefined);
			callAndReport(callback, namespaces);
		}
	}
}`],
replaceModules: [["acceptOwnUpdate","idsThatRan","notifyImporters","rebindImporters","restore","runInLoadOrder"], `async function replaceModules(realm, plan) {
	const { instances } = realm;
	const { stale, acceptedBySelf, acceptedByImporter } = plan;
	const accepted = [...acceptedBySelf, ...acceptedByImporter];
	const old = new Map([...stale].map((id) => [id, instances.get(id)]));
	const oldExports = new Map([...old.values()].filter(({ hasRun, hot }) => hasRun && hot.hasComponents).map(({ id }) => [id, { ...realm.namespaceOf(id) }]));
	let added = [];
	try {
		for (const instance of old.values()) await instance.dispose();
		for (const id of stale) instances.delete(id);
		await realm.loadExternals(accepted);
		added = realm.unlinked(accepted);
		await runInLoadOrder(realm, added);
	} catch (error) {
		await restore(realm, {
			old,
			added
		});
		throw error;
	}
	rebindImporters(realm, stale);
	for (const id of idsThatRan(realm, acceptedBySelf)) {
		acceptOwnUpdate(instances.get(id), old.get(id), oldExports.get(id));
	}
	notifyImporters(realm, plan);
}`],
runRounds: [["propagate","replaceModules"], `async function runRounds(realm, edited) {
	const declined = new Set();
	let changed = edited;
	do {
		const invalidated = [...realm.invalidated].filter((id) => realm.instances.has(id) && !declined.has(id));
		realm.invalidated.clear();
		for (const id of invalidated) declined.add(id);
		const plan = propagate(realm, {
			changed,
			invalidated,
			declined
		});
		if (!plan) return false;
		await replaceModules(realm, plan);
		changed = [];
	} while (realm.invalidated.size > 0);
	return true;
}`],
prune: [[], `async function prune(realm) {
	const { instances, used } = realm;
	const reached = new Set(realm.loadOrder());
	for (const id of used) if (!reached.has(id)) used.delete(id);
	for (const [id, instance] of instances) {
		if (reached.has(id)) continue;
		instances.delete(id);
		await instance.dispose();
		for (const callback of instance.hot.onPrune) {
			await callback(realm.dataOf(id));
		}
		realm.data.delete(id);
	}
}`],
updateRealm: [["newSetups","prepareFor","prune","runRounds","takeDefinitions"], `async function updateRealm(realm, onRun) {
	const setups = newSetups(realm);
	for (const setup of setups) {
		if (!await prepareFor(realm, setup)) return false;
	}
	const changed = takeDefinitions(realm);
	if (changed.some((id) => realm.foreign.has(id))) return false;
	const stylesLoaded = realm.styles.applySetups(setups);
	if (changed.length > 0 || realm.invalidated.size > 0) {
		const updates = changed.map((path) => ({
			type: "js-update",
			path
		}));
		onRun();
		realm.emit("vite:beforeUpdate", {
			type: "update",
			updates
		});
		if (!await runRounds(realm, changed)) return false;
		await prune(realm);
		realm.exposeExports();
		for (const refresher of realm.refreshers) refresher.flush();
		realm.emit("vite:afterUpdate", {
			type: "update",
			updates
		});
	}
	await stylesLoaded;
	return true;
}`],
Realm: [["Bindings","ForeignModule","Instance","RELATIVE_URL","Styles","createRefreshers","evaluate","updateRealm"], `class Realm {
	page;
	base;
	entries = new Map();
	definitions = new Map();
	instances = new Map();
	foreign = new Map();
	data = new Map();
	used = new Set();
	invalidated = new Set();
	unfinished = new Set();
	styles = new Styles(this);
	packageUrls = [];
	libraries = {};
	refreshers = [];
	asyncCount = 0;
	#fileUrls = new Map();
	constructor(page, base) {
		this.page = page;
		this.base = base;
	}
	get spreadsData() {
		return [...this.entries.values()].some(({ setup }) => setup.spreadsData);
	}
	define(definitions, url) {
		for (const definition of definitions) {
			const { id } = definition;
			if (!this.#fileUrls.has(id)) this.#fileUrls.set(id, url);
			if (!this.definitions.has(id)) this.definitions.set(id, definition);
		}
	}
	addPackages(url, table) {
		if (!this.packageUrls.includes(url)) this.packageUrls.push(url);
		for (const [id, entry] of Object.entries(table)) {
			this.#addForeign(id, entry);
		}
	}
	addExternal(url, namespace) {
		this.#addForeign(url, {
			format: "module",
			load: () => namespace
		});
	}
	async loadExternals(roots) {
		const urls = this.unlinked(roots).flatMap((id) => this.definitions.get(id)?.externals ?? []);
		for (const url of urls) {
			if (!this.foreign.has(url)) this.addExternal(url, await import(url));
		}
	}
	moduleAt(id) {
		return this.foreign.get(id) ?? this.instances.get(id);
	}
	dataOf(id) {
		if (!this.data.has(id)) this.data.set(id, {});
		return this.data.get(id);
	}
	namespaceOf(id, importer = "") {
		return new Bindings(this).namespaceOf(this.moduleAt(id), importer);
	}
	unlinked(roots) {
		return this.#inLoadOrder(roots, (id) => !this.moduleAt(id));
	}
	loadOrder() {
		const libraries = Object.values(this.libraries).flat();
		const roots = new Set([...libraries, ...this.entries.keys()]);
		const order = new Set();
		const isNext = (id) => this.used.has(id) && !order.has(id);
		for (const root of roots) {
			for (const id of this.#inLoadOrder([root], isNext)) {
				order.add(id);
				const { lazyRequests = [] } = this.definitions.get(id);
				for (const request of lazyRequests) roots.add(request);
			}
		}
		return [...order];
	}
	link(roots) {
		const added = this.unlinked(roots).map((id) => {
			const definition = this.definitions.get(id);
			if (!definition) throw new TypeError(\`Cannot find the module \${id}\`);
			return new Instance(definition, this);
		});
		for (const instance of added) {
			this.instances.set(instance.id, instance);
			this.used.add(instance.id);
		}
		const bindings = new Bindings(this);
		for (const instance of added) bindings.bind(instance);
		return { isAsync: added.some(({ isAsync }) => isAsync) };
	}
	evaluate(id) {
		return evaluate(this.moduleAt(id), this);
	}
	importUrl(specifier, importer) {
		const url = String(specifier);
		const base = this.#fileUrls.get(importer) ?? this.base;
		return import(RELATIVE_URL.test(url) ? new URL(url, base).href : url);
	}
	async import(id, importer) {
		const { url } = this.chunkOf(id) ?? {};
		const stylesLoaded = this.styles.loadChunk(id);
		const isMissing = (needed) => !this.definitions.has(needed);
		if (url && this.unlinked([id]).some(isMissing)) {
			const { href } = new URL(url, this.base);
			const chunk = await import(href);
			this.define(chunk.default, href);
		}
		await this.loadExternals([id]);
		await stylesLoaded;
		const { isAsync } = this.link([id]);
		const module = this.moduleAt(id);
		if (isAsync) await 0;
		await evaluate(module, this);
		return new Bindings(this).namespaceOf(module, importer);
	}
	chunkOf(id) {
		return [...this.entries.values()].map(({ setup }) => setup.chunks[id]).find(Boolean);
	}
	startRefreshers({ refresh }) {
		if (this.refreshers.length > 0) return;
		this.libraries = refresh;
		this.refreshers = createRefreshers(refresh, (id) => {
			this.link([id]);
			this.evaluate(id);
			return this.namespaceOf(id);
		});
	}
	exposeExports() {
		for (const [id, { expose }] of this.entries) {
			const hasRun = this.instances.get(id)?.hasRun ?? true;
			if (hasRun) expose?.(this.namespaceOf(id));
		}
	}
	emit(event, payload) {
		for (const { hot } of this.instances.values()) {
			hot.listeners.get(event)?.forEach((listener) => listener(payload));
		}
	}
	update(onRun) {
		return updateRealm(this, onRun);
	}
	#inLoadOrder(roots, follows) {
		const found = new Set();
		const stack = [...roots].reverse();
		while (stack.length > 0) {
			const id = stack.pop();
			if (found.has(id) || !follows(id)) continue;
			found.add(id);
			const requests = this.definitions.get(id)?.requests ?? [];
			stack.push(...[...requests].reverse());
		}
		return [...found];
	}
	#addForeign(id, entry) {
		if (!this.foreign.has(id)) this.foreign.set(id, new ForeignModule(entry));
	}
}`],
classicBase: [[], `function classicBase() {
	const { document, location } = globalThis;
	const script = document?.currentScript;
	return script?.src || document?.baseURI || location?.href;
}`],
realmFor: [["Realm","classicBase","hotPage"], `function realmFor({ key, setup, isModule, base }) {
	const page = hotPage(key);
	const name = isModule ? "" : setup.id;
	if (!isModule || !page.realms.has(name)) {
		page.realms.set(name, new Realm(page, base ?? classicBase()));
	}
	return page.realms.get(name);
}`],
runAsyncEntry: [[], `async function runAsyncEntry(realm, { setup, isModule }) {
	await 0;
	try {
		await realm.evaluate(setup.id);
	} catch (error) {
		if (isModule || !globalThis.reportError) throw error;
		reportError(error);
	}
	realm.exposeExports();
}`],
runAtOnce: [[], `function runAtOnce(realm, id) {
	realm.evaluate(id).catch(() => {});
	const { failure } = realm.moduleAt(id);
	if (failure) throw failure.error;
	realm.exposeExports();
}`],
startEntry: [["realmFor","runAsyncEntry","runAtOnce"], `function startEntry(definitions, file) {
	const { setup, expose } = file;
	const realm = realmFor(file);
	realm.define(definitions, file.base ?? realm.base);
	for (const [index, table] of file.packages.entries()) {
		realm.addPackages(setup.packages[index], table);
	}
	for (const [url, namespace] of Object.entries(file.externals)) {
		realm.addExternal(url, namespace);
	}
	realm.entries.set(setup.id, {
		setup,
		expose
	});
	realm.startRefreshers(setup);
	try {
		realm.link([setup.id]);
	} catch (error) {
		if (realm.page.definitions.size > 0) realm.page.requestReload?.();
		throw error;
	}
	realm.page.requestUpdate?.();
	return file.isAsync ? runAsyncEntry(realm, file) : runAtOnce(realm, setup.id);
}`],
PLACEMENTS: [[], `const PLACEMENTS = {
	append: "append",
	prepend: "prepend",
	before: "before",
	after: "after",
	replace: "replaceWith"
};`],
renderQueue: [[], `let renderQueue;`],
withRenderQueue: [["renderQueue"], `function withRenderQueue(action) {
	if (renderQueue) return action();
	const callbacks = renderQueue = [];
	try {
		action();
	} finally {
		renderQueue = undefined;
	}
	for (const callback of callbacks) callback();
}`],
Component: [["PLACEMENTS","renderQueue","withRenderQueue"], `class Component {
	constructor(Template) {
		this.template = new Template(this);
	}
	render() {
		const initial = !this.node;
		if (initial && !renderQueue) {
			throw "A component must be mounted, or rendered by another, first";
		}
		withRenderQueue(() => {
			this.node = this.template.render();
			renderQueue.push(() => this.didRender?.(initial));
		});
		return this.node;
	}
	mount(...args) {
		const placement = args.find((arg) => typeof arg === "string") ?? "append";
		const target = args.find((arg) => typeof arg === "object") ?? document.body;
		if (!Object.keys(PLACEMENTS).includes(placement)) {
			throw \`Unknown placement "\${placement}"\`;
		}
		withRenderQueue(() => target[PLACEMENTS[placement]](this.render()));
	}
}`],
INSTANCES_BY_NODE: [[], `const INSTANCES_BY_NODE = new WeakMap();`],
readCall: [[], `function readCall(subject, args) {
	const attributes = args.slice(0, -1);
	const packed = args[args.length - 1];
	const key = attributes.length % 2 ? attributes.pop() : undefined;
	return {
		subject,
		attributes,
		key,
		place: packed >> 3,
		flags: packed & 7
	};
}`],
OBJECT_IDS: [[], `const OBJECT_IDS = {
	byObject: new WeakMap(),
	count: 0
};`],
keyedId: [["OBJECT_IDS"], `function keyedId({ key, place }) {
	if (!key && key !== 0) return undefined;
	if (typeof key !== "object") return \`\${place} \${key}\`;
	const { byObject } = OBJECT_IDS;
	if (!byObject.has(key)) byObject.set(key, ++OBJECT_IDS.count);
	return \`\${place} object \${byObject.get(key)}\`;
}`],
ELEMENT: [[], `const ELEMENT = 1;`],
XMLNS: [[], `const XMLNS = 4;`],
setAttribute: [[], `function setAttribute(element, name, given) {
	const value = name === "class" && Array.isArray(given) ? given.filter(Boolean).join(" ") || null : given;
	const property = \`\${element.localName} \${name}\`;
	if (property === "input value") {
		Object.assign(element, { value: value ?? null });
	} else if (property === "input checked" || property === "option selected") {
		Object.assign(element, { [name]: Boolean(value) });
	} else if (value === null || value === undefined || value === false) {
		element.removeAttribute(name);
	} else {
		const text = value === true ? "" : String(value);
		if (element.getAttribute(name) === text) return;
		if (name.startsWith("xlink:")) {
			element.setAttributeNS("http://www.w3.org/1999/xlink", name, text);
		} else element.setAttribute(name, text);
	}
}`],
renderElement: [["XMLNS","setAttribute"], `function renderElement({ subject, attributes, flags }, known, parent) {
	const tag = subject;
	const namespace = () => attributes.find((_, i) => i % 2 && attributes[i - 1] === "xmlns") ?? parent.namespaceURI;
	const element = known ?? (flags & XMLNS ? document.createElementNS(namespace(), tag) : document.createElement(tag));
	for (let i = 0; i < attributes.length; i += 2) {
		setAttribute(element, attributes[i], attributes[i + 1]);
	}
	return element;
}`],
insertNode: [[], `function insertNode(parent, node, before) {
	const isMove = node.parentNode === parent && node.isConnected;
	if (parent.moveBefore && isMove) parent.moveBefore(node, before);
	else parent.insertBefore(node, before);
}`],
CHILDLESS: [[], `const CHILDLESS = 2;`],
rendersItself: [[], `function rendersItself(value) {
	return typeof value?.render === "function";
}`],
Renderer: [["CHILDLESS","ELEMENT","insertNode","keyedId","readCall","renderElement","rendersItself"], `class Renderer {
	rootNode = undefined;
	_marks = new WeakMap();
	_keyed = new Map();
	_earlier = new Map();
	_cursor;
	_parent;
	_outer = [];
	_given;
	node(subject, ...args) {
		const call = readCall(subject, args);
		const { key, place, flags } = call;
		if (place === 1 || !this._parent) this._begin();
		const parent = this._parent;
		const candidate = parent ? this._candidate(place) : this.rootNode;
		const mark = this._marks.get(candidate);
		const id = keyedId(call);
		const known = mark?.place === place && mark.key == key ? candidate : this._earlier.get(id);
		this._earlier.delete(id);
		const node = flags & ELEMENT ? renderElement(call, known, parent) : this._content(subject, known);
		this._marks.set(node, {
			place,
			key,
			isOurs: node !== this._given
		});
		if (id) this._keyed.set(id, node);
		if (!parent) this.rootNode = node;
		else if (node !== candidate) insertNode(parent, node, candidate ?? null);
		this._cursor = node;
		if (flags & ELEMENT && !(flags & CHILDLESS)) {
			this._outer.push(parent);
			this._parent = node;
		}
	}
	close(count = 1) {
		while (count-- > 0) {
			while (this._next()) this._next().remove();
			this._cursor = this._parent;
			this._parent = this._outer.pop();
		}
	}
	_begin() {
		this._earlier = this._keyed;
		this._keyed = new Map();
		this._parent = this._cursor = undefined;
		this._outer = [];
	}
	_next() {
		return this._cursor === this._parent ? this._parent.firstChild : this._cursor.nextSibling;
	}
	_candidate(place) {
		let next = this._next();
		while (next && (this._marks.get(next)?.place ?? place) < place) {
			next.remove();
			next = this._next();
		}
		return next;
	}
	_content(subject, known) {
		const value = rendersItself(subject) ? subject.render() : subject;
		if (value instanceof Node) return this._given = value;
		const text = String(value ?? "");
		if (!this._marks.get(known)?.isOurs) return document.createTextNode(text);
		const node = known;
		if (node.data !== text) node.data = text;
		return node;
	}
}`],
isSameTag: [["ELEMENT"], `function isSameTag(call, other) {
	if (!call || !(call.flags & other.flags & ELEMENT)) return false;
	return call.subject === other.subject && call.key == other.key;
}`],
isSameKind: [["ELEMENT","isSameTag"], `function isSameKind(call, other) {
	if (!call || call.key != other.key) return false;
	const areBothContent = !((call.flags | other.flags) & ELEMENT);
	return areBothContent || isSameTag(call, other);
}`],
attributeNamesOf: [[], `function attributeNamesOf({ attributes }) {
	return attributes.filter((_, index) => index % 2 === 0);
}`],
isSameElement: [["isSameTag"], `function isSameElement(call, other) {
	return isSameTag(call, other) && call.attributes.length === other.attributes.length && call.attributes.every((value, index) => value === other.attributes[index]);
}`],
matchInOrder: [["isSameElement","isSameKind","isSameTag"], `function matchInOrder(calls, trees) {
	const paired = trees.map(() => undefined);
	for (const isMatch of [
		isSameElement,
		isSameTag,
		isSameKind
	]) {
		let from = 0;
		for (const [at, tree] of trees.entries()) {
			if (paired[at] === undefined) {
				const limit = paired.slice(at).find((index) => index !== undefined);
				const offset = calls.slice(from, limit).findIndex((call) => isMatch(call, tree));
				if (offset >= 0) paired[at] = from + offset;
			}
			if (paired[at] !== undefined) from = paired[at] + 1;
		}
	}
	return new Map(paired.flatMap((index, at) => index === undefined ? [] : [[index, trees[at]]]));
}`],
AdoptingRenderer: [["CHILDLESS","ELEMENT","Renderer","attributeNamesOf","isSameKind","matchInOrder","readCall","setAttribute"], `class AdoptingRenderer extends Renderer {
	#calls = new WeakMap();
	node(subject, ...args) {
		super.node(subject, ...args);
		this.#calls.set(this._cursor, readCall(subject, args));
	}
	adopt(root) {
		const node = this.rootNode;
		this._keyed = new Map();
		if (node && root && isSameKind(this.#calls.get(node), root)) {
			this.#adoptNode(node, root);
		} else this.rootNode = undefined;
	}
	#adoptNode(node, tree) {
		const { place, key } = tree;
		this._marks.set(node, {
			...this._marks.get(node),
			place,
			key
		});
		if (!(tree.flags & ELEMENT)) return;
		const kept = attributeNamesOf(tree);
		for (const name of attributeNamesOf(this.#calls.get(node))) {
			if (!kept.includes(name)) setAttribute(node, name, null);
		}
		const wasEmpty = this.#calls.get(node).flags & CHILDLESS;
		if (wasEmpty && tree.flags & CHILDLESS) return;
		const children = [...node.childNodes];
		const matches = matchInOrder(children.map((child) => this.#calls.get(child)), tree.children);
		for (const [index, child] of children.entries()) {
			if (matches.has(index)) this.#adoptNode(child, matches.get(index));
			else child.remove();
		}
	}
}`],
recordCalls: [["CHILDLESS","ELEMENT","readCall"], `function recordCalls(render, context) {
	const open = [[]];
	render.call(context, {
		rootNode: undefined,
		node(subject, ...args) {
			const tree = {
				...readCall(subject, args),
				children: []
			};
			open.at(-1).push(tree);
			const { flags, children } = tree;
			if (flags & ELEMENT && !(flags & CHILDLESS)) open.push(children);
		},
		close(count = 1) {
			open.splice(-count);
		}
	});
	return open[0][0];
}`],
HotInstance: [["AdoptingRenderer","Component","INSTANCES_BY_NODE","recordCalls","withRenderQueue"], `class HotInstance {
	#context;
	#data;
	#renderer = new AdoptingRenderer();
	#rendered;
	constructor(context, data) {
		this.#context = context;
		this.#data = data;
	}
	render() {
		const render = this.#data.render;
		if (this.#rendered && this.#rendered !== render) {
			this.#renderer.adopt(recordCalls(render, this.#context));
		}
		this.#rendered = render;
		const node = render.call(this.#context, this.#renderer);
		INSTANCES_BY_NODE.set(node, this);
		return node;
	}
	renderAgain() {
		const context = this.#context;
		const before = this.#renderer.rootNode;
		if (!this.#rendered) return;
		withRenderQueue(() => {
			const isItsNode = context instanceof Component && context.node === before;
			const after = isItsNode ? context.render() : this.render();
			if (after !== before) before?.replaceWith(after);
		});
	}
}`],
hotTemplate: [["HotInstance"], `function hotTemplate(render, hot) {
	const data = hot?.data ?? {};
	data.instances ??= new Set();
	const { instances } = data;
	data.cleanUp ??= new FinalizationRegistry(instances.delete.bind(instances));
	const { cleanUp } = data;
	data.render = render;
	hot?.accept(() => {
		for (const reference of [...instances]) reference.deref()?.renderAgain();
	});
	return (context) => {
		const instance = new HotInstance(context, data);
		const reference = new WeakRef(instance);
		instances.add(reference);
		cleanUp.register(instance, reference);
		return () => instance.render();
	};
}`],
whenVisible: [[], `function whenVisible(marker, then) {
	const observer = new IntersectionObserver((entries) => {
		if (!entries.some((entry) => entry.isIntersecting)) return;
		observer.disconnect();
		marker.hidden = true;
		then();
	});
	const children = [...marker.previousElementSibling.children];
	marker.hidden = children.some((child) => child.getClientRects().length > 0);
	for (const each of [...children, marker]) observer.observe(each);
}`],
whenDue: [["whenVisible"], `function whenDue(marker) {
	return new Promise((resolve) => {
		const { when } = marker.dataset;
		if (when === "visible") whenVisible(marker, resolve);
		else if (when !== "idle") resolve();
		else if (!globalThis.requestIdleCallback) setTimeout(resolve, 200);
		else requestIdleCallback(() => resolve(), { timeout: 2e3 });
	});
}`],
repeatsCheck: [[], `const repeatsCheck = { frame: 0 };`],
disableRepeatsSoon: [["repeatsCheck"], `function disableRepeatsSoon() {
	cancelAnimationFrame(repeatsCheck.frame);
	repeatsCheck.frame = requestAnimationFrame(() => {
		const seen = new Set();
		for (const sheet of document.styleSheets) {
			const owner = sheet.ownerNode;
			if (owner.matches("[name=darkroom-island] > link")) {
				sheet.disabled = seen.has(sheet.href);
			}
			if (sheet.media.length === 0) seen.add(sheet.href);
		}
	});
}`],
refuseMorph: [[], `function refuseMorph(event) {
	if (event.detail.newElement) event.preventDefault();
}`],
PAGE_NONCE: [["nonceOf"], `const PAGE_NONCE = nonceOf("script[nonce]");`],
trustedUrl: [[], `function trustedUrl(url) {
	const { href, origin } = new URL(url, import.meta.url);
	const isOurs = import.meta.url.startsWith(\`\${origin}/\`) && /^[^?#]+\\.(js|css)$/.test(href);
	if (!isOurs) {
		throw new Error(\`An island cannot load \${href} by a loader from elsewhere: use tags()\`);
	}
	return href;
}`],
loadStyles: [["PAGE_NONCE","disableRepeatsSoon","trustedUrl"], `async function loadStyles(island) {
	const links = island.querySelectorAll(":scope > link");
	await Promise.all([...links].map(async (link) => {
		if (link.sheet && link.nonce === PAGE_NONCE) return;
		await new Promise((resolve) => link.after(Object.assign(link.cloneNode(), {
			href: trustedUrl(link.href),
			nonce: PAGE_NONCE,
			onload: resolve,
			onerror: resolve
		})));
		link.remove();
	}));
	disableRepeatsSoon();
}`],
preloadedUrls: [[], `const preloadedUrls = new Set();`],
importModules: [["PAGE_NONCE","preloadedUrls","trustedUrl"], `function importModules(modules) {
	const urls = modules.split(",").map((module) => {
		const [url, integrity] = module.split(" ");
		const href = trustedUrl(url);
		if (!preloadedUrls.has(href)) {
			preloadedUrls.add(href);
			document.head.append(Object.assign(document.createElement("link"), {
				rel: "modulepreload",
				href,
				integrity,
				nonce: PAGE_NONCE
			}));
		}
		return href;
	});
	return Promise.all(urls.slice(0, 2).map(async (url) => (await import(url)).default));
}`],
IslandElement: [["disableRepeatsSoon","importModules","loadStyles","refuseMorph","whenDue"], `class IslandElement extends HTMLElement {
	#stay;
	connectedCallback() {
		if (!this.previousElementSibling?.matches("[name=darkroom-content]")) {
			throw new Error("An island's HTML cannot stand in its parent, as in a <p> or a <table>");
		}
		if (!this.#stay) this.#mount();
	}
	disconnectedCallback() {
		disableRepeatsSoon();
		setTimeout(() => {
			if (this.isConnected) return;
			this.#stay?.unmount();
			this.#stay = undefined;
		});
	}
	async #mount() {
		const stay = this.#stay = { unmount() {} };
		const island = this.parentElement;
		const data = this.dataset;
		island.addEventListener("turbo:before-morph-element", refuseMorph);
		await Promise.all([loadStyles(island), whenDue(this)]);
		if (stay !== this.#stay) return;
		const [component, render] = await importModules(data.modules);
		if (stay !== this.#stay) return;
		const hydrates = "hydrate" in data && this.hasChildNodes();
		delete data.hydrate;
		stay.unmount = render(this.previousElementSibling, {
			component,
			props: JSON.parse(data.props),
			prefix: island.id,
			hydrates
		});
	}
}`],
defineIslands: [["IslandElement","disableRepeatsSoon"], `function defineIslands() {
	if (customElements.get("darkroom-island")) return;
	customElements.define("darkroom-island", IslandElement);
	document.addEventListener("load", disableRepeatsSoon, true);
}`],
LEFT_SUSPENDED: [[], `const LEFT_SUSPENDED = /error #419|does not support Suspense/;`],
reactRenderer: [["LEFT_SUSPENDED"], `function reactRenderer(react, isDev) {
	return (container, { component, props, prefix, hydrates }) => {
		const element = react.createElement(component, props);
		let isUnmounted = false;
		const options = {
			identifierPrefix: prefix,
			onRecoverableError(error) {
				if (isUnmounted || LEFT_SUSPENDED.test(error.message)) return;
				reportError(error);
			}
		};
		const root = hydrates ? react.hydrateRoot(container, element, options) : react.createRoot(container, options);
		if (!hydrates) root.render(element);
		else if (isDev) react.startTransition(() => root.render(element));
		return () => {
			isUnmounted = true;
			root.unmount();
		};
	};
}`],
PreactIds: [[], `function PreactIds({ counter, children }) {
	this.__m = this.__v.__m = counter;
	return children;
}`],
preactRenderer: [["PreactIds"], `function preactRenderer(preact) {
	return (container, { component, props, prefix, hydrates }) => {
		const element = preact.createElement(PreactIds, { counter: [prefix, 0] }, preact.createElement(component, props));
		if (hydrates) preact.hydrate(element, container);
		else {
			container.replaceChildren();
			preact.render(element, container);
		}
		return () => preact.render(null, container);
	};
}`],
ServerRealm: [["Realm"], `class ServerRealm extends Realm {
	get spreadsData() {
		return true;
	}
	import() {
		return new Promise(() => {});
	}
	importUrl() {
		return this.import();
	}
}`],
ServerPackage: [["ForeignModule"], `class ServerPackage extends ForeignModule {
	getter(name, importer) {
		if (name === "default") return super.getter(name, importer);
		const read = \`return () => module.exports[\${JSON.stringify(name)}];\`;
		return new Function("module", read)(this);
	}
}`],
linkOnServer: [["ServerPackage","ServerRealm","runAtOnce"], `function linkOnServer(definitions, { base, formats }, require) {
	const realm = new ServerRealm({}, base);
	realm.define(definitions, base);
	for (const [id, format] of Object.entries(formats)) {
		realm.foreign.set(id, new ServerPackage({
			format,
			load: () => require(id)
		}));
	}
	return (id) => {
		realm.link([id]);
		runAtOnce(realm, id);
		return realm.namespaceOf(id);
	};
}`],
linkFile: [[], `function linkFile([records, namespaces, ids], bundle) {
	const modules = (ids ?? records).map((_, index) => {
		const id = ids?.[index];
		const module = bundle.known?.get(id) ?? {};
		if (id !== undefined) bundle.known.set(id, module);
		return module;
	});
	function getterAt([index, slot]) {
		const module = modules[index];
		return slot === undefined ? () => module.namespace : module.getters[slot];
	}
	const added = records.map((record, index) => [modules[index], ...record]).filter(([module]) => !module.body);
	for (const [module, create] of added) {
		const link = (getters, bind) => {
			module.getters = getters;
			module.bind = bind;
		};
		module.body = create({
			module,
			bundle,
			link,
			...bundle.helpers
		});
		module.body.next();
	}
	for (const [module, , imports, requests, isAsync] of added) {
		module.bind?.(imports.map(getterAt));
		module.requests = requests.map((index) => modules[index]);
		module.isAsync = isAsync;
	}
	for (const [index, members] of namespaces) {
		modules[index].namespace ??= bundle.createNamespace(members.map(([name, ...address]) => [name, getterAt(address)]));
	}
	return modules;
}`],
ownState: [[], `function ownState() {
	return {
		known: new Map(),
		turns: { asyncCount: 0 }
	};
}`],
sharedState: [[], `function sharedState(key, ids) {
	const page = Object(globalThis)[Symbol.for(\`darkroom:\${key}\`)] ??= {
		asyncCount: 0,
		modules: {}
	};
	const known = new Map(ids.map((id) => [id, page.modules[id] ??= {}]));
	return {
		known,
		turns: page
	};
}`],
runInOrder: [[], `function runInOrder(modules) {
	for (const module of modules) module.body.next();
}`],
runAsScript: [["evaluate"], `function runAsScript(modules, bundle) {
	const run = () => evaluate(modules[modules.length - 1], bundle.turns);
	const isAsync = modules.some((module) => module.isAsync);
	return (isAsync ? Promise.resolve().then(run) : run()).catch(globalThis.reportError && ((error) => reportError(error)));
}`],
runOrThrow: [["evaluate"], `function runOrThrow(modules, bundle) {
	const entry = modules[modules.length - 1];
	evaluate(entry, bundle.turns).catch(() => {});
	if (entry.failure) throw entry.failure.error;
}`],
runAndWait: [["evaluate"], `async function runAndWait(modules, bundle) {
	await 0;
	await evaluate(modules[modules.length - 1], bundle.turns);
}`],
exposeExports: [[], `function exposeExports(modules, copy) {
	const update = () => copy(modules[modules.length - 1].namespace);
	for (const module of modules) (module.watchers ??= []).push(update);
	update();
}`],
reportChange: [[], `function reportChange() {
	this.module.watchers?.forEach((watcher) => watcher());
}`],
bundleMeta: [["createMeta"], `function bundleMeta(path) {
	return createMeta(path, this.bundle.base);
}`],
importChunk: [["evaluate","linkFile"], `async function importChunk(id) {
	const { bundle } = this;
	const { base, known, chunks, styles } = bundle;
	const styled = bundle.loadStylesheets?.(styles[id] ?? [], base);
	const url = chunks[id];
	if (url && !known.get(id)?.namespace) {
		const chunk = await import(base ? new URL(url, base).href : url);
		linkFile(chunk.default, bundle);
	}
	const module = known.get(id);
	await styled;
	await evaluate(module, bundle.turns);
	return module.namespace;
}`],
completeRequests: [[], `function completeRequests(table, requests) {
	const all = new Map();
	for (const request of requests) {
		const { origin, pathname, search } = new URL(request.url || request, self.location.href);
		const isOwn = origin === self.location.origin;
		const [plain, ...versioned] = isOwn && table[pathname] || [pathname];
		const plainUrl = origin + plain + search;
		all.set(plainUrl, plain === pathname ? request : plainUrl);
		for (const path of versioned) all.set(origin + path, path);
	}
	return [...all.values()];
}`],
loadStylesheets: [["appendStylesheet","createStylesheetLink","stylesheetLinks"], `function loadStylesheets(sheets, base) {
	if (typeof document === "undefined") return Promise.resolve();
	return Promise.all(sheets.map((sheet) => {
		const href = new URL(sheet.url, base).href;
		const link = stylesheetLinks().find((each) => each.href === href) || appendStylesheet(createStylesheetLink(href, sheet.integrity));
		return link.loaded;
	}));
}`],
importWithStyles: [["loadStylesheets"], `function importWithStyles(sheets, base) {
	return (url) => loadStylesheets(sheets, base).then(() => import(url));
}`],
preloadWithStyles: [["importWithStyles","nonceOf"], `function preloadWithStyles(sheets, base) {
	return (url) => {
		if (typeof document === "object") {
			const href = new URL(url, base).href;
			const nonce = nonceOf("script[nonce]");
			const link = document.createElement("link");
			Object.assign(link, {
				rel: "modulepreload",
				href,
				nonce
			});
			document.head.append(link);
		}
		return importWithStyles(sheets, base)(url);
	};
}`],
};
