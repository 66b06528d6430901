/** A record that cannot be used. The run adds which record it is. */
export class Unusable extends Error {
  override name = "Unusable";
}
