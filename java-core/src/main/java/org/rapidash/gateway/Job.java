package org.rapidash.gateway;

import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.rapidash.Discovery;
import org.rapidash.Internals;
import org.rapidash.discover.Feed;
import org.rapidash.protocol.Progress;
import org.rapidash.protocol.Replies;

/**
 * One call on a thread of its own, which is interrupted to stop it. If the call returns a {@link
 * Discovery}, the job lasts as long as that search.
 */
final class Job implements Runnable {
  private final Function<Progress, Object> call;
  private final Progress progress = new Progress();
  private final Jobs owner;
  private final Thread thread = new Thread(this, "rapidash-worker");
  private final CountDownLatch returned = new CountDownLatch(1);

  /** Stays as it is if the job's thread dies, and the process with it. */
  private volatile Map<String, Object> outcome = Replies.RUNNING;

  private volatile Feed feed;

  Job(Function<Progress, Object> call, Jobs owner) {
    this.call = call;
    this.owner = owner;
  }

  void start() {
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void run() {
    try {
      answer();
    } finally {
      owner.ended();
      returned.countDown();
    }
    owner.heap.released();
  }

  private void answer() {
    try {
      Object result = call.apply(progress);
      if (result instanceof Discovery discovery) {
        follow(discovery);
      } else {
        outcome = Replies.done(result);
      }
    } catch (CancellationException stopped) {
      outcome = Replies.STOPPED;
    } catch (RuntimeException | Error thrown) {
      outcome = Replies.failed(thrown);
    }
  }

  private void follow(Discovery discovery) {
    try (discovery) {
      feed = Internals.feed(discovery);
      returned.countDown();
      feed.ended().get();
    } catch (InterruptedException | ExecutionException stopped) {
      // Closing the discovery ends its search.
    }
  }

  /** The call's result or error, or else that it, or the search that it started, is running. */
  Map<String, Object> outcome(long waitMillis) throws InterruptedException {
    return returned.await(waitMillis, TimeUnit.MILLISECONDS) ? outcome : progress.running();
  }

  /** The same, but for a search its events from number {@code from} on. */
  Map<String, Object> poll(long from, long waitMillis) throws InterruptedException {
    return feed == null ? outcome(waitMillis) : Replies.update(feed, from, waitMillis);
  }

  boolean isSearch() {
    return feed != null;
  }

  /** Returns whether the job has let go of its files in time. */
  boolean stop(long waitMillis) throws InterruptedException {
    thread.interrupt();
    thread.join(waitMillis);
    return !thread.isAlive();
  }
}
