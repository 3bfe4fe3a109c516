package org.rapidash.spark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.rapidash.discover.Feed;
import org.rapidash.discover.Found;
import org.rapidash.discover.Search;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;

/**
 * One call of the Python client, running in the background of Spark's driver: a start, short polls,
 * and a stop. Requests and replies are JSON. It is public only so that Py4J can reach it.
 */
public final class SparkJob {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final long LINGER_MILLIS = 5;
  private static final long WATCH_MILLIS = 100;

  private final Execution execution = new Execution(Runtime.getRuntime().availableProcessors());
  private final String tag = "rapidash-" + UUID.randomUUID();
  private final CountDownLatch ended = new CountDownLatch(1);
  private final SparkContext context;
  private Feed feed;
  private volatile Object result;

  /** Starts nothing yet, so that the client holds the job before there is anything to stop. */
  public SparkJob(SparkContext context) {
    this.context = context;
  }

  /** The frame has just the request's fields. {@code sorted} is it sorted within partitions. */
  public synchronized void start(Dataset<Row> frame, Dataset<Row> sorted, String json)
      throws IOException {
    if (feed != null) {
      return; // Py4J may send a call twice.
    }
    JsonNode request = JSON.readTree(json);
    if (request.hasNonNull("time_limit")) {
      execution.cancelAfter(request.get("time_limit").asDouble());
    }
    feed = Feed.start(execution, listener -> run(request, frame, sorted, listener));
    Execution.inBackground(this::cancelSparkJobsOnceStopped);
  }

  /** The state, the search's events from number {@code from} on, and in the end the result. */
  public String poll(long from, long waitMillis) throws IOException {
    Feed.Update update = feed().read(from, waitMillis, LINGER_MILLIS);
    Map<String, Object> reply = new HashMap<>();
    reply.put("state", update.state().name().toLowerCase(Locale.ROOT));
    reply.put("events", update.events().stream().map(SparkJob::describe).toList());
    reply.put("level", update.level());
    reply.put("share", update.share());
    if (update.state() == Feed.State.COMPLETE) {
      reply.put("result", result);
    } else if (update.failure() != null) {
      reply.put("error", Calls.error(update.failure()));
    }
    return JSON.writeValueAsString(reply);
  }

  public void stop() {
    execution.cancel();
  }

  private synchronized Feed feed() {
    return feed;
  }

  private void run(
      JsonNode request, Dataset<Row> frame, Dataset<Row> sorted, Search.Listener listener) {
    try {
      // The thread comes from a pool, and may have inherited another call's tag.
      context.clearJobTags();
      context.addJobTag(tag);
      context.setJobDescription("rapidash " + request.get("call").asText());
      execution.check();
      Cluster cluster = new Cluster(context, execution);
      result = new Calls(request, execution).run(cluster, frame, sorted, listener);
    } catch (Exception | LinkageError | OutOfMemoryError thrown) {
      // Scala throws checked exceptions without declaring them.
      execution.check();
      throw explain(thrown);
    } finally {
      ended.countDown();
    }
  }

  /** Cancels again and again, since Spark SQL may start a job just after a stop. */
  private void cancelSparkJobsOnceStopped() {
    try {
      while (!ended.await(WATCH_MILLIS, TimeUnit.MILLISECONDS) && !context.isStopped()) {
        try {
          execution.check();
        } catch (CancellationException stopped) {
          context.cancelJobsWithTag(tag);
        }
      }
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
    }
  }

  private static Failure explain(Throwable thrown) {
    Throwable root = thrown;
    while (!(root instanceof Failure) && root.getCause() != null) {
      root = root.getCause();
    }
    if (root instanceof Failure failure) {
      return failure;
    }
    String cause = root.toString().lines().findFirst().orElse("");
    String remedy =
        root instanceof OutOfMemoryError
            ? "Raise spark.executor.memory or spark.driver.memory, or list fewer violations."
            : "Spark's log has the details.";
    return new Failure(Failure.Kind.ENGINE, "The work on Spark failed (" + cause + "). " + remedy);
  }

  private static Object describe(Feed.Event event) {
    Found found = event.found();
    if (found == null) {
      return event.levelDone();
    }
    return Map.of(
        "text", found.rule().toString(),
        "meaningful", found.score().meaningful(),
        "expected_violations", found.score().expectedViolations(),
        "exceptions", found.exceptions());
  }
}
