package org.rapidash.arrow;

import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/**
 * A whole file mapped for reading. One buffer holds at most 2 GiB, so the file is seen through
 * windows that overlap by more than any single read.
 */
final class Mapping {
  /** The bytes that may be read from one window, starting anywhere in it. */
  static final int REACH = 1 << 17;

  static final int WINDOW_BITS = 30;

  private final long size;
  private final int windowBits;
  private final ByteBuffer[] windows;

  Mapping(Path path, int windowBits) throws IOException {
    this.windowBits = windowBits;
    try (FileChannel channel = FileChannel.open(path)) {
      size = channel.size();
      windows = new ByteBuffer[(int) (size >> windowBits) + 1];
      for (int i = 0; i < windows.length; i++) {
        long start = (long) i << windowBits;
        long length = Math.min(size - start, (1L << windowBits) + REACH);
        windows[i] =
            channel
                .map(FileChannel.MapMode.READ_ONLY, start, length)
                .order(ByteOrder.LITTLE_ENDIAN);
      }
    }
  }

  long size() {
    return size;
  }

  ByteBuffer window(long position) {
    return windows[(int) (position >> windowBits)];
  }

  /** Where a position lies in its {@link #window}. */
  int index(long position) {
    return (int) position & ((1 << windowBits) - 1);
  }

  byte getByte(long position) {
    return window(position).get(index(position));
  }

  int getInt(long position) {
    return window(position).getInt(index(position));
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

  /**
   * Gives the address space and the file back at once, where the collector might never. No thread
   * may read afterwards.
   */
  void unmap() {
    try {
      Class<?> unsafe = Class.forName("sun.misc.Unsafe");
      Field instance = unsafe.getDeclaredField("theUnsafe");
      instance.setAccessible(true);
      for (ByteBuffer window : windows) {
        unsafe.getMethod("invokeCleaner", ByteBuffer.class).invoke(instance.get(null), window);
      }
    } catch (ReflectiveOperationException | RuntimeException unavailable) {
      // Then the collector unmaps it.
    }
  }
}
