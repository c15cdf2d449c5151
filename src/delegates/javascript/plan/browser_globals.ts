/** The globals of browsers that are also likely names for an app's own things. */
const NAMES = new Set(
  `AbortController AbortSignal Animation Array ArrayBuffer Atomics Attr Audio
  AudioContext BigInt Blob Boolean BroadcastChannel CSS Cache CacheStorage
  Clipboard Comment Credential Crypto CustomEvent DataTransfer DataView Date
  Document DocumentFragment Element Error EventSource EventTarget File FileList
  FileReader FontFace FormData Function Gamepad Geolocation Headers Highlight
  History Image ImageBitmap ImageData Infinity Intl Iterator JSON Keyboard
  Location Lock Map Math MediaRecorder MediaSource MediaStream MessageChannel NaN
  Navigation Navigator Node NodeList Notification Number Object Observable
  OffscreenCanvas Option Path2D Performance Permissions Plugin Presentation
  Profiler Promise Proxy Range Reflect RegExp Report Request Response Sanitizer
  Scheduler Screen Selection Sensor Set ShadowRoot SharedWorker Storage String
  StyleSheet Subscriber Symbol Temporal Text TextDecoder TextEncoder Touch URL
  URLPattern URLSearchParams Viewport WeakMap WeakRef WeakSet WebAssembly
  WebSocket Window Worker XMLHttpRequest addEventListener alert atob blur btoa
  caches cancelAnimationFrame cancelIdleCallback clearInterval clearTimeout
  clients close closed confirm console cookieStore createImageBitmap crypto
  customElements decodeURI decodeURIComponent devicePixelRatio dispatchEvent
  document encodeURI encodeURIComponent escape eval event exports external fetch
  find focus frames getComputedStyle getSelection global globalThis history
  importScripts indexedDB innerHeight innerWidth isFinite isNaN isSecureContext
  length localStorage location matchMedia module moveBy moveTo name navigation
  navigator open opener orientation origin outerHeight outerWidth pageXOffset
  pageYOffset parent parseFloat parseInt performance postMessage print process
  prompt queueMicrotask registration removeEventListener reportError
  requestAnimationFrame requestIdleCallback require resizeBy resizeTo scheduler
  screen screenX screenY scroll scrollBy scrollTo scrollX scrollY self
  sessionStorage setInterval setTimeout speechSynthesis status stop
  structuredClone toolbar top trustedTypes undefined unescape viewport
  visualViewport window`.split(/\s+/),
);

/** Whole families of interfaces, such as `HTMLElement`, and event handlers. */
const FAMILIES =
  /^(?:(?:HTML|SVG|CSS|DOM|IDB|RTC|GPU|WebGL)[A-Z2]|on[a-z]+$)|(?:Event|Observer|Stream|[a-z\d]Array|(?:Type|Range|Syntax|Reference|Aggregate)Error)$/;

const INTERFACE_OR_HANDLER = /^[A-Z]|^on/;

/** Whether a browser may supply `name`, so that a file needs no import for it. */
export function isBrowserGlobal(name: string): boolean {
  if (NAMES.has(name)) return true;
  return INTERFACE_OR_HANDLER.test(name) && FAMILIES.test(name);
}
