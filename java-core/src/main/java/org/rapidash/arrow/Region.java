package org.rapidash.arrow;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * A range of memory that belongs to a mapped file or to a vector. One {@link ByteBuffer} holds at
 * most 2 GiB, so it is seen through windows that overlap by more than any single read.
 */
final class Region {
  /** The bytes that may be read from one window, starting anywhere in it. */
  static final int REACH = 1 << 17;

  static final int WINDOW_BITS = 30;

  /** Gives a view of a part of the memory. */
  interface Windows<E extends Exception> {
    ByteBuffer open(long start, int length) throws E;
  }

  final ByteBuffer[] windows;
  private final int windowBits;
  private final long start;
  private final long size;

  private Region(ByteBuffer[] windows, int windowBits, long start, long size) {
    this.windows = windows;
    this.windowBits = windowBits;
    this.start = start;
    this.size = size;
  }

  static <E extends Exception> Region of(long size, int windowBits, Windows<E> memory) throws E {
    ByteBuffer[] windows = new ByteBuffer[(int) (size >> windowBits) + 1];
    for (int i = 0; i < windows.length; i++) {
      long start = (long) i << windowBits;
      int length = (int) Math.min(size - start, (1L << windowBits) + REACH);
      windows[i] = memory.open(start, length).order(ByteOrder.LITTLE_ENDIAN);
    }
    return new Region(windows, windowBits, 0, size);
  }

  long size() {
    return size;
  }

  Region slice(long position, long length) {
    Unreadable.unless(
        position >= 0 && length >= 0 && length <= size - position, "a part of it is missing");
    return new Region(windows, windowBits, start + position, length);
  }

  ByteBuffer window(long position) {
    return windows[(int) ((start + position) >> windowBits)];
  }

  /** Where a position lies in its {@link #window}. */
  int index(long position) {
    return (int) (start + position) & ((1 << windowBits) - 1);
  }

  byte getByte(long position) {
    return window(position).get(index(position));
  }

  long getLong(long position) {
    return window(position).getLong(index(position));
  }

  void copy(long position, byte[] out, int at, int length) {
    for (int done = 0, step; done < length; done += step) {
      step = Math.min(REACH, length - done);
      window(position + done).get(index(position + done), out, at + done, step);
    }
  }
}
