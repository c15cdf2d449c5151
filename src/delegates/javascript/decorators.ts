// The runtime helpers that TypeScript's legacy decorators compile to.

/** The logical path that compiled files import the helpers from. */
export const HELPERS_PATH = "/~typescript/decorators.js";

/**
 * Starts each helper's name. It is as long as the `babelHelpers.` that it
 * replaces.
 */
export const HELPER_PREFIX = "$typescript$$";

/**
 * The module of helpers. It is text because it is built as an asset, not run
 * here.
 */
export const TYPESCRIPT_HELPERS: string = `\
export function ${HELPER_PREFIX}decorate(decorators, target, key, descriptor) {
  const isClass = arguments.length < 3;
  if (descriptor === null) descriptor = Object.getOwnPropertyDescriptor(target, key);
  let result = isClass ? target : descriptor;
  if (typeof Reflect.decorate === "function") {
    result = Reflect.decorate(decorators, target, key, descriptor);
  } else for (const decorator of decorators.filter(Boolean).reverse()) {
    result = (isClass ? decorator(result) : decorator(target, key, result)) || result;
  }
  if (!isClass && result) Object.defineProperty(target, key, result);
  return result;
}
export function ${HELPER_PREFIX}decorateParam(index, decorator) {
  return (target, key) => void decorator(target, key, index);
}
export function ${HELPER_PREFIX}decorateMetadata(key, value) {
  return typeof Reflect.metadata === "function" ? Reflect.metadata(key, value) : undefined;
}
`;
