// The functions that TypeScript's legacy decorators are compiled to calls of.

/** Where compiled files import them from. */
export const HELPERS_PATH = "/~typescript/decorators.js";

/** Stands before the name of each; as long as the `babelHelpers.` it replaces. */
export const HELPER_PREFIX = "$typescript$$";

/** The module that has them. It is text, as it is an asset and not our code. */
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
