/** What is known of an asset from its name alone. */
export interface AssetKind {
  /** Its logical path. */
  readonly path: string;
  /** Its media type, without a charset. */
  readonly contentType: string;
  /** Whether it is not text. */
  readonly isBinary: boolean;
  /** Whether it is a font. */
  readonly isFont: boolean;
  /** Whether it is an image. */
  readonly isImage: boolean;
}

/** Classifies the asset at `path` by its content type. */
export function kindOf(path: string, contentType: string): AssetKind {
  return {
    path,
    contentType,
    isBinary: !/^text\/|[/+](?:json|xml|javascript)(?:;|$)/i.test(contentType),
    isFont: /^font\/|fontobject/i.test(contentType),
    isImage: /^image\//i.test(contentType),
  };
}

/** The `Content-Type` header. JSON and XML are UTF-8 without being told. */
export function withCharset(contentType: string): string {
  return /^text\/(?!.*charset=)/i.test(contentType)
    ? `${contentType}; charset=utf-8`
    : contentType;
}
