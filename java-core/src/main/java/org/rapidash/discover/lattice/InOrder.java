package org.rapidash.discover.lattice;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;

/**
 * Passes on the results of numbered tasks in the order of their numbers. While the receiver blocks,
 * so does each thread that finishes a task.
 */
final class InOrder<R> {
  private record Done<R>(List<R> results, double share) {}

  private final Map<Long, Done<R>> waiting = new HashMap<>();
  private final Consumer<R> receiver;
  private final DoubleConsumer progress;
  private long next;

  InOrder(Consumer<R> receiver, DoubleConsumer progress) {
    this.receiver = receiver;
    this.progress = progress;
  }

  /** {@code share} is how much of the work is done with this task and all before it. */
  synchronized void deliver(long task, List<R> results, double share) {
    waiting.put(task, new Done<>(results, share));
    // A task is taken out first, so a receiver that fails leaves a gap that nothing passes.
    for (Done<R> done; (done = waiting.remove(next)) != null; next++) {
      done.results().forEach(receiver);
      progress.accept(done.share());
    }
  }
}
