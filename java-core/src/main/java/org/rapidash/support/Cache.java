package org.rapidash.support;

import java.lang.ref.SoftReference;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Keeps the most recently used values within a budget of bytes, and computes each only once at a
 * time. Values are held softly: several caches share one heap, and none may exhaust it.
 */
public final class Cache<V extends Cache.Sized> {
  /** What an entry costs beside its arrays. */
  private static final int ENTRY_BYTES = 400;

  /** A value that knows its memory. */
  public interface Sized {
    long bytes();
  }

  private static final class Entry<V> {
    final SoftReference<Lazy<V>> value;
    long bytes;

    Entry(Lazy<V> value) {
      this.value = new SoftReference<>(value);
    }
  }

  private final long budget;
  private final Map<Object, Entry<V>> entries = new LinkedHashMap<>(16, 0.75f, true);
  private long used;

  public Cache(long budget) {
    this.budget = budget;
  }

  public V get(Object key, Execution execution, Supplier<V> compute) {
    return slot(key)
        .get(
            execution,
            () -> {
              V value = compute.get();
              charge(key, value.bytes() + ENTRY_BYTES);
              return value;
            });
  }

  /** The value if it is there, else null. */
  public synchronized V peek(Object key) {
    Lazy<V> value = find(key);
    return value == null ? null : value.peek();
  }

  private Lazy<V> find(Object key) {
    Entry<V> entry = entries.get(key);
    return entry == null ? null : entry.value.get();
  }

  private synchronized Lazy<V> slot(Object key) {
    Lazy<V> value = find(key);
    if (value == null) {
      value = new Lazy<>();
      Entry<V> collected = entries.put(key, new Entry<>(value));
      used -= collected == null ? 0 : collected.bytes;
    }
    return value;
  }

  private synchronized void charge(Object key, long bytes) {
    Entry<V> entry = entries.get(key);
    if (entry != null) {
      used += bytes - entry.bytes;
      entry.bytes = bytes;
    }
    for (Iterator<Entry<V>> oldest = entries.values().iterator(); used > budget; ) {
      used -= oldest.next().bytes;
      oldest.remove();
    }
  }
}
