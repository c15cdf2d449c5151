/** Matches the name of the encoding in an XML declaration. */
export const ENCODING: RegExp =
  /(?<=^<\?xml\s[^>]{0,99}encoding\s*=\s*["'])[\w.:-]+/;
