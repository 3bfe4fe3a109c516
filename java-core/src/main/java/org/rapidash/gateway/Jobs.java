package org.rapidash.gateway;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.rapidash.protocol.Progress;
import org.rapidash.protocol.Replies;

/**
 * The work in progress, under ids that the client picks. No call waits long, so the client can
 * always be interrupted; and a call that is sent twice does no harm.
 */
final class Jobs {
  private static final long STOP_MILLIS = 10_000;
  private static final int REMEMBERED_STOPS = 1024;

  private final Map<Long, Job> jobs = new HashMap<>();

  /** A stop can overtake the start of its job, which comes on another connection. */
  private final Set<Long> stopped = new LinkedHashSet<>();

  final Heap heap = new Heap(this::isIdle);
  private int working;

  /** Starts a job, unless its id has been seen, and waits a while for its outcome. */
  Map<String, Object> start(long id, Function<Progress, Object> call, long waitMillis)
      throws InterruptedException {
    Job job;
    synchronized (this) {
      if (stopped.contains(id)) {
        return Replies.STOPPED;
      }
      job = jobs.get(id);
      if (job == null) {
        job = new Job(call, this);
        job.start();
        jobs.put(id, job);
        working++;
      }
    }
    return sent(id, job, job.outcome(waitMillis));
  }

  Map<String, Object> poll(long id, long from, long waitMillis) throws InterruptedException {
    Job job = find(id);
    return job == null ? Replies.STOPPED : sent(id, job, job.poll(from, waitMillis));
  }

  /** A job with one result is forgotten once that is sent; a search is kept until it is stopped. */
  private synchronized Map<String, Object> sent(long id, Job job, Map<String, Object> reply) {
    if (!job.isSearch() && !reply.get("state").equals("running")) {
      jobs.remove(id);
    }
    return reply;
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
    return job == null || job.stop(STOP_MILLIS);
  }

  synchronized Map<String, Object> counts() {
    return new HashMap<>(Map.of("jobs", jobs.size(), "working", working));
  }

  private synchronized Job find(long id) {
    return jobs.get(id);
  }

  synchronized void ended() {
    working--;
  }

  private synchronized boolean isIdle() {
    return working == 0;
  }
}
