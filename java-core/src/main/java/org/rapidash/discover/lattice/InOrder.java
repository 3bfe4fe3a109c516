package org.rapidash.discover.lattice;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;

/**
 * Passes on the results of numbered tasks in the order of their numbers. While the receiver blocks,
 * so does each thread that finishes a task.
 */
final class InOrder<R> {
  private final List<List<R>> waiting;
  private final Consumer<R> receiver;
  private final DoubleConsumer progress;
  private int next;

  InOrder(int tasks, Consumer<R> receiver, DoubleConsumer progress) {
    this.waiting = new ArrayList<>(Collections.nCopies(tasks, null));
    this.receiver = receiver;
    this.progress = progress;
  }

  synchronized void deliver(int task, List<R> results) {
    waiting.set(task, results);
    // A list is taken out first, so a receiver that fails leaves a gap that nothing passes.
    for (; next < waiting.size() && waiting.get(next) != null; next++) {
      waiting.set(next, null).forEach(receiver);
    }
    progress.accept((double) next / waiting.size());
  }
}
