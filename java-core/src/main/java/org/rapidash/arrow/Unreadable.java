package org.rapidash.arrow;

/** A fault in a file's metadata. Its message completes "cannot read the file:". */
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
}
