package org.rapidash;

import java.lang.ref.Cleaner;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.concurrent.CancellationException;
import org.rapidash.discover.Feed;
import org.rapidash.support.Execution;

/**
 * The rules that hold on a table, with fewer predicates first, in an order that does not depend on
 * threads or timing. The search runs in the background, a bounded distance ahead of the reader.
 *
 * <p>One thread may read, and any may close. Closing, the time limit or an interrupt of the reader
 * ends the iteration early, which {@link #complete} reveals.
 */
public final class Discovery implements Iterator<Rule>, AutoCloseable {
  /** Stops the search of a discovery that was dropped without being closed. */
  private static final Cleaner CLEANER = Cleaner.create();

  /** A waiting reader looks this often whether another thread has closed the discovery. */
  private static final long WAIT_MILLIS = 100;

  final Feed feed;
  private final Cleaner.Cleanable stop;
  private final Deque<Feed.Event> unread = new ArrayDeque<>();
  private long received;
  private Feed.Update latest;
  private int level;
  private boolean complete;
  private volatile boolean closed;

  Discovery(Feed feed, Execution execution) {
    this.feed = feed;
    stop = CLEANER.register(this, execution::cancel);
  }

  /**
   * Waits for the next rule, or for the end.
   *
   * @throws RapidashException if the search has failed, after the rules that it found before
   */
  @Override
  public boolean hasNext() {
    while (!closed) {
      if (!unread.isEmpty()) {
        if (unread.peek().found() != null) {
          return true;
        }
        level = unread.remove().levelDone();
      } else if (latest == null || latest.state() == Feed.State.RUNNING) {
        receive();
      } else {
        complete = latest.state() == Feed.State.COMPLETE;
        close();
        if (latest.state() == Feed.State.FAILED) {
          throw RapidashException.of(latest.failure());
        }
      }
    }
    return false;
  }

  private void receive() {
    if (Thread.currentThread().isInterrupted()) {
      close(); // A search that is always ahead would never make the reader wait.
      return;
    }
    try {
      latest = feed.read(received, WAIT_MILLIS, 0);
      received += latest.events().size();
      unread.addAll(latest.events());
    } catch (CancellationException interrupted) {
      close();
    }
  }

  @Override
  public Rule next() {
    // A rule that hasNext has promised is given even if another thread has closed since.
    if ((unread.isEmpty() || unread.peek().found() == null) && !hasNext()) {
      throw new NoSuchElementException("The discovery has ended.");
    }
    return Rule.of(unread.remove().found());
  }

  /** Returns the highest number of predicates for which all rules have been read. */
  public int level() {
    return level;
  }

  /** Returns whether the search ran to its end, and {@link #hasNext} has reached it. */
  public boolean complete() {
    return complete;
  }

  /**
   * Stops the search, and waits until its threads have let go of the table. Closing again does
   * nothing.
   */
  @Override
  public void close() {
    closed = true;
    stop.clean();
    feed.ended().join();
  }
}
