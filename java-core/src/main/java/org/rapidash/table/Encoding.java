package org.rapidash.table;

import org.rapidash.support.Cache;

/** The codes of a comparison's two columns, in one shared numbering. */
public record Encoding(Codes s, Codes t) implements Cache.Sized {
  @Override
  public long bytes() {
    return s.bytes() + (s == t ? 0 : t.bytes());
  }
}
