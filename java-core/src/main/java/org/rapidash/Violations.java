package org.rapidash;

import java.util.AbstractList;
import java.util.RandomAccess;
import org.rapidash.verify.solve.Listing;

/** The first violations of a rule, in the order of s and then t. Immutable. */
public final class Violations extends AbstractList<Violation> implements RandomAccess {
  private final Listing listing;

  Violations(Listing listing) {
    this.listing = listing;
  }

  /** Returns how many violations the rule has, listed or not. */
  public long total() {
    return listing.total;
  }

  /** Returns whether the limit left some out. */
  public boolean truncated() {
    return total() > size();
  }

  @Override
  public Violation get(int index) {
    return new Violation(listing.s[index], listing.t[index]);
  }

  @Override
  public int size() {
    return listing.s.length;
  }
}
