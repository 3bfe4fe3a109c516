package org.rapidash.gateway;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.rapidash.discover.Feed;
import org.rapidash.discover.Search;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;

/**
 * The work in progress, under ids that the client picks. No call waits long, so the client can
 * always be interrupted; and a call that is sent twice does no harm.
 */
final class Jobs {
  private static final long STOP_MILLIS = 10_000;
  private static final long LINGER_MILLIS = 5;
  private static final int REMEMBERED_STOPS = 1024;

  private static final class Job {
    final Execution execution;
    final CountDownLatch ended = new CountDownLatch(1);

    /** Stays as it is if the job's thread dies, and the process with it. */
    volatile Map<String, Object> outcome = Replies.RUNNING;

    Feed feed;

    Job(Execution execution) {
      this.execution = execution;
    }
  }

  private final Map<Long, Job> jobs = new HashMap<>();

  /** A stop can overtake the start of its job, which comes on another connection. */
  private final Set<Long> stopped = new LinkedHashSet<>();

  final Heap heap = new Heap(this::isIdle);
  private int working;

  /** Starts a job with one result. */
  synchronized void start(long id, Execution execution, Function<Execution, Object> work) {
    Job job = admit(id, execution);
    if (job != null) {
      Execution.inBackground(
          () -> {
            try {
              job.outcome = Replies.done(work.apply(execution));
            } catch (CancellationException cancelled) {
              job.outcome = Map.of("state", "stopped");
            } catch (RuntimeException | Error thrown) {
              job.outcome = Replies.failed(Failure.of(thrown));
            } finally {
              end(job);
            }
          });
    }
  }

  /** Starts a search, unless the id has been seen. Returns whether it did. */
  synchronized boolean startSearch(long id, Execution execution, Consumer<Search.Listener> search) {
    Job job = admit(id, execution);
    if (job != null) {
      job.feed =
          Feed.start(
              execution,
              listener -> {
                try {
                  search.accept(listener);
                } finally {
                  end(job);
                }
              });
    }
    return job != null;
  }

  private Job admit(long id, Execution execution) {
    if (jobs.containsKey(id) || stopped.contains(id)) {
      return null;
    }
    Job job = new Job(execution);
    jobs.put(id, job);
    working++;
    return job;
  }

  /** A job with one result is forgotten once that is sent; a search is kept until it is stopped. */
  Map<String, Object> poll(long id, long from, long waitMillis) throws InterruptedException {
    Job job = find(id);
    if (job == null) {
      return Map.of("state", "stopped");
    }
    if (job.feed != null) {
      return Replies.update(job.feed.read(from, waitMillis, Math.min(waitMillis, LINGER_MILLIS)));
    }
    if (!job.ended.await(waitMillis, TimeUnit.MILLISECONDS)) {
      return Replies.RUNNING;
    }
    synchronized (this) {
      jobs.remove(id);
    }
    return job.outcome;
  }

  /** Cancels and forgets a job, and waits until it has let go of its files. */
  boolean stop(long id) throws InterruptedException {
    Job job;
    synchronized (this) {
      job = jobs.remove(id);
      stopped.add(id);
      if (stopped.size() > REMEMBERED_STOPS) {
        stopped.remove(stopped.iterator().next());
      }
    }
    if (job == null) {
      return true;
    }
    job.execution.cancel();
    return job.ended.await(STOP_MILLIS, TimeUnit.MILLISECONDS);
  }

  synchronized Map<String, Object> counts() {
    return new HashMap<>(Map.of("jobs", jobs.size(), "working", working));
  }

  private synchronized Job find(long id) {
    return jobs.get(id);
  }

  private void end(Job job) {
    synchronized (this) {
      working--;
    }
    job.ended.countDown();
    Execution.inBackground(heap::released);
  }

  private synchronized boolean isIdle() {
    return working == 0;
  }
}
