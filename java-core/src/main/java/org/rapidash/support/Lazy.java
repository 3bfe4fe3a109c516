package org.rapidash.support;

import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/**
 * A value that is computed once, by the first job that needs it. Another job that waits for it can
 * still be cancelled, and computes it afresh if the first one fails.
 */
public final class Lazy<T> {
  private static final int WAIT_MILLIS = 20;

  private final ReentrantLock lock = new ReentrantLock();
  private volatile boolean computed;
  private T value;

  public T get(Execution execution, Supplier<T> compute) {
    if (computed) {
      return value;
    }
    if (!lock.tryLock()) {
      execution.whileIdle(() -> awaitLock(execution));
    }
    try {
      if (!computed) {
        value = compute.get();
        computed = true;
      }
      return value;
    } finally {
      lock.unlock();
    }
  }

  /** The value if it has been computed, else null. */
  public T peek() {
    return computed ? value : null;
  }

  private void awaitLock(Execution execution) {
    try {
      while (!lock.tryLock(WAIT_MILLIS, TimeUnit.MILLISECONDS)) {
        execution.check();
      }
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
      throw new CancellationException();
    }
  }
}
