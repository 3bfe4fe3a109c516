package org.rapidash.verify.solve;

/** All pairs between a range of a batch's s list and a range of its t list. */
final class Block {
  /** A bit for each link that some of the pairs may fail. */
  long open;

  final int sFrom;
  int sTo;
  final int tFrom;
  int tTo;

  /** Whether both ranges are known to hold the same positions. */
  boolean mirrored;

  Block(long open, int sFrom, int sTo, int tFrom, int tTo, boolean mirrored) {
    this.open = open;
    this.sFrom = sFrom;
    this.sTo = sTo;
    this.tFrom = tFrom;
    this.tTo = tTo;
    this.mirrored = mirrored;
  }

  int sSize() {
    return sTo - sFrom;
  }

  int tSize() {
    return tTo - tFrom;
  }

  long pairs() {
    return (long) sSize() * tSize();
  }

  int openLinks() {
    return Long.bitCount(open);
  }

  int firstOpen() {
    return Long.numberOfTrailingZeros(open);
  }

  int lastOpen() {
    return Long.SIZE - 1 - Long.numberOfLeadingZeros(open);
  }
}
