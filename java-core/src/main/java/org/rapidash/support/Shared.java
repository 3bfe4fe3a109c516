package org.rapidash.support;

import java.util.concurrent.atomic.AtomicInteger;

/** A value with a clean-up that must wait for its last user, as unmapping a file must. */
public final class Shared<T> {
  private final T value;
  private final Runnable cleanUp;
  private final AtomicInteger users = new AtomicInteger(1);

  /** The caller is the first user. */
  public Shared(T value, Runnable cleanUp) {
    this.value = value;
    this.cleanUp = cleanUp;
  }

  public T get() {
    return value;
  }

  /** Adds a user, and returns this. Fails if the last one has gone. */
  public Shared<T> retain() {
    if (users.getAndUpdate(count -> count == 0 ? 0 : count + 1) == 0) {
      throw Failure.data("The table is closed. Load it again.");
    }
    return this;
  }

  public void release() {
    if (users.decrementAndGet() == 0) {
      cleanUp.run();
    }
  }
}
