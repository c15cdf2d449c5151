// The names in SVG that have capitals, which the parser has lowered.

/** The spelling of tag names, by their lower-case form. */
export const TAG_NAMES: ReadonlyMap<string, string> = byLowerCase(
  `animateMotion animateTransform clipPath feBlend feColorMatrix
  feComponentTransfer feComposite feConvolveMatrix feDiffuseLighting
  feDisplacementMap feDistantLight feDropShadow feFlood feFuncA feFuncB feFuncG
  feFuncR feGaussianBlur feImage feMerge feMergeNode feMorphology feOffset
  fePointLight feSpecularLighting feSpotLight feTile feTurbulence foreignObject
  glyphRef linearGradient radialGradient textPath`,
);

/** The spelling of attribute names, by their lower-case form. */
export const ATTRIBUTE_NAMES: ReadonlyMap<string, string> = byLowerCase(
  `allowReorder attributeName attributeType autoReverse baseFrequency
  baseProfile calcMode clipPathUnits contentScriptType contentStyleType
  diffuseConstant edgeMode externalResourcesRequired filterRes filterUnits
  glyphRef gradientTransform gradientUnits kernelMatrix kernelUnitLength
  keyPoints keySplines keyTimes lengthAdjust limitingConeAngle markerHeight
  markerUnits markerWidth maskContentUnits maskUnits numOctaves pathLength
  patternContentUnits patternTransform patternUnits pointsAtX pointsAtY
  pointsAtZ preserveAlpha preserveAspectRatio primitiveUnits referrerPolicy
  refX refY repeatCount repeatDur requiredExtensions requiredFeatures
  specularConstant specularExponent spreadMethod startOffset stdDeviation
  stitchTiles surfaceScale systemLanguage tableValues targetX targetY
  textLength viewBox viewTarget xChannelSelector yChannelSelector zoomAndPan`,
);

function byLowerCase(names: string): ReadonlyMap<string, string> {
  return new Map(names.split(/\s+/).map((name) => [name.toLowerCase(), name]));
}
