package org.rapidash.verify.external;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.file.Path;

/** An array on disk, which the system pages in and out. It is filled, then mapped, then used. */
final class SpilledLongs implements AutoCloseable {
  private static final int WINDOW_BITS = 27;
  private static final int PENDING_BYTES = 1 << 16;

  private final SpillFile file;
  private final ByteBuffer pending =
      ByteBuffer.allocate(PENDING_BYTES).order(ByteOrder.nativeOrder());
  private LongBuffer[] windows = {};
  private long size;

  SpilledLongs(Path folder) {
    file = new SpillFile(folder);
  }

  void add(long value) {
    if (!pending.hasRemaining()) {
      flush();
    }
    pending.putLong(value);
    size++;
  }

  private void flush() {
    file.append(pending.flip());
    pending.clear();
  }

  long size() {
    return size;
  }

  /** Ends the filling. */
  void map() {
    flush();
    windows = new LongBuffer[(int) (size >> WINDOW_BITS) + 1];
    for (int i = 0; i < windows.length; i++) {
      long start = (long) i << WINDOW_BITS;
      int length = (int) Math.min(size - start, 1 << WINDOW_BITS);
      windows[i] = file.map(Long.BYTES * start, Long.BYTES * length).asLongBuffer();
    }
  }

  long get(long index) {
    return windows[(int) (index >> WINDOW_BITS)].get((int) index & ((1 << WINDOW_BITS) - 1));
  }

  void set(long index, long value) {
    windows[(int) (index >> WINDOW_BITS)].put((int) index & ((1 << WINDOW_BITS) - 1), value);
  }

  @Override
  public void close() {
    file.close();
  }
}
