package org.rapidash.discover;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;

/**
 * Runs a search in the background, a bounded distance ahead of one reader. Reading is idempotent:
 * events are dropped only once the reader asks for later ones.
 */
public final class Feed implements Search.Listener {
  /** The search waits while this many events are unread. */
  static final int CAPACITY = 1024;

  /** A blocked search looks at its cancel switch this often. */
  private static final long CHECK_MILLIS = 50;

  /** How a search stands. */
  public enum State {
    RUNNING,
    COMPLETE,
    /** Cancelled, or out of time. */
    STOPPED,
    FAILED
  }

  /** A rule, or else the end of a level. */
  public record Event(Found found, int levelDone) {}

  /** What has happened since the reader last asked. Only a failed search has a failure. */
  public record Update(List<Event> events, State state, Failure failure, int level, double share) {}

  private final Execution execution;
  private final List<Event> unread = new ArrayList<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private long dropped;
  private State state = State.RUNNING;
  private Failure failure;
  private int level = 1;
  private double share;

  private Feed(Execution execution) {
    this.execution = execution;
  }

  /** Starts a search that heeds the execution's cancel switch. */
  public static Feed start(Execution execution, Consumer<Search.Listener> search) {
    Feed feed = new Feed(execution);
    Execution.inBackground(
        () -> {
          try {
            search.accept(feed);
            feed.end(State.COMPLETE, null);
          } catch (CancellationException stopped) {
            feed.end(State.STOPPED, null);
          } catch (RuntimeException | Error thrown) {
            feed.end(State.FAILED, Failure.of(thrown));
          }
        });
    return feed;
  }

  /**
   * The events from number {@code from} on. Waits up to {@code waitMillis} for one, and then up to
   * {@code lingerMillis} for more, which keeps a fast search from being read one rule at a time.
   */
  public synchronized Update read(long from, long waitMillis, long lingerMillis) {
    int read = (int) Math.max(0, Math.min(unread.size(), from - dropped));
    unread.subList(0, read).clear();
    dropped += read;
    notifyAll();
    await(waitMillis, () -> state != State.RUNNING || !unread.isEmpty());
    await(lingerMillis, () -> state != State.RUNNING || unread.size() >= CAPACITY / 2);
    return new Update(List.copyOf(unread), state, failure, level, share);
  }

  /** Done once the search has ended, in whichever way. */
  public CompletableFuture<Void> ended() {
    return ended;
  }

  @Override
  public void found(Found rule) {
    add(new Event(rule, 0));
  }

  @Override
  public synchronized void levelDone(int done) {
    add(new Event(null, done));
    progress(done + 1, 0);
  }

  @Override
  public synchronized void progress(int current, double done) {
    level = current;
    share = done;
  }

  private synchronized void add(Event event) {
    while (unread.size() >= CAPACITY) {
      execution.check();
      await(CHECK_MILLIS, () -> unread.size() < CAPACITY);
    }
    unread.add(event);
    if (unread.size() == 1 || unread.size() == CAPACITY / 2) {
      notifyAll();
    }
  }

  private synchronized void end(State last, Failure cause) {
    state = last;
    failure = cause;
    ended.complete(null);
    notifyAll();
  }

  private synchronized void await(long millis, BooleanSupplier ready) {
    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
    try {
      for (long left; !ready.getAsBoolean() && (left = deadline - System.nanoTime()) > 0; ) {
        TimeUnit.NANOSECONDS.timedWait(this, left);
      }
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
      throw new CancellationException();
    }
  }
}
