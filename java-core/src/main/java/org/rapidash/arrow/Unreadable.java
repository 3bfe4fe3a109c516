package org.rapidash.arrow;

import org.rapidash.support.Failure;

/** A fault in Arrow data. Its message is the reason, as in "it has no schema". */
final class Unreadable extends RuntimeException {
  private static final long serialVersionUID = 1L;

  Unreadable(String reason) {
    super(reason);
  }

  static void unless(boolean sound, String reason) {
    if (!sound) {
      throw new Unreadable(reason);
    }
  }

  /** Corrupt metadata shows as any unchecked exception of the FlatBuffers accessors. */
  static Failure explain(String what, RuntimeException fault) {
    if (fault instanceof Failure failure) {
      return failure;
    }
    String reason = fault instanceof Unreadable ? fault.getMessage() : "its metadata is not valid";
    return Failure.data(
        "Cannot read "
            + what
            + ", which may be cut short or corrupt ("
            + reason
            + "). Write or copy it again.");
  }
}
